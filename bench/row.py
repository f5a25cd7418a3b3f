# SPDX-License-Identifier: GPL-2.0-or-later
"""A row of the benchmark's table. Each rows_*.py offers a list, ROWS."""

from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Protocol


class BenchError(Exception):
    """QEMU has failed, or the data was wrong."""


@dataclass(frozen=True)
class Sample:
    seconds: float
    peak_bytes: int = 0  # apart from the flash's array


class Measurable(Protocol):
    """One side of a row. Rows share the runs of those that are equal."""

    @property
    def passes(self) -> int:
        """How many times it does the work."""

    def measure(self, folder: Path) -> Sample:
        """Run once, with files in folder, and check the result."""


class Figure(Enum):
    SPEED = "x"  # work in a second, as a multiple of the other's
    TIME = "times"  # time for one pass, as a multiple of the other's
    EXTRA_TIME = "ms"
    EXTRA_MEMORY = "MiB"


@dataclass(frozen=True)
class Row:
    group: str
    title: str
    ours: Measurable
    other: Measurable
    other_name: str
    figure: Figure = Figure.SPEED
    by_default: bool = True  # or only when its group is named
