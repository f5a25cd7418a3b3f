# SPDX-License-Identifier: GPL-2.0-or-later
"""What the flashes hold, as far as it differs from the start."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

from . import wire


@dataclass(frozen=True, slots=True)
class Change:
    """Units of one flash, each as its number and bytes that only QEMU reads."""

    flash: str
    stride: int
    data: bytes


class Contents:
    """It is never changed, so cuts share what they have in common."""

    def __init__(self) -> None:
        self.units: dict[str, dict[bytes, bytes]] = {}
        self.packs: dict[str, bytes] = {}

    def after(self, changes: Iterable[Change]) -> "Contents":
        later = Contents()
        for change in changes:
            if change.flash not in later.units:
                later.units[change.flash] = dict(self.units.get(change.flash,
                                                                {}))
            units, data = later.units[change.flash], change.data
            for at in range(0, len(data), change.stride):
                units[data[at:at + wire.NUMBER.size]] = data[
                    at:at + change.stride]
        for flash in self.units.keys() - later.units.keys():
            later.units[flash] = self.units[flash]
            later.packs[flash] = self.packed(flash)
        return later

    def packed(self, flash: str) -> bytes:
        if flash not in self.packs:
            self.packs[flash] = b"".join(self.units.get(flash, {}).values())
        return self.packs[flash]

    def digest(self) -> tuple[tuple[str, bytes], ...]:
        return tuple((flash, hashlib.blake2b(self.packed(flash)).digest())
                     for flash in sorted(self.units))

    def equals(self, other: "Contents") -> bool:
        return self.units == other.units
