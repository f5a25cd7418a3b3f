# SPDX-License-Identifier: GPL-2.0-or-later
"""Share the cuts out among the jobs, and take their outcomes in order."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field

from . import children
from .children import Interrupted
from .model import Cut, Outcome, Verdict
from .plan import Plan
from .stage import Unsound, Way
from .sweep import Job
from .trial import Trial

# Outcomes are taken in order, so others must get ahead of a boot that hangs.
MOST_AHEAD = 4096
CUTS_FOR_A_SPOT_CHECK = 2000


@dataclass
class Family:
    """A cut, and its recovery cuts."""

    outcomes: list[Outcome] = field(default_factory=list)
    untried: int = 0


class SpotChecks:
    """They are spread over the round, and grow slowly with its size."""

    def __init__(self, total: int, deadline: float) -> None:
        self.total = total
        self.started, self.deadline = time.monotonic(), deadline
        self.planned = max(1, round(math.log10(max(total, 1))))
        self.begun = self.done = self.survivors = 0
        self.last: tuple[Cut, Trial | None] | None = None
        self.lock = threading.Lock()

    def is_due(self, index: int, cut: Cut, parent: Trial | None,
               count: int) -> bool:
        """After so many survivors of one family, of which this is one."""
        share = max((index + 1) / self.total, (time.monotonic() - self.started)
                    / max(self.deadline - self.started, 1e-3))
        with self.lock:
            self.survivors += count
            self.last = cut, parent
            due = (int(min(share, 1) * self.planned + 0.5)
                   + self.survivors // CUTS_FOR_A_SPOT_CHECK)
            if self.begun >= due:
                return False
            self.begun += 1
            return True

    def run(self, job: Job, cut: Cut, parent: Trial | None) -> None:
        has_judged = job.spot_check(cut, parent)
        with self.lock:
            self.done += has_judged


class Round:
    """take() gets each family in turn, and returns whether to go on.

    The suspects have failed in an earlier round. They come first, however late.
    """

    def __init__(self, plan: Plan, cuts: Iterator[Cut], total: int,
                 suspects: Collection[Cut], deadline: float,
                 take: Callable[[Family], bool]) -> None:
        self.plan = plan
        self.suspects = suspects
        self.cuts = enumerate(itertools.chain(
            suspects, (cut for cut in cuts if cut not in suspects))
            if suspects else cuts)
        self.total = total + sum(cut.recovery is not None for cut in suspects)
        self.deadline = deadline
        self.take = take
        self.spot_checks = SpotChecks(total, deadline)
        self.lock = threading.Condition()
        self.begun = self.taken = 0
        self.waiting: dict[int, Family] = {}
        self.is_over = False
        self.error: BaseException | None = None

    def _end(self, error: BaseException | None = None) -> None:
        with self.lock:
            if not self.is_over:
                self.is_over, self.error = True, error
                children.cancelled.set()
            self.lock.notify_all()

    def _next(self) -> tuple[int, Cut] | None:
        with self.lock:
            self.lock.wait_for(lambda: self.is_over
                               or self.begun - self.taken < MOST_AHEAD)
            if self.is_over or (self.begun >= max(1, len(self.suspects))
                                and time.monotonic() > self.deadline):
                return None
            self.begun += 1
            return next(self.cuts, None)

    def _hand_in(self, index: int, family: Family) -> None:
        with self.lock:
            self.waiting[index] = family
            while not self.is_over and self.taken in self.waiting:
                self.taken += 1
                if not self.take(self.waiting.pop(self.taken - 1)):
                    self._end()
            self.lock.notify_all()

    def _try_family(self, job: Job, index: int, cut: Cut,
                    family: Family) -> None:
        outcome, trial = job.try_cut(cut, job.parent_of(cut))
        family.outcomes.append(outcome)
        if not trial or not trial.last or cut.recovery is not None:
            return
        survivors: list[tuple[Cut, Trial | None]] = [(cut, None)]
        for later in self.plan.recovery_cuts(cut, (
                step.write for step in trial.last.steps
                if step.write.flash in job.machine.swept)):
            if later in self.suspects:
                continue
            if time.monotonic() > self.deadline or (
                    job.settings.fail_fast
                    and outcome.verdict is Verdict.FAILED):
                family.untried += 1
                continue
            outcome = job.try_cut(later, trial)[0]
            family.outcomes.append(outcome)
            if outcome.verdict is Verdict.SURVIVED:
                survivors.append((later, trial))
        chosen = survivors[index % len(survivors)]
        if job.quick and self.spot_checks.is_due(index, *chosen,
                                                 len(survivors)):
            self.spot_checks.run(job, *chosen)

    def _work(self, job: Job) -> None:
        try:
            while task := self._next():
                family = Family()
                try:
                    self._try_family(job, *task, family)
                except BaseException:
                    with self.lock:
                        self.waiting[task[0]] = family
                    raise
                self._hand_in(task[0], family)
        except BaseException as error:  # raised again by run()
            self._end(error)

    def run(self, jobs: Sequence[Job]) -> None:
        threads = [threading.Thread(target=self._work, args=(job,))
                   for job in jobs]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        children.cancelled.clear()
        for index in sorted(self.waiting):  # so that an early end loses none
            self.take(self.waiting[index])
        if self.error:
            raise self.error
        if children.interrupted.is_set():
            raise Interrupted
        checks = self.spot_checks
        if (jobs[0].quick and checks.last and not checks.done
                and not self.is_over):
            checks.run(jobs[0], *checks.last)
            if not checks.done:
                raise Unsound("no cut that survived could be checked the plain "
                              "way", Way.PLAIN)
