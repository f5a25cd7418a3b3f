# SPDX-License-Identifier: GPL-2.0-or-later
"""Numbers for the writes and call sites, by which a report refers to them."""

from .findings import Grouper, Origin
from .listing import names
from .model import Outcome, Result, Write, numbered


class Catalogue:
    def __init__(self, result: Result, grouper: Grouper) -> None:
        self.grouper = grouper
        self.origins: dict[Origin, int] = {}
        self.writes = list(zip(names(result.writes), result.writes,
                               strict=True))
        self.places = {name: place
                       for place, (name, _) in enumerate(self.writes)}
        self.places |= {numbered(write.flash, write.number): place
                        for place, write in enumerate(result.writes)}

    def site(self, write: Write | None, *, whole: bool = False) -> int:
        return self.origins.setdefault(self.grouper.origin(write, whole=whole),
                                       len(self.origins))

    def write(self, outcome: Outcome) -> int | None:
        """Under another seed the firmware may make further writes."""
        name = numbered(outcome.cut.flash, outcome.cut.number)
        if not (write := outcome.write):
            return self.places.get(name)
        place = self.places.setdefault(numbered(write.flash, write.number),
                                       len(self.writes))
        if place == len(self.writes):
            self.writes.append((name, write))
        return place
