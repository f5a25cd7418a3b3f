# SPDX-License-Identifier: GPL-2.0-or-later
"""The five parts as their datasheets give them, for parametrizing tests."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Part:
    name: str
    jedec_id: bytes  # the whole answer to 9Fh
    pages: int
    page_sizes: tuple[int, ...]  # the factory's comes first

    def __str__(self) -> str:
        return self.name

    @property
    def device(self) -> str:
        return f"adesto-{self.name}"

    @property
    def is_dataflash(self) -> bool:
        return len(self.page_sizes) > 1

    def size(self, page_size: int | None = None) -> int:
        """The array's bytes, at the factory's page size unless told."""
        return self.pages * (page_size or self.page_sizes[0])


AT45DB641E = Part("at45db641e", bytes.fromhex("1f28000100"), 32768, (264, 256))
AT25PE80 = Part("at25pe80", bytes.fromhex("1f25000100"), 4096, (256, 264))
AT25CY042 = Part("at25cy042", bytes.fromhex("1f24000100"), 2048, (256, 264))
AT25DF321A = Part("at25df321a", bytes.fromhex("1f470100"), 16384, (256,))
AT25DN256 = Part("at25dn256", bytes.fromhex("1f400000"), 128, (256,))

DATAFLASH = (AT45DB641E, AT25PE80, AT25CY042)
NOR = (AT25DF321A, AT25DN256)
PARTS = DATAFLASH + NOR

# Every part at every page size that it has.
GEOMETRIES = tuple((part, size) for part in PARTS for size in part.page_sizes)


def address(page: int, offset: int = 0, page_size: int = 256) -> bytes:
    """A command's three address bytes. 264-byte pages take 9 offset bits."""
    offset_bits = (page_size - 1).bit_length()
    return (page << offset_bits | offset).to_bytes(3, "big")
