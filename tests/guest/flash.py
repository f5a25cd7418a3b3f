# SPDX-License-Identifier: GPL-2.0-or-later
"""A chip's files, and what the test expects its image to hold."""

import random
from pathlib import Path

from support.command_line import option_value
from support.parts import Part

ERASED = b"\xff"

# Linux and U-Boot name a chip by the start of its ID, so that most E parts pass
# for their elders. The second name is for pages whose size is a power of two.
DRIVER_NAMES = {
    "1f2300": ("AT45DB021B", "at45db021d"),
    "1f2400": ("AT45DB041x", "at45db041d"),
    "1f2500": ("AT45DB081B", "at45db081d"),
    "1f2600": ("AT45DB161x", "at45db161d"),
    "1f2701": ("AT45DB321x", "at45db321d"),
    "1f280000": ("AT45DB642x", "at45db642d"),
    "1f280001": ("AT45DB641E", "at45db641e"),
    "1f4701": ("", "at25df321a"),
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
        names, = (names for start, names in DRIVER_NAMES.items()
                  if self.part.jedec_id.hex().startswith(start))
        return names[self.page_size.bit_count() == 1]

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
