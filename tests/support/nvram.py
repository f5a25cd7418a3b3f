# SPDX-License-Identifier: GPL-2.0-or-later
"""A second writer of the nvram format, to check the product's against."""

import struct
from dataclasses import dataclass, field
from hashlib import md5

from support.parts import SF_SERIES, Part

OTP_USED, FROZEN, QUAD, BP0 = 1, 2, 4, 8
PAYLOAD = 496


@dataclass
class Nvram:
    part: Part
    page_size: int = 256
    flags: int = 0
    protection: bytes = b""
    lockdown: bytes = b""
    security: bytes = b"\xff" * 128
    erases: dict[int, int] = field(default_factory=dict)
    spare: dict[int, bytes] = field(default_factory=dict)
    version: int = 1
    cycles: tuple[int, int] = (0, 0)  # the protection's and the page size's
    weak: tuple[tuple[int, int, int], ...] = ()  # (page, byte, bit)

    def entry(self, page: int) -> bytes:
        spare = b"\xff" * (max(self.part.page_sizes)
                           - min(self.part.page_sizes))
        return (struct.pack("<II", self.erases.get(page, 0), 0)
                + self.spare.get(page, spare))

    def __bytes__(self) -> bytes:
        is_at25sf = self.part in SF_SERIES
        header = struct.pack("<8sIHH16s64s64s128s", b"ADESTONV", self.version,
                             self.page_size, self.flags,
                             self.part.name.encode(), self.protection,
                             self.lockdown, b"" if is_at25sf else self.security)
        header += struct.pack("<4I", *self.cycles, len(self.weak), 0)
        header += b"".join(struct.pack("<HH", page, 8 * byte + bit)
                           for page, byte, bit in self.weak)
        entries = b"".join(map(self.entry, range(self.part.pages)))
        whole = PAYLOAD - PAYLOAD % (len(entries) // self.part.pages)
        payloads = [header, *[b"\xff" * 256] * (3 if is_at25sf else 0),
                    *(entries[start:start + whole]
                      for start in range(0, len(entries), whole))]
        padded = (payload.ljust(PAYLOAD, b"\0") for payload in payloads)
        return b"".join(
            payload + md5(struct.pack("<I", number) + payload).digest()
            for number, payload in enumerate(padded))
