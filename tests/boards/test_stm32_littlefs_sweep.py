# SPDX-License-Identifier: GPL-2.0-or-later
"""Power cuts under littlefs, in examples/stm32-littlefs."""

import json

import pytest
from boards.stm32_littlefs import qemu

from support import BIN
from support.files import run
from support.guest import run_guest
from support.parts import AT25CY042, AT25DN256

SOLID_TEARS = ["half", "none", "early", "late", "in-order", "zeroed", "timed"]


def sweep(command, folder, *options):
    return run(BIN / "adesto-sweep", "--saved", r"Saved boot count (\d+)",
               "--found", r"Found boot count (\d+)", *options, "--", *command,
               cwd=folder)


def nearly_full(part, image, **chip):
    """The command of a boot whose save erases a block and then programs it."""
    image.touch()
    command = qemu("polled", part, drive=image, timing="quick", **chip)
    assert run_guest(command).status == 0
    for _ in range(16):
        before = image.read_bytes()
        writes = run_guest([*command, "-trace", "adesto_cut_point"]).stderr
        if "Erase" in writes:
            image.write_bytes(before)
            return command
    raise AssertionError("sixteen saves have not filled a block")


@pytest.mark.parametrize(("part", "page_size"),
                         [(AT25CY042, 264), (AT25DN256, 256)], ids=str)
def test_count_survives_every_tear_of_solid_bits(part, page_size, tmp_path):
    command = nearly_full(part, tmp_path / "flash.img", page_size=page_size)
    result = sweep(command, tmp_path, "--tears", ",".join(SOLID_TEARS))
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.endswith("14 cuts: 14 survived, 0 failed\n")


def test_every_key_of_the_workload_survives(tmp_path):
    (image := tmp_path / "flash.img").touch()
    result = run(BIN / "adesto-sweep", "--json", "report.json",
                 "--saved", r"Saved (?P<key>\w+)=(?P<value>.+)",
                 "--found", r"Found (?P<key>\w+)=(?P<value>.+)", "--",
                 *qemu("workload", AT25CY042, drive=image, timing="instant"),
                 cwd=tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr
    sites = json.loads((tmp_path / "report.json").read_text())["sites"]
    assert any({"lfs2_bd_erase", "lfs2_file_close"}
               <= {frame["function"] for frame in site["backtrace"]}
               for site in sites), "no save has filled a block"
