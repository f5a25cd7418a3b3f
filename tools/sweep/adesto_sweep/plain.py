# SPDX-License-Identifier: GPL-2.0-or-later
"""A cut made the plain way: run the firmware, and cut the power under it."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path

from .derive import AS_RECORDED, Moment
from .machine import Machine, Run, Start
from .names import CHECK_LOG, CUT_LOG
from .plan import RESTART, Cut
from .verdict import Referee


@dataclass
class Trial:
    torn: str | None = None  # None if the firmware was done before the cut
    failure: str | None = None
    next_writes: int = 0  # of the boot after the cut, if they were counted
    moments: list[Moment] = field(default_factory=list)  # one for each cut


def wants_recovery(machine: Machine, cut: Cut) -> bool:
    return bool(machine.settings.recovery_cuts) and cut.recovery is None


def _cut_boot(machine: Machine, cut: Cut, boot: int, folder: Path, own: Path,
              trial: Trial) -> Run:
    """Run a boot on the folder's images, and add its output to cut.log."""
    number = cut.number if boot == 1 else cut.recovery or 0
    record, log = own / f"record-{boot}", own / f"log-{boot}"
    run = machine.run(Start(cut, boot, number, machine.cuts_at_end,
                            {"file": record}), folder, log)
    with log.open("rb") as source, (folder / CUT_LOG).open("ab") as target:
        shutil.copyfileobj(source, target)
        if not run.outcome.torn:
            target.write(b"\n")
    if number:
        trial.torn = run.outcome.torn
        trial.moments.append(Moment(record, number, AS_RECORDED))
    return run


def try_plainly(machine: Machine, referee: Referee, cut: Cut, folder: Path,
                own: Path) -> Trial:
    """The folder gets the images and logs, and own gets the records."""
    trial = Trial()
    machine.images.copy(machine.images.folder, folder)
    for boot in range(1, cut.last_boot):
        outcome = _cut_boot(machine, cut, boot, folder, own, trial).outcome
        if outcome.failure:
            name = "before the cut, the first" if boot == 1 else "the next"
            trial.failure = f"{name} boot {outcome.failure}"
            return trial
        if not outcome.torn and (boot == 1 or cut.recovery != RESTART):
            return trial
    run = machine.run_on_copies(
        Start(cut, cut.last_boot, traced=wants_recovery(machine, cut)), folder,
        folder / CHECK_LOG)
    trial.failure = referee.failure(folder, run.outcome)
    trial.next_writes = run.outcome.cut_points
    return trial
