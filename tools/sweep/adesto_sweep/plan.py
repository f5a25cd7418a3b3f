# SPDX-License-Identifier: GPL-2.0-or-later
"""Which cuts to try."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

from . import SweepError
from .cli import Shard


@dataclass(frozen=True)
class Cut:
    number: int  # 0 for no cut
    seed: int | None  # None for the one in the user's command

    def __str__(self) -> str:
        name = f"cut {self.number}" if self.number else "no cut"
        return name if self.seed is None else f"{name} seed {self.seed}"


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
