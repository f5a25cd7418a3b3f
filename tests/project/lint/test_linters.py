# SPDX-License-Identifier: GPL-2.0-or-later
"""Each linter finds a new file by itself, and fails for a fault in it."""

import shutil

import pytest

from support import BUILD, ROOT
from support.files import run, write_files

C = "int f(int *p)\n{\n    return *p;\n}\n"
SHELL = '#!/bin/sh\nls "$1"\n'
PYTHON = "def f(n: int) -> int:\n    return n\n"
PATCH = ("From: A <a@example.org>\nSubject: [PATCH] a\n\n---\n"
         "diff --git a/a.c b/a.c\n--- a/a.c\n+++ b/a.c\n"
         "@@ -1 +1 @@\n-int a;\n+int b;\n")


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """The linters and their settings, which git is told to pass over."""
    monkeypatch.setenv("ADESTO_BUILD_DIR", str(BUILD))
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    for name in (".clang-tidy", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    run("git", "init", tmp_path)
    return write_files(tmp_path, {".gitignore": "/scripts\n",
                                  "compile_flags.txt": "-Wall\n"})


@pytest.mark.parametrize("linter, name, good, spoil, finding", [
    ("checkpatch", "new/a.c", C, ("*p;", "*p; // why"), "C99 // comments"),
    ("checkpatch", "patches/1.patch", PATCH, ("b;", "b; "), "whitespace"),
    ("clang-tidy", "new/a.c", C, ("*p;", "p ? 0 : *p;"), "NullDereference"),
    ("warnings", "tools/common/a.c", C, ("return", "int n; return"),
     "unused-variable"),
    ("shellcheck", "new/script", SHELL, ('"$1"', "$1"), "SC2086"),
    ("ruff", "new/test_a.py", PYTHON, ("return n", "return m"), "F821"),
    ("mypy", "new/a.py", PYTHON, (" -> int", ""), "no-untyped-def"),
], ids=["checkpatch", "checkpatch-patch", "clang-tidy", "warnings",
        "shellcheck", "ruff", "mypy"])
def test_linter_can_fail(checkout, linter, name, good, spoil, finding):
    write_files(checkout, {name: good})
    result = run(checkout / "scripts/lint", linter)
    assert result.returncode == 0, result.stdout + result.stderr

    write_files(checkout, {name: good.replace(*spoil)})
    result = run(checkout / "scripts/lint", linter)
    assert result.returncode == 1
    assert finding in result.stdout


def test_no_files_is_a_failure(checkout):
    result = run(checkout / "scripts/lint", "shellcheck")
    assert result.returncode == 1
    assert "no file to check" in result.stderr
