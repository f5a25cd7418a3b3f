# SPDX-License-Identifier: GPL-2.0-or-later
"""Running adesto-img in the current directory."""

import json
import os
import random
import subprocess
from pathlib import Path
from typing import Any

from support import BIN

FF = b"\xff"
PROGRAM = BIN / "adesto-img"


def attempt(words: str, *more: str,
            **options: Any) -> subprocess.CompletedProcess[str]:
    """words is split at spaces; each of more is one argument."""
    return subprocess.run([PROGRAM, *words.split(), *more], timeout=60,
                          capture_output=True, errors="surrogateescape",
                          **options)


def run(words: str, *more: str, **options: Any) -> str:
    result = attempt(words, *more, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def remarks(words: str, *more: str) -> str:
    """What a command that succeeds says on standard error."""
    result = attempt(words, *more)
    assert result.returncode == 0, result.stderr
    return result.stderr


def folder_state() -> dict[str, tuple[int, int, int]]:
    return {entry.name: (entry.inode(), entry.stat().st_size,
                         entry.stat().st_mtime_ns)
            for entry in os.scandir() if entry.is_file()}


def refusal(words: str, *more: str, status: int = 1, **options: Any) -> str:
    """The message of a command that must fail and change no file."""
    before = folder_state()
    result = attempt(words, *more, **options)
    assert (result.returncode, result.stdout) == (status, ""), result.stderr
    assert folder_state() == before
    return result.stderr


def info(words: str, *more: str) -> Any:
    return json.loads(run(f"info --json {words}", *more))


def read(name: str) -> bytes:
    return Path(name).read_bytes()


def write(name: str, data: bytes | str) -> bytes:
    content = data.encode() if isinstance(data, str) else data
    Path(name).write_bytes(content)
    return content


def noise(length: int, seed: int = 0) -> bytes:
    """Random bytes, none of them FFh"""
    return random.Random(seed).randbytes(length).replace(FF, b"\0")


def image(size: int, pieces: dict[int, bytes]) -> bytes:
    """An erased image with some bytes at some addresses"""
    content = bytearray(FF * size)
    for start, data in pieces.items():
        content[start:start + len(data)] = data
    assert len(content) == size
    return bytes(content)
