# SPDX-License-Identifier: GPL-2.0-or-later
"""Try one cut: boot and cut, boot again, and judge."""

import argparse
import re
import shlex
import shutil
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from . import SweepError
from .boot import Outcome, Rules, boot
from .cli import repeat_command
from .command import QemuCommand
from .images import Images
from .plan import Cut

LOGS = CUT_LOG, CHECK_LOG, JUDGE_LOG = "cut.log", "check.log", "judge.log"
REPEAT = "repeat"
LOG_TAIL = 1 << 16


@dataclass
class Result:
    cut: Cut
    folder: Path  # kept only after a failure
    torn: str | None  # None if the firmware was done before the cut
    failure: str | None
    seconds: float
    log: str


def _rules(settings: argparse.Namespace, marker: str | None,
           ends_in_cut: bool = False) -> Rules:
    return Rules(re.compile(marker) if marker else None,
                 re.compile(settings.fail) if settings.fail else None,
                 settings.status, settings.timeout, ends_in_cut)


def _read_logs(folder: Path) -> str:
    tails = []
    for path in (folder / name for name in LOGS):
        if path.exists():
            with path.open("rb") as log:
                log.seek(max(path.stat().st_size - LOG_TAIL, 0))
                tails.append(log.read().decode(errors="replace").rstrip())
    return "\n".join(tails).replace("\r", "")


class Sweep:
    def __init__(self, settings: argparse.Namespace, output: Path,
                 scratch: Path) -> None:
        self.settings = settings
        self.output = output
        self.scratch = scratch
        self.workload = QemuCommand(settings.qemu)
        self.chip = self.workload.choose_chip(settings.chip)
        self.check = QemuCommand(
            shlex.split(settings.check) if settings.check
            else [*settings.qemu, *shlex.split(settings.check_args or "")])
        if not set(self.check.images()) & set(self.workload.images()):
            raise SweepError("the boot after the cut would see none of the "
                             "images: name the same files for both boots")
        self.images = Images([*self.workload.images(), *self.check.images()],
                             scratch / "start", [*LOGS, REPEAT])

    def _words(self, command: QemuCommand, cut: Cut, images: Path,
               scratch: Path) -> list[str]:
        properties = {"power-cut": cut.number, "on-power-cut": "exit"}
        if cut.seed is not None:
            properties["seed"] = cut.seed
        return command.words(self.images.within(images), scratch, self.chip,
                             properties)

    def _run_workload(self, cut: Cut, folder: Path) -> Outcome:
        self.images.copy(self.images.folder, folder)
        with tempfile.TemporaryDirectory(dir=self.scratch) as scratch:
            words = self._words(self.workload, cut, folder, Path(scratch))
            if not cut.number:
                words += ["-trace", "adesto_cut_point"]
            rules = _rules(self.settings, self.settings.until, cut.number > 0)
            return boot(words, rules, folder / CUT_LOG, self.chip)

    def _run_check(self, cut: Cut, folder: Path) -> str | None:
        """On further copies, so that the folder stays as the cut left it."""
        marker = getattr(self.settings, "pass") or self.settings.until
        with tempfile.TemporaryDirectory(dir=self.scratch) as scratch:
            images = Path(scratch) / "images"
            self.images.copy(folder, images)
            words = self._words(self.check, Cut(0, cut.seed), images,
                                Path(scratch))
            outcome = boot(words, _rules(self.settings, marker),
                           folder / CHECK_LOG, self.chip)
        if outcome.failure:
            return f"the next boot {outcome.failure}"
        return self._run_judge(folder) if self.settings.judge else None

    def _run_judge(self, folder: Path) -> str | None:
        outcome = boot([*shlex.split(self.settings.judge), str(folder)],
                       Rules(None, None, 0, self.settings.timeout),
                       folder / JUDGE_LOG)
        return outcome.failure and f"the judge {outcome.failure}"

    def folder(self, cut: Cut) -> Path:
        return self.output / str(cut).replace(" ", "-")

    def count_cut_points(self, seed: int | None) -> int:
        """Go through both boots with no cut: a sweep needs them to pass."""
        cut = Cut(0, seed)
        folder = self.folder(cut)
        run = self._run_workload(cut, folder)
        failure = (f"the first boot {run.failure}" if run.failure
                   else self._run_check(cut, folder))
        if failure:
            hint = ("\nIf the firmware never exits, name its last line with "
                    "--until. If it is slow, raise --timeout.")
            raise SweepError(f"it fails even with {cut}: {failure}"
                             f"{hint if run.timed_out else ''}\n"
                             f"The logs and images are in {folder}")
        if not run.cut_points:
            raise SweepError(f"nothing to cut: the firmware never programs or "
                             f"erases {self.chip}. To see whether its writes "
                             "are dropped, add -d guest_errors.\n"
                             f"The logs and images are in {folder}")
        shutil.rmtree(folder)
        return run.cut_points

    def try_cut(self, cut: Cut) -> Result:
        started, folder, failure = time.monotonic(), self.folder(cut), None
        try:
            run = self._run_workload(cut, folder)
            if run.torn:
                failure = self._run_check(cut, folder)
            elif run.failure:
                failure = f"before the cut, the first boot {run.failure}"
            log = _read_logs(folder) if failure or self.settings.verbose else ""
        finally:
            if not failure:
                shutil.rmtree(folder, ignore_errors=True)
        if failure:
            self._write_repeat(cut, folder / REPEAT)
        return Result(cut, folder, run.torn, failure,
                      time.monotonic() - started, log)

    def _write_repeat(self, cut: Cut, script: Path) -> None:
        command = repeat_command(self.settings, cut.number, cut.seed)
        script.write_text(f"#!/bin/sh\n# Try {cut} again. Arguments go to QEMU."
                          f'\n{command} "$@"\n', errors="surrogateescape")
        script.chmod(0o755)
