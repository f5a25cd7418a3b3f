# SPDX-License-Identifier: GPL-2.0-or-later
"""The outcomes so far. They wait in a file, since there may be millions."""

import os
import pickle
import tempfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from .model import Cut, Outcome, Verdict

BATCH = 256


@dataclass
class Totals:
    counts: Counter[Verdict] = field(default_factory=Counter)
    unreached: int = 0
    untried: int = 0
    spot_checks: int = 0
    cut_points: set[tuple[str, int]] = field(default_factory=set)  # those tried
    kept: list[tuple[Cut, Path]] = field(default_factory=list)
    batches: list[tuple[int, int]] = field(default_factory=list)  # in the file


class Ledger:
    def __init__(self) -> None:
        self.file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self.size = 0
        self.recent: list[Outcome] = []
        self.totals = Totals()

    def _write(self) -> None:
        """If the disk is full they stay in memory, and can still be told."""
        data = zlib.compress(pickle.dumps(self.recent), 1)
        try:
            if os.pwrite(self.file.fileno(), data, self.size) < len(data):
                return
        except OSError:
            return
        self.totals.batches.append((len(data), self.size))
        self.size += len(data)
        self.recent = []

    def add(self, outcome: Outcome) -> None:
        totals = self.totals
        totals.counts[outcome.verdict] += 1
        totals.unreached += not outcome.reached
        totals.cut_points.add((outcome.cut.flash, outcome.cut.number))
        if outcome.folder:
            totals.kept.append((outcome.cut, outcome.folder))
        self.recent.append(outcome)
        if len(self.recent) % BATCH == 0:
            self._write()

    def mark(self) -> tuple[Totals, list[Outcome]]:
        totals = self.totals
        return replace(totals, counts=totals.counts.copy(),
                       cut_points=set(totals.cut_points),
                       kept=list(totals.kept),
                       batches=list(totals.batches)), list(self.recent)

    def go_back(self, mark: tuple[Totals, list[Outcome]]) -> dict[Cut, Path]:
        """Returns the folders of the outcomes that are forgotten."""
        folders = dict(self.totals.kept[len(mark[0].kept):])
        self.totals, self.recent = mark
        return folders

    def __iter__(self) -> Iterator[Outcome]:
        for size, offset in self.totals.batches:
            yield from pickle.loads(zlib.decompress(
                os.pread(self.file.fileno(), size, offset)))
        yield from self.recent
