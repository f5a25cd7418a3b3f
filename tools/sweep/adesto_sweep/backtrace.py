# SPDX-License-Identifier: GPL-2.0-or-later
"""A call site in words, and which of its frames to name it by."""

import os
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from pathlib import PurePath

from .gdb import HANDLER, Frame
from .sites import Frames, Site

DRIVER_FUNCTION = re.compile(
    r"(hal|ll|q?spi\d?|gpio|dma|cs|flash|nor|dataflash|at[24]5\w*?|sfud|fal)_"
    r"|.*(select|_bd_)", re.IGNORECASE)
DRIVER_FILE = re.compile(r"q?spi|gpio|flash|nor|dataflash|at[24]5.*|stm32.*")
GAP = "..."


def function(frame: Frame) -> str:
    if frame.function == HANDLER:
        return "<exception>"
    return frame.function or f"0x{frame.address:08x}"


def place(frame: Frame, *, short: bool = False) -> str:
    if not frame.file:
        is_named = frame.function not in (None, HANDLER)
        return f"0x{frame.address:08x}" if is_named else ""
    file = (os.path.basename(frame.file) if short
            else frame.file.removeprefix(os.path.join(os.getcwd(), "")))
    return f"{file}:{frame.line}"


def guesses(site: Site) -> str:
    return " ".join(f"0x{address:08x}" for address in site.guesses)


def _is_driver(frame: Frame) -> bool:
    return bool(DRIVER_FUNCTION.match(frame.function or "")
                or DRIVER_FILE.fullmatch(PurePath(frame.file or "").stem))


class Authors:
    """Every backtrace begins with the function that lowers chip select.

    A write's author is the first frame past the driver that tells it from other
    writes. It only gives a site its short name: sites are compared whole.
    """

    def __init__(self, writes: Iterable[tuple[str, Frames]]) -> None:
        self.lines: defaultdict[Hashable, set[Frame]] = defaultdict(set)
        self.kinds: defaultdict[Frame, set[str]] = defaultdict(set)
        self.callers: defaultdict[tuple[str, Frames], set[Frame]] = (
            defaultdict(set))
        for kind, frames in set(writes):
            for level, frame in enumerate(frames):
                self.lines[frame.function, frame.file].add(frame)
                self.kinds[frame].add(kind)
                self.callers[kind, frames[:level]].add(frame)

    def forks_at(self, kind: str, frames: Frames, level: int) -> bool:
        """Whether a like write has the same frames up to here, but not this."""
        return len(self.callers[kind, frames[:level]]) > 1

    def level(self, kind: str, frames: Frames) -> int:
        named = [level for level, frame in enumerate(frames)
                 if frame.function not in (None, HANDLER)]
        if not named:
            return len(frames) - 1
        past = [level for level in named if not _is_driver(frames[level])]
        for level in past or named:
            frame, caller = frames[level], frames[level:level + 2][-1]
            if (self.forks_at(kind, frames, level)
                    or len(self.lines[frame.function, frame.file]) > 1
                    or self.kinds[caller] > self.kinds[frame]):
                return level
        return next(filter(None, past), named[-1])

    def name(self, kind: str, frames: Frames) -> str:
        if not frames:
            return "an unknown call site"
        frame = frames[self.level(kind, frames)]
        where = place(frame, short=True)
        return f"{function(frame)} ({where})" if where else function(frame)

    def chain(self, kind: str, frames: Frames) -> str:
        """The author's caller, and those that tell this site from another."""
        chain = [""]
        for level in range(self.level(kind, frames) + 1, len(frames)):
            frame = frames[level]
            if len(chain) == 1 or self.forks_at(kind, frames, level):
                chain.append(f"{function(frame)}:{frame.line}" if frame.line
                             else function(frame))
            elif chain[-1] != GAP:
                chain.append(GAP)
        return " < ".join(chain).removesuffix(f" < {GAP}")
