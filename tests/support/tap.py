# SPDX-License-Identifier: GPL-2.0-or-later
"""pytest for Meson: TAP on stdout, and pytest's own report on stderr."""

import os
import sys
from typing import TextIO

import pytest


class TapReporter:
    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.count = 0
        self.outcomes: set[str] = set()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.outcomes.add(report.outcome)

    def pytest_runtest_logfinish(self, nodeid: str) -> None:
        """A case has passed if its set-up, call and tear-down all have."""
        failed = "failed" in self.outcomes
        result = "not ok" if failed else "ok"
        skip = " # SKIP" if "skipped" in self.outcomes and not failed else ""
        name = nodeid.replace("#", "")  # it would start a directive
        self.count += 1
        self.outcomes.clear()
        print(f"{result} {self.count} {name}{skip}", file=self.stream)

    def pytest_sessionfinish(self) -> None:
        print(f"1..{self.count}", file=self.stream)


def main() -> int:
    with open(os.dup(sys.stdout.fileno()), "w", buffering=1) as stream:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        return pytest.main(sys.argv[1:], plugins=[TapReporter(stream)])


if __name__ == "__main__":
    sys.exit(main())
