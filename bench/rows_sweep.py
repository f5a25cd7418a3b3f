# SPDX-License-Identifier: GPL-2.0-or-later
"""What a cut of adesto-sweep costs, and what timing=quick does."""

import re
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from row import BenchError, Figure, Row, Sample
from trial import BUILD, MIB, ROOT, Flash, Trial, Workload, write_anew

# tests/support/firmware/stores.c erases once for every three saves.
SAVES_FOR_A_WRITE = 3 / 4
JOB = 0x81000000
BOOTS = 10


def _run(command: Sequence[str | Path], folder: Path,
         last_line: str) -> Sample:
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode or not re.search(rf"(?m)^{last_line}\n\Z", done.stdout):
        raise BenchError(f"{command[0]} has failed:\n"
                         + done.stdout + done.stderr)
    return Sample(seconds)


def _all_survive(cuts: int) -> str:
    return f"{cuts} cuts: {cuts} survived, 0 failed"


def _sweep(command: Sequence[str | Path], cuts: int, folder: Path) -> Sample:
    """The time of the cuts alone, as the sweep's JUnit report gives it."""
    report = folder / "sweep.xml"
    _run([*command[:1], "--jobs=1", f"--sample={cuts}", f"--junit={report}",
          *command[1:]], folder, _all_survive(cuts))
    times = re.findall(r'<testcase .*time="([0-9.]+)"', report.read_text())
    return Sample(sum(map(float, times)))


def _new_store(writes: int, folder: Path) -> list[str | Path]:
    """The command that boots a sound store on a new chip."""
    firmware = (BUILD / "examples/stores.bin").read_bytes()
    write_anew(folder / "store.img", firmware.ljust(2048 * 256, b"\xff"))
    write_anew(folder / "store.nv", b"")
    job = round(writes * SAVES_FOR_A_WRITE) << 16
    return [BUILD / "bin/qemu-system-aarch64", "-M", "ast2500-evb",
            "-nodefaults", "-display", "none", "-serial", "stdio",
            "-semihosting",
            "-device", f"loader,addr={JOB},data={job},data-len=4",
            "-drive", "if=none,id=img,format=raw,file=store.img",
            "-drive", "if=none,id=nv,format=raw,file=store.nv",
            "-device", "adesto-at25cy042,bus=ssi.0,cs=0,drive=img,nvram=nv,"
                       "timing=instant"]


@dataclass(frozen=True)
class Boots:
    writes: int
    passes: int = BOOTS

    def measure(self, folder: Path) -> Sample:
        return Sample(sum(
            _run(_new_store(self.writes, folder), folder, "done").seconds
            for _ in range(self.passes)))


@dataclass(frozen=True)
class StoreSweep:
    writes: int
    passes: int  # cuts
    with_start: bool = False  # Python's start, and the two boots without a cut

    def measure(self, folder: Path) -> Sample:
        start = time.perf_counter()
        cuts = _sweep([BUILD / "bin/adesto-sweep", "--saved=saved ([0-9]+)",
                       "--found=found ([0-9]+)", "--",
                       *_new_store(self.writes, folder)], self.passes, folder)
        return Sample(time.perf_counter() - start) if self.with_start else cuts


@dataclass(frozen=True)
class Jffs2Sweep:
    options: tuple[str, ...]
    passes: int  # cuts

    def measure(self, folder: Path) -> Sample:
        return _sweep([ROOT / "examples/linux/sweep-jffs2", *self.options],
                      self.passes, folder)


def _writing(timing: str) -> Trial:
    return Trial(Workload.WRITE,
                 Flash(timing, "adesto-at25df321a", timing=timing), 4 * MIB)


ROWS = [
    Row("quick", "Erase and program 4 MiB, timing=quick", _writing("quick"),
        _writing("instant"), "timing=instant"),
    Row("sweep", "A cut, at 20 writes", StoreSweep(20, 20), Boots(20),
        "one boot", Figure.TIME),
    Row("sweep", "The same, with the sweep's start",
        StoreSweep(20, 20, with_start=True), Boots(20), "one boot",
        Figure.TIME),
    Row("sweep", "A cut, at 2,000 writes", StoreSweep(2000, 50), Boots(2000),
        "one boot", Figure.TIME),
    Row("jffs2", "A cut of JFFS2 on the AT45DB641E", Jffs2Sweep((), 5),
        Jffs2Sweep(("--plain",), 5), "--plain", by_default=False),
]
