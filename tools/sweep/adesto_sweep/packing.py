# SPDX-License-Identifier: GPL-2.0-or-later
"""A kept image as its difference from the one that the sweep began with."""

import zlib
from pathlib import Path

SUFFIX = ".packed"
PIECE = 1 << 20


def _difference(piece: bytes, base: bytes) -> bytes:
    """A short image is erased past its end."""
    base = base[:len(piece)].ljust(len(piece), b"\xff")
    if piece == base:
        return bytes(len(piece))
    return (int.from_bytes(piece) ^ int.from_bytes(base)).to_bytes(len(piece))


def packed_name(image: Path) -> Path:
    return image.with_name(image.name + SUFFIX)


def pack(image: Path, base: Path) -> None:
    packer = zlib.compressobj()
    with (image.open("rb") as source, base.open("rb") as original,
          packed_name(image).open("wb") as target):
        while piece := source.read(PIECE):
            target.write(packer.compress(_difference(piece,
                                                     original.read(PIECE))))
        target.write(packer.flush())
    image.unlink()


def unpack(packed: Path, base: Path, image: Path) -> None:
    unpacker, data = zlib.decompressobj(), packed.read_bytes()
    with base.open("rb") as original, image.open("wb") as target:
        while piece := unpacker.decompress(data, PIECE):
            target.write(_difference(piece, original.read(PIECE)))
            data = unpacker.unconsumed_tail
    if not unpacker.eof:
        raise zlib.error("it is cut short")
