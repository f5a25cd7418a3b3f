# SPDX-License-Identifier: GPL-2.0-or-later
"""Try the cuts of one seed, each in the cheapest way that is sound."""

import filecmp
import shutil
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from . import SweepError
from .boot import Outcome, guest_text
from .folder import Keeper
from .machine import RECORDER, Machine, Run, Start
from .names import CHECK_LOG, CUT_LOG, LOGS
from .plain import Trial, try_plainly
from .plan import Cut, Plan
from .shortcut import Recording, Shortcut, obstacle
from .snapshot import take_snapshot
from .verdict import Referee, cause_of

LOG_TAIL = 1 << 16
# So few cuts gain nothing from a shortcut, and so few not from a snapshot.
FEW_CUTS = 2
FEW_FOR_A_SNAPSHOT = 4


@dataclass
class Result:
    cut: Cut
    torn: str | None  # None if the firmware was done before the cut
    failure: str | None
    cause: str = ""
    folder: Path | None = None  # if it was kept
    repeats: bool = True  # whether the plain way came to the same state
    seconds: float = 0
    log: str = ""


def _read_logs(folder: Path) -> str:
    tails = []
    for path in (folder / name for name in LOGS):
        if path.exists():
            with path.open("rb") as log:
                log.seek(max(path.stat().st_size - LOG_TAIL, 0))
                tails.append(log.read().decode(errors="replace").rstrip())
    return "\n".join(tails).replace("\r", "")


class Sweep:
    """The folder own is for what lasts as long as the seed does."""

    def __init__(self, machine: Machine, keeper: Keeper, seed: int | None,
                 own: Path) -> None:
        self.machine = machine
        self.settings = machine.settings
        self.keeper = keeper
        self.referee = Referee(self.settings, machine.chip)
        self.no_cut = Cut(0, seed)
        self.own = own
        self.shortcut: Shortcut | None = None
        self.obstacle: str | None = None  # why there is no shortcut

    def _record_workload(self, folder: Path) -> Run:
        machine = self.machine
        machine.images.copy(machine.images.folder, folder)
        run = machine.run(Start(self.no_cut, 1, traced=True,
                                recorder={"file": self.own / "record"}),
                          folder, folder / CUT_LOG)
        if machine.has_recorder and RECORDER in (run.outcome.failure or ""):
            machine.has_recorder = False
            return self._record_workload(folder)
        return run

    def _refuse(self, failure: str, outcome: Outcome, folder: Path) -> None:
        hint = ("\nIf the firmware never exits, name its last line with "
                "--until. If it is slow, raise --timeout.")
        raise SweepError(f"the firmware fails even with {self.no_cut}: "
                         f"{failure}"
                         f"{hint if outcome.timed_out else ''}\n"
                         f"The logs and images are in {folder}")

    def prepare(self) -> Plan:
        """Go through both boots with no cut: a sweep needs them to pass."""
        machine, folder = self.machine, self.keeper.folder(self.no_cut)
        run = self._record_workload(folder)
        if run.outcome.failure:
            self._refuse(f"the first boot {run.outcome.failure}", run.outcome,
                         folder)
        start = Start(self.no_cut, 2, traced=True, recorder={"pause-at": 0})
        check = machine.run_on_copies(start, folder, folder / CHECK_LOG).outcome
        if failure := self.referee.failure(folder, check):
            self._refuse(failure, run.outcome, folder)
        if not run.outcome.cut_points:
            raise SweepError(f"nothing to cut: the firmware never programs or "
                             f"erases {machine.chip}. To see whether its "
                             "writes are dropped, add -d guest_errors.\n"
                             f"The logs and images are in {folder}")
        self.referee.check_patterns(folder)
        folder = Path(shutil.move(folder, self.own / "no-cut"))

        plan = Plan(self.settings, self.no_cut.seed, run.marks.writes)
        cuts = sum(1 + self.settings.recovery_cuts for _ in plan)
        if cuts > FEW_CUTS and not self.settings.plain:
            self._find_shortcut(run, folder)
        if self.shortcut and cuts > FEW_FOR_A_SNAPSHOT:
            self.shortcut.snapshot = take_snapshot(
                machine, start, folder, folder / CHECK_LOG, check, self.own)
        return plan

    def _find_shortcut(self, run: Run, folder: Path) -> None:
        shortcut = Shortcut(
            self.machine, self.referee, self.keeper.deriver,
            Recording(self.own / "record", folder / CUT_LOG, run.marks))
        self.obstacle = obstacle(self.machine) or shortcut.disagreement(
            folder, self.own / "derived")
        self.shortcut = None if self.obstacle else shortcut

    def _same_state(self, one: Path, other: Path) -> bool:
        machine = self.machine
        return len({guest_text(folder / CUT_LOG, machine.chip)
                    for folder in (one, other)}) == 1 and all(
            filecmp.cmp(one / name, other / name, shallow=False)
            for name in machine.images.names.values())

    def _try_plainly(self, cut: Cut, own: Path) -> tuple[Trial, Path]:
        folder = own / "plain" / self.keeper.folder(cut).name
        folder.parent.mkdir()
        trial = try_plainly(self.machine, self.referee, cut, folder, own)
        return trial, folder

    def _confirm(self, cut: Cut, found: Trial, folder: Path,
                 own: Path) -> tuple[Trial, Path]:
        """A failure from the shortcut is tried again the plain way."""
        trial, plain = self._try_plainly(cut, own)
        if trial.failure:
            return trial, plain
        if trial.torn and self._same_state(folder, plain):
            self.shortcut = None
            self.obstacle = (f"{cut} failed when worked out from a recording "
                             "but passed when run, so the verdict depends on "
                             "more than the chip")
            return trial, plain
        # The recorded run was real too: this firmware does not always run so.
        return found, folder

    def _try(self, cut: Cut,
             source: Recording | None) -> tuple[Result, int, Recording | None]:
        """Also returns the next boot: its count of writes, and its record."""
        started, shortcut = time.monotonic(), self.shortcut
        with tempfile.TemporaryDirectory(dir=self.own) as name:
            own = Path(name)
            derived = folder = own / self.keeper.folder(cut).name
            cheap = (shortcut.try_cut(cut, source, folder)
                     if shortcut and source else None)
            if cheap:
                trial, recording = cheap
            else:
                (trial, folder), recording = self._try_plainly(cut, own), None
            keep = bool(trial.failure and self.keeper.has_room(
                cause_of(trial.failure, folder)))
            if keep and cheap:
                trial, folder = self._confirm(cut, trial, folder, own)
            result = Result(cut, trial.torn, trial.failure)
            if trial.failure or self.settings.verbose:
                result.log = _read_logs(folder)
            if trial.failure:
                result.cause = cause_of(trial.failure, folder)
            if trial.failure and keep:
                result.repeats = folder != derived
                result.folder = self.keeper.keep(cut, trial, folder)
                result.failure = trial.failure.replace(str(folder),
                                                       str(result.folder))
        result.seconds = time.monotonic() - started
        return result, trial.next_writes, recording

    def try_cut(self, plan: Plan, cut: Cut, results: list[Result]) -> None:
        """Add the cut's result, and those of its recovery cuts."""
        shortcut = self.shortcut
        result, writes, recording = self._try(
            cut, shortcut.workload if shortcut else None)
        results.append(result)
        if result.failure or not result.torn:
            return
        for later in plan.recovery_cuts(cut, writes):
            results.append(self._try(later, recording)[0])
            if results[-1].failure and self.settings.fail_fast:
                break
