# SPDX-License-Identifier: GPL-2.0-or-later
"""Run a guest on an emulated CPU, and collect what it prints."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from select import select
from typing import IO


@dataclass
class GuestRun:
    console: str  # QEMU's stdout, without carriage returns
    stderr: str
    status: int


def _read_console(pipe: IO[bytes], until: str | None,
                  timeout: float) -> tuple[str, bool]:
    """The text up to a match of until, or the end; and if that came in time."""
    deadline = time.monotonic() + timeout
    console = ""
    while not (until and re.search(until, console, re.MULTILINE)):
        left = deadline - time.monotonic()
        if left <= 0 or not select([pipe], [], [], left)[0]:
            return console, False
        chunk = os.read(pipe.fileno(), 65536)
        if not chunk:
            return console, until is None
        console += chunk.decode("latin-1").replace("\r", "")
    return console, True


def run_guest(command: Sequence[str | Path], until: str | None = None,
              timeout: float = 60) -> GuestRun:
    """Run QEMU until it exits, or end it once its console matches until.

    The command sends the console to stdout ("-serial stdio"). Running out of
    time is an error, and so is an exit before until has matched.
    """
    with tempfile.TemporaryFile("w+", errors="replace") as errors:
        with subprocess.Popen(command, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=errors) as qemu:
            assert qemu.stdout
            try:
                console, arrived = _read_console(qemu.stdout, until, timeout)
                if until or not arrived:
                    qemu.terminate()
                qemu.wait(timeout)
            finally:
                qemu.kill()
        errors.seek(0)
        run = GuestRun(console, errors.read(), qemu.returncode)
    if not arrived:
        raise TimeoutError(f"no {until or 'exit'} within {timeout} s; status "
                           f"{run.status}\n{run.console}\n{run.stderr}")
    return run
