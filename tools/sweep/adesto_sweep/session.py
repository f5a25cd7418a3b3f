# SPDX-License-Identifier: GPL-2.0-or-later
"""One QEMU, and the channel to the probe in it."""

import contextlib
import json
import os
import select
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from . import SweepError, children, wire
from .contents import Change, Contents
from .options import escape
from .wire import Do, Event

POLL_SECONDS = 0.1
PATIENCE = 60.0  # seconds, for whatever is not the firmware's own work
CHUNK = 1 << 16
CRASHES = (signal.SIGABRT, signal.SIGBUS, signal.SIGFPE, signal.SIGILL,
           signal.SIGSEGV)


class Trouble(SweepError):
    """Something has gone wrong that is not the firmware's fault."""

    def __init__(self, text: str, *, is_qemu_s: bool = False) -> None:
        super().__init__(text)
        self.is_qemu_s = is_qemu_s  # it has crashed, or is stuck


@dataclass(frozen=True, slots=True)
class Faults:
    """In the order of SweepArm, with the numbers of the core's enums."""

    seed: int
    power_cut: int
    bad_write: int
    cut_at_end: bool
    tear: int
    tear_half: int
    tear_draw: int


@dataclass(frozen=True)
class Flash:
    name: str
    index: int
    unit_size: int
    faults: Faults  # those of the command line


class Stopwatch:
    """It leaves out any time for which the sweep was suspended."""

    def __init__(self, seconds: float = 0) -> None:
        self.seconds = seconds
        self.read_at = time.monotonic()

    def read(self) -> float:
        now = time.monotonic()
        self.seconds += min(now - self.read_at, 5 * POLL_SECONDS)
        self.read_at = now
        return self.seconds


def _pipe(path: Path) -> int:
    os.mkfifo(path)
    return os.open(path, os.O_RDWR | os.O_NONBLOCK)


