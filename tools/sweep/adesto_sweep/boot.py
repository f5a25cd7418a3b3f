# SPDX-License-Identifier: GPL-2.0-or-later
"""One boot of the firmware, watched until its outcome is known."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from . import wire
from .contents import Change
from .dump import Dump
from .model import Write
from .session import POLL_SECONDS, Session, Stopwatch, Trouble
from .wire import Do, Ending, Event, WriteEnd

PROMPT_SECONDS = 1.0  # of silence, after which half a line counts as a line
GRACE_SECONDS = 10.0
MOST_OUTPUT = 64 << 20
LONGEST_QUOTE = 300

ENDING_NAMES = {Ending.EXITED: "an exit", Ending.SHUT_DOWN: "a shutdown",
                Ending.RESET: "a reset"}
BY_THE_GUEST = frozenset(ENDING_NAMES)


@dataclass(frozen=True)
class Rules:
    """A boot succeeds by its marker if it has one, or else by its status."""

    number: int  # rules that differ have different numbers, from 1 up
    marker: re.Pattern[str] | None
    failures: Sequence[re.Pattern[str]]
    status: int
    timeout: float
    # With -no-reboot, a panic that resets the board ends with status 0 too.
    endings: frozenset[Ending] = BY_THE_GUEST


@dataclass(frozen=True)
class Wishes:
    records: bool = False  # the writes, and what they change
    dumps: int = 0  # the CPU, at so many writes of each flash
    pause_at: int = 0


class Place(NamedTuple):
    """How far a boot's log and the guest's own text had come."""

    log: int
    text: int


@dataclass(slots=True)
class Step:
    """A write in a boot."""

    write: Write
    operation: bytes
    changes: int  # how many had come before it
    start: Place
    is_alone: bool  # no other write was under way as it began
    end: Place | None = None  # where a cut at its end would come
    stays_alone: bool = True  # until then, and is not interrupted


@dataclass(eq=False)
class Boot:
    log: bytearray = field(default_factory=bytearray)
    text: bytearray = field(default_factory=bytearray)  # without QEMU's lines
    steps: list[Step] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    ending: Ending = Ending.STOPPED
    status: int = 0
    failure: str | None = None
    timed_out: bool = False
    failed_by_message: bool = False
    seconds: float = 0
    first_use: int = 0  # the selection of a chip that first used an array
    seconds_to_first_use: float = 0
    wrote_stranger: bool = False

    @property
    def end(self) -> Place:
        return Place(len(self.log), len(self.text))

    @property
    def locked_up(self) -> bool:
        return self.ending is Ending.ABORTED or (
            self.ending is Ending.SHUT_DOWN and self.status == wire.LOCK_UP)

    def step(self, flash: str, number: int) -> Step | None:
        return next((step for step in self.steps[number - 1:]
                     if step.write.number == number
                     and step.write.flash == flash), None)


def decode(data: bytes | bytearray) -> str:
    return data.decode(errors="surrogateescape").replace("\r", "")


def quote(line: str) -> str:
    if len(line) > LONGEST_QUOTE:
        line = f"{line[:LONGEST_QUOTE // 2]} ... {line[-LONGEST_QUOTE // 2:]}"
    return f'"{line}"'


def last_line(data: bytes | bytearray) -> str:
    return decode(data[-(1 << 16):]).rstrip().rpartition("\n")[2]


class _Watcher:
    def __init__(self, session: Session, rules: Rules, boot: Boot) -> None:
        self.session = session
        self.rules = rules
        self.boot = boot
        self.watch = Stopwatch(boot.seconds)
        self.heard_at: float | None = boot.seconds
        self.stopped_at: float | None = None
        self.saw_marker = self.overflowed = self.has_ended = False
        self.cpu = b""
        self.dumps: dict[Hashable, bytes] = {}
        self.counts: Counter[str] = Counter()
        self.open_steps: dict[str, Step] = {}

    def stop(self) -> None:
        if self.stopped_at is None:
            self.stopped_at = self.watch.read()
            self.session.send(Do.STOP)

    def fails_by(self, line: str) -> bool:
        if self.boot.failure or self.saw_marker or not any(
                failure.search(line) for failure in self.rules.failures):
            return False
        self.boot.failure = f"printed {quote(line)}"
        return True

    def ends_by(self, data: bytes | bytearray) -> bool:
        line = decode(data).removesuffix("\n")
        if not line.strip():
            return False
        if self.fails_by(line):
            return True
        self.saw_marker = bool(self.rules.marker
                               and self.rules.marker.search(line))
        return self.saw_marker

    def half_line(self) -> bytearray:
        return self.boot.text[self.boot.text.rfind(b"\n") + 1:]

    def make_room(self) -> None:
        """Firmware that prints in a loop must come to its timeout."""
        if len(self.boot.log) > MOST_OUTPUT:
            self.overflowed = True
            del self.boot.log[MOST_OUTPUT // 4:-MOST_OUTPUT // 4]
            del self.boot.text[MOST_OUTPUT // 4:-MOST_OUTPUT // 4]

    def on_console(self, data: bytes) -> None:
        self.boot.log += data
        self.boot.text += data
        self.heard_at = self.watch.seconds
        self.make_room()

    def on_message(self, data: bytes) -> None:
        self.boot.log += data
        self.make_room()
        if any(map(self.fails_by, decode(data).splitlines())):
            self.boot.failed_by_message = True
            self.stop()

    def on_line(self, data: bytes) -> None:
        if self.stopped_at is not None:
            return  # that was the answer
        if self.ends_by(data):
            self.stop()
        else:
            self.session.send(Do.GO_ON)

    def on_cpu(self, data: bytes) -> None:
        """One dump serves all that have the same callers, to save memory."""
        self.cpu = self.dumps.setdefault(Dump(data).callers, data)

    def on_write(self, data: bytes) -> None:
        (erases, programs, is_alone, index, length, address, size, page_size,
         name_size, text_size) = wire.WRITE.unpack_from(data)
        flash = self.session.listed[index].name
        text_at = wire.WRITE.size + name_size
        self.counts[flash] += 1
        write = Write(flash, self.counts[flash],
                      data[wire.WRITE.size:text_at].decode(),
                      data[text_at:text_at + text_size].decode(), erases,
                      programs, length, address, size, page_size, self.cpu)
        self.cpu = b""
        if not is_alone:
            for step in self.open_steps.values():
                step.stays_alone = False
        step = Step(write, data[text_at + text_size:], len(self.boot.changes),
                    self.boot.end, is_alone)
        self.boot.steps.append(step)
        self.open_steps[flash] = step

    def on_write_end(self, data: bytes) -> None:
        index, how = wire.WRITE_END.unpack(data)
        if step := self.open_steps.pop(self.session.listed[index].name, None):
            # If the host was late, later output may have come after the end.
            step.end = self.boot.end if how == WriteEnd.NOW else step.start
            step.stays_alone &= how != WriteEnd.INTERRUPTED

    def on_units(self, data: bytes) -> None:
        self.boot.changes.append(self.session.change(data))

    def on_ended(self, data: bytes) -> None:
        boot = self.boot
        boot.first_use, nanoseconds, ending, boot.status, stranger = (
            wire.ENDED.unpack(data))
        boot.seconds_to_first_use = nanoseconds / 1e9
        boot.ending, boot.wrote_stranger = Ending(ending), bool(stranger)
        self.has_ended = True

    def fail(self, how: str, output: bytearray) -> None:
        if self.rules.marker:
            how += f' without printing "{self.rules.marker.pattern}"'
        if line := last_line(output):
            how += f"; its last line was {quote(line)}"
        self.boot.failure = how

    def mind_the_time(self) -> float:
        """Returns how long to wait for the next event."""
        seconds = self.watch.read()
        if self.stopped_at is not None:
            if seconds > self.stopped_at + GRACE_SECONDS:
                raise Trouble("QEMU does not stop", is_qemu_s=True)
            return POLL_SECONDS
        if (self.heard_at is not None
                and seconds > self.heard_at + PROMPT_SECONDS):
            self.heard_at = None
            if self.ends_by(self.half_line()):
                self.stop()
        elif seconds >= self.rules.timeout:
            self.boot.timed_out = True
            self.stop()
        return max(0, min(POLL_SECONDS, self.rules.timeout - seconds))

    def conclude(self) -> None:
        boot, rules = self.boot, self.rules
        boot.seconds = self.watch.read()
        if boot.ending is Ending.HOST_FAILED:
            raise Trouble("QEMU could not write an image: is the disk that "
                          f"holds {self.session.own.parent} full?")
        if boot.ending in BY_THE_GUEST and not self.saw_marker:
            self.ends_by(self.half_line())
        if boot.failure:
            return
        if boot.timed_out:
            self.fail(f"timed out after {rules.timeout:g} s", boot.text)
        elif boot.ending is Ending.ABORTED:
            self.fail("locked up, or made QEMU abort", boot.text)
        elif boot.ending in BY_THE_GUEST and not (
                self.saw_marker if rules.marker
                else boot.status == rules.status):
            # When QEMU ends a boot, it says why.
            self.fail(f"exited with status {boot.status}",
                      boot.log if boot.ending is Ending.SHUT_DOWN
                      else boot.text)
        elif boot.ending in BY_THE_GUEST - rules.endings and not rules.marker:
            self.fail(f"ended in {ENDING_NAMES[boot.ending]}, as no boot "
                      "without a cut does", boot.text)
        elif self.overflowed:
            raise Trouble(f"a boot has printed over {MOST_OUTPUT >> 20} MiB")


_HANDLERS = {
    Event.CONSOLE: _Watcher.on_console, Event.MESSAGE: _Watcher.on_message,
    Event.LINE: _Watcher.on_line, Event.CPU: _Watcher.on_cpu,
    Event.WRITE: _Watcher.on_write, Event.WRITE_END: _Watcher.on_write_end,
    Event.UNITS: _Watcher.on_units, Event.ENDED: _Watcher.on_ended,
}
_BY_NUMBER = {int(kind): handler for kind, handler in _HANDLERS.items()}


def run(session: Session, rules: Rules, wishes: Wishes,
        earlier: Boot | None = None) -> Boot:
    """A boot that goes on from a mark is charged with what came earlier."""
    boot = (Boot(bytearray(earlier.log), bytearray(earlier.text),
                 seconds=earlier.seconds) if earlier else Boot())
    watcher = _Watcher(session, rules, boot)
    session.send(Do.BOOT, wire.BOOT.pack(
        wishes.pause_at, wishes.records, wishes.dumps,
        rules.number if rules.marker or rules.failures else 0))
    if session.startup and not earlier:
        watcher.on_message(session.startup)
    while not watcher.has_ended:
        for kind, data in session.receive(watcher.mind_the_time()):
            _BY_NUMBER[kind](watcher, data)
    watcher.conclude()
    return boot
