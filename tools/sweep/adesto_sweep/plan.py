# SPDX-License-Identifier: GPL-2.0-or-later
"""Which cuts to try, and in which order."""

import itertools
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from . import SweepError
from .model import RESTART, Cut, Tear, Write, numbered
from .settings import Settings, Span
from .tears import TEAR_KINDS, TearKind

# Where a program with built-in erase can be torn
HALVES = ("erase", "program")
BETWEEN = "between"

# A tear's draws are shared out among like writes, which have like bugs.
MOST_DRAWS = 12  # for one write
MOST_KINDS = 16  # or a workload of many kinds would have that many for each

T = TypeVar("T")


def spread(items: Sequence[T], count: int) -> Sequence[T]:
    """One from each of count equal stretches, and the same ones every time.

    A fixed stride could fall in step with the firmware, and meet no erase.
    """
    if count >= len(items):
        return items
    chooser = random.Random(0)
    return [chooser.choice(items[len(items) * stretch // count:
                                 len(items) * (stretch + 1) // count])
            for stretch in range(count)]


def _ever_closer(items: Sequence[T]) -> list[T]:
    """In an order of which any start is spread over all of them."""
    width = len(items).bit_length()
    return [items[index] for index in sorted(
        range(len(items)),
        key=lambda index: f"{(index + len(items) // 2) % len(items):0{width}b}"
        [::-1])]


def _in_turns(rows: Iterable[Iterable[T]]) -> Iterator[T]:
    """The first of each, then the second of each, and so on."""
    waiting = [iter(row) for row in rows]
    while waiting:
        alive = []
        for row in waiting:
            for item in itertools.islice(row, 1):
                alive.append(row)
                yield item
        waiting = alive


class Plan:
    """The cuts of one seed. They are made as they are needed.

    label gives the name that a flash has in a cut.
    """

    def __init__(self, settings: Settings, seed: int | None,
                 writes: Sequence[Write], label: Callable[[str], str]) -> None:
        self.settings = settings
        self.seed = seed
        self.writes = writes
        self.label = label
        self.kinds = Counter(write.kind for write in writes)
        self.counts = Counter(write.flash for write in writes)
        chosen = self._named(settings.cuts) if settings.cuts else writes
        if settings.sample:
            chosen = spread(chosen, settings.sample)
        self.chosen = chosen[settings.shard.number - 1::settings.shard.total]

    def _flashes(self, span: Span) -> list[str]:
        """A bare number is a lone chip's, or else that of each flash."""
        flashes = [flash for flash in self.counts
                   if span.flash in (flash, self.label(flash))]
        if not flashes and span.flash:
            raise SweepError(f"--cuts names {span.flash}, but the cut points "
                             f"are in {', '.join(self.counts)}")
        flashes = flashes or list(self.counts)
        most = max(self.counts[flash] for flash in flashes)
        if not 1 <= span.numbers.start <= most:
            raise SweepError("there is no cut "
                             f"{numbered(span.flash, span.numbers.start)}: the "
                             f"cut points are 1 to {most}")
        return flashes

    def _named(self, spans: Sequence[Span]) -> list[Write]:
        ranges = defaultdict(list)
        for span in spans:
            for flash in self._flashes(span):
                ranges[flash].append(span.numbers)
        return [write for write in self.writes
                if any(write.number in each for each in ranges[write.flash])]

    def _halves(self, kind: TearKind, write: Write) -> Sequence[str | None]:
        """A program is left to another tear that does just the same to it."""
        programs = (kind.in_a_program == kind.name
                    or kind.in_a_program not in self.settings.tears)
        if write.has_halves and kind.name != "none":
            return HALVES if programs else HALVES[:1]
        return [None] if programs or write.erases else []

    def _thorough_tears(self, write: Write, turn: int) -> Iterator[Tear]:
        alike = max(self.kinds[write.kind],
                    self.counts[write.flash] / MOST_KINDS)
        draw = write.number + turn
        if write.has_halves and not turn:
            yield Tear("half", BETWEEN)
        for kind in (TEAR_KINDS[name] for name in self.settings.tears):
            if not turn or turn * alike < kind.draws:
                for half in self._halves(kind, write):
                    yield Tear(kind.name, half, draw if kind.draws else None)
            elif write.erases and turn < kind.erase_draws:
                yield Tear(kind.name, HALVES[0] if write.has_halves else None,
                           draw)

    def _cuts(self, write: Write, turns: Iterable[int]) -> Iterator[Cut]:
        settings = self.settings
        for turn in turns:
            tears: Iterable[Tear] = ()
            if settings.thorough:
                tears = self._thorough_tears(write, turn)
            elif not turn:
                tears = list(map(Tear, settings.tears)) or [Tear()]
            for tear in tears:
                yield Cut(write.number, self.seed, tear,
                          flash=self.label(write.flash),
                          bad_write=settings.bad_writes)

    @property
    def _turns(self) -> range:
        return range(MOST_DRAWS if self.settings.thorough else 1)

    def count(self, write: Write) -> int:
        return sum(1 for _ in self._cuts(write, self._turns))

    def total(self) -> int:
        """Writes of one kind have as many cuts as each other."""
        examples = {write.kind: write for write in self.chosen}
        return sum(self.count(examples[kind]) * count for kind, count
                   in Counter(write.kind for write in self.chosen).items())

    def _turn_by_turn(self, writes: Sequence[Write]) -> Iterator[Cut]:
        for turn in self._turns:
            for write in writes:
                yield from self._cuts(write, [turn])

    def in_order(self) -> Iterator[Cut]:
        # A first failure comes sooner if each write has its first turn first.
        if self.settings.fail_fast:
            return self._turn_by_turn(self.chosen)
        return (cut for write in self.chosen
                for cut in self._cuts(write, self._turns))

    def most_telling_first(self,
                           site: Callable[[Write], Hashable]) -> Iterator[Cut]:
        """Each call site and kind of write, then each tear, then more of each.

        The rarest come first. A program's length makes no kind of its own.
        """
        groups = defaultdict(list)
        for write in self.chosen:
            groups[site(write), write.flash, write.name].append(write)
        return _in_turns(self._turn_by_turn(self._varied(writes))
                         for writes in sorted(groups.values(), key=len))

    def _varied(self, writes: Sequence[Write]) -> list[Write]:
        """Among those of one call site, an odd length is still telling."""
        kinds = defaultdict(list)
        for write in writes:
            kinds[write.kind].append(write)
        return list(_in_turns(_ever_closer(alike)
                              for alike in sorted(kinds.values(), key=len)))

    def _recovery_tears(self, cut: Cut, write: int) -> Sequence[str | None]:
        """Every pair of tears would be too many, so they take turns."""
        names = self.settings.tears
        if not self.settings.thorough:
            return [cut.tear.name]
        if not cut.tear.name or TEAR_KINDS[cut.tear.name].draws <= 1:
            return ["half", "none"]
        if cut.tear.draw == cut.number:
            return [cut.tear.name]
        turn = (cut.tear.draw or 0) + write + names.index(cut.tear.name)
        return [names[turn % len(names)]]

    def recovery_cuts(self, cut: Cut, writes: Iterable[Write]) -> Iterator[Cut]:
        """What follows a cut whose next boot makes those writes."""
        for write in writes:
            if write.number <= self.settings.recovery_cuts:
                yield from (
                    replace(cut, recovery=write.number, recovery_tear=name,
                            recovery_flash=self.label(write.flash))
                    for name in self._recovery_tears(cut, write.number))
        if self.settings.thorough and self.settings.recovery_cuts:
            yield replace(cut, recovery=RESTART)
