# SPDX-License-Identifier: GPL-2.0-or-later
"""--list: the writes by call site and kind, and what a sweep would cost."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from . import backtrace
from .findings import Grouper, Origin
from .model import Write, numbered
from .settings import MCU
from .words import clock, plural, table


def names(writes: Sequence[Write]) -> list[str]:
    """As --cuts has them."""
    flashes = {write.flash for write in writes}
    is_lone_chip = len(flashes) == 1 and MCU not in flashes
    return [numbered("" if is_lone_chip else write.flash, write.number)
            for write in writes]


def _callers(origin: Origin) -> str:
    """Enough to tell it from other rows of the same author."""
    chain = [f"{backtrace.function(frame)}:{frame.line}" if frame.line
             else backtrace.function(frame)
             for frame in origin.site.frames[origin.author + 1:]]
    if origin.site.guesses:
        chain.append(f"perhaps {backtrace.guesses(origin.site)}")
    return " < ".join([origin.name, *chain])


def lines(writes: Sequence[Write], cuts: Sequence[int], seconds_a_cut: float,
          grouper: Grouper) -> Iterator[str]:
    groups: defaultdict[tuple[Origin, str, str], list[str]] = defaultdict(list)
    planned: Counter[tuple[Origin, str, str]] = Counter()
    for write, name, count in zip(writes, names(writes), cuts, strict=True):
        key = grouper.origin(write), write.flash, write.name
        groups[key].append(name)
        planned[key] += count
    yield from table(">>><<", [("Writes", "First", "Cuts", "Kind", "Call site"), *(
        (len(members), members[0], planned[origin, flash, kind], kind,
         _callers(origin))
        for (origin, flash, kind), members in groups.items())])
    sites = len({origin for origin, _, _ in groups})
    yield (f"\n{plural(len(writes), 'write')} from {plural(sites, 'call site')}."
           f" The sweep would make {plural(sum(cuts), 'cut')} in about "
           f"{clock(max(1, sum(cuts) * seconds_a_cut))}.")
