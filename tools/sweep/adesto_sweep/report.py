# SPDX-License-Identifier: GPL-2.0-or-later
"""The progress bar and the closing report."""

import argparse
import os
import re
import shlex
import shutil
import sys
import textwrap
import time
from dataclasses import dataclass, field, replace

from .cli import TEARS
from .names import DEBUG, REPEAT
from .sweep import Result

# What would drive a terminal, or is not allowed in XML.
UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
NAMED_UNREACHED = 50


def printable(text: str) -> str:
    return UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


@dataclass
class Finding:
    """The failures of one cause."""

    count: int = 0
    kept: list[Result] = field(default_factory=list)


@dataclass
class Tally:
    tried: int = 0
    failed: int = 0
    unreached: int = 0
    untried: int = 0  # cuts that were planned, when the sweep ended early
    left_out: int = 0  # writes that --cuts, --sample or --shard passed over
    findings: dict[str, Finding] = field(default_factory=dict)
    first_unreached: list[str] = field(default_factory=list)

    def add(self, result: Result) -> None:
        self.tried += 1
        if result.failure:
            self.failed += 1
            finding = self.findings.setdefault(result.cause, Finding())
            finding.count += 1
            if result.folder or not finding.kept:
                finding.kept = [*(each for each in finding.kept if each.folder),
                                replace(result, log="")]
        elif not result.torn:
            self.unreached += 1
            if self.unreached <= NAMED_UNREACHED:
                self.first_unreached.append(str(result.cut))


class Progress:
    """A bar on a terminal, and nothing in a log."""

    def __init__(self, total: int) -> None:
        self.total = total
        self.started = time.monotonic()

    def _draw(self, line: str) -> None:
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            print(f"\r\x1b[K{line[:width]}", end="", file=sys.stderr,
                  flush=True)

    def show(self, done: int, failed: int) -> None:
        bar = "#" * (30 * done // max(self.total, 1))
        line = f"[{bar:.<30}] {done}/{self.total}, {failed} failed"
        if done:
            each = (time.monotonic() - self.started) / done
            minutes, seconds = divmod(round(each * (self.total - done)), 60)
            line += f", {minutes}:{seconds:02} left"
        self._draw(line)

    def clear(self) -> None:
        self._draw("")


def _title(result: Result) -> str:
    return printable(f"FAILED {result.cut}"
                     + (f" in {result.torn}" if result.torn else ""))


def details(result: Result) -> str:
    lines = [_title(result), str(result.failure)]
    if result.folder:
        lines.append(f"images and logs: {result.folder}")
        lines += [f"{script}: "
                  + shlex.quote(os.path.join(os.curdir, result.folder, script))
                  for script in (REPEAT, DEBUG)]
    if not result.repeats:
        lines.append("It did not repeat, as the firmware ran differently the "
                     "next time. -icount may steady it.")
    return printable("\n  ".join(lines))


def _print_finding(number: int, finding: Finding) -> None:
    first, *others = sorted(finding.kept, key=lambda each: not each.repeats)
    print(f"\nFinding {number}, in {plural(finding.count, 'cut')}:")
    print(details(first))
    for result in others:
        print(_title(result))
    if finding.count > len(finding.kept):
        print(f"and {finding.count - len(finding.kept)} more, whose files were "
              "not kept")


def _left_untried(settings: argparse.Namespace, tally: Tally) -> list[str]:
    tears = [name for name in TEARS if name not in (settings.tears or ["half"])]
    return [text for text, is_left in (
        (plural(tally.left_out, "cut point"), tally.left_out),
        (f"the tears {', '.join(tears)}" if settings.tears else "other tears",
         tears),
        ("cuts during recovery", not settings.recovery_cuts),
        ("cuts at the end of a write", not settings.thorough)) if is_left]


def _print_advice(settings: argparse.Namespace, tally: Tally) -> None:
    advice = []
    if untried := _left_untried(settings, tally):
        advice.append(f"Left untried: {'; '.join(untried)}.")
    if not settings.thorough:
        advice.append("--thorough tries more.")
    if not settings.saved and not settings.judge:
        advice.append("Without --saved and --found, data that rolls back goes "
                      "unnoticed unless the firmware notices it.")
    print(textwrap.fill(" ".join(advice), 79, break_on_hyphens=False),
          end="\n" * bool(advice))


def print_report(settings: argparse.Namespace, tally: Tally) -> None:
    for number, finding in enumerate(tally.findings.values(), 1):
        _print_finding(number, finding)
    if tally.unreached:
        print("\nNot reached, as the firmware wrote less this time: "
              + ", ".join(tally.first_unreached)
              + ", ..." * (tally.unreached > NAMED_UNREACHED))
    print()
    if not settings.repeat:
        _print_advice(settings, tally)
    counts = [f"{tally.tried - tally.failed - tally.unreached} survived",
              f"{tally.failed} failed"]
    if tally.unreached:
        counts.append(f"{tally.unreached} not reached")
    if tally.untried:
        counts.append(f"{tally.untried} not tried")
    print(f"{plural(tally.tried + tally.untried, 'cut')}: {', '.join(counts)}")
