# SPDX-License-Identifier: GPL-2.0-or-later
"""The progress bar, the closing report and JUnit."""

import os
import re
import shlex
import shutil
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from . import PROGRAM
from .sweep import REPEAT, Result

# What would drive a terminal, or is not allowed in XML.
UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _failures(results: Sequence[Result]) -> list[Result]:
    return [result for result in results if result.failure]


def _unreached(results: Sequence[Result]) -> list[Result]:
    return [result for result in results
            if not result.torn and not result.failure]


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

    def show(self, results: Sequence[Result]) -> None:
        done = len(results)
        bar = "#" * (30 * done // max(self.total, 1))
        line = (f"[{bar:.<30}] {done}/{self.total}, "
                f"{len(_failures(results))} failed")
        if done:
            each = (time.monotonic() - self.started) / done
            minutes, seconds = divmod(round(each * (self.total - done)), 60)
            line += f", {minutes}:{seconds:02} left"
        self._draw(line)

    def clear(self) -> None:
        self._draw("")


def _details(result: Result) -> str:
    script = os.path.join(os.curdir, result.folder, REPEAT)
    torn = f" in {result.torn}" if result.torn else ""
    return printable(f"FAILED {result.cut}{torn}\n"
                     f"  {result.failure}\n"
                     f"  images and logs: {result.folder}\n"
                     f"  repeat: {shlex.quote(script)}")


def print_report(results: Sequence[Result], planned: int) -> None:
    failures, unreached = _failures(results), _unreached(results)
    for result in failures:
        print(f"\n{_details(result)}")
    if unreached:
        print("\nNot reached, as the firmware wrote less this time: "
              + ", ".join(str(result.cut) for result in unreached))
    counts = [f"{len(results) - len(failures) - len(unreached)} survived",
              f"{len(failures)} failed"]
    if unreached:
        counts.append(f"{len(unreached)} not reached")
    if len(results) < planned:
        counts.append(f"{planned - len(results)} not tried")
    print(f"\n{plural(planned, 'cut')}: {', '.join(counts)}")


def _add_case(suite: ElementTree.Element, name: str,
              seconds: float = 0) -> ElementTree.Element:
    return ElementTree.SubElement(suite, "testcase", name=name,
                                  classname=PROGRAM, time=f"{seconds:.3f}")


def write_junit(path: Path, results: Sequence[Result],
                error: str | None) -> None:
    """A sweep that could not be finished shows as a case with an error."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root, "testsuite", name=PROGRAM, tests=str(len(results) + bool(error)),
        failures=str(len(_failures(results))), errors=str(int(bool(error))),
        skipped=str(len(_unreached(results))),
        time=f"{sum(result.seconds for result in results):.3f}")
    for result in results:
        case = _add_case(suite, str(result.cut), result.seconds)
        if result.failure:
            ElementTree.SubElement(
                case, "failure", message=printable(result.failure)
            ).text = _details(result)
            ElementTree.SubElement(case, "system-out").text = printable(
                result.log)
        elif not result.torn:
            ElementTree.SubElement(case, "skipped", message="not reached")
    if error:
        ElementTree.SubElement(_add_case(suite, "sweep"), "error",
                               message=printable(error))
    ElementTree.indent(root)
    path.parent.mkdir(parents=True, exist_ok=True)
    ElementTree.ElementTree(root).write(path, "utf-8", xml_declaration=True)
