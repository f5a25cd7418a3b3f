# SPDX-License-Identifier: GPL-2.0-or-later
"""What version 2 of the nvram and of snapshots adds, and their fixtures."""

import lzma

import pytest
from flashing import (
    BINARY_PAGES,
    FIXTURES,
    as_qcow2,
    drive,
    file_with,
    qcow2_content,
    read,
    refusal,
    run,
)
from test_snapshots import (
    SMALL_BOARD,
    carry,
    load,
    monitor,
    refused_stream,
    save,
    start_waiting,
)

from support.command_line import chip_arguments
from support.parts import (
    AT25CY042,
    AT25PE80,
    AT45DB021E,
    AT45DB161E,
    AT45DB642D,
)
from support.series import loadable


def long_pages_half_switched(chip):
    """The 642D's pages are longer than all that version 1 had room for."""
    for command in ("84 00 04 1f 31", "87 00 04 1f 32", BINARY_PAGES):
        run(chip, command)
    chip.transfer("83 00 08 00")
    chip = yield
    chip.step(ms=17)
    assert chip.transfer("d7", read=1) == b"\xbc"  # still 1056-byte pages
    assert read(chip, 1, 1055, 1, 1056) == b"1"
    assert chip.transfer("d3 00 04 1f", read=1) == b"2"
    chip.reset()
    assert chip.transfer("d7", read=1) == b"\xbd"


def with_a_weak_bit(chip):
    chip.transfer("02 00 02 00 fe")
    chip.transfer("f0 00 00 00")
    chip = yield
    chip.step(ms=1)
    assert {read(chip, 1, 0, 1, 264) for _ in range(40)} == {b"\xfe", b"\xff"}


def polled_once(chip):
    chip.transfer("81 00 00 00")
    chip.transfer("d7", read=1)
    chip = yield
    assert chip.transfer("d7", read=3) == b"\x14\x08\x94"


def just_powered(chip):
    """Section 16.1: tPUW is 3 ms."""
    chip.step(s=1)
    chip.reset()
    chip.step(ms=1)
    chip = yield
    for wait, status in (1999, b"\x94"), (1, b"\x14"):
        chip.step(us=wait)
        chip.transfer("81 00 00 00")
        assert chip.transfer("d7", read=1) == status


def half_erased(chip):
    """Section 18.5: tPE is 6 ms."""
    run(chip, "82 00 00 00" + " 00" * 264)
    chip.transfer("81 00 00 00")
    chip.step(ms=3)
    chip = yield
    chip.transfer("f0 00 00 00")
    chip.step(ms=1)
    ones = int.from_bytes(read(chip, 0, 0, 264, 264), "big").bit_count()
    assert 0.4 < ones / (264 * 8) < 0.6


@pytest.mark.parametrize("part, state, properties", [
    (AT45DB642D, long_pages_half_switched, {}),
    (AT45DB021E, with_a_weak_bit, {"tear": "weak-late"}),
    (AT45DB021E, polled_once, {"timing": "quick"}),
    (AT45DB021E, just_powered, {"power_up_delay": True, "strict": True}),
    (AT45DB021E, half_erased, {"tear": "timed"}),
])
def test_migration_carries(start_chip, tmp_path, part, state, properties):
    source = start_chip(part, *SMALL_BOARD, **properties)
    carry(state, source,
          lambda: load(start_waiting(start_chip, part, **properties),
                       save(source, tmp_path / "stream")))


def fixture(name):
    return lzma.decompress((FIXTURES / f"{name}.xz").read_bytes())


def test_snapshot_2_opens_whole(start_chip, tmp_path):
    stream = file_with(tmp_path / "stream",
                       loadable(fixture("snapshot-2-at45db642d")))
    carry(long_pages_half_switched, start_chip(AT45DB642D),
          lambda: load(start_waiting(start_chip, AT45DB642D), stream))


def test_nvram_2_opens_whole(start_chip, tmp_path):
    """Both registers are worn out, and bit 0 of page 1 is weak."""
    nvram = file_with(tmp_path / "flash.nv", fixture("nvram-2-at45db021e"))
    chip = start_chip(AT45DB021E, nvram=nvram)

    assert {read(chip, 1, 0, 1, 264) for _ in range(40)} == {b"\xfe", b"\xff"}
    for command in "3d 2a 7f cf", BINARY_PAGES:
        run(chip, command)
    assert chip.qom_get("stats")["mistakes-by-kind"]["endurance"] == 2


def test_a_part_with_as_many_pages_is_refused(start_chip, tmp_path):
    stream = save(start_chip(AT45DB161E, *SMALL_BOARD), tmp_path / "saved")
    assert "saved from another part" in refused_stream(
        start_chip, tmp_path, AT25PE80, stream.read_bytes())


@pytest.fixture
def two_saved(start_chip, tmp_path):
    """The images a and b, each with the snapshot of two chips."""
    images = {name: as_qcow2(file_with(tmp_path / name,
                                       name.encode() * AT25CY042.size()))
              for name in "ab"}
    options = [*SMALL_BOARD, *drive("a", images["a"], "format=qcow2"),
               *drive("b", images["b"], "format=qcow2")]
    chip = start_chip(AT25CY042, *options,
                      *chip_arguments(AT25CY042, id="other", cs=1, drive="b"),
                      drive="a")
    monitor(chip, "savevm saved")
    chip.shutdown()
    yield [*options, "-loadvm", "saved"]
    for name, image in images.items():
        assert qcow2_content(image) == name.encode() * AT25CY042.size()


def test_chips_are_matched_in_any_order(start_chip, two_saved):
    chip = start_chip(AT25CY042, *two_saved,
                      *chip_arguments(AT25CY042, drive="a"),
                      id="other", cs=1, drive="b")
    assert read(chip, 0, 0, 1) == b"a"
    chip.shutdown()


def test_chips_that_exchanged_drives_are_refused(start_chip, two_saved):
    assert "give each chip the drives that it had" in refusal(
        start_chip, AT25CY042, *two_saved,
        *chip_arguments(AT25CY042, id="other", cs=1, drive="a"), drive="b")
