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
    chips = {write.flash for write in writes} - {MCU}
    return [numbered("" if chips == {write.flash} else write.flash,
                     write.number)
            for write in writes]


def _call_site(origin: Origin) -> str:
    guesses = backtrace.guesses(origin.site)
    return f"{origin}{f' < perhaps {guesses}' * bool(guesses)}"


def lines(writes: Sequence[Write], cuts: Sequence[int], seconds_a_cut: float,
          grouper: Grouper) -> Iterator[str]:
    groups: defaultdict[tuple[Origin, str, str], list[str]] = defaultdict(list)
    planned: Counter[tuple[Origin, str, str]] = Counter()
    for write, name, count in zip(writes, names(writes), cuts, strict=True):
        key = grouper.origin(write), write.flash, write.name
        groups[key].append(name)
        planned[key] += count
    rows = [(len(members), members[0], planned[origin, flash, kind], kind,
             _call_site(origin))
            for (origin, flash, kind), members in groups.items()]
    yield from table(">>><<", [("Writes", "First", "Cuts", "Kind", "Call site"),
                               *rows])
    sites = len({origin for origin, _, _ in groups})
    yield (f"\n{plural(len(writes), 'write')} from "
           f"{plural(sites, 'call site')}. The sweep would make "
           f"{plural(sum(cuts), 'cut')} in about "
           f"{clock(max(1, sum(cuts) * seconds_a_cut))}.")
