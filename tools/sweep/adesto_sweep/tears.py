# SPDX-License-Identifier: GPL-2.0-or-later
"""The tears of the chip's core, as list-tears.c has printed them."""

import json
from dataclasses import dataclass

from . import packed


@dataclass(frozen=True)
class TearKind:
    """core/tear.h says what the draws are."""

    name: str
    draws: int
    erase_draws: int
    in_a_program: str  # the first tear that leaves a program just the same


TEAR_KINDS = {row["name"]: TearKind(**row)
              for row in json.loads(packed("tears.json"))}
TEARS = tuple(TEAR_KINDS)  # by their numbers in the core
