# SPDX-License-Identifier: GPL-2.0-or-later
"""Captures written by hand, and the files that analysers would make of them."""

import io
import subprocess
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from support import BIN

PROGRAM = BIN / "adesto-capture"
CLOCK_NS = 125  # so a byte takes 1 us


@dataclass
class Select:
    start: int  # in ns
    clocks: list[int]  # for each, a bit for MOSI, MISO, IO2 and IO3
    wp: int

    def time(self, clock: int) -> int:
        return self.start + clock * CLOCK_NS

    @property
    def end(self) -> int:
        return self.time(len(self.clocks) + 8)

    def words(self) -> Iterator[tuple[int, int, int]]:
        """The time, MOSI and MISO of each whole byte"""
        for first in range(0, len(self.clocks) - 7, 8):
            mosi, miso = (
                sum((lines >> line & 1) << 7 - n for n, lines
                    in enumerate(self.clocks[first:first + 8]))
                for line in (0, 1))
            yield self.time(first + 1), mosi, miso


def bits(text: str, width: int = 1) -> list[int]:
    return [byte >> shift & (1 << width) - 1 for byte in bytes.fromhex(text)
            for shift in range(8 - width, -1, -width)]


@dataclass
class Capture:
    """Made from a script whose statements, parted by ";", are:

    9f > 1f 26      send, and then receive
    3b 000000 00 | 2:cafe      a stretch on two lines, or on four
    06 | +3         three clocks more
    wait 10         microseconds
    wp 0
    """

    script: str
    undriven: int = 1
    selects: list[Select] = field(default_factory=list)

    def __post_init__(self) -> None:
        now, wp = 10_000, 1
        for statement in self.script.replace("\n", ";").split(";"):
            word, _, rest = statement.strip().partition(" ")
            if word == "wait":
                now += round(float(rest) * 1000)
            elif word == "wp":
                wp = int(rest)
            elif word:
                self.selects.append(Select(now, self.clocks(statement, wp), wp))
                now = self.selects[-1].end + 10_000

    def clocks(self, statement: str, wp: int) -> list[int]:
        pins = wp << 2 | 8
        clocks: list[int] = []
        for piece in statement.replace(">", "|>").split("|"):
            piece = piece.strip().replace("pulse", "")
            if piece.startswith(">"):
                clocks += [pins | bit << 1 for bit in bits(piece[1:])]
            elif piece.startswith("+"):
                clocks += [pins | self.undriven << 1] * int(piece)
            elif piece.startswith("2:"):
                clocks += [pins | pair for pair in bits(piece[2:], 2)]
            elif piece.startswith("4:"):
                clocks += bits(piece[2:], 4)
            else:
                clocks += [pins | self.undriven << 1 | bit
                           for bit in bits(piece)]
        return clocks

    def logic_1(self, spell: str = "0x{:02X}") -> str:
        return "Time [s],Packet ID,MOSI,MISO\n" + "".join(
            f"{time / 1e9:.9f},{packet},{spell.format(mosi)},"
            f"{spell.format(miso)}\n"
            for packet, select in enumerate(self.selects)
            for time, mosi, miso in select.words())

    def logic_2(self, spell: str = "0x{:02X}") -> str:
        rows = ['name,type,start_time,duration,"mosi","miso"']
        for select in self.selects:
            rows.append(f'"SPI","enable",{select.start / 1e9:.9f},2e-09,,')
            rows += [f'"SPI","result",{time / 1e9:.9f},0.000000939,'
                     f"{spell.format(mosi)},{spell.format(miso)}"
                     for time, mosi, miso in select.words()]
            rows.append(f'"SPI","disable",{select.end / 1e9:.9f},2e-09,,')
        return "\n".join(rows) + "\n"

    def changes(self, mode: int) -> Iterator[tuple[int, int]]:
        """Times, and levels with the bits MOSI, MISO, IO2, IO3, SCK and CS"""
        sck, cs = 16, 32
        idle = (sck if mode == 3 else 0) | 8 | self.undriven << 1
        yield 0, idle | cs | 4
        for select in self.selects:
            yield select.start, idle | select.wp << 2
            for number, lines in enumerate(select.clocks):
                yield select.time(number + 1) - 50, lines
                yield select.time(number + 1), lines | sck
            yield select.end - 500, idle | select.wp << 2
            yield select.end, idle | cs | select.wp << 2

    def levels(self, names: str = "MOSI,MISO,WP,HOLD,SCK,CS") -> str:
        return f"Time [s],{names}\n" + "".join(
            f"{time / 1e9:.9f},{','.join(f'{levels:06b}'[::-1])}\n"
            for time, levels in self.changes(0))

    def sigrok(self, names: str = "MOSI,MISO,2,3,CLK,CS#", mode: int = 0,
               size: int = 1, window: slice = slice(None)) -> bytes:
        """Sampled at 40 MHz. With a larger size, the lines are the last."""
        samples = bytearray()
        for time, levels in self.changes(mode):
            samples += samples[-size:] * (time // 25 - len(samples) // size)
            samples += bytes(size - 1) + bytes([levels])
        probes = "".join(f"probe{number}={name}\n" for number, name
                         in enumerate(names.split(","), 8 * size - 7))
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as session:
            session.writestr("version", "2")
            session.writestr("metadata", (
                "[device 1]\ncapturefile=logic-1\n"
                f"total probes={8 * size}\nsamplerate=40 MHz\n{probes}"
                f"unitsize={size}\n"))
            session.writestr("logic-1-1", bytes(samples[window]))
        return archive.getvalue()


def check(content: str | bytes, words: str = "", status: int = 0,
          name: str = "capture", **options: Any) -> str:
    """All that adesto-capture says of a file, for which it must have status"""
    Path(name).write_bytes(content.encode() if isinstance(content, str)
                           else content)
    result = subprocess.run([PROGRAM, *words.split(), name], timeout=120,
                            capture_output=True, text=True, **options)
    assert result.returncode == status, result.stdout[-3000:] + result.stderr
    return f"{result.stdout}{result.stderr}"


def play(script: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([BIN / "adesto-play", script], timeout=300,
                          capture_output=True, text=True)
