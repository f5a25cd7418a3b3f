# SPDX-License-Identifier: GPL-2.0-or-later
"""No failure is lost between a test case and the last line of .ci/run."""

import json
import sys

import pytest

from support import ROOT
from support.files import run, write_files

CASES = """
import pytest

@pytest.fixture
def bad_end():
    yield
    raise OSError

def test_passes(): print("ok 9 only noise")
def test_fails(): raise OSError
def test_ends_badly(bad_end): pass
def test_skips(): pytest.skip()
"""


def test_pytest_speaks_tap(tmp_path):
    write_files(tmp_path, {"test_cases.py": CASES})
    result = run(sys.executable, "-P", ROOT / "tests/support/tap.py",
                 cwd=tmp_path)
    assert result.returncode == 1
    assert result.stdout.splitlines() == [
        "ok 1 test_cases.py::test_passes",
        "not ok 2 test_cases.py::test_fails",
        "not ok 3 test_cases.py::test_ends_badly",
        "ok 4 test_cases.py::test_skips # SKIP",
        "1..4",
    ]


@pytest.mark.parametrize("verdict, output, passed, failed", [
    ("OK", "ok 1 a\nok 2 b\n1..2\n", 2, 0),
    ("OK", "", 1, 0),
    ("FAIL", "", 0, 1),
    ("FAIL", "ok 1 a\nnot ok 2 b\n", 1, 1),
    ("OK", "ok 1 a\nok 2 b # SKIP\n", 1, 1),
    ("SKIP", "1..0\n", 0, 1),
    ("TIMEOUT", "ok 1 a\n", 1, 1),
])
def test_cases_are_counted(tmp_path, verdict, output, passed, failed):
    log = tmp_path / "log.json"
    log.write_text(json.dumps(
        {"name": "test", "result": verdict, "stdout": output}))
    result = run(sys.executable, ROOT / ".ci/count.py", log)
    assert result.stdout.splitlines()[-1] == f"{passed} passed, {failed} failed"
    assert result.returncode == (failed > 0)


def test_no_log_is_a_failure(tmp_path):
    result = run(sys.executable, ROOT / ".ci/count.py", tmp_path / "none.json")
    assert result.stdout.splitlines()[-1] == "0 passed, 1 failed"
    assert result.returncode == 1
