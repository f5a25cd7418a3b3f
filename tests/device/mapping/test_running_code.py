# SPDX-License-Identifier: GPL-2.0-or-later
"""Guests on an emulated CPU, whose translated code and TLB can go stale."""

import shutil
import subprocess
import sys

import pytest

from support import BUILD, ROOT
from support.command_line import FIRMWARE_BOARD, QEMU, chip_arguments
from support.guest import run_guest
from support.parts import AT25CY042, AT25DF321A


@pytest.mark.parametrize("accelerator", [
    ("-accel", "tcg,thread=multi"), ("-accel", "tcg,thread=single"),
    ("-icount", "shift=4")], ids=lambda option: option[1])
@pytest.mark.parametrize("direct_map", [True, False])
@pytest.mark.parametrize("part", [AT25CY042, AT25DF321A])
def test_rewritten_code_runs_as_rewritten(tmp_path, part, direct_map,
                                          accelerator):
    image = tmp_path / "flash.img"
    shutil.copy(BUILD / "examples/reflash.bin", image)
    run = run_guest([QEMU, *FIRMWARE_BOARD, *accelerator,
                     "-trace", "ssi_window_map",
                     *chip_arguments(part, drive=image, timing="instant",
                                     direct_map=direct_map)])
    rest_of_id = part.jedec_id[3:].ljust(4, b"\xff")
    assert run.console.splitlines() == [
        *(f"version {version}: 0 wrong" for version in (1, 2, 3, 4)),
        "after a debug write: e3a00004",
        f"after a change of opcode: {rest_of_id[::-1].hex()}"]
    assert run.status == 0
    assert run.stderr.count("ssi_window_map") == (4 if direct_map else 0)


def test_the_benchmark_runs():
    """It checks its own data. How fast it goes is no matter for a test."""
    table = subprocess.run(
        [sys.executable, ROOT / "bench/main.py", "--turns=1", "start",
         "stream"],
        stdout=subprocess.PIPE, text=True, check=True).stdout
    assert [line.split("|")[3].strip() for line in table.splitlines()[2:]] == [
        "m25p80", "a do-nothing peripheral", "m25p80, 8 MiB", "no flash",
        "no flash"]
