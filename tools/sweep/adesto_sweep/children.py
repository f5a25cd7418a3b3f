# SPDX-License-Identifier: GPL-2.0-or-later
"""The sweep's processes and its scratch folder, which never outlive it."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from . import PROGRAM, SweepError

# It is told of the process groups that there are, until the sweep is gone.
GUARDIAN = """while read -r line; do groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done
rm -rf -- "$0"
"""

interrupted = threading.Event()  # by the user
cancelled = threading.Event()  # the boots under way are no longer wanted

_groups: set[int] = set()
_guardians: list[IO[bytes]] = []
_lock = threading.Lock()


class Interrupted(Exception):
    """The sweep, or this round of it, is to stop."""


def check_interruption() -> None:
    if interrupted.is_set() or cancelled.is_set():
        raise Interrupted


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    with (tempfile.TemporaryDirectory(prefix=f"{PROGRAM}-") as name,
          subprocess.Popen(["/bin/sh", "-c", GUARDIAN, name], bufsize=0,
                           stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                           stderr=subprocess.DEVNULL,
                           start_new_session=True) as guardian):
        assert guardian.stdin
        _guardians.append(guardian.stdin)
        try:
            yield Path(name).absolute()
        finally:
            _guardians.pop()


def _tell_guardian() -> None:
    for pipe in _guardians:
        with contextlib.suppress(OSError):
            pipe.write(" ".join(map(str, _groups)).encode() + b"\n")


def start(words: Sequence[str], output: int | None,
          pass_fds: Sequence[int] = ()) -> subprocess.Popen[bytes]:
    """In a session of its own, so that Ctrl-C does not reach it."""
    try:
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, bufsize=0,
                                   stdout=output, stderr=output,
                                   pass_fds=pass_fds, start_new_session=True)
    except OSError as error:
        raise SweepError(f"cannot run {words[0]}: {error.strerror}") from None
    with _lock:
        _groups.add(process.pid)
        _tell_guardian()
    return process


def kill(process: subprocess.Popen[bytes]) -> int:
    """Returns its status, which is its own if it had ended already."""
    with _lock:
        if process.pid in _groups:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            _groups.remove(process.pid)
            _tell_guardian()
    return process.wait()
