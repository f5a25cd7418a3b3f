# SPDX-License-Identifier: GPL-2.0-or-later
"""Work through the seeds and their cuts, several at a time."""

import itertools
import shutil
import tempfile
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from .boot import Interrupted, interrupted
from .folder import Keeper
from .machine import Machine
from .plan import Cut, Plan
from .report import Progress, Tally, plural, printable
from .sweep import Result, Sweep

# Results are taken in order, so others must get ahead of a boot that hangs.
AHEAD_FOR_A_JOB = 64

Task = tuple[Future[None], list[Result]]


class Course:
    def __init__(self, machine: Machine, output: Path, tally: Tally,
                 listener: Callable[[Result], None] | None) -> None:
        self.machine = machine
        self.settings = machine.settings
        self.keeper = Keeper(machine, output)
        self.tally = tally
        self.listener = listener
        self.has_begun = False

    @property
    def is_over(self) -> bool:
        return bool(self.settings.fail_fast and self.tally.failed)

    def _take(self, results: Iterable[Result], progress: Progress) -> None:
        for result in results:
            if self.is_over:
                if result.folder:
                    shutil.rmtree(result.folder)
                continue
            self.tally.add(result)
            self.tally.untried -= (result.cut.recovery is None
                                   or bool(self.settings.repeat))
            if self.listener:
                self.listener(result)
            if self.settings.verbose:
                progress.clear()
                print(f"\n== {result.cut}\n{printable(result.log)}", flush=True)

    def _try_all(self, sweep: Sweep, plan: Plan, cuts: Iterable[Cut]) -> None:
        progress = Progress(sum(1 for _ in cuts))
        self.tally.untried += progress.total
        self.has_begun = True
        pool = ThreadPoolExecutor(self.settings.jobs)

        def begin(cut: Cut) -> Task:
            results: list[Result] = []
            return pool.submit(sweep.try_cut, plan, cut, results), results

        waiting = map(begin, cuts)
        tasks = deque(itertools.islice(waiting,
                                       AHEAD_FOR_A_JOB * self.settings.jobs))
        try:
            while tasks and not self.is_over:
                progress.show(progress.total - self.tally.untried,
                              self.tally.failed)
                tasks[0][0].result()
                self._take(tasks.popleft()[1], progress)
                tasks.extend(itertools.islice(waiting, 1))
            progress.show(progress.total - self.tally.untried,
                          self.tally.failed)
        finally:
            if tasks:
                interrupted.set()
            pool.shutdown(cancel_futures=True)
            for _, results in tasks:  # so that an early end loses none
                self._take(results, progress)
            progress.clear()

    def _announce(self, sweep: Sweep, plan: Plan) -> None:
        count, chosen = len(plan.writes), len(plan.numbers)
        self.tally.left_out = count - chosen
        print(f"{self.machine.chip} has {plural(count, 'cut point')}; trying "
              f"{'all' if chosen == count else chosen}", flush=True)
        if sweep.shortcut and sweep.shortcut.snapshot:
            print("The boots after the cuts resume from a snapshot", flush=True)

    def _say_obstacle(self, sweep: Sweep) -> None:
        if sweep.obstacle:
            print(printable("Running the firmware anew for each cut, since "
                            + sweep.obstacle), flush=True)
        sweep.obstacle = None

    def run_seed(self, seed: int | None, only: Cut | None = None) -> None:
        with tempfile.TemporaryDirectory(dir=self.machine.scratch) as own:
            sweep = Sweep(self.machine, self.keeper, seed, Path(own))
            print(f"Booting twice with {sweep.no_cut}", flush=True)
            try:
                plan = sweep.prepare()
            except Interrupted:
                shutil.rmtree(self.keeper.folder(sweep.no_cut),
                              ignore_errors=True)
                raise
            cuts: Iterable[Cut] = plan
            if only:
                cuts = [only]
            else:
                self._announce(sweep, plan)
            self._say_obstacle(sweep)
            self._try_all(sweep, plan, cuts)
            self._say_obstacle(sweep)

    def run(self) -> None:
        for seed in self.settings.seeds or [None]:
            if not self.is_over:
                self.run_seed(seed)
