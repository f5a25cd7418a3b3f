# SPDX-License-Identifier: GPL-2.0-or-later
"""Bring a cut to its outcome, and hold a short cut to the plain way."""

import shutil
import tempfile
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from pathlib import Path

from . import SweepError, describe
from .boot import Boot
from .explain import Inspector
from .folder import Keeper
from .logs import log_tails, write_logs
from .machine import Machine
from .model import Cut, Outcome, Verdict, Write
from .names import folder_name
from .plain import try_plainly
from .promises import Failure
from .quick import Quick
from .session import Trouble
from .stage import Unsound, Way
from .trial import Episode, Trial
from .verdict import Referee, symptom_of

SHOWN_PIECES = 24  # of the torn bytes, for a failure that gets no folder
LEAST_ROOM = 1 << 20


@dataclass(frozen=True, slots=True)
class Judged:
    trial: Trial
    failure: Failure | None

    @property
    def has_survived(self) -> bool:
        return bool(self.trial.last) and not self.failure


def _left_the_same(one: Trial, other: Trial) -> bool:
    return one.contents.equals(other.contents) and all(
        ours.boot.text[:ours.end.text] == theirs.boot.text[:theirs.end.text]
        for ours, theirs in zip(one.episodes, other.episodes, strict=False))


def _with_call_site(episode: Episode) -> Write | None:
    """The boot with no cut knows it, if this one does not."""
    if not episode.step:
        return None
    write = episode.step.write
    known = episode.uncut.step(write.flash, write.number)
    if write.cpu or not known or known.write != write:
        return write
    return known.write


class Sweep:
    """What the jobs of one seed share."""

    def __init__(self, machine: Machine, referee: Referee, keeper: Keeper,
                 first: Boot, seed: int | None,
                 finding_of: Callable[[Outcome], Hashable]) -> None:
        self.machine = machine
        self.referee = referee
        self.keeper = keeper
        self.first = first
        self.finding_of = finding_of
        self.inspector = Inspector(machine, seed)
        # Failures that a spot check has met, which need not show twice
        self.witnessed: dict[Cut, Judged] = {}
        self.hangs: set[Hashable] = set()

    def is_known_hang(self, judged: Judged, outcome: Outcome) -> bool:
        """To confirm each hang of a finding would double a long wait."""
        trial = judged.trial
        if not (trial.last or trial.episodes[-1].boot).timed_out:
            return False
        finding = self.finding_of(outcome)
        is_known = finding in self.hangs
        self.hangs.add(finding)
        return is_known


