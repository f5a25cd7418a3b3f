# SPDX-License-Identifier: GPL-2.0-or-later
"""Which cuts to try."""

import argparse
import itertools
import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from . import SweepError
from .cli import Shard

# DataFlash's programs with built-in erase, and where they can be torn.
ERASE_AND_PROGRAM = ("58h", "59h", "82h", "83h", "85h", "86h")
HALVES = ("erase", "program")
BETWEEN = "between"

# These tears hit a small part of a write, so it matters which, and a weak bit
# must then also be read the wrong way. A thorough sweep shares so many draws
# out among the writes of one kind, since like writes have like bugs.
DRAWS = {"early": 48, "late": 48, "in-order": 32, "zeroed": 32,
         "weak-early": 96, "weak-late": 96}
MOST_DRAWS = 12  # for one write
MOST_KINDS = 16  # or a workload of many kinds would have that many for each

RESTART = 0  # in place of a recovery cut's number: that boot runs to its end


@dataclass(frozen=True)
class Tear:
    """The chip's tear, tear-half and tear-draw; None leaves the user's."""

    name: str | None = None
    half: str | None = None
    draw: int | None = None

    def properties(self) -> dict[str, object]:
        return {name: value for name, value in (
            ("tear", self.name), ("tear-half", self.half),
            ("tear-draw", self.draw)) if value is not None}


@dataclass(frozen=True)
class Cut:
    number: int  # 0 for no cut
    seed: int | None  # None for the one in the user's command
    tear: Tear = Tear()
    recovery: int | None = None  # the write of the next boot that is cut too
    recovery_tear: str | None = None

    def tear_in_boot(self, boot: int) -> Tear:
        """Each boot has its own draw, or all would read a weak bit alike."""
        if boot == 1 or self.tear == Tear():
            return self.tear
        draw = (self.tear.draw or 0) + 1
        if boot == 2:
            return Tear(self.recovery_tear, draw=draw)
        return Tear(draw=draw + 1 + (self.recovery or 0))

    @property
    def last_boot(self) -> int:
        return 2 if self.recovery is None else 3

    def __str__(self) -> str:
        words = [f"cut {self.number}" if self.number else "no cut",
                 self.seed is not None and f"seed {self.seed}",
                 self.tear.name, self.tear.half,
                 self.tear.draw and f"draw {self.tear.draw}",
                 self.recovery == RESTART and "then restart",
                 self.recovery and f"then {self.recovery}", self.recovery_tear]
        return " ".join(word for word in words if isinstance(word, str))


@dataclass(frozen=True)
class Write:
    """A cut point, as the trace describes it."""

    command: str  # such as "81h Page Erase at 0x07ff00 (page 2047)"
    length: int  # of the data that came with it

    @property
    def has_halves(self) -> bool:
        return self.command.startswith(ERASE_AND_PROGRAM)

    @property
    def erases(self) -> bool:
        return self.has_halves or "Erase" in self.command

    @property
    def kind(self) -> tuple[str, int]:
        return re.sub(" at .*", "", self.command), self.length


def _spread(numbers: Sequence[int], count: int) -> Sequence[int]:
    """One from each of count equal stretches, and the same ones every time.

    A fixed stride could fall in step with the firmware, and meet no erase.
    """
    if count >= len(numbers):
        return numbers
    chooser = random.Random(0)
    return [chooser.choice(numbers[len(numbers) * stretch // count:
                                   len(numbers) * (stretch + 1) // count])
            for stretch in range(count)]


def choose(cut_points: int, wanted: Sequence[range] | None, sample: int | None,
           shard: Shard) -> Sequence[int]:
    numbers: Sequence[int] = range(1, cut_points + 1)
    if wanted:
        for each in wanted:
            if each.start not in numbers:
                raise SweepError(f"there is no cut {each.start}: the cut "
                                 f"points are 1 to {cut_points}")
        numbers = [number for number in numbers
                   if any(number in each for each in wanted)]
    if sample:
        numbers = _spread(numbers, sample)
    return numbers[shard.number - 1::shard.total]


class Plan:
    """The cuts of one seed. They are made as they are needed."""

    def __init__(self, settings: argparse.Namespace, seed: int | None,
                 writes: Sequence[Write]) -> None:
        self.settings = settings
        self.seed = seed
        self.writes = writes
        self.kinds = Counter(write.kind for write in writes)
        self.numbers = choose(len(writes), settings.cuts, settings.sample,
                              settings.shard)

    def _thorough_tears(self, number: int, turn: int) -> Iterator[Tear]:
        write = self.writes[number - 1]
        alike = max(self.kinds[write.kind], len(self.writes) / MOST_KINDS)
        if write.has_halves and not turn:
            yield Tear("half", BETWEEN)
        for name in self.settings.tears:
            if turn and turn * alike >= DRAWS.get(name, 0):
                continue
            halves = HALVES if write.has_halves and name != "none" else [None]
            for half in halves:
                if name == "zeroed" and (half == "program" or not write.erases):
                    continue  # it tears a program just as "early" does
                if name in DRAWS:
                    yield Tear(name, half, number + turn)
                else:
                    # Without a draw, "timed" would come at the very end.
                    yield Tear(name, half, number if name == "timed" else None)

    def __iter__(self) -> Iterator[Cut]:
        if not self.settings.thorough:
            return (Cut(number, self.seed, Tear(name))
                    for number in self.numbers
                    for name in self.settings.tears or [None])
        turns = range(MOST_DRAWS)
        # A first failure comes sooner if each write has its first turn first.
        order = (((number, turn) for turn in turns for number in self.numbers)
                 if self.settings.fail_fast
                 else itertools.product(self.numbers, turns))
        return (Cut(number, self.seed, tear) for number, turn in order
                for tear in self._thorough_tears(number, turn))

    def _recovery_tears(self, cut: Cut, write: int) -> Sequence[str | None]:
        """Every pair of tears would be too many, so they take turns."""
        names = self.settings.tears
        if not self.settings.thorough:
            return [cut.tear.name]
        if cut.tear.name not in DRAWS:
            return ["half", "none"]
        if cut.tear.draw == cut.number:
            return [cut.tear.name]
        turn = (cut.tear.draw or 0) + write + names.index(cut.tear.name)
        return [names[turn % len(names)]]

    def recovery_cuts(self, cut: Cut, next_writes: int) -> Iterator[Cut]:
        """What follows a cut whose next boot makes so many writes."""
        for write in range(1, min(next_writes,
                                  self.settings.recovery_cuts) + 1):
            yield from (replace(cut, recovery=write, recovery_tear=name)
                        for name in self._recovery_tears(cut, write))
        if self.settings.thorough and self.settings.recovery_cuts:
            yield replace(cut, recovery=RESTART)
