# SPDX-License-Identifier: GPL-2.0-or-later
"""The user's two QEMU commands, and how each boot of a cut is started."""

import argparse
import math
import re
import shlex
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from . import SweepError
from .boot import Outcome, Rules, boot
from .command import QemuCommand
from .images import Images
from .marks import Marks, take_marks
from .names import RESERVED
from .options import escape
from .plan import Cut

RECORDER = "x-flash-recorder"


@dataclass(frozen=True)
class Start:
    """What is special about one boot."""

    cut: Cut
    boot: int  # 1 for the workload, then 2 and 3
    power_cut: int = 0
    traced: bool = False
    recorder: Mapping[str, object] = field(default_factory=dict)
    arguments: Sequence[str] = ()
    timeout: float = math.inf  # if it is less than the user's


@dataclass(frozen=True)
class Run:
    outcome: Outcome
    marks: Marks  # empty unless it was traced


def commands(settings: argparse.Namespace) -> tuple[QemuCommand, QemuCommand]:
    """The workload, and the boot after the cut."""
    return QemuCommand(settings.qemu), QemuCommand(
        shlex.split(settings.check) if settings.check
        else [*settings.qemu, *shlex.split(settings.check_args or "")])


class Machine:
    def __init__(self, settings: argparse.Namespace, scratch: Path) -> None:
        self.settings = settings
        self.scratch = scratch
        self.workload, self.check = commands(settings)
        self.chip = self.workload.choose_chip(settings.chip)
        self.has_recorder = True  # until this QEMU says otherwise
        if not set(self.check.images()) & set(self.workload.images()):
            raise SweepError("the boot after the cut would see none of the "
                             "images: name the same files for both boots")
        if settings.recovery_cuts and not self.check.chip(self.chip):
            raise SweepError(f"the boot after the cut has no {self.chip} to "
                             "cut: give the chip the same id= in --check")
        self.image = self.workload.file_of(self.chip, "drive")
        for command in self.workload, self.check:
            self._prepare(command)
        self.nvram = self.workload.file_of(self.chip, "nvram")
        self.images = Images([*self.workload.images(), *self.check.images()],
                             scratch / "start", RESERVED)

    def _prepare(self, command: QemuCommand) -> None:
        # Named after the image, where adesto-img looks for it.
        nvram = self.scratch / f"{(self.image or Path('flash')).stem}.nv"
        nvram.touch()
        command.supply_nvram(self.chip, nvram)
        command.skip_flushes()
        if self.settings.thorough and (chip := command.chip(self.chip)):
            chip.values["power-cut-at"] = "end"
            # A chip that is never busy would hide a driver that does not wait.
            if chip.values.get("timing") == "instant":
                chip.values["timing"] = "quick"

    @property
    def cuts_at_end(self) -> bool:
        chip = self.workload.chip(self.chip)
        return bool(chip and chip.values.get("power-cut-at") == "end")

    @property
    def program(self) -> str:
        """What QEMU calls itself in its messages."""
        name = Path(self.workload.program[-1]).name
        return name if name.startswith("qemu-system-") else "qemu-system-any"

    def words(self, start: Start, images: Path, own: Path) -> list[str]:
        """The boot uses the copies in images, and own for all else."""
        command = self.workload if start.boot == 1 else self.check
        properties: dict[str, object] = {
            "power-cut": start.power_cut, "on-power-cut": "exit",
            **start.cut.tear_in_boot(start.boot).properties()}
        if start.cut.seed is not None:
            properties["seed"] = start.cut.seed
        words = command.words(self.images.within(images), own, self.chip,
                              properties)
        if start.traced:
            words += ["-trace", "adesto_cut_point"]
        if start.recorder and self.has_recorder and command.chip(self.chip):
            words += ["-device", RECORDER + "".join(
                f",{name}={escape(value)}" for name, value
                in (("chip", self.chip), *start.recorder.items()))]
        return [*words, *start.arguments]

    def _rules(self, start: Start) -> Rules:
        settings = self.settings
        marker, failures = settings.until, [settings.fail]
        if start.boot > 1:
            marker = getattr(settings, "pass") or marker
            failures.append(settings.check_fail)
        return Rules(re.compile(marker) if marker else None,
                     [re.compile(each) for each in failures if each],
                     settings.status, min(settings.timeout, start.timeout),
                     start.power_cut > 0,
                     start.power_cut if self.cuts_at_end else 0)

    def _run(self, start: Start, images: Path, own: Path, log: Path,
             earlier: bytes = b"",
             when_paused: Callable[[], None] | None = None) -> Run:
        outcome = boot(self.words(start, images, own), self._rules(start), log,
                       self.chip, earlier=earlier, when_paused=when_paused)
        if not start.traced and not start.recorder:
            return Run(outcome, Marks())
        return Run(outcome, take_marks(log, self.chip, outcome.cut_points))

    def run(self, start: Start, images: Path, log: Path) -> Run:
        with tempfile.TemporaryDirectory(dir=self.scratch) as own:
            return self._run(start, images, Path(own), log)

    def run_on_copies(self, start: Start, images: Path, log: Path, *,
                      earlier: bytes = b"",
                      when_paused: Callable[[], None] | None = None) -> Run:
        """The images stay as the cut has left them."""
        with tempfile.TemporaryDirectory(dir=self.scratch) as name:
            own = Path(name)
            self.images.copy(images, own)
            return self._run(start, own, own, log, earlier, when_paused)
