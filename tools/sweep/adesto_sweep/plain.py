# SPDX-License-Identifier: GPL-2.0-or-later
"""A cut made the plain way: a new QEMU for each boot, and files in between."""

from pathlib import Path

from .boot import Boot, Wishes
from .machine import Machine
from .model import RESTART, Cut
from .trial import Episode, Trial
from .wire import Ending


def add_episode(machine: Machine, trial: Trial, boot: Boot,
                uncut: Boot) -> bool:
    """Take a boot that had a fault coming. Returns whether another is due."""
    cut, number = trial.cut, len(trial.episodes) + 1
    flash, write = machine.fault_in(cut, number)
    step = boot.step(flash, write) if write else None
    if cut.bad_write:
        # It may give up in any way that it likes.
        if boot.failure and (not step or boot.timed_out or boot.locked_up):
            trial.failure = (f"{'after' if step else 'before'} the bad write, "
                             f"the first boot {boot.failure}")
    elif boot.failure:
        name = "before the cut, the first" if number == 1 else "the next"
        trial.failure = f"{name} boot {boot.failure}"
    if not cut.bad_write and (boot.failure or boot.ending is not Ending.CUT):
        step = None
    trial.episodes.append(Episode(boot, boot.end, uncut, trial.contents, step))
    trial.contents = trial.contents.after(boot.changes)
    return not trial.failure and (step is not None or write == RESTART)


def try_plainly(machine: Machine, cut: Cut, uncut: list[Boot],
                folder: Path) -> Trial:
    """uncut has each of its episodes as it goes with no fault."""
    trial = Trial(cut, folder=folder)
    machine.images.copy(machine.images.folder, folder)
    for number, reference in enumerate(uncut, 1):
        # The first boot's call sites are known from the one with no cut.
        wishes = Wishes(True, (cut.recovery or 0) if number > 1 else 0)
        boot = machine.boot_in_place(cut, number, folder, wishes)
        if not add_episode(machine, trial, boot, reference):
            return trial
    trial.last = machine.boot_on_copies(
        cut, cut.last_boot, folder,
        Wishes(True, machine.settings.recovery_cuts))
    return trial