class Session:
    """The folder own is its alone, and goes with it."""

    def __init__(self, words: Sequence[str], own: Path, *,
                 in_memory: bool) -> None:
        self.own = own
        self.machine = ""
        self.flashes: Mapping[str, Flash] = {}
        self.listed: Sequence[Flash] = ()
        self.startup = b""  # what QEMU has printed before it was ready
        self.received = bytearray()
        self.unsent: list[bytes] = []
        self.poller = select.poll()
        with contextlib.ExitStack() as stack:
            stack.callback(shutil.rmtree, own, ignore_errors=True)
            self.commands = _pipe(own / ".commands")
            stack.callback(os.close, self.commands)
            self.events = _pipe(own / ".events")
            stack.callback(os.close, self.events)
            # Little comes here once the probe works, but it tells the end.
            self.terminal, theirs = os.pipe()
            stack.callback(os.close, self.terminal)
            try:
                self.process = children.start(
                    [*words, "-device", f"{wire.PROBE},"
                     f"in-memory={'on' if in_memory else 'off'},"
                     f"commands={escape(own / '.commands')},"
                     f"events={escape(own / '.events')}"], theirs)
            finally:
                os.close(theirs)
            stack.callback(children.kill, self.process)
            self.poller.register(self.events, select.POLLIN)
            self.poller.register(self.terminal, select.POLLIN)
            self._await_ready()
            self.cleanup = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.cleanup.close()

    def quit(self) -> None:
        """Let QEMU close its files in good order."""
        self.send(Do.QUIT)
        watch = Stopwatch()
        with contextlib.suppress(Trouble):
            while watch.read() < PATIENCE:
                for _ in self.receive(POLL_SECONDS):
                    pass

    def _await_ready(self) -> None:
        said = bytearray()
        try:
            ready = json.loads(self._await(Event.READY, said, []))
        except Trouble as trouble:
            lines = said.decode(errors="replace").strip().splitlines()
            if any(wire.PROBE in line and "valid" in line for line in lines):
                lines = ["it is not the one that was built with this sweep"]
            raise Trouble("QEMU did not start: "
                          + ("\n".join(lines[-5:]) or str(trouble))) from None
        if ready["version"] != wire.VERSION:
            raise Trouble("this QEMU was built with another version of the "
                          "sweep: use the two that came together")
        self.startup, self.machine = bytes(said), ready["machine"]
        self.listed = [
            Flash(each["name"], index, each["unit-size"],
                  Faults(each["seed"], 0, each["bad-write"], each["cut-at-end"],
                         each["tear"], each["tear-half"], each["tear-draw"]))
            for index, each in enumerate(ready["flashes"])]
        self.flashes = {flash.name: flash for flash in self.listed}

    def send(self, command: Do, *parts: bytes) -> None:
        """It goes out with the next call of receive()."""
        self.unsent += wire.HEAD.pack(command, sum(map(len, parts))), *parts

    def _flush(self) -> None:
        data = memoryview(b"".join(self.unsent))
        self.unsent.clear()
        watch = Stopwatch()
        while data:
            try:
                data = data[os.write(self.commands, data):]
            except BlockingIOError:
                children.check_interruption()
                if self.process.poll() is not None or watch.read() > PATIENCE:
                    raise self._gone() from None
                room = select.poll()
                room.register(self.commands, select.POLLOUT)
                room.poll(POLL_SECONDS * 1000)

    def _gone(self) -> Trouble:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(POLL_SECONDS)
        status = children.kill(self.process)
        return Trouble(f"QEMU was killed by signal {-status}" if status < 0 else
                       f"QEMU ended unasked, with status {status}",
                       is_qemu_s=-status in CRASHES)

    def receive(self, seconds: float) -> Iterator[tuple[int, bytes]]:
        """The events that come first within that time, if any do."""
        if self.unsent:
            self._flush()
        children.check_interruption()
        ready = dict(self.poller.poll(seconds * 1000))
        if self.terminal in ready:
            if text := os.read(self.terminal, CHUNK):
                yield Event.MESSAGE, text
            elif self.events not in ready:
                raise self._gone()
        if self.events not in ready:
            return
        data, at = self.received, 0
        data += os.read(self.events, CHUNK)
        events = []
        while len(data) - at >= wire.HEAD.size:
            kind, size = wire.HEAD.unpack_from(data, at)
            end = at + wire.HEAD.size + size
            if end > len(data):
                break
            events.append((kind, bytes(data[end - size:end])))
            at = end
        del data[:at]
        yield from events

    def change(self, event: bytes) -> Change:
        flash = self.listed[wire.NUMBER.unpack_from(event)[0]]
        return Change(flash.name, wire.NUMBER.size + flash.unit_size,
                      event[wire.NUMBER.size:])

    def _await(self, wanted: Event, said: bytearray,
               changes: list[Change]) -> bytes:
        watch = Stopwatch()
        while watch.read() < PATIENCE:
            for kind, data in self.receive(POLL_SECONDS):
                if kind == wanted:
                    return data
                if kind == Event.MESSAGE:
                    said += data
                elif kind == Event.UNITS:
                    changes.append(self.change(data))
        raise Trouble(f"QEMU has not answered for {PATIENCE:g} s")

    def _ask(self, command: Do, *parts: bytes) -> tuple[bool, bytes,
                                                        list[Change]]:
        changes: list[Change] = []
        self.send(command, *parts)
        done = self._await(Event.DONE, bytearray(), changes)
        return any(done[:wire.NUMBER.size]), done[wire.NUMBER.size:], changes

    def arm(self, name: str, faults: Faults) -> None:
        self.send(Do.ARM, wire.ARM.pack(
            faults.seed, faults.power_cut, faults.bad_write,
            self.flashes[name].index, faults.cut_at_end, faults.tear,
            faults.tear_half, faults.tear_draw))

    def load(self, contents: Contents) -> None:
        for flash in self.listed:
            self.send(Do.LOAD, wire.NUMBER.pack(flash.index),
                      contents.packed(flash.name))

    def replay(self, name: str, operation: bytes, *,
               torn: bool) -> tuple[list[Change], bool]:
        """Also returns whether any flash is left with weak bits."""
        weak, _, changes = self._ask(
            Do.REPLAY, wire.REPLAY.pack(self.flashes[name].index, torn),
            operation)
        return changes, weak

    def peek(self, name: str, address: int, size: int) -> tuple[bytes, bytes]:
        """The bytes, and a mask of their weak bits."""
        data = self._ask(Do.PEEK, wire.PEEK.pack(self.flashes[name].index,
                                                 address, size))[1]
        return data[:size], data[size:]

    def store(self) -> None:
        if not self._ask(Do.STORE)[0]:
            raise Trouble(f"QEMU cannot write its images in {self.own.parent}")

    def mark(self) -> bool:
        return self._ask(Do.MARK)[0]
