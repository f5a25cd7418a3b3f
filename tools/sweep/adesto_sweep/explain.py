# SPDX-License-Identifier: GPL-2.0-or-later
"""Which bytes a cut has torn, in words, and the files from just before it."""

import contextlib
import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .contents import Contents
from .machine import Machine
from .model import Write
from .stage import Stage, Way
from .trial import Episode, Trial

BYTES_IN_A_ROW = 16

# A byte's fate has a bit for each of these.
IS_UNFINISHED, HAS_CHANGED, IS_WEAK = 1, 2, 4
FATES = b".uftwwww".ljust(256)
NAMES = {"f": "finished", "u": "untouched", "t": "torn", "w": "weak"}
# A stretch of one fate, among bytes with no work due, or a row of torn bytes
PIECE = re.compile(rf"f(?:[f.]*f)?|u(?:[u.]*u)?"
                   rf"|[tw](?:.{{0,{BYTES_IN_A_ROW - 2}}}[tw])?")


def _flags(one: bytes, other: bytes, flag: int) -> int:
    """A number with the flag in each byte in which the two differ."""
    difference = int.from_bytes(one) ^ int.from_bytes(other)
    return int.from_bytes(difference.to_bytes(len(one)).translate(
        bytes([0] + [flag] * 255)))


@dataclass(frozen=True)
class Views:
    before: bytes
    wanted: bytes
    left: bytes
    weak: bytes

    def fates(self) -> str:
        flags = (_flags(self.left, self.wanted, IS_UNFINISHED)
                 | _flags(self.left, self.before, HAS_CHANGED)
                 | _flags(self.weak, b"", IS_WEAK))
        return flags.to_bytes(len(self.left)).translate(FATES).decode()


def describe(write: Write, views: Views, most: int | None) -> Iterator[str]:
    fates = views.fates()
    yield (f"Write {write.number}, {write.name}, has left "
           "{} bytes finished, {} untouched, {} torn and {} weak.\n"
           .format(*map(fates.count, NAMES)))
    for count, piece in enumerate(PIECE.finditer(fates)):
        if count == most:
            yield "..."
            return
        start, end = piece.span()
        fate = "w" if "w" in piece[0] else piece[0][0]
        at = write.address + start
        page = (", from page {} byte {}".format(*divmod(at, write.page_size))
                if write.page_size else "")
        yield (f"0x{at:06x} to 0x{write.address + end - 1:06x}{page}: "
               f"{NAMES[fate]}")
        for row in {"t": ("before", "wanted", "left"),
                    "w": ("before", "wanted", "left", "weak")}.get(fate, ()):
            values: bytes = getattr(views, row)[start:end]
            yield f"  {row:<7} {values.hex(' ').upper()}"


def _before(episode: Episode) -> Contents:
    assert episode.step
    return episode.began_with.after(episode.boot.changes[:episode.step.changes])


class Inspector:
    """It has a QEMU that never boots, for all the jobs."""

    def __init__(self, machine: Machine, seed: int | None) -> None:
        self.machine = machine
        self.stage = Stage(machine, seed, 1, Way.FRESH)
        self.lock = threading.Lock()

    def close(self) -> None:
        self.stage.close()

    @contextlib.contextmanager
    def _turn(self) -> Iterator[None]:
        """A QEMU that has not answered is of no use to the next job."""
        with self.lock:
            try:
                yield
            except BaseException:
                self.close()
                raise

    def _cuts(self, trial: Trial) -> Iterator[tuple[Episode, Contents]]:
        """Each cut in flashes that are as the workload's, and its result."""
        machine = self.machine
        results = [*(each.began_with for each in trial.episodes[1:]),
                   trial.contents]
        for index, episode in enumerate(trial.episodes):
            if episode.step and (not index or all(
                    machine.workload.make_of(flash)
                    == machine.check.make_of(flash)
                    for flash in results[index].units)):
                yield episode, results[index]

    def _views(self, episode: Episode, left: Contents) -> Views:
        assert episode.step
        write = episode.step.write
        place = write.flash, write.address, write.size
        session = self.stage.load(_before(episode))
        before = session.peek(*place)[0]
        session.replay(write.flash, episode.step.operation, torn=False)
        wanted = session.peek(*place)[0]
        self.stage.loaded = None
        return Views(before, wanted, *self.stage.load(left).peek(*place))

    def torn_bytes(self, trial: Trial, most: int | None = None) -> str:
        if trial.cut.bad_write:
            return ""
        with self._turn():
            return "\n".join(
                "".join(f"{line}\n" for line in describe(
                    episode.step.write, self._views(episode, left), most))
                for episode, left in self._cuts(trial) if episode.step)

    def store_before(self, trial: Trial, folder: Path) -> None:
        """The flashes' files as the last write that was cut found them."""
        if not (cuts := list(self._cuts(trial))):
            return
        machine = self.machine
        with self._turn():
            session = self.stage.load(_before(cuts[-1][0]))
            session.store()
            machine.images.copy(session.own, folder, {
                name for flash in machine.workload.kept_flashes()
                for name in machine.files_of(machine.workload, flash)})
