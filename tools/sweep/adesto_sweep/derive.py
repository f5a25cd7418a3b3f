# SPDX-License-Identifier: GPL-2.0-or-later
"""The program that works on a record with the chip's own core."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from . import packed
from .plan import Tear

# In place of a tear: the write has not begun, or went as the record has it.
NOT_BEGUN, AS_RECORDED = Tear("before"), Tear("recorded")


@dataclass(frozen=True)
class Moment:
    """A write in a record, and how it ends."""

    record: Path
    number: int  # 0 for none: all writes finish
    tear: Tear


@dataclass(frozen=True)
class State:
    digest: str  # of all that the chip keeps
    has_weak_bits: bool


class Deriver:
    """Its methods return None if the record cannot tell."""

    def __init__(self, scratch: Path) -> None:
        self.program = scratch / ".derive"
        self.program.write_bytes(packed("derive"))
        self.program.chmod(0o700)
        self.complaint = ""

    def _run(self, moment: Moment, *files: Path) -> str | None:
        tear = moment.tear
        words = [self.program, moment.record, moment.number, tear.name,
                 tear.half, tear.draw, *files]
        try:
            done = subprocess.run(
                ["-" if word is None else str(word) for word in words],
                capture_output=True, text=True, errors="replace",
                start_new_session=True)
        except OSError as error:
            self.complaint = f"its helper cannot run here ({error.strerror})"
            return None
        if done.returncode:
            self.complaint = done.stderr.strip()
            return None
        return done.stdout

    def write_files(self, moment: Moment, image: Path,
                    nvram: Path) -> State | None:
        answer = self._run(moment, image, nvram)
        if answer is None:
            return None
        digest, weak_bits = answer.split()
        return State(digest, weak_bits != "0")

    def explain(self, moment: Moment) -> str | None:
        return self._run(moment)
