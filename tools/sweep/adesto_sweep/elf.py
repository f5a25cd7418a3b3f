# SPDX-License-Identifier: GPL-2.0-or-later
"""Where an ELF file has code, and whether that is the firmware's."""

import contextlib
import mmap
import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import SweepError
from .dump import CODE_REACH

MAGIC = b"\x7fELF"
HEADER = struct.Struct("<4xBB12xH12xI10xHH")
SECTION = struct.Struct("<4xIIIII")
CLASS_32, LITTLE_ENDIAN, ARM = 1, 1, 40
PROGBITS, SYMTAB = 1, 2
WRITABLE, LOADED_CODE = 0x1, 0x6

HEX_DATA = re.compile(rb"^:[0-9A-F]{6}00((?:[0-9A-F]{2})*)[0-9A-F]{2}\s*$",
                      re.MULTILINE | re.IGNORECASE)
SEARCHED_BYTES = 256 << 20


@dataclass(frozen=True)
class Section:
    start: int
    data: bytes
    has_variables: bool

    def read(self, address: int, length: int) -> bytes:
        offset = address - self.start
        return self.data[offset:offset + length] if offset >= 0 else b""


@dataclass(frozen=True, eq=False)
class Elf:
    path: Path
    code: tuple[Section, ...]
    has_symbols: bool

    def read(self, address: int, length: int) -> bytes:
        return b"".join(each.read(address, length) for each in self.code)

    def covers(self, address: int) -> bool:
        return any(0 <= address - each.start < len(each.data)
                   for each in self.code)

    def overlaps(self, other: "Elf") -> bool:
        return (any(self.covers(each.start) for each in other.code)
                or any(other.covers(each.start) for each in self.code))

    def contradicts(self, address: int, around: bytes) -> bool:
        """around is what the firmware has on both sides of the address."""
        for each in self.code:
            if each.read(address, 1):
                # Code in RAM may have neighbours that change.
                before, after = ((4, 2) if each.has_variables
                                 else (CODE_REACH, CODE_REACH))
                before = min(before, address - each.start)
                ours = each.read(address - before, before + after)
                theirs = around[CODE_REACH - before:][:len(ours)]
                return not ours.startswith(theirs)
        return False

    def is_in(self, files: Iterable[Path]) -> bool:
        """Whether they hold all of its code, as ELF, raw image or Intel HEX."""
        missing = [each.data for each in self.code]
        for path in files:
            with contextlib.suppress(OSError, ValueError), _mapped(path) as raw:
                held: mmap.mmap | bytes = raw
                if raw[:1] == b":":
                    held = bytes.fromhex(
                        b"".join(HEX_DATA.findall(raw)).decode())
                missing = [data for data in missing
                           if held.find(data, 0, SEARCHED_BYTES) < 0]
        return not missing


@contextlib.contextmanager
def _mapped(path: Path) -> Iterator[mmap.mmap]:
    """An empty file is a ValueError, and so is a pipe, which would block."""
    if path.exists() and not path.is_file():
        raise ValueError
    with (path.open("rb") as file,
          mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data):
        yield data


def _parse(path: Path, data: mmap.mmap) -> Elf:
    if data[:len(MAGIC)] != MAGIC:
        raise ValueError
    width, order, machine, table, size, count = HEADER.unpack_from(data)
    if (width, order, machine) != (CLASS_32, LITTLE_ENDIAN, ARM):
        raise SweepError(f"--elf {path} is not for a 32-bit Arm CPU, and only "
                         "those have call sites")
    sections = [SECTION.unpack_from(data, table + size * index)
                for index in range(count)]
    code = tuple(Section(address, data[offset:offset + length],
                         bool(flags & WRITABLE))
                 for kind, flags, address, offset, length in sections
                 if kind == PROGBITS and flags & LOADED_CODE == LOADED_CODE
                 and length)
    if not code:
        raise SweepError(f"--elf {path} has no code: name the file that the "
                         "linker made")
    return Elf(path.absolute(), code,
               any(kind == SYMTAB for kind, *_ in sections))


def load(path: Path) -> Elf:
    try:
        with _mapped(path) as data:
            return _parse(path, data)
    except OSError as cause:
        raise SweepError(f"--elf {path}: {cause.strerror}") from None
    except (ValueError, struct.error):
        raise SweepError(f"--elf {path} is not a whole ELF file: name the file "
                         "that the linker made") from None


def among(files: Iterable[Path]) -> Iterator[Elf]:
    for path in files:
        with contextlib.suppress(SweepError):
            yield load(path)
