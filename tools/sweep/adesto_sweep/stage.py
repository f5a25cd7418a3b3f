# SPDX-License-Identifier: GPL-2.0-or-later
"""A QEMU whose flashes are set in memory, and that boots as often as it may."""

from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from . import boot, wire
from .boot import Boot, Wishes
from .contents import Contents
from .machine import Machine
from .model import Cut
from .session import Session, Trouble
from .settings import MCU
from .wire import Ending


class Way(IntEnum):
    """How cuts are made. Each takes more on trust than the one before."""

    PLAIN = 0
    FRESH = 1  # their contents are worked out, and each boot has a new QEMU
    REWOUND = 2  # one QEMU goes back to power-on
    RESUMED = 3  # it goes back to just before the boot first uses an array


class Unsound(Exception):
    """A short cut cannot be trusted. The text says why."""

    def __init__(self, reason: str, fall_back: Way) -> None:
        super().__init__(reason)
        self.fall_back = fall_back


@dataclass(frozen=True)
class Pause:
    """Where a resumed boot begins."""

    selection: int
    contents: Contents  # with which the boot has come that far
    seconds: float  # that a new QEMU takes for it


class Stage:
    """It serves one job, for the boots of one of the two commands."""

    def __init__(self, machine: Machine, seed: int | None, number: int,
                 way: Way, pause: Pause | None = None) -> None:
        self.machine = machine
        self.no_cut = Cut(0, seed)
        self.number = number
        self.way = way
        self.pause = pause
        self.running: Session | None = None
        self.earlier: Boot | None = None
        self.loaded: Contents | None = None

    def close(self) -> None:
        if self.running:
            self.running.close()
        self.running = self.earlier = self.loaded = None

    def _mark(self, session: Session) -> None:
        if self.pause:
            session.load(self.pause.contents)
            self.earlier = boot.run(session, self.machine.rules(self.number),
                                    Wishes(pause_at=self.pause.selection))
            self.earlier.seconds = max(self.earlier.seconds, self.pause.seconds)
            if self.earlier.ending is not Ending.PAUSED or self.earlier.failure:
                raise Unsound("the boot does not always begin alike", Way.FRESH)
        if not session.mark():
            raise Unsound("QEMU cannot save this machine", Way.FRESH)

    @property
    def session(self) -> Session:
        if not self.running:
            self.running = self.machine.start(
                self.no_cut, self.number, self.machine.images.folder,
                in_place=False, in_memory=True)
            if self.way > Way.FRESH:
                self._mark(self.running)
        return self.running

    def load(self, contents: Contents) -> Session:
        session = self.session
        if contents is not self.loaded:
            session.load(contents)
            self.loaded = contents
        return session

    def tear(self, before: Contents, cut: Cut, number: int, flash: str,
             operation: bytes) -> tuple[Contents, bool]:
        """What a cut in that write leaves, and whether it has weak bits."""
        session = self.load(before)
        session.arm(flash, self.machine.faults(cut, number, flash))
        changes, is_weak = session.replay(flash, operation, torn=True)
        self.loaded = before.after(changes)
        return self.loaded, is_weak

    def store(self, contents: Contents, folder: Path) -> None:
        self.load(contents).store()
        self.machine.images.copy(self.session.own, folder)

    def _boot_anew(self, contents: Contents, cut: Cut, number: int,
                   wishes: Wishes) -> Boot:
        stage = Stage(self.machine, cut.seed, self.number, Way.FRESH)
        try:
            return stage.boot(contents, cut, number, wishes)
        finally:
            stage.close()

    def boot(self, contents: Contents, cut: Cut, number: int,
             wishes: Wishes) -> Boot:
        # The CPU has been running from the MCU's flash since before the pause.
        if self.pause and MCU in contents.units:
            return self._boot_anew(contents, cut, number, wishes)
        session = self.load(contents)
        for flash in session.flashes:
            session.arm(flash, self.machine.faults(cut, number, flash))
        self.loaded = None
        try:
            done = boot.run(session, self.machine.rules(number), wishes,
                            self.earlier)
        except Trouble as trouble:
            if self.way > Way.FRESH and trouble.is_qemu_s:
                raise Unsound(str(trouble), Way.FRESH) from None
            raise
        if done.ending is Ending.REFUSED:
            return self._boot_anew(contents, cut, number, wishes)
        if self.way > Way.FRESH and done.wrote_stranger:
            raise Unsound("the firmware writes one of QEMU's own flashes",
                          Way.FRESH)
        # QEMU says some things only once, and the next boot must hear them too.
        if (self.way is Way.FRESH or done.ending is Ending.ABORTED
                or done.failed_by_message or (done.ending, done.status)
                == (Ending.SHUT_DOWN, wire.MISTAKE)):
            self.close()
        return done
