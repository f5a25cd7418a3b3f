# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes that read the same for both families, and a look at the files."""

import json
import random
from pathlib import Path
from typing import Any

from support import BIN
from support.chip import Chip
from support.files import run
from support.parts import AT25DF321A, Part, address

# Longer than any program or erase, but for a chip erase.
LONG_S = 7


def play(chip: Chip, steps: str) -> None:
    """Steps are parted by ";": bytes for a command, "wait", or "WP# 0"."""
    for step in filter(None, map(str.strip, steps.split(";"))):
        if step == "wait":
            chip.step(s=LONG_S)
        elif step.startswith("power"):
            chip.qom_set("power", step == "power on")
        elif "#" in step:
            chip.pin(step[:-2], int(step[-1]))
        else:
            chip.transfer(step)


class Driver:
    """A driver that makes no mistakes."""

    def __init__(self, chip: Chip, part: Part, page_size: int = 0) -> None:
        self.chip = chip
        self.part = part
        self.page_size = page_size or part.page_sizes[0]
        self.erase_pages = 1 if part.is_dataflash else 16
        if part == AT25DF321A:
            play(chip, "06; 01 00; wait")

    def start(self, opcode: int, page: int, data: bytes = b"") -> None:
        if not self.part.is_dataflash:
            self.chip.transfer("06")
        self.chip.transfer(
            bytes([opcode]) + address(page, 0, self.page_size) + data)

    def start_program(self, page: int, data: bytes) -> None:
        self.start(0x02, page, data)

    def start_erase(self, page: int) -> None:
        self.start(0x81 if self.part.is_dataflash else 0x20, page)

    def succeeds(self) -> bool:
        """EPE is bit 5 of DataFlash's second status byte, and NOR's first."""
        self.chip.step(s=LONG_S)
        status = (self.chip.transfer("d7", read=2)[1] if self.part.is_dataflash
                  else self.chip.transfer("05", read=1)[0])
        return not status & 0x20

    def program(self, page: int, data: bytes) -> bool:
        self.start_program(page, data)
        return self.succeeds()

    def erase(self, page: int) -> bool:
        self.start_erase(page)
        return self.succeeds()

    def read(self, page: int) -> bytes:
        return self.chip.transfer(b"\x03" + address(page, 0, self.page_size),
                                  read=self.page_size)


def new_files(folder: Path, image: bytes = b"") -> dict[str, Path]:
    """The drive and nvram properties of a new chip."""
    folder.mkdir(exist_ok=True)
    files = {"drive": folder / "flash.img", "nvram": folder / "flash.nv"}
    files["drive"].write_bytes(image)
    files["nvram"].write_bytes(b"")
    return files


def info(image: Path) -> Any:
    return json.loads(run(BIN / "adesto-img", "info", "--json", image).stdout)


def erase_counts(files: dict[str, Path]) -> Any:
    return info(files["drive"])["erase-counts"]


def noise(length: int, seed: int = 0) -> bytes:
    return random.Random(seed).randbytes(length)


def is_between(old: bytes, found: bytes, new: bytes) -> bool:
    """Some of the bits that differ have changed, not all, and no others."""
    before, now, after = (int.from_bytes(data, "big")
                          for data in (old, found, new))
    return now not in (before, after) and not (before ^ now) & ~(before ^ after)
