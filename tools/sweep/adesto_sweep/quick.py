# SPDX-License-Identifier: GPL-2.0-or-later
"""A cut made cheaply: what it leaves is worked out from a boot with no cut."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from .boot import Boot, Step, Wishes
from .contents import Contents
from .machine import Machine
from .model import Cut
from .plain import add_episode
from .stage import Stage
from .trial import Episode, Trial

# Cuts that leave the same contents are nearly always neighbours.
REMEMBERED_BOOTS = 128
REMEMBERED_BYTES = 32 << 20


@dataclass
class _Shared:
    lock: threading.Lock = field(default_factory=threading.Lock)
    boot: Boot | None = None


class SharedBoots:
    """Cuts that leave the same contents share the boot that follows."""

    def __init__(self) -> None:
        self.boots: OrderedDict[Hashable, _Shared] = OrderedDict()
        self.lock = threading.Lock()
        self.most = REMEMBERED_BOOTS

    def get(self, key: Hashable, run: Callable[[], Boot]) -> Boot:
        with self.lock:
            shared = self.boots.setdefault(key, _Shared())
            self.boots.move_to_end(key)
            while len(self.boots) > self.most:
                self.boots.popitem(last=False)
        with shared.lock:
            if not shared.boot:
                boot = shared.boot = run()
                size = 2 * len(boot.log) + 2048 * len(boot.steps) + 1
                self.most = min(REMEMBERED_BOOTS, 8 + REMEMBERED_BYTES // size)
            return shared.boot


class _Cursor:
    """The contents at a write. The next one asked for is seldom far ahead."""

    def __init__(self) -> None:
        self.boot: Boot | None = None
        self.began_with = self.contents = Contents()
        self.changes = 0

    def at(self, boot: Boot, began_with: Contents, changes: int) -> Contents:
        if (boot is not self.boot or began_with is not self.began_with
                or changes < self.changes):
            self.boot, self.changes = boot, 0
            self.began_with = self.contents = began_with
        if changes > self.changes:
            self.contents = self.contents.after(
                boot.changes[self.changes:changes])
            self.changes = changes
        return self.contents


class Quick:
    """It serves one job. The two stages may be the same."""

    def __init__(self, machine: Machine, first: Boot, shared: SharedBoots,
                 workload: Stage, check: Stage, *, records: bool) -> None:
        self.records = records  # every boot, and not just those that need it
        self.machine = machine
        self.first = first
        self.shared = shared
        self.workload, self.check = workload, check
        self.start = Contents()
        self.cursors = _Cursor(), _Cursor()

    def close(self) -> None:
        self.workload.close()
        self.check.close()

    def _derive(self, trial: Trial, uncut: Boot, step: Step) -> bool | None:
        """Returns whether there are weak bits, or None if it cannot tell."""
        cut, number = trial.cut, len(trial.episodes) + 1
        flash = step.write.flash
        at_end = self.machine.faults(cut, number, flash).cut_at_end
        if not step.is_alone or (at_end and not step.stays_alone):
            return None
        trial.episodes.append(Episode(
            uncut, (step.end or uncut.end) if at_end else step.start, uncut,
            trial.contents, step))
        before = self.cursors[number - 1].at(uncut, trial.contents,
                                             step.changes)
        trial.contents, is_weak = self.check.tear(before, cut, number, flash,
                                                  step.operation)
        return is_weak

    def _last_boot(self, trial: Trial, may_be_weak: bool,
                   records: bool) -> Boot:
        cut, recovery_cuts = trial.cut, self.machine.settings.recovery_cuts
        goes_on = bool(recovery_cuts) and cut.recovery is None
        wishes = Wishes(records or self.records or goes_on,
                        recovery_cuts * goes_on)
        return self.shared.get(
            (trial.contents.digest(), wishes,
             may_be_weak and cut.tear_in_boot(cut.last_boot).draw),
            lambda: self.check.boot(trial.contents, cut, cut.last_boot, wishes))

    def try_cut(self, cut: Cut, parent: Trial | None, *,
                records: bool = False) -> Trial:
        """A recovery cut goes on from its parent, the same cut without it."""
        trial = (Trial(cut, list(parent.episodes), parent.contents) if parent
                 else Trial(cut, contents=self.start))
        number, uncut = cut.last_boot - 1, parent.last if parent else self.first
        assert uncut
        flash, write = self.machine.fault_in(cut, number)
        step = uncut.step(flash, write) if write and not cut.bad_write else None
        is_weak = self._derive(trial, uncut, step) if step else None
        if is_weak is None:
            stage = self.check if parent else self.workload
            boot = (stage.boot(trial.contents, cut, number, Wishes(True))
                    if write else uncut)
            if not add_episode(self.machine, trial, boot, uncut):
                return trial
        trial.last = self._last_boot(trial, is_weak is not False, records)
        return trial
