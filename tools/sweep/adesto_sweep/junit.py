# SPDX-License-Identifier: GPL-2.0-or-later
"""The JUnit report. Its cases wait in a file, since there may be millions."""

import shutil
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from . import PROGRAM
from .report import Tally, details, printable
from .sweep import Result


def _case(name: str, seconds: float = 0) -> ElementTree.Element:
    return ElementTree.Element("testcase", name=name, classname=PROGRAM,
                               time=f"{seconds:.3f}")


class JUnit:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.cases = tempfile.TemporaryFile()  # noqa: SIM115
        self.seconds = 0.0

    def _append(self, case: ElementTree.Element) -> None:
        ElementTree.indent(case, level=2)
        self.cases.write(b"    %b\n" % ElementTree.tostring(case, "utf-8"))

    def add(self, result: Result) -> None:
        case = _case(str(result.cut), result.seconds)
        if result.failure:
            ElementTree.SubElement(
                case, "failure", message=printable(result.failure)
            ).text = details(result)
            if result.folder:
                ElementTree.SubElement(case, "system-out").text = printable(
                    result.log)
        elif not result.torn:
            ElementTree.SubElement(case, "skipped", message="not reached")
        self.seconds += result.seconds
        self._append(case)

    def write(self, tally: Tally, error: str | None) -> None:
        """A sweep that could not be finished shows as a case with an error."""
        if error:
            case = _case("sweep")
            ElementTree.SubElement(case, "error", message=printable(error))
            self._append(case)
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.cases, self.path.open("wb") as file:
            file.write(
                "<?xml version='1.0' encoding='utf-8'?>\n<testsuites>\n"
                f'  <testsuite name="{PROGRAM}" '
                f'tests="{tally.tried + bool(error)}" '
                f'failures="{tally.failed}" errors="{int(bool(error))}" '
                f'skipped="{tally.unreached}" time="{self.seconds:.3f}">\n'
                .encode())
            self.cases.seek(0)
            shutil.copyfileobj(self.cases, file)
            file.write(b"  </testsuite>\n</testsuites>\n")
