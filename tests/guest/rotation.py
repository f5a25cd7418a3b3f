# SPDX-License-Identifier: GPL-2.0-or-later
"""Which chips each driver meets in this run.

All drivers meet the part of each design. To run them all on its sisters too
would take too long, so those are dealt out: in one turn each sister, at each
page size, goes to one test module. ADESTO_GUEST_TURN passes the shares on, and
every-part plays all the turns.
"""

import os
from collections.abc import Iterable

import pytest

from support.parts import D_SERIES, E_SERIES, GEOMETRIES, NOR, Part, geometries

Geometry = tuple[Part, int]

# flashrom reads whole chips, and the first share has the smallest.
SEATS = ("flashrom", "linux-restart", "u-boot", "linux-mtd")
TURN = int(os.environ.get("ADESTO_GUEST_TURN", "0"))

# In this order, each share has small pages and large ones.
SISTERS = sorted(geometries(E_SERIES + D_SERIES), key=lambda each: each[1])


def share(seat: str) -> list[Geometry]:
    first = (SEATS.index(seat) + TURN) % len(SEATS)
    return SISTERS[first::len(SEATS)]


def chips_for(seat: str) -> list[Geometry]:
    """Later turns keep only the NOR parts, which have tests of their own."""
    return [*(geometries(NOR) if TURN else GEOMETRIES), *share(seat)]


def for_each(chips: Iterable[Geometry]) -> pytest.MarkDecorator:
    """Parametrize a test, and mark the cases that differ from turn to turn."""
    return pytest.mark.parametrize("part, page_size", [
        pytest.param(*chip, marks=[pytest.mark.sister] * (chip in SISTERS))
        for chip in chips])
