# SPDX-License-Identifier: GPL-2.0-or-later
"""How far the firmware's output had come at each of its writes."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from .plan import Write

# A line of the trace or of the recorder, which may follow half of the guest's.
MARK = (rb"(?:\d+@\d+\.\d+:)?adesto_(cut_point|transaction|recorder) %b"
        rb"(?::| @\d+ ns:) (.*)\n")
BEGINS = re.compile(rb"([^,]*)(?:, (\d+) in:)?.*\(cut point \d+\)")
ENDS = re.compile(rb"write (\d+) (is about to end|has ended unseen)")


@dataclass
class Marks:
    """Places are offsets in the log."""

    writes: list[Write] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)
    ends: dict[int, int] = field(default_factory=dict)  # by the write's number

    def note(self, text: bytes, place: int) -> None:
        if begins := BEGINS.fullmatch(text):
            self.writes.append(Write(begins[1].decode(), int(begins[2] or 0)))
            self.starts.append(place)
        elif ends := ENDS.fullmatch(text):
            # If the host was late, later output may have come after the end.
            seen = ends[2] == b"is about to end"
            self.ends[int(ends[1])] = (place if seen or not self.starts
                                       else self.starts[-1])


def take_marks(log: Path, chip: str, cut_points: int) -> Marks:
    """Take out of the log what QEMU has printed only for the sweep.

    Writes past cut_points came after the line that ended the boot.
    """
    mark = re.compile(MARK % re.escape(chip.encode()))
    marks = Marks()
    clean = log.with_name(f".{log.name}")
    with log.open("rb") as source, clean.open("wb") as target:
        place = target.write(source.readline())
        for line in source:
            if found := mark.search(line):
                marks.note(found[2], place + found.start())
                if found[1] != b"transaction":  # that trace is the user's
                    line = line[:found.start()]
            place += target.write(line)
    clean.replace(log)
    del marks.writes[cut_points:]
    return marks
