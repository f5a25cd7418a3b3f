# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes, cuts and their outcomes: what the engine hands to the reports."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path

from .settings import Settings

RESTART = 0  # in place of a recovery cut's number: that boot runs to its end


@dataclass(frozen=True)
class Write:
    """A cut point: one program or erase, as its flash describes it."""

    flash: str  # "mcu", or the chip's id
    number: int  # among that flash's writes in this boot, from 1
    name: str  # such as "81h Page Erase"
    text: str  # such as "81h Page Erase at 0x07ff00 (page 2047)"
    erases: bool
    programs: bool
    length: int  # of the data that came with it
    address: int  # of the cells that it may change
    size: int
    page_size: int = 0  # 0 if an address says it all
    cpu: bytes = field(default=b"", compare=False, repr=False)  # see dump.py

    def without_cpu(self) -> "Write":
        return replace(self, cpu=b"") if self.cpu else self

    @property
    def has_halves(self) -> bool:
        return self.erases and self.programs

    @property
    def kind(self) -> tuple[str, str, int]:
        return self.flash, self.name, self.length


@dataclass(frozen=True)
class Tear:
    """The chip's tear, tear-half and tear-draw; None leaves the user's."""

    name: str | None = None
    half: str | None = None
    draw: int | None = None


def numbered(flash: str, number: int) -> str:
    return f"{flash}:{number}" if flash else str(number)


@dataclass(frozen=True)
class Cut:
    number: int  # 0 for no cut
    seed: int | None  # None for the one in the user's command
    tear: Tear = Tear()
    recovery: int | None = None  # the write of the next boot that is cut too
    recovery_tear: str | None = None
    flash: str = ""  # empty for a lone chip
    recovery_flash: str = ""
    bad_write: bool = False  # the write fails, and the power stays on

    def tear_in_boot(self, boot: int) -> Tear:
        """Each boot has its own draw, or all would read a weak bit alike."""
        if boot == 1 or self.tear == Tear():
            return self.tear
        draw = (self.tear.draw or 0) + 1
        if boot == 2:
            return Tear(self.recovery_tear, draw=draw)
        return Tear(draw=draw + 1 + (self.recovery or 0))

    @property
    def last_boot(self) -> int:
        return 2 if self.recovery is None else 3

    def __str__(self) -> str:
        fault = "bad write" if self.bad_write else "cut"
        words = [f"{fault} {numbered(self.flash, self.number)}" if self.number
                 else "no cut",
                 self.seed is not None and f"seed {self.seed}",
                 self.tear.name, self.tear.half,
                 self.tear.draw and f"draw {self.tear.draw}",
                 self.recovery == RESTART and "then restart",
                 self.recovery
                 and f"then {numbered(self.recovery_flash, self.recovery)}",
                 self.recovery_tear]
        return " ".join(word for word in words if isinstance(word, str))


class Verdict(Enum):
    SURVIVED = "survived"
    FAILED = "failed"
    NOT_JUDGED = "not judged"


@dataclass(frozen=True)
class Outcome:
    cut: Cut
    verdict: Verdict
    write: Write | None  # the first boot's that is cut; None if not reached
    recovery_write: Write | None = None  # the next boot's that is cut too
    reached: bool = True  # if not, it is not judged
    reason: str = ""  # why it has failed, or was not judged
    symptom: str = ""  # a failure's reason without its numbers
    folder: Path | None = None  # if it was kept
    torn_bytes: str = ""  # the folder's torn.txt
    repeats: bool = True  # whether the plain way came to the same
    seconds: float = 0
    log: str = ""  # the end of each log, unless it survived without --verbose

    @property
    def torn(self) -> Write | None:
        """The last write that was torn."""
        return self.recovery_write or self.write


@dataclass(frozen=True)
class Result:
    """A whole sweep, or as much of it as was done."""

    settings: Settings
    writes: Sequence[Write]  # of the first seed's first boot, in their order
    outcomes: Iterable[Outcome]  # read from a file, as often as need be
    counts: Mapping[Verdict, int]
    unreached: int = 0  # of those that were not judged
    untried: int = 0  # planned cuts that time, a failure or a signal cut off
    left_out: int = 0  # writes in which no cut was tried
    spot_checks: int = 0  # survivors that were run again the plain way
    notes: Sequence[str] = ()  # how the cuts were made, and warnings
    seconds: float = 0
    error: str | None = None  # why the sweep could not be finished
    status: int = 0  # with which the sweep exits
