# SPDX-License-Identifier: GPL-2.0-or-later
"""The two boots with no cut, which a sweep needs to pass and learns from."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from . import SweepError, wire
from .boot import Boot, Wishes
from .logs import write_logs
from .machine import Machine
from .model import Cut, Write
from .names import folder_name
from .plain import add_episode
from .promises import Failure
from .settings import MCU
from .trial import Trial
from .verdict import Referee

TIMEOUT_HINT = ("\nIf the firmware never exits, name its last line with "
                "--until. If it is slow, raise --timeout.")


@dataclass(frozen=True)
class Uncut:
    first: Boot
    second: Boot
    writes: list[Write]  # the cut points


class _Run:
    def __init__(self, machine: Machine, referee: Referee, trial: Trial,
                 warn: Callable[[str], None]) -> None:
        self.machine = machine
        self.referee = referee
        self.trial = trial
        self.warn = warn

    def require(self, failure: Failure | None, boot: Boot) -> None:
        if failure:
            raise SweepError(f"the firmware fails even with {self.trial.cut}: "
                             f"{failure.reason}{TIMEOUT_HINT * boot.timed_out}")

    def cut_points(self, first: Boot) -> list[Write]:
        machine = self.machine
        writes = [step.write for step in first.steps
                  if step.write.flash in machine.swept]
        if not writes:
            raise SweepError("nothing to cut: the firmware never programs or "
                             f"erases {' or '.join(machine.swept)}. To see "
                             "whether its writes are dropped, add "
                             "-d guest_errors.")
        for flash in dict.fromkeys(step.write.flash for step in first.steps):
            if flash in machine.swept:
                machine.check_sees(flash)
            elif not machine.settings.chip:
                self.warn(f"the firmware writes {flash}, which is not cut: "
                          "give it an id= and an image with drive=")
        return writes

    def learn(self, first: Boot, second: Boot) -> None:
        machine, promises = self.machine, self.referee.promises
        if not promises:
            return
        # A workload need not say what it has found, if the check does.
        if not promises.knows_start(first) and (machine.settings.check
                                                or machine.settings.check_args):
            promises.knows_start(machine.check_at_start(self.trial.cut))
        for warning in promises.learn(first, second):
            self.warn(warning)

    def require_a_look(self, writes: list[Write], second: Boot) -> None:
        """A boot that never sees what a cut has left would pass them all."""
        machine, settings = self.machine, self.machine.settings
        if (settings.fail or settings.check_fail) and not second.text:
            self.warn("the firmware prints nothing that the sweep can see, so "
                      "only QEMU's own lines can fail a boot")
        flashes = {write.flash for write in writes}
        chips = sorted(filter(machine.check.chip, flashes))
        if second.first_use or settings.judge or not chips:
            return
        text = f"the boot after the cut ends before it reads {chips[0]}"
        if MCU not in flashes:
            raise SweepError(f"{text}, so no cut could fail it: let it end at "
                             "a later line")
        self.warn(text)

    def boot_twice(self, folder: Path) -> Uncut:
        machine, trial = self.machine, self.trial
        machine.images.copy(machine.images.folder, folder)
        first = machine.boot_in_place(trial.cut, 1, folder,
                                      Wishes(True, wire.ALL_WRITES))
        add_episode(machine, trial, first, first)
        self.require(Failure(f"the first boot {first.failure}")
                     if first.failure else None, first)
        writes = self.cut_points(first)
        machine.writes_mcu = MCU in trial.contents.units
        second = trial.last = machine.boot_on_copies(trial.cut, 2, folder,
                                                     Wishes(True))
        if not second.failure:
            self.learn(first, second)
        self.require(self.referee.by_output(trial), second)
        if machine.settings.judge:
            write_logs(machine, trial, folder)
            self.require(self.referee.by_judge(trial, folder), second)
        self.require_a_look(writes, second)
        machine.expect_endings(first, second)
        return Uncut(first, second, writes)


def boot_uncut(machine: Machine, referee: Referee, seed: int | None,
               output: Path, warn: Callable[[str], None]) -> Uncut:
    """If no sweep can follow, their logs and images are kept in output."""
    trial = Trial(Cut(0, seed))
    folder = machine.scratch / folder_name(trial.cut)
    try:
        return _Run(machine, referee, trial, warn).boot_twice(folder)
    except SweepError as error:
        if not trial.episodes:
            raise
        kept = Path(shutil.move(folder, output / folder.name))
        write_logs(machine, trial, kept)
        raise SweepError(
            f"{error}\nThe logs and images are in {kept}") from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)
