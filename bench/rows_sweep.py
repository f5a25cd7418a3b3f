# SPDX-License-Identifier: GPL-2.0-or-later
"""What a cut of adesto-sweep costs, and what timing=quick does.

Each sweep is timed as a whole command, with its start, its boots with no cut
and its spot checks.
"""

import re
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from row import BenchError, Figure, Row, Sample
from rows_stm32 import WIRING
from trial import BUILD, MIB, ROOT, Flash, Trial, Workload, write_anew

EXAMPLES = BUILD / "examples"
BOOTS = 10
CUTS = 800
SOLID_TEARS = "--tears=half,none,early,late,in-order,zeroed,timed"


def _run(command: Sequence[str | Path], folder: Path,
         last_line: str) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode or not (
            found := re.search(rf"(?m)^{last_line}\n\Z", done.stdout)):
        raise BenchError(f"{command[0]} has failed:\n"
                         + done.stdout + done.stderr)
    return seconds, found[0]


def _sweep(command: Sequence[str | Path], cuts: int, folder: Path) -> Sample:
    """A sweep may have some cuts more than the row counts, but never fewer."""
    seconds, line = _run(command, folder, r"(\d+) cuts: \1 survived, 0 failed")
    made = int(line.split()[0])
    if made < cuts:
        raise BenchError(f"{command[0]} has made {made} cuts, not {cuts}")
    return Sample(seconds * cuts / made)


@dataclass(frozen=True)
class Firmware:
    board: tuple[str, ...]
    wiring: str
    saved: str
    found: str
    image: Path | None = None  # or the chip is blank
    saves: int = 0  # for the Job of tests/support/firmware/stores.c

    def command(self, folder: Path) -> list[str | Path]:
        """It boots on a new chip."""
        data = self.image.read_bytes() if self.image else b""
        write_anew(folder / "store.img", data.ljust(2048 * 256, b"\xff"))
        write_anew(folder / "store.nv", b"")
        return [BUILD / "bin/qemu-system-aarch64", *self.board, "-nodefaults",
                "-display", "none", "-serial", "stdio", "-semihosting",
                *(_job(self.saves) if self.saves else ()),
                "-drive", "if=none,id=img,format=raw,file=store.img",
                "-drive", "if=none,id=nv,format=raw,file=store.nv",
                "-device", f"adesto-at25cy042,{self.wiring},drive=img,nvram=nv,"
                           "timing=quick"]


def _job(saves: int) -> tuple[str, str]:
    return "-device", f"loader,addr=0x20010000,data={saves << 16},data-len=4"


def _on_stm32(elf: str, saved: str, found: str) -> Firmware:
    return Firmware(("-M", "netduinoplus2", "-kernel", str(EXAMPLES / elf)),
                    WIRING, saved, found)


STORE = replace(_on_stm32("stores-stm32.elf", "saved", "found"), saves=7)
LITTLEFS = _on_stm32("stm32-littlefs/polled.elf", "Saved boot count",
                     "Found boot count")
SETTINGS = Firmware(("-M", "ast2500-evb"), "bus=ssi.0,cs=0", "Saved revision",
                    "Found revision", EXAMPLES / "settings-journal.bin")


@dataclass(frozen=True)
class Boots:
    firmware: Firmware
    passes: int = BOOTS

    def measure(self, folder: Path) -> Sample:
        return Sample(sum(_run(self.firmware.command(folder), folder,
                               "[Dd]one")[0] for _ in range(self.passes)))


@dataclass(frozen=True)
class Sweep:
    firmware: Firmware
    options: tuple[str, ...]
    jobs: int = 1
    passes: int = CUTS

    def measure(self, folder: Path) -> Sample:
        firmware = self.firmware
        return _sweep([BUILD / "bin/adesto-sweep", f"--jobs={self.jobs}",
                       f"--saved={firmware.saved} ([0-9]+)",
                       f"--found={firmware.found} ([0-9]+)", *self.options,
                       "--", *firmware.command(folder)], self.passes, folder)


@dataclass(frozen=True)
class Jffs2Sweep:
    options: tuple[str, ...]
    passes: int  # cuts

    def measure(self, folder: Path) -> Sample:
        return _sweep([ROOT / "examples/linux/sweep-jffs2", "--jobs=1",
                       f"--sample={self.passes}", *self.options], self.passes,
                      folder)


def _writing(timing: str) -> Trial:
    return Trial(Workload.WRITE,
                 Flash(timing, "adesto-at25df321a", timing=timing), 4 * MIB)


def _cut(title: str, sweep: Sweep, booted: Firmware | None = None) -> Row:
    return Row("sweep", title, sweep, Boots(booted or sweep.firmware),
               "one boot", Figure.TIME)


# The store erases once for every three saves. No two cuts share a boot.
EACH_WRITE = Sweep(replace(STORE, saves=CUTS * 3 // 4),
                   (f"--check-args={' '.join(_job(STORE.saves))}",))
WHOLE = Sweep(SETTINGS, ("--thorough",), passes=2000)

ROWS = [
    Row("quick", "Erase and program 4 MiB, timing=quick", _writing("quick"),
        _writing("instant"), "timing=instant"),
    _cut("A cut of a small store on the STM32, --thorough",
         Sweep(STORE, ("--thorough", "--cuts=1-3"))),
    _cut("The same, once in each of 800 writes", EACH_WRITE, STORE),
    _cut("A cut of the settings example on the AST2500",
         Sweep(SETTINGS, ("--thorough", "--cuts=1-4"))),
    _cut("A cut of littlefs by polling",
         Sweep(LITTLEFS, ("--thorough", SOLID_TEARS))),
    Row("sweep", "The settings example with two jobs", replace(WHOLE, jobs=2),
        WHOLE, "one job"),
    Row("jffs2", "A cut of JFFS2 on the AT45DB641E", Jffs2Sweep((), 20),
        Jffs2Sweep(("--plain",), 5), "--plain", by_default=False),
]
