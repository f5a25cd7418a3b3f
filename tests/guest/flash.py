# SPDX-License-Identifier: GPL-2.0-or-later
"""A chip's files, and what the test expects its image to hold."""

import random
from pathlib import Path

from support.command_line import option_value
from support.parts import AT25DN256, GEOMETRIES, Part

ERASED = b"\xff"

# No flash driver knows the AT25DN256.
WITH_DRIVER = [each for each in GEOMETRIES if each[0] != AT25DN256]
DATAFLASH_GEOMETRIES = [each for each in GEOMETRIES if each[0].is_dataflash]

# Linux and U-Boot name the part whose ID matches, in lower case at 256 bytes.
DRIVER_NAMES = {
    "at45db641e-264": "AT45DB641E", "at45db641e-256": "at45db641e",
    "at25pe80-264": "AT45DB081B", "at25pe80-256": "at45db081d",
    "at25cy042-264": "AT45DB041x", "at25cy042-256": "at45db041d",
    "at25df321a-256": "at25df321a",
}


def noise(length: int, seed: str) -> bytes:
    return random.Random(seed).randbytes(length)


class Flash:
    """It starts full of noise, so that a stray or missing erase shows."""

    def __init__(self, folder: Path, part: Part, page_size: int) -> None:
        self.part = part
        self.page_size = page_size
        self.size = part.size(page_size)
        self.erase_size = page_size if part.is_dataflash else 4096
        self.name = f"{part}-{page_size}"
        self.image = folder / f"{self.name}.img"
        self.nvram = folder / f"{self.name}.nv"
        self.expected = bytearray(noise(self.size, self.name))
        self.nvram.write_bytes(b"")
        self.store()

    @property
    def driver_name(self) -> str:
        return DRIVER_NAMES[self.name]

    def store(self) -> None:
        """Write the image. Its length gives the chip its page size."""
        self.image.write_bytes(self.expected)

    def put(self, offset: int, data: bytes) -> None:
        assert offset + len(data) <= self.size
        self.expected[offset:offset + len(data)] = data

    def erase(self, offset: int, length: int) -> None:
        self.put(offset, ERASED * length)

    def check_image(self) -> None:
        image, size = self.image.read_bytes(), self.page_size
        assert len(image) == self.size
        wrong = [at // size for at in range(0, self.size, size)
                 if image[at:at + size] != self.expected[at:at + size]]
        assert not wrong, f"{self.name}: wrong pages, from {wrong[:10]}"

    def arguments(self, wiring: str) -> list[str]:
        arguments = []
        device = f"{self.part.device},id={self.name},{wiring}"
        for role, path in ("drive", self.image), ("nvram", self.nvram):
            drive, file = f"{self.name}-{role}", option_value(path)
            arguments += ["-drive",
                          f"if=none,id={drive},format=raw,file={file}"]
            device += f",{role}={drive}"
        return [*arguments, "-device", device]
