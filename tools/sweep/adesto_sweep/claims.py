# SPDX-License-Identifier: GPL-2.0-or-later
"""What a boot says that it has saved and found, by --saved and --found."""

import bisect
import functools
import re
from typing import NamedTuple

from .boot import Boot, decode

KEY, VALUE = "key", "value"
NUMBER = re.compile(r"-?[0-9]{1,1000}|0[xX][0-9a-fA-F]{1,1000}")
HEXADECIMAL = re.compile(r"[0-9a-fA-F]+")
KNOWN_LINES, LONGEST_KNOWN_LINE = 4096, 256

Capture = tuple[str, str] | None  # a key and a value


class Claim(NamedTuple):
    key: str  # empty if the patterns capture numbers
    value: str
    end: int  # of its words in the boot's text, as a newline may come late

    @property
    def number(self) -> int | None:
        if not NUMBER.fullmatch(self.value):
            return None
        return int(self.value, 16 if "x" in self.value.lower() else 10)


def has_keys(pattern: re.Pattern[str]) -> bool:
    return KEY in pattern.groupindex


def _capture(line: str, pattern: re.Pattern[str]) -> Capture:
    if not (match := pattern.search(line)):
        return None
    if has_keys(pattern):
        return match[KEY] or "", match[VALUE] or ""
    for group, text in enumerate(match.groups(), 1):
        if text:
            # As in 'saved 0x([0-9a-f]+)'
            is_hex = (line.endswith(("0x", "0X"), 0, match.start(group))
                      and HEXADECIMAL.fullmatch(text))
            return "", f"0x{text}" if is_hex else text.strip()
    return "", ""


class Reader:
    """It remembers short lines, since most boots print much the same."""

    def __init__(self, saved: str, found: str) -> None:
        self.saved, self.found = re.compile(saved), re.compile(found)
        self.known = functools.lru_cache(KNOWN_LINES)(self._read)

    def _read(self, line: bytes) -> tuple[Capture, Capture]:
        text = decode(line)
        return _capture(text, self.saved), _capture(text, self.found)

    def read(self, line: bytes) -> tuple[Capture, Capture]:
        """What it says has been saved, and found."""
        if len(line) > LONGEST_KNOWN_LINE:
            return self._read(line)
        return self.known(line) if line else (None, None)


class Claims:
    def __init__(self, boot: Boot, reader: Reader) -> None:
        self.saved: list[Claim] = []
        self.found: list[Claim] = []
        start = 0
        for line in bytes(boot.text).split(b"\n"):
            end = start + len(line.rstrip(b"\r"))
            start += len(line) + 1
            if start > len(boot.text):  # the last line may be only half there
                end = start
            saved, found = reader.read(line)
            if saved:
                self.saved.append(Claim(*saved, end))
            if found:
                self.found.append(Claim(*found, end))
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
