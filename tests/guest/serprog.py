# SPDX-License-Identifier: GPL-2.0-or-later
"""Run tools/serprog for the length of a test."""

import contextlib
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from select import select

from guest.machine import TIMEOUT
from support import BIN

SERVER = BIN / "adesto-serprog"


@contextlib.contextmanager
def serprog(*arguments: str | Path) -> Iterator[int]:
    """Give the server's port. It must end in good order."""
    with subprocess.Popen([SERVER, *arguments], stdout=subprocess.PIPE,
                          text=True) as server:
        assert server.stdout
        try:
            assert select([server.stdout], [], [], TIMEOUT)[0]
            ready = re.search(r"127\.0\.0\.1:(\d+)", server.stdout.readline())
            assert ready
            yield int(ready[1])
        finally:
            server.terminate()
        assert server.wait(TIMEOUT) == 0
