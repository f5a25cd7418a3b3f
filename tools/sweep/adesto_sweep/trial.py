# SPDX-License-Identifier: GPL-2.0-or-later
"""The boots of one cut, however they were made."""

from dataclasses import dataclass, field
from pathlib import Path

from .boot import Boot, Place, Step
from .contents import Contents
from .model import Cut, Write


@dataclass(frozen=True, slots=True)
class Episode:
    """A boot that comes before the last one, as far as it got."""

    boot: Boot
    end: Place
    uncut: Boot  # how that boot goes if nothing befalls it
    began_with: Contents
    step: Step | None = None  # the write that was cut, or that failed


@dataclass(slots=True)
class Trial:
    cut: Cut
    episodes: list[Episode] = field(default_factory=list)
    contents: Contents = field(default_factory=Contents)  # as they leave it
    last: Boot | None = None  # None if it did not get that far
    failure: str | None = None  # of an episode
    folder: Path | None = None  # if one holds the images and logs
    judge_log: bytes = b""

    def write(self, episode: int) -> Write | None:
        steps = [each.step for each in self.episodes[episode:episode + 1]]
        return steps[0].write if steps and steps[0] else None
