# SPDX-License-Identifier: GPL-2.0-or-later
"""What adesto-capture takes for a long capture."""

import random
import subprocess
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from row import BenchError, Figure, Row, Sample
from trial import BUILD, KIB, peak_bytes

PAGE = 256
MILLION = 1_000_000


def _commands() -> Iterator[tuple[bytes, bytes]]:
    """An AT25SF161 is programmed, polled and read back, page by page."""
    yield b"\x9f\0\0\0", b"\xff\x1f\x86\x01"
    for page in range(8192):
        address = (page * PAGE).to_bytes(3, "big")
        data = random.Random(page).randbytes(PAGE)
        yield b"\x06", b"\xff"
        yield b"\x02" + address + data, b"\xff" * (4 + PAGE)
        for status in [1] * 50 + [0]:
            yield b"\x05\0", bytes([0xFF, status])
        yield b"\x03" + address + bytes(PAGE), b"\xff" * 4 + data


def _write_table(path: Path, size: int) -> None:
    count = 0
    with path.open("w") as table:
        table.write("Time [s],Packet ID,MOSI,MISO\n")
        for packet, command in enumerate(_commands()):
            for sent, received in zip(*command, strict=True):
                count += 1
                table.write(f"{count / 1e6:.9f},{packet},0x{sent:02X},"
                            f"0x{received:02X}\n")
            if count >= size:
                return


@dataclass(frozen=True)
class Check:
    size: int  # bytes of traffic
    passes: int = 1

    def measure(self, folder: Path) -> Sample:
        table = folder / f"capture-{self.size}.csv"
        if not table.exists():
            _write_table(table, self.size)
        start = time.perf_counter()
        peak = 0
        with subprocess.Popen([BUILD / "bin/adesto-capture", table],
                              stdout=subprocess.PIPE) as tool:
            assert tool.stdout
            while tool.stdout.read(64 * KIB):
                # The last of its output is read after it has ended.
                with suppress(IndexError):
                    peak = peak_bytes(tool.pid)
        if tool.returncode or not peak:
            raise BenchError(f"adesto-capture has failed on {table}")
        return Sample(time.perf_counter() - start, peak)


ROWS = [
    Row("capture", "A capture of a million bytes", Check(MILLION),
        Check(MILLION // 10), "a tenth of it", Figure.TIME),
    Row("capture", "Its peak memory", Check(MILLION), Check(MILLION // 10),
        "a tenth of it", Figure.EXTRA_MEMORY),
]
