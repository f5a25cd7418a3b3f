# SPDX-License-Identifier: GPL-2.0-or-later
"""How far the sweep has come: a bar on a terminal, and lines in a log."""

import contextlib
import shutil
import sys
import threading
import time
from typing import TextIO

from .words import clock, printable

BAR_WIDTH = 30
# A log is promised a line every ten seconds, even on a busy computer.
BAR_SECONDS, LOG_SECONDS = 0.2, 8


class Progress:
    """It has a thread of its own, since one boot may take minutes."""

    def __init__(self, budget: float | None) -> None:
        self.budget = budget
        self.total: int | None = None
        self.done = self.failed = 0
        self.started = self.first_cut = time.monotonic()
        self.has_bar = sys.stderr.isatty()
        self.lock = threading.Lock()
        self.ended = threading.Event()
        threading.Thread(target=self._repeat, daemon=True).start()

    def expect(self, total: int) -> None:
        if self.total is None:
            self.first_cut = time.monotonic()
        self.total = total

    def line(self, now: float) -> str:
        if self.total is None:
            return ("Running the firmware without a cut, for "
                    f"{clock(now - self.started)} so far")
        total = max(self.total, self.done, 1)
        guesses = ([(now - self.first_cut) / self.done * (total - self.done)]
                   if self.done else [])
        if self.budget:
            guesses.append(max(0, self.started + self.budget - now))
        bar = f"[{'#' * (BAR_WIDTH * self.done // total):.<{BAR_WIDTH}}] "
        return (f"{bar * self.has_bar}{self.done}/{total} tried, "
                f"{self.failed} failed, "
                f"{clock(min(guesses)) if guesses else 'unknown time'} left")

    def _draw(self, line: str) -> None:
        if self.has_bar:
            width = shutil.get_terminal_size().columns - 1
            sys.stderr.write(f"\r\x1b[K{line[:width]}")
        elif line:
            sys.stderr.write(f"{line}\n")
        sys.stderr.flush()

    def _repeat(self) -> None:
        while not self.ended.wait(BAR_SECONDS if self.has_bar else LOG_SECONDS):
            with self.lock, contextlib.suppress(OSError):
                if not self.ended.is_set():
                    self._draw(self.line(time.monotonic()))

    def say(self, text: str, file: TextIO | None = None) -> None:
        with self.lock:
            self._draw("")
            print(printable(text), file=file, flush=True)

    def end(self) -> None:
        with self.lock, contextlib.suppress(OSError):
            self.ended.set()
            self._draw("")
