# SPDX-License-Identifier: GPL-2.0-or-later
"""Run adesto-sweep on the two settings stores, in the current folder."""

import re
import shutil
import subprocess
from pathlib import Path

from support import BIN, BUILD
from support.command_line import QEMU, chip_arguments
from support.files import run
from support.parts import AT25CY042, Part

SWEEP = BIN / "adesto-sweep"
BOARD = [str(QEMU), "-M", "ast2500-evb", "-nodefaults", "-display", "none"]


def firmware(store: str, name: str = "flash.img") -> Path:
    return Path(shutil.copyfile(BUILD / f"examples/settings-{store}.bin", name))


def qemu(image: Path, part: Part = AT25CY042, *, exits: bool = True,
         timing: str = "instant", **properties: object) -> list[str]:
    """Without semihosting, the firmware stops after its last line."""
    return [*BOARD, "-serial", "stdio", *(["-semihosting"] if exits else []),
            *chip_arguments(part, drive=image, timing=timing, **properties)]


def sweep(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return run(SWEEP, *arguments)


def failed_cuts(report: str) -> list[int]:
    return [int(number) for number
            in re.findall(r"^FAILED cut (\d+)", report, re.MULTILINE)]


def verdict(result: subprocess.CompletedProcess[str]) -> tuple[int, str]:
    print(result.stdout, result.stderr)
    return result.returncode, result.stdout.splitlines()[-1]
