# SPDX-License-Identifier: GPL-2.0-or-later
"""All that a sweep tells, as it runs and as it ends."""

import contextlib
import os
import sys
import tempfile
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Self

from . import PROGRAM, SweepError, listing, summary
from .findings import Grouper, Tally
from .model import Outcome, Result, Verdict, Write
from .progress import Progress
from .settings import Settings
from .sites import Sites

# Each is an option, and has a module that is only loaded when it is used.
FORMATS = ("junit", "json", "html")


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _probe(path: Path) -> None:
    """It leaves nothing, since --output may be the same folder."""
    if path.is_file():
        path.open("ab").close()
    elif not path.exists():
        folder = next(filter(os.path.lexists, _real(path).parents))
        tempfile.TemporaryFile(dir=folder).close()


def _is_same(one: Path, other: Path) -> bool:
    with contextlib.suppress(OSError):
        return one.is_file() and one.samefile(other) or (
            not one.exists() and _real(one) == _real(other))
    return False


class Reports:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.paths: dict[str, Path] = {}
        self.warnings: list[str] = []
        self.has_begun = False
        for name in FORMATS:
            if path := getattr(settings, name):
                self._add_path(name, path.absolute())
        self.sites = Sites((), (), self.warn)
        self.grouper = Grouper(self.sites)

    def _add_path(self, name: str, path: Path) -> None:
        try:
            _probe(path)
        except OSError as cause:
            raise SweepError(f"--{name} {path} cannot be written: "
                             f"{cause.strerror}") from None
        for other, taken in self.paths.items():
            if _is_same(path, taken):
                raise SweepError(f"--{other} and --{name} both name {path}: "
                                 "give each a file of its own")
        self.paths[name] = path

    def __enter__(self) -> Self:
        self.progress = Progress(self.settings.budget)
        return self

    def __exit__(self, *_: object) -> None:
        self.progress.end()
        self.sites.close()

    def use_files(self, files: Sequence[Path]) -> None:
        """These are all that the QEMU commands name."""
        inputs = *files, *self.settings.elf
        for name, path in self.paths.items():
            if any(_is_same(path, each) for each in inputs):
                self.paths.clear()
                raise SweepError(f"--{name} {path} is a file that the sweep "
                                 "reads: name another")
        # If this sweep is killed, no earlier report must pass for its own.
        for path in filter(Path.is_file, self.paths.values()):
            os.truncate(path, 0)
        self.sites = Sites(self.settings.elf, files, self.warn)
        self.grouper = Grouper(self.sites)

    def note(self, text: str) -> None:
        self.progress.say(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)
        self.progress.say(f"{PROGRAM}: warning: {text}", sys.stderr)

    def begin(self, writes: Sequence[Write], total: int) -> None:
        self.has_begun = True
        self.grouper.writes = self.grouper.writes or writes
        self.expect(total)

    def expect(self, total: int) -> None:
        self.progress.expect(total)

    def go_back(self, done: int, failed: int) -> None:
        """The outcomes after those are forgotten, and will come again."""
        self.progress.done, self.progress.failed = done, failed

    def finding_key(self, failure: Outcome) -> Hashable:
        return self.grouper.key(failure)

    def add(self, outcome: Outcome) -> None:
        self.progress.done += 1
        if outcome.verdict is not Verdict.FAILED:
            return
        self.progress.failed += 1
        known = len(self.grouper.numbers)
        number = self.grouper.number(outcome)
        is_new = known < number <= summary.SHOWN_FINDINGS
        if is_new and not self.settings.repeat:
            self.note(f"New finding {number}, at "
                      f"{self.grouper.origin(outcome.torn)}: after "
                      f"{outcome.cut}, {outcome.reason}")

    def list(self, writes: Sequence[Write], cuts: Sequence[int],
             seconds_a_cut: float) -> None:
        self.grouper.writes = writes
        self._print(listing.lines(writes, cuts, seconds_a_cut, self.grouper))

    def _print(self, lines: Iterable[str]) -> None:
        text = "\n".join(lines)
        self.progress.end()
        self.note(text)

    def _write(self, name: str, tally: Tally) -> str | None:
        """Returns what went wrong."""
        path = self.paths[name]
        report: Callable[[Tally], Iterable[str]] = import_module(
            f".{name}_report", __package__).report
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("w", encoding="utf-8") as file:
                file.writelines(report(tally))
        except OSError as cause:
            return f"--{name} {path} cannot be written: {cause.strerror}"
        return None

    def finish(self, result: Result) -> None:
        """One report that cannot be written does not stop the others."""
        if self.paths.keys() - {"junit"}:
            for write in result.writes:  # for the warnings that may come of it
                self.sites.of(write.cpu)
        tally = Tally(replace(result, notes=[*result.notes, *self.warnings]),
                      self.grouper)
        troubles = [trouble for name in self.paths
                    if (trouble := self._write(name, tally))]
        if self.has_begun:
            self._print(summary.lines(tally))
        if troubles:
            raise SweepError("\n".join(troubles))
