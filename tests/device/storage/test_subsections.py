# SPDX-License-Identifier: GPL-2.0-or-later
"""What the AT25SF parts and a switched supply keep, and their fixtures."""

import pytest
from flashing import file_with, run
from test_format_2 import fixture
from test_snapshots import SMALL_BOARD, carry, load, save, start_waiting

from support.parts import AT25DN256, AT25SF041, AT25SF161
from support.series import loadable


def in_a_continued_read(chip):
    for command in ("06", "02 00 01 00 11 22", "06", "42 00 03 00 33",
                    "06", "01 04 08", "50", "01 08 02", "50"):
        run(chip, command)
    chip.transfer("eb 00 01 00 20 00 00")
    chip.select()
    chip.send("ff")
    chip = yield
    chip.deselect()  # which makes that byte the mode's reset
    assert chip.transfer("05", read=1) + chip.transfer("35", read=1) == (
        b"\x08\x0a")
    chip.transfer("01 0c")
    assert chip.transfer("05", read=1) == b"\x0c"
    chip.reset()
    assert chip.transfer("05", read=1) + chip.transfer("35", read=1) == (
        b"\x04\x08")
    assert chip.transfer("03 00 01 00", read=2) == b"\x11\x22"
    assert chip.transfer("48 00 03 00 00", read=2) == b"\x33\xff"


def between_continued_reads(chip):
    run(chip, "06")
    run(chip, "02 00 01 00 11 22")
    chip.transfer("bb 00 00 00 a0")
    chip = yield
    assert chip.transfer("00 01 00 00", read=2) == b"\x11\x22"


def programming_a_security_register(chip):
    chip.transfer("06")
    chip.transfer("42 00 02 00 5a")
    chip = yield
    chip.step(us=2499)
    assert chip.transfer("05", read=1) == b"\x01"
    chip.step(us=1)
    assert chip.transfer("48 00 01 ff 00", read=2) == b"\xff\x5a"


def switched_off(chip):
    chip.pin("VCC", 0)
    chip = yield
    chip.qom_set("power", True)
    assert chip.transfer("9f", read=1) == b"\xff"
    chip.pin("VCC", 1)
    assert chip.transfer("9f", read=1) == b"\x1f"


def switched_off_and_cut(chip):
    chip.pin("VCC", 0)
    chip.qom_set("power", False)
    chip = yield
    chip.pin("VCC", 1)
    assert chip.transfer("9f", read=1) == b"\xff"


@pytest.mark.parametrize("part, state", [
    (AT25SF041, in_a_continued_read),
    (AT25SF041, between_continued_reads),
    (AT25SF161, programming_a_security_register),
    (AT25DN256, switched_off),
    (AT25DN256, switched_off_and_cut),
])
def test_migration_carries(start_chip, tmp_path, part, state):
    source = start_chip(part, *SMALL_BOARD)
    carry(state, source, lambda: load(start_waiting(start_chip, part),
                                      save(source, tmp_path / "stream")))


@pytest.mark.parametrize("part, state", [(AT25SF041, in_a_continued_read),
                                         (AT25DN256, switched_off)])
def test_snapshot_opens_whole(start_chip, tmp_path, part, state):
    stream = file_with(tmp_path / "stream",
                       loadable(fixture(f"snapshot-2-{part}")))
    carry(state, start_chip(part),
          lambda: load(start_waiting(start_chip, part), stream))


def test_nvram_opens_whole(start_chip, tmp_path):
    """Each security register holds its number, and the first is locked."""
    nvram = file_with(tmp_path / "flash.nv", fixture("nvram-1-at25sf041"))
    chip = start_chip(AT25SF041, nvram=nvram)
    assert chip.transfer("05", read=1) == b"\x24"
    assert chip.transfer("35", read=1) == b"\x4a"
    assert chip.transfer("48 00 01 00 00", read=768) == b"".join(
        bytes([number]) * 256 for number in (1, 2, 3))
