# SPDX-License-Identifier: GPL-2.0-or-later
"""A write's call site: the firmware's backtrace as the write began."""

import functools
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from . import elf
from .dump import LR, PC, PSP, SP, SUPERVISOR_CALL, Dump
from .elf import Elf
from .gdb import HANDLER, Frame, Gdb, GdbError, debuggers, unnamed
from .lines import Lines

MOST_GUESSES = 12

Frames = tuple[Frame, ...]
Places = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Site:
    frames: Frames = ()  # innermost first; none if the CPU is not an Arm
    # Without symbols only two frames are sure. These may be their callers.
    guesses: tuple[int, ...] = ()


def _addresses(dump: Dump) -> Site:
    pc, lr = dump.registers[PC], dump.registers[LR] & ~1
    sure = [pc, *[lr] * dump.follows_call(lr)]
    guesses = dict.fromkeys(address for address in dump.return_addresses()
                            if address not in sure)
    return Site(tuple(map(unnamed, sure)), tuple(guesses)[:MOST_GUESSES])


class Unwinder:
    """A gdb that has some ELF files, and all that it has answered."""

    def __init__(self, gdb: Gdb, elfs: Sequence[Elf]) -> None:
        self.gdb = gdb
        self.lines = {each: Lines(each.path) for each in elfs}
        self.known: defaultdict[
            tuple[int, ...], dict[Places, dict[bytes, Frames]]
        ] = defaultdict(dict)

    def close(self) -> None:
        self.gdb.close()
        for lines in self.lines.values():
            lines.close()

    def _corrected(self, frame: Frame, callee: Frame | None) -> Frame:
        if callee and callee.address == frame.address or not frame.line:
            return frame
        # A return address may already belong to the next line.
        address = frame.address - bool(callee and callee.function != HANDLER)
        for each, lines in self.lines.items():
            if each.covers(address) and (found := lines.at(address)):
                return replace(frame, file=found[0], line=found[1])
        return frame

    def _ask(self, dump: Dump, whole: bool) -> tuple[Frames, Places]:
        frames: list[Frame] = []
        places: Places = ()
        for frame, asked in self.gdb.frames(dump):
            places = tuple(sorted({(each.start, each.stop) for each in asked}))
            callee = frames[-1] if frames else None
            if callee and not _is_caller(frame, callee, dump):
                break
            frames.append(self._corrected(frame, callee))
            # What an interrupt has interrupted is chance.
            if (frame.function == HANDLER and not whole
                    and dump.exception != SUPERVISOR_CALL):
                break
        return tuple(frames), places

    def frames(self, dump: Dump, whole: bool) -> Frames:
        def values(places: Places) -> bytes:
            return b"".join([dump.data[start:stop] for start, stop in places])

        known = self.known[whole, dump.status,
                           *(dump.registers[each] for each in (PC, SP, PSP))]
        for places, answers in known.items():
            if frames := answers.get(values(places)):
                return frames
        frames, places = self._ask(dump, whole)
        known.setdefault(places, {})[values(places)] = frames
        return frames


def _is_caller(frame: Frame, callee: Frame, dump: Dump) -> bool:
    """gdb goes on past the start of a task, whose return address is made up."""
    if (HANDLER in (frame.function, callee.function)
            or frame.address == callee.address):  # as when it is inlined
        return True
    if dump.code_around(frame.address):
        return dump.follows_call(frame.address)
    return frame.function is not None  # a tail call, which is on no stack


class Sites:
    """gdb starts only when it is needed, so a sweep that passes is no slower.

    elfs are those of --elf, and files are all that QEMU is given.
    """

    def __init__(self, elfs: Sequence[Path], files: Sequence[Path],
                 warn: Callable[[str], None]) -> None:
        self.warn = functools.cache(warn)
        self.files = [file.absolute() for file in files]
        self.named = [elf.load(path) for path in elfs]
        self.unwinders: dict[tuple[bool, tuple[Elf, ...]], Unwinder] = {}
        self.has_gdb = True
        self.lock = threading.Lock()
        # A write is asked about once for each of its cuts.
        self.of = functools.lru_cache(1024)(self._of)
        for path, each in zip(elfs, self.named, strict=True):
            if not each.has_symbols:
                warn(f"--elf {path} is stripped, so its call sites are only "
                     "addresses")
            elif not each.is_in(files):
                warn(f"--elf {path} may be of another build: no file that QEMU "
                     "is given has the same code")

    def close(self) -> None:
        for unwinder in self.unwinders.values():
            unwinder.close()

    @functools.cached_property
    def elfs(self) -> list[Elf]:
        return [each for each in (*self.named, *elf.among(self.files))
                if each.has_symbols]

    def _start(self, elfs: Sequence[Elf], dump: Dump) -> Unwinder:
        trouble = GdbError("there is none in PATH")
        for command in debuggers():
            try:
                return Unwinder(Gdb(command, elfs, dump), elfs)
            except GdbError as cause:
                trouble = cause
        raise trouble

    def _unwind(self, elfs: tuple[Elf, ...], dump: Dump, whole: bool) -> Frames:
        key = dump.is_m, elfs
        try:
            if key not in self.unwinders:
                self.unwinders[key] = self._start(elfs, dump)
            return self.unwinders[key].frames(dump, whole)
        except GdbError as cause:
            self.has_gdb = False
            self.warn("call sites are only addresses without a gdb for Arm "
                      f"({cause}): install gdb-multiarch, or name yours in the "
                      "variable GDB")
            return ()

    def _named(self, dump: Dump, whole: bool) -> Frames:
        """Two versions of an application may lie at one address in turn."""
        left, wrong = list(self.elfs), None
        while self.has_gdb:
            elfs = _apart(left)
            if not any(each.covers(dump.registers[register])
                       for each in elfs for register in (PC, LR)):
                break
            frames = self._unwind(elfs, dump, whole)
            if not (other := _contradicted(elfs, frames, dump)):
                return frames
            left.remove(wrong := other)
        if wrong:
            self.warn(f"{wrong.path} is of another build than the code that "
                      "ran, so call sites there are only addresses")
        return ()

    def _of(self, data: bytes, *, whole: bool = False) -> Site:
        """whole adds, to an interrupt handler's frames, what it interrupted."""
        if not data:
            return Site()
        dump = Dump(data)
        with self.lock:
            frames = self._named(dump, whole)
        return Site(frames) if frames else _addresses(dump)


def _contradicted(elfs: Sequence[Elf], frames: Frames,
                  dump: Dump) -> Elf | None:
    for address in (frame.address for frame in frames):
        for each in elfs:
            if each.contradicts(address, dump.code_around(address)):
                return each
    return None


def _apart(elfs: Sequence[Elf]) -> tuple[Elf, ...]:
    """The first for each place in memory."""
    chosen: list[Elf] = []
    for each in elfs:
        if not any(map(each.overlaps, chosen)):
            chosen.append(each)
    return tuple(chosen)
