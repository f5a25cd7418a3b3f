# SPDX-License-Identifier: GPL-2.0-or-later
"""Running adesto-play in a folder of its own."""

import os
import subprocess

import pytest

from support import BIN


@pytest.fixture
def run_player(tmp_path):
    """run_player(*arguments) also checks that no temporary file is left."""
    scratch = tmp_path / "it's a, b"
    scratch.mkdir()

    def run(*arguments, program=BIN / "adesto-play"):
        result = subprocess.run(
            [program, *arguments],
            cwd=tmp_path,
            env={**os.environ, "TMPDIR": str(scratch)},
            capture_output=True,
            text=True,
            check=False,
            timeout=120,
        )
        assert not list(scratch.iterdir())
        return result

    return run


@pytest.fixture
def play(run_player, tmp_path):
    """play(SCRIPT, *arguments) saves text or bytes as my.spi and plays it."""

    def run(script, *arguments):
        data = script.encode() if isinstance(script, str) else script
        (tmp_path / "my.spi").write_bytes(data)
        return run_player("my.spi", *arguments)

    return run
