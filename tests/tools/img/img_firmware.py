# SPDX-License-Identifier: GPL-2.0-or-later
"""Firmware files, written from each format's specification."""

import struct
import zlib


def intel(kind: int, offset: int, data: bytes) -> str:
    body = bytes([len(data), *offset.to_bytes(2, "big"), kind, *data])
    return f":{body.hex().upper()}{-sum(body) % 256:02X}"


def motorola(kind: int, address: str, data: bytes = b"") -> str:
    body = bytes.fromhex(address) + data
    body = bytes([len(body) + 1]) + body
    return f"S{kind}{body.hex().upper()}{~sum(body) % 256:02X}"


def uf2_block(address: int, data: bytes, number: int = 0, total: int = 1,
              flags: int = 0x2000, family: int = 0xE48BFF56) -> bytes:
    return struct.pack("<8I476sI", 0x0A324655, 0x9E5D5157, flags, address,
                       len(data), number, total, family, data, 0x0AB16F30)


def uf2(pieces: dict[int, bytes]) -> bytes:
    return b"".join(uf2_block(address, data, number, len(pieces))
                    for number, (address, data) in enumerate(pieces.items()))


def xilinx_bit(bitstream: bytes) -> bytes:
    texts = [b"top;Version=1", b"7a35tcpg236", b"2025/01/02", b"03:04:05"]
    return (bytes.fromhex("0009 0ff00ff00ff00ff000 0001") + b"".join(
        struct.pack(">BH", key, len(text) + 1) + text + b"\0"
        for key, text in zip(b"abcd", texts, strict=True))
        + struct.pack(">cI", b"e", len(bitstream)) + bitstream)


def dfuse(*targets: dict[int, bytes]) -> bytes:
    body = b""
    for setting, pieces in enumerate(targets):
        elements = b"".join(struct.pack("<II", address, len(data)) + data
                            for address, data in pieces.items())
        body += struct.pack("<6sBI255sII", b"Target", setting, 1, b"ST...",
                            len(elements), len(pieces)) + elements
    whole = (struct.pack("<5sBIB", b"DfuSe", 1, 11 + len(body), len(targets))
             + body
             + struct.pack("<4H3sB", 0, 0xDF11, 0x483, 0x11A, b"UFD", 16))
    return whole + struct.pack("<I", zlib.crc32(whole) ^ 0xFFFFFFFF)


def elf(*segments: tuple[int, int, bytes], bits: int = 32,
        order: str = "<") -> bytes:
    """A file with no sections. A segment is (load address, run address, data),
    and has 100 bytes of bss after its data."""
    word, header_size, entry_size = ("I", 52, 32) if bits == 32 else (
        "Q", 64, 56)
    head = struct.pack(f"{order}4s3B9x2HI3{word}I6H", b"\x7fELF", bits // 32,
                       "<>".index(order) + 1, 1, 2, 0, 1, 0, header_size, 0, 0,
                       header_size, entry_size, len(segments), 0, 0, 0)
    offset = header_size + entry_size * len(segments)
    for load, run, data in segments:
        place = offset, run, load, len(data), len(data) + 100
        head += (struct.pack(f"{order}8I", 1, *place, 5, 1) if bits == 32
                 else struct.pack(f"{order}2I6Q", 1, 5, *place, 1))
        offset += len(data)
    return head + b"".join(data for _, _, data in segments)
