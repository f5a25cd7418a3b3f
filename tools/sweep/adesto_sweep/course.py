# SPDX-License-Identifier: GPL-2.0-or-later
"""Work through the seeds, each in the cheapest way that proves sound."""

import contextlib
import functools
import math
import shutil
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from .folder import Keeper
from .ledger import Ledger
from .machine import Machine
from .model import Cut, Verdict, Write
from .plan import Plan
from .reports import Reports
from .rounds import Family, Round
from .stage import Unsound, Way
from .sweep import Job, Sweep
from .uncut import Uncut, boot_uncut
from .verdict import Referee
from .ways import Choice, Ways
from .words import plural

FEW_CUTS = 2  # gain nothing from a short cut
# For --list: what a cut costs beside the firmware's work, and a new QEMU
CUT_SECONDS, START_SECONDS = 0.001, 0.04


class Course:
    def __init__(self, machine: Machine, output: Path, reports: Reports,
                 ledger: Ledger, started: float) -> None:
        self.machine = machine
        self.settings = machine.settings
        self.keeper = Keeper(machine, output)
        self.reports = reports
        self.ledger = ledger
        self.deadline = started + (self.settings.budget or math.inf)
        self.warn = functools.cache(reports.warn)
        self.writes: Sequence[Write] = ()
        self.notes: list[str] = []
        self.planned = 0  # cuts for the last seed
        self.families = 0  # that have been taken

    @property
    def is_over(self) -> bool:
        return (self.settings.fail_fast
                and self.ledger.totals.counts[Verdict.FAILED] > 0)

    def _note(self, text: str | None) -> None:
        if text and text not in self.notes:
            self.notes.append(text)
            self.reports.note(text)

    def _take(self, family: Family) -> bool:
        totals = self.ledger.totals
        if family.outcomes and not self.is_over:
            totals.untried += family.untried - 1
            self.families += 1
        for outcome in family.outcomes:
            if self.is_over:
                if outcome.folder:
                    shutil.rmtree(outcome.folder)
                continue
            self.ledger.add(outcome)
            self.reports.add(outcome)
            if self.settings.verbose:
                self.reports.note(f"\n== {outcome.cut}\n{outcome.log}")
        if self.settings.recovery_cuts and self.families:
            tried = totals.counts.total()
            self.reports.expect(tried + totals.untried * tried // self.families)
        return not self.is_over

    def _announce(self, plan: Plan) -> None:
        counts = " and ".join(f"{flash} has {plural(count, 'cut point')}"
                              for flash, count in plan.counts.items())
        chosen = len(plan.chosen)
        self.reports.note(
            f"{counts}; trying "
            f"{'all' if chosen == len(plan.writes) else chosen}")

    def _cuts(self, plan: Plan, only: Cut | None) -> Iterator[Cut]:
        if only:
            return iter([only])
        if self.settings.budget:
            return plan.most_telling_first(
                lambda write: self.reports.sites.of(write.cpu))
        return plan.in_order()

    def _round(self, sweep: Sweep, ways: Ways, choice: Choice,
               round_: Round) -> None:
        totals, total = self.ledger.totals, round_.total
        totals.untried += total
        self.reports.begin(self.writes, totals.counts.total() + total)
        jobs = [Job(sweep, ways.for_a_job(choice))
                for _ in range(max(1, min(self.settings.jobs, total)))]
        try:
            round_.run(jobs)
        finally:
            totals.spot_checks += round_.spot_checks.done
            for job in jobs:
                if job.quick:
                    job.quick.close()

    def _start_over(self, unsound: Unsound, families: int,
                    folders: Iterable[Path]) -> Choice:
        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)
        self.families = families
        self.keeper.findings.clear()
        counts = self.ledger.totals.counts
        self.reports.go_back(counts.total(), counts[Verdict.FAILED])
        return Choice(unsound.fall_back, str(unsound))

    def _list(self, plan: Plan, uncut: Uncut, choice: Choice) -> None:
        """Each cut is taken to have as many recovery cuts as no cut would."""
        settings = self.settings
        later = [step.write for step in uncut.second.steps
                 if step.write.number <= settings.recovery_cuts
                 and step.write.flash in self.machine.swept]
        counts: Counter[tuple[str, int]] = Counter()
        for cut in plan.in_order():
            counts[cut.flash, cut.number] += (
                (1 + sum(1 for _ in plan.recovery_cuts(cut, later)))
                * max(1, len(settings.seeds)))
        seconds = CUT_SECONDS + choice.seconds + START_SECONDS * (
            choice.way <= Way.FRESH)
        if choice.way is Way.PLAIN:
            seconds += (START_SECONDS + uncut.first.seconds / 2
                        + uncut.second.seconds)
        self.reports.list(
            uncut.writes, [counts[self.machine.label(write.flash), write.number]
                           for write in uncut.writes], seconds / settings.jobs)

    def run_seed(self, seed: int | None, deadline: float = math.inf,
                 only: Cut | None = None) -> None:
        machine, settings = self.machine, self.settings
        referee = Referee(settings)
        self.reports.note(f"Booting twice with {Cut(0, seed)}")
        uncut = boot_uncut(machine, referee, seed, self.keeper.output,
                           self.warn)
        self.writes = self.writes or uncut.writes
        plan = Plan(settings, seed, uncut.writes, machine.label)
        total = self.planned = 1 if only else plan.total()
        if not only and not settings.list_only:
            self._announce(plan)
        ways = Ways(machine, referee, seed, uncut.first, uncut.second)
        sweep = Sweep(machine, referee, self.keeper, uncut.first, seed,
                      self.reports.finding_key)
        with contextlib.closing(ways), contextlib.closing(sweep.inspector):
            choice = (Choice(Way.PLAIN) if settings.plain
                      or total * (1 + settings.recovery_cuts) <= FEW_CUTS
                      else ways.choose())
            self._note(choice.note)
            if settings.list_only:
                self._list(plan, uncut, choice)
                return
            suspects: dict[Cut, object] = {}
            while True:
                mark, families = self.ledger.mark(), self.families
                try:
                    self._round(sweep, ways, choice, Round(
                        plan, self._cuts(plan, only), total, suspects, deadline,
                        self._take))
                    return
                except Unsound as unsound:
                    ways.close()
                    folders = self.ledger.go_back(mark)
                    suspects = {**suspects, **folders, **sweep.witnessed}
                    choice = self._start_over(unsound, families,
                                              folders.values())
                    self._note(f"{choice.note}. All cuts are judged again.")

    def run(self) -> None:
        seeds: Sequence[int | None] = self.settings.seeds or [None]
        for index, seed in enumerate(seeds):
            now = time.monotonic()
            if index and (self.is_over or self.settings.list_only):
                break
            if index and now > self.deadline:
                self._note(f"There was no time for the seeds from {seed} on")
                self.ledger.totals.untried += self.planned * len(seeds[index:])
                break
            self.run_seed(seed,
                          now + (self.deadline - now) / (len(seeds) - index))
