# SPDX-License-Identifier: GPL-2.0-or-later
"""Run adesto-sweep on our stores, in the current folder."""

import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from support import BIN, BUILD
from support.command_line import QEMU, chip_arguments
from support.files import run
from support.parts import AT25CY042, Part

SWEEP = BIN / "adesto-sweep"
BOARD = [str(QEMU), "-M", "ast2500-evb", "-nodefaults", "-display", "none"]

# In the order of Flaw in tests/support/firmware/stores.c
FLAWS = ("sound", "erases-its-only-copy", "trusts-the-magic",
         "revision-outside-checksum", "trusts-a-blank-header",
         "trusts-a-blank-slot", "skips-the-erase", "trusts-a-good-start",
         "misreads-a-gap", "trusts-a-weak-record", "reads-twice",
         "does-not-wait", "repairs-in-place", "blank-means-new")
COUNTER = "--saved", r"saved (\d+)", "--found", r"found (\d+)"


def firmware(store: str, name: str = "flash.img") -> Path:
    return Path(shutil.copyfile(BUILD / f"examples/settings-{store}.bin", name))


def qemu(image: Path, part: Part = AT25CY042, *, exits: bool = True,
         timing: str = "instant", **properties: object) -> list[str]:
    """Without semihosting, the firmware stops after its last line."""
    return [*BOARD, "-serial", "stdio", *(["-semihosting"] if exits else []),
            *chip_arguments(part, drive=image, timing=timing, **properties)]


def store(flaw: str, part: Part = AT25CY042, *, saves: int = 7,
          idle_tenths: int = 0, suspends: bool = False,
          **properties: Any) -> list[str]:
    """The command for a store of stores.c, with its Job."""
    image = Path(shutil.copyfile(BUILD / "examples/stores.bin", "flash.img"))
    job = FLAWS.index(flaw) | idle_tenths << 8 | saves << 16 | suspends << 32
    return [*qemu(image, part, **properties),
            "-device", f"loader,addr=0x81000000,data={job},data-len=8"]


def sweep(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return run(SWEEP, *arguments)


def failed_cuts(report: str) -> list[int]:
    return [int(number) for number
            in re.findall(r"^FAILED cut (\d+)", report, re.MULTILINE)]


def verdict(result: subprocess.CompletedProcess[str]) -> tuple[int, str]:
    print(result.stdout, result.stderr)
    return result.returncode, result.stdout.splitlines()[-1]
