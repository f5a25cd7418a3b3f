# SPDX-License-Identifier: GPL-2.0-or-later
"""The CPU's state as a write began. cpu-dump.h has the format."""

import struct
from collections.abc import Iterator

SP, LR, PC, PSR, PSP, IS_M = range(13, 19)
WORDS = struct.Struct("<19I")
PIECE = struct.Struct("<II")
CODE_REACH = 16  # the code at an address begins so many bytes before it

XPSR_THUMB, XPSR_EXCEPTION, CPSR_THUMB_AND_MODE = 1 << 24, 0x1ff, 0x3f
SUPERVISOR_CALL = 11


def _thumb_calls(before: bytes) -> bool:
    """BL, or BLX with a register."""
    first, second = struct.unpack("<HH", before[-4:])
    return bool(first & 0xf800 == 0xf000 and second & 0xc000 == 0xc000
                or second & 0xff87 == 0x4780)


def _arm_calls(before: bytes) -> bool:
    """BL, BLX in both forms, or any jump after MOV LR, PC."""
    first, second = struct.unpack("<II", before[-8:])
    return bool(second & 0x0f000000 == 0x0b000000 or second >> 25 == 0x7d
                or second & 0x0ffffff0 == 0x012fff30
                or first & 0x0fffffff == 0x01a0e00f)


class Dump:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.registers: tuple[int, ...] = WORDS.unpack_from(data)
        self.is_m = bool(self.registers[IS_M])
        # Without its flags, which differ from one like write to the next
        self.status = self.registers[PSR] & (
            XPSR_THUMB | XPSR_EXCEPTION if self.is_m else CPSR_THUMB_AND_MODE)
        self.exception = self.status & XPSR_EXCEPTION if self.is_m else 0
        pieces = list(self._pieces())
        stacks = 2 if self.exception else 1
        self.stacks, self.code = pieces[:stacks], dict(pieces[stacks:])

    def _pieces(self) -> Iterator[tuple[int, slice]]:
        end = WORDS.size
        while end < len(self.data):
            address, length = PIECE.unpack_from(self.data, end)
            end += PIECE.size + length
            yield address, slice(end - length, end)

    @property
    def callers(self) -> tuple[object, ...]:
        """Its place, and the code at each return address on its stacks."""
        return (self.status, self.data[self.stacks[-1][1].stop:],
                *(self.registers[each] for each in (SP, LR, PC, PSP)))

    def on_stack(self, address: int, length: int) -> slice | None:
        """Where the data has these bytes of memory."""
        for base, place in self.stacks:
            start = place.start + address - base
            if place.start <= start <= place.stop - length:
                return slice(start, start + length)
        return None

    def code_around(self, address: int) -> bytes:
        place = self.code.get(address - CODE_REACH)
        return self.data[place] if place else b""

    def follows_call(self, address: int) -> bool:
        before = self.code_around(address)[:CODE_REACH]
        return len(before) == CODE_REACH and (
            _thumb_calls(before) or not self.is_m and _arm_calls(before))

    def return_addresses(self) -> list[int]:
        """Those on the stack, innermost first. Earlier calls have left some."""
        stack = self.data[self.stacks[0][1]]
        words = struct.unpack_from(f"<{len(stack) // 4}I", stack)
        calls = {address | thumb for start in self.code
                 if self.follows_call(address := start + CODE_REACH)
                 for thumb in (1, self.is_m)}
        return [word & ~1 for word in words if word in calls]
