# SPDX-License-Identifier: GPL-2.0-or-later
"""The sweep leaves its results in the current folder."""

import pytest


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
