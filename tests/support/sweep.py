# SPDX-License-Identifier: GPL-2.0-or-later
"""Run adesto-sweep on our stores, in the current folder."""

import re
import shutil
import struct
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
# In the order of the enums in tests/support/firmware/quirks.c
VOICES = ("plain", "hexadecimal", "keys-and-values", "chatty", "only-at-exit",
          "semihosting")
REACTIONS = ("skips-it", "trusts-it", "forgets-all", "forgets-one-more",
             "forgets-a-key", "floods-and-complains", "complains-like-a-trace",
             "prints-digits", "hangs", "dawdles", "locks-up", "resets",
             "trusts-a-second-look")
CARES = "ignores", "gives-up", "reads-back", "waits-for-ever"
AST2500, STM32 = "ast2500", "stm32"
STM32_WIRING = {"bus": "/machine/soc/spi[0]", "cs_gpio": "/machine/soc/gpioa",
                "cs_gpio_line": 4}
# On the guest's own clock, no load on the host can change what it does.
STEADY = "-icount", "shift=3,sleep=off"
KEYS = ("--saved", r"saved (?P<key>\w+)=(?P<value>.*)",
        "--found", r"found (?P<key>\w+)=(?P<value>.*)")
COUNTER = "--saved", r"saved (\d+)", "--found", r"found (\d+)"


def firmware(store: str, name: str = "flash.img") -> Path:
    return Path(shutil.copyfile(BUILD / f"examples/settings-{store}.bin", name))


def qemu(image: Path, part: Part = AT25CY042, *, exits: bool = True,
         timing: str = "instant", **properties: object) -> list[str]:
    """Without semihosting, the firmware stops after its last line."""
    return [*BOARD, "-serial", "stdio", *(["-semihosting"] if exits else []),
            *chip_arguments(part, drive=image, timing=timing, **properties)]


def _with_job(name: str, job: int, board: str, part: Part,
              properties: dict[str, Any]) -> list[str]:
    image, examples = Path("flash.img"), BUILD / "examples"
    if board == AST2500:
        shutil.copyfile(examples / f"{name}.bin", image)
        return [*qemu(image, part, **properties),
                "-device", f"loader,addr=0x81000000,data={job},data-len=8"]
    image.write_bytes(b"")
    return [str(QEMU), "-M", "netduinoplus2", "-display", "none", "-serial",
            "stdio", "-semihosting", "-kernel", f"{examples}/{name}-stm32.elf",
            *chip_arguments(part, drive=image, **STM32_WIRING,
                            **{"timing": "instant"} | properties),
            "-device", f"loader,addr=0x20010000,data={job},data-len=8"]


def quirks(reaction: str = "skips-it", *, voice: str = "plain",
           care: str = "ignores", saves: int = 5, idle_tenths: int = 0,
           litters: bool = False, has_second_chip: bool = False,
           board: str = AST2500, part: Part = AT25CY042,
           **properties: Any) -> list[str]:
    """The command for quirks.c, with its Job. Each save is one write."""
    job = struct.pack("<4BH2?", VOICES.index(voice), REACTIONS.index(reaction),
                      CARES.index(care), idle_tenths, saves, litters,
                      has_second_chip)
    return _with_job("quirks", int.from_bytes(job, "little"), board, part,
                     properties)


def in_ram(name: str) -> list[str]:
    """Arguments that start that firmware without a read of the flash."""
    elf = BUILD / f"examples/{name}.elf"
    start, = re.findall(r"(\w+) T start_in_ram",
                        run("arm-none-eabi-nm", elf).stdout)
    return ["-device", f"loader,file={elf}",
            "-device", f"loader,addr=0x{start},cpu-num=0"]


def store(flaw: str, part: Part = AT25CY042, *, saves: int = 7,
          board: str = AST2500, idle_tenths: int = 0, suspends: bool = False,
          **properties: Any) -> list[str]:
    """The command for a store of stores.c, with its Job."""
    job = FLAWS.index(flaw) | idle_tenths << 8 | saves << 16 | suspends << 32
    return _with_job("stores", job, board, part, properties)


def sweep(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return run(SWEEP, *arguments)


def failed_cuts(report: str) -> list[int]:
    return [int(number) for number
            in re.findall(r"^FAILED cut (\d+)", report, re.MULTILINE)]


def verdict(result: subprocess.CompletedProcess[str]) -> tuple[int, str]:
    print(result.stdout, result.stderr)
    return result.returncode, result.stdout.splitlines()[-1]
