# SPDX-License-Identifier: GPL-2.0-or-later
"""What a boot says that it has saved and found, by --saved and --found."""

import bisect
import re
from collections.abc import Iterator
from dataclasses import dataclass

from .boot import Boot, decode

KEY, VALUE = "key", "value"
NUMBER = re.compile(r"-?[0-9]{1,1000}|0[xX][0-9a-fA-F]{1,1000}")
HEXADECIMAL = re.compile(r"[0-9a-fA-F]+")


@dataclass(frozen=True, slots=True)
class Claim:
    key: str  # empty if the patterns capture numbers
    value: str
    end: int  # of its line, in the boot's text

    @property
    def number(self) -> int | None:
        if not NUMBER.fullmatch(self.value):
            return None
        return int(self.value, 16 if "x" in self.value.lower() else 10)


def has_keys(pattern: re.Pattern[str]) -> bool:
    return KEY in pattern.groupindex


def claim_in(line: str, pattern: re.Pattern[str], end: int) -> Claim | None:
    if not (match := pattern.search(line)):
        return None
    if has_keys(pattern):
        return Claim(match[KEY] or "", match[VALUE] or "", end)
    for group, text in enumerate(match.groups(), 1):
        if text:
            # As in 'saved 0x([0-9a-f]+)'
            is_hex = (line.endswith(("0x", "0X"), 0, match.start(group))
                      and HEXADECIMAL.fullmatch(text))
            return Claim("", f"0x{text}" if is_hex else text.strip(), end)
    return Claim("", "", end)


def _lines(text: bytearray) -> Iterator[tuple[str, int]]:
    """The last has no newline, and so ends past the text."""
    end = 0
    for line in text.split(b"\n"):
        end += len(line) + 1
        if line:
            yield decode(line), end


class Claims:
    def __init__(self, boot: Boot, saved: re.Pattern[str],
                 found: re.Pattern[str]) -> None:
        self.saved: list[Claim] = []
        self.found: list[Claim] = []
        for line, end in _lines(boot.text):
            if claim := claim_in(line, saved, end):
                self.saved.append(claim)
            if claim := claim_in(line, found, end):
                self.found.append(claim)
        self.write_starts = [step.start.text for step in boot.steps]

    def saves_before(self, place: int) -> int:
        return bisect.bisect_right(self.saved, place, key=lambda each: each.end)

    def reported_together(self, first: int) -> list[Claim]:
        """That save, and those that follow with no write in between."""
        if first >= len(self.saved):
            return []
        later = bisect.bisect_left(self.write_starts, self.saved[first].end)
        if later == len(self.write_starts):
            return self.saved[first:]
        return self.saved[first:self.saves_before(self.write_starts[later])]

    def found_before_saving(self) -> list[Claim]:
        """What is found later says nothing of how the boot began."""
        first_saves = {each.key: each.end for each in reversed(self.saved)}
        return [each for each in self.found
                if each.end <= first_saves.get(each.key, each.end)]
