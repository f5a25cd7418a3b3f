# SPDX-License-Identifier: GPL-2.0-or-later
"""The parts as their datasheets give them, for parametrizing tests."""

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

AT45DB021E = Part("at45db021e", bytes.fromhex("1f23000100"), 1024, (264, 256))
AT45DB041E = Part("at45db041e", bytes.fromhex("1f24000100"), 2048, (264, 256))
AT45DB081E = Part("at45db081e", bytes.fromhex("1f25000100"), 4096, (264, 256))
AT45DB161E = Part("at45db161e", bytes.fromhex("1f26000100"), 4096, (528, 512))
AT45DB321E = Part("at45db321e", bytes.fromhex("1f27010100"), 8192, (528, 512))
AT45DB041D = Part("at45db041d", bytes.fromhex("1f240000"), 2048, (264, 256))
AT45DB081D = Part("at45db081d", bytes.fromhex("1f250000"), 4096, (264, 256))
AT45DB161D = Part("at45db161d", bytes.fromhex("1f260000"), 4096, (528, 512))
AT45DB321D = Part("at45db321d", bytes.fromhex("1f270100"), 8192, (528, 512))
AT45DB642D = Part("at45db642d", bytes.fromhex("1f280000"), 8192, (1056, 1024))

AT25SF041 = Part("at25sf041", bytes.fromhex("1f8401"), 2048, (256,))
AT25SF081 = Part("at25sf081", bytes.fromhex("1f8501"), 4096, (256,))
AT25SF161 = Part("at25sf161", bytes.fromhex("1f8601"), 8192, (256,))

# One part of each design. Most tests need no more.
DATAFLASH = (AT45DB641E, AT25PE80, AT25CY042)
NOR = (AT25DF321A, AT25DN256)
PARTS = DATAFLASH + NOR

# The AT45DB641E's sisters, and the older series.
E_SERIES = (AT45DB021E, AT45DB041E, AT45DB081E, AT45DB161E, AT45DB321E)
D_SERIES = (AT45DB041D, AT45DB081D, AT45DB161D, AT45DB321D, AT45DB642D)
SF_SERIES = (AT25SF041, AT25SF081, AT25SF161)
ALL_PARTS = PARTS + E_SERIES + D_SERIES + SF_SERIES


def geometries(parts: tuple[Part, ...]) -> tuple[tuple[Part, int], ...]:
    """Each part at every page size that it has."""
    return tuple((part, size) for part in parts for size in part.page_sizes)


GEOMETRIES = geometries(PARTS)
ALL_GEOMETRIES = geometries(ALL_PARTS)


def address(page: int, offset: int = 0, page_size: int = 256) -> bytes:
    """A command's three address bytes. 264-byte pages take 9 offset bits."""
    offset_bits = (page_size - 1).bit_length()
    return (page << offset_bits | offset).to_bytes(3, "big")
