# SPDX-License-Identifier: GPL-2.0-or-later
"""Small folders for tests to run the project's scripts on."""

import subprocess
from collections.abc import Mapping
from pathlib import Path


def write_files(folder: Path, files: Mapping[str, str]) -> Path:
    """Files that start with #! become executable."""
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        if text.startswith("#!"):
            path.chmod(0o755)
    return folder


def snapshot(folder: Path) -> dict[str, tuple[bytes, int]]:
    """Each file's content and time, to tell whether any has been written."""
    return {
        str(path.relative_to(folder)):
            (path.read_bytes(), path.stat().st_mtime_ns)
        for path in folder.rglob("*") if path.is_file()
    }


def run(*command: str | Path,
        cwd: Path | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, text=True,
                          capture_output=True, timeout=300)
