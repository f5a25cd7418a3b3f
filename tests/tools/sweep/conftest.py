# SPDX-License-Identifier: GPL-2.0-or-later
"""The sweep leaves its results in the current folder."""

import sys

import pytest

from support.sweep import SWEEP

# Its modules are taken from the program, which alone has the core's tears.
sys.path.append(str(SWEEP))


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
