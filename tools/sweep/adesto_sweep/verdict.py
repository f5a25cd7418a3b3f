# SPDX-License-Identifier: GPL-2.0-or-later
"""Whether the firmware has survived a cut."""

import argparse
import re
import shlex
from collections.abc import Iterable, Iterator
from pathlib import Path

from . import SweepError
from .boot import Outcome, Rules, boot, guest_text
from .names import CHECK_LOG, CUT_LOG, JUDGE_LOG

NUMBER = re.compile(r"\b(?:0x[0-9a-f]+|[0-9a-f]*[0-9][0-9a-f]*)\b|-?[0-9]+",
                    re.IGNORECASE)


def cause_of(failure: str, folder: Path) -> str:
    """Failures that differ only in their numbers have one cause."""
    return NUMBER.sub("N", re.sub(rf"\S*{re.escape(folder.name)}", "", failure))


def _numbers(pattern: str, lines: Iterable[str]) -> Iterator[int]:
    """Decimal, or hexadecimal after 0x."""
    for match in filter(None, map(re.compile(pattern).search, lines)):
        text = next(filter(None, match.groups()), "").strip()
        if re.fullmatch(r"-?[0-9]+|0[xX][0-9a-fA-F]+", text):
            yield int(text, 16 if "x" in text.lower() else 10)


class Referee:
    def __init__(self, settings: argparse.Namespace, chip: str) -> None:
        self.settings = settings
        self.chip = chip

    def _saved(self, folder: Path) -> int | None:
        """The cut may have come in the middle of a number: 1 of 12, say."""
        whole, _, partial = guest_text(folder / CUT_LOG,
                                       self.chip).rpartition("\n")
        saved = self.settings.saved
        last = next(_numbers(saved, reversed(whole.split("\n"))), None)
        return max([*_numbers(saved, [partial]),
                    *([] if last is None else [last])], default=None)

    def _found(self, folder: Path) -> int | None:
        lines = guest_text(folder / CHECK_LOG, self.chip).split("\n")
        return next(_numbers(self.settings.found, lines), None)

    def _rollback(self, folder: Path) -> str | None:
        saved, found = self._saved(folder), self._found(folder)
        if saved is None or (found is not None and found >= saved):
            return None
        return (f"the next boot found {'nothing' if found is None else found}, "
                f"but {saved} had been saved")

    def _ask_judge(self, folder: Path) -> str | None:
        outcome = boot([*shlex.split(self.settings.judge), str(folder)],
                       Rules(None, None, 0, self.settings.timeout),
                       folder / JUDGE_LOG)
        return outcome.failure and f"the judge {outcome.failure}"

    def failure(self, folder: Path, next_boot: Outcome) -> str | None:
        if next_boot.failure:
            return f"the next boot {next_boot.failure}"
        if self.settings.saved and (rollback := self._rollback(folder)):
            return rollback
        return self._ask_judge(folder) if self.settings.judge else None

    def check_patterns(self, folder: Path) -> None:
        """One that never matches would let every cut pass."""
        if self.settings.saved and self._saved(folder) is None:
            raise SweepError(f"--saved '{self.settings.saved}' captures no "
                             "number in any line of the first boot\n"
                             f"The logs and images are in {folder}")