class Job:
    """With no quick way it makes each cut the plain way."""

    def __init__(self, sweep: Sweep, quick: Quick | None) -> None:
        self.sweep = sweep
        self.machine = sweep.machine
        self.settings = sweep.machine.settings
        self.quick = quick
        self.own: Path | None = None  # for the folders of the present cut

    def _new_folder(self, cut: Cut) -> Path:
        self.own = self.own or Path(tempfile.mkdtemp(dir=self.machine.scratch))
        return Path(tempfile.mkdtemp(dir=self.own), folder_name(cut))

    def _tidy(self) -> None:
        if self.own:
            shutil.rmtree(self.own, ignore_errors=True)
            self.own = None

    def _give_folder(self, trial: Trial) -> Path:
        if not trial.folder:
            assert self.quick
            trial.folder = self._new_folder(trial.cut)
            self.quick.check.store(trial.contents, trial.folder)
        return trial.folder

    def _judge(self, trial: Trial) -> Judged:
        if not trial.last and not trial.failure:
            return Judged(trial, None)
        failure = self.sweep.referee.by_output(trial)
        if not failure and self.settings.judge:
            folder = self._give_folder(trial)
            write_logs(self.machine, trial, folder)
            failure = self.sweep.referee.by_judge(trial, folder)
        # Other drives, and the judge, fail in their own ways on a full disk.
        scratch = self.machine.scratch
        if failure and shutil.disk_usage(scratch).free < LEAST_ROOM:
            raise Trouble(f"the disk that holds {scratch} is full")
        return Judged(trial, failure)

    def _plainly(self, cut: Cut, parent: Trial | None) -> Judged:
        uncut = [self.sweep.first]
        if parent and parent.last:
            uncut.append(parent.last)
        return self._judge(try_plainly(self.machine, cut, uncut,
                                       self._new_folder(cut)))

    def _quickly(self, cut: Cut, parent: Trial | None) -> Judged:
        assert self.quick
        try:
            return self._judge(self.quick.try_cut(cut, parent))
        except Trouble:
            self.quick.close()
            raise

    def _confirm(self, found: Judged, parent: Trial | None) -> Judged:
        """A failure from a short cut is tried again the plain way."""
        cut = found.trial.cut
        plain = self._plainly(cut, parent)
        if plain.failure:
            return plain
        if plain.has_survived and _left_the_same(found.trial, plain.trial):
            raise Unsound(f"{cut} failed when worked out from a recording but "
                          "passed when run, so the verdict depends on more "
                          "than the flash", Way.PLAIN)
        # The recorded run was real too: this firmware does not always run so.
        return found

    def spot_check(self, cut: Cut, parent: Trial | None) -> bool:
        """Run a survivor the plain way. Returns whether that could judge it."""
        assert self.quick
        try:
            plain = self._plainly(cut, parent)
            if plain.failure:
                self.sweep.witnessed[cut], self.own = plain, None
                raise Unsound(f"{cut} survived when worked out from a "
                              "recording but failed when run", Way.PLAIN)
            if plain.trial.last and self.quick.check.way > Way.FRESH:
                again = self.quick.try_cut(cut, parent, records=True)
                if (again.last and again.contents.equals(plain.trial.contents)
                        and (how := self.sweep.referee.difference(
                            again.last, plain.trial.last))):
                    raise Unsound(f"after {cut} a QEMU that was used again "
                                  f"{how}", Way.FRESH)
            return plain.has_survived
        except (Trouble, OSError):
            self.quick.close()
            return False
        finally:
            self._tidy()

    def _failed(self, judged: Judged) -> Outcome:
        trial, failure = judged.trial, judged.failure
        assert failure
        write, recovery_write, *_ = *map(_with_call_site, trial.episodes), None
        return Outcome(trial.cut, Verdict.FAILED, write, recovery_write,
                       reason=failure.reason,
                       symptom=symptom_of(failure, folder_name(trial.cut)))

    def _failure(self, judged: Judged, parent: Trial | None) -> Outcome:
        sweep, outcome, repeats = self.sweep, self._failed(judged), True
        is_kept = sweep.keeper.has_room(sweep.finding_of(outcome))
        if is_kept and self.quick and not sweep.is_known_hang(judged, outcome):
            found, judged = judged, self._confirm(judged, parent)
            outcome, repeats = self._failed(judged), judged is not found
        trial, folder = judged.trial, None
        torn_bytes = sweep.inspector.torn_bytes(
            trial, None if is_kept else SHOWN_PIECES)
        if is_kept:
            before = self._give_folder(trial)
            folder = sweep.keeper.keep(trial, sweep.inspector, torn_bytes)
            outcome = replace(outcome, reason=outcome.reason.replace(
                str(before), str(folder)))
        return replace(outcome, folder=folder, torn_bytes=torn_bytes,
                       repeats=repeats, log=self._log(trial))

    def _log(self, trial: Trial) -> str:
        return log_tails(self.machine, trial,
                         self.sweep.keeper.folder(trial.cut))

    def _outcome(self, judged: Judged, parent: Trial | None,
                 started: float) -> Outcome:
        trial = judged.trial
        if judged.failure:
            return replace(self._failure(judged, parent),
                           seconds=time.monotonic() - started)
        write, recovery_write = (each and each.without_cpu()
                                 for each in (trial.write(0), trial.write(1)))
        return Outcome(
            trial.cut, Verdict.SURVIVED if trial.last else Verdict.NOT_JUDGED,
            write, recovery_write, reached=bool(trial.last),
            reason="" if trial.last else "not reached",
            seconds=time.monotonic() - started,
            log=self._log(trial) if self.settings.verbose else "")

    def parent_of(self, cut: Cut) -> Trial | None:
        """For a recovery cut that is tried by itself."""
        if cut.recovery is None:
            return None
        parent = try_plainly(
            self.machine, replace(cut, recovery=None, recovery_tear=None),
            [self.sweep.first], self._new_folder(cut))
        if not parent.last:
            raise SweepError(f"the first boot does not get as far as {cut}")
        return parent

    def try_cut(self, cut: Cut,
                parent: Trial | None) -> tuple[Outcome, Trial | None]:
        """Also returns the trial, if it has survived."""
        started = time.monotonic()
        try:
            judged = self.sweep.witnessed.pop(cut, None) or (
                self._quickly(cut, parent) if self.quick
                else self._plainly(cut, parent))
            return (self._outcome(judged, parent, started),
                    judged.trial if judged.has_survived else None)
        except (Trouble, OSError) as trouble:
            return Outcome(cut, Verdict.NOT_JUDGED, None,
                           reason=describe(trouble),
                           seconds=time.monotonic() - started), None
        finally:
            self._tidy()
