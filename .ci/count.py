# SPDX-License-Identifier: GPL-2.0-or-later
"""Count the single cases in Meson's JSON test logs: count.py LOG..."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

TAP_RESULT = re.compile(r"^(?:not )?ok\b.*", re.MULTILINE)
TAP_NOT_RUN = re.compile(r"# *(SKIP|TODO)", re.IGNORECASE)

Case = tuple[str, bool]


def cases_of_test(test: dict[str, str]) -> Iterator[Case]:
    """A case that is skipped has failed, and so has a test that ran none."""
    lines = TAP_RESULT.findall(test["stdout"])
    passed = [line.startswith("ok") and not TAP_NOT_RUN.search(line)
              for line in lines]
    for line, outcome in zip(lines, passed, strict=True):
        yield f"{test['name']}: {line}", outcome
    # No TAP at all, or trouble that no line owns up to: a crash, a timeout.
    if not lines or (all(passed) and test["result"] != "OK"):
        yield f"{test['name']}: {test['result']}", test["result"] == "OK"


def cases_of_log(log: Path) -> Iterator[Case]:
    tests = log.read_text().splitlines() if log.exists() else []
    if not tests:
        yield f"{log}: no test ran, as when the build fails", False
    for test in tests:
        yield from cases_of_test(json.loads(test))


def main(logs: list[str]) -> int:
    cases = [case for log in logs for case in cases_of_log(Path(log))]
    failed = [name for name, passed in cases if not passed]
    for name in failed:
        print(f"FAILED {name}")
    print(f"{len(cases) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
