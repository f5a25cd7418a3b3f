# SPDX-License-Identifier: GPL-2.0-or-later
"""Run tools/serprog for the length of a test."""

import contextlib
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from select import select

from guest.machine import TIMEOUT
from support import BIN
from support.parts import AT25DN256, AT45DB641E, Part

SERVER = BIN / "adesto-serprog"
FLASHROM = shutil.which("flashrom") or "/usr/sbin/flashrom"

# flashrom goes by three bytes of the ID, so an E part passes for the D part.
FLASHROM_NAMES = {
    "1f2300": "AT45DB021D", "1f2400": "AT45DB041D", "1f2500": "AT45DB081D",
    "1f2600": "AT45DB161D", "1f2701": "AT45DB321D", "1f2800": "AT45DB642D",
    "1f4701": "AT25DF321A", "1f8401": "AT25SF041", "1f8501": "AT25SF081",
    "1f8601": "AT25SF161",
}
UNKNOWN_TO_FLASHROM = AT45DB641E, AT25DN256


def flashrom_name(part: Part) -> str:
    return FLASHROM_NAMES[part.jedec_id[:3].hex()]


@contextlib.contextmanager
def serprog(*arguments: str | Path, advice: str = "") -> Iterator[int]:
    """Give the server's port. It must print advice, and end in good order."""
    with subprocess.Popen([SERVER, *arguments], stdout=subprocess.PIPE,
                          text=True) as server:
        assert server.stdout
        try:
            assert select([server.stdout], [], [], TIMEOUT)[0]
            line = server.stdout.readline()
            ready = re.search(r"127\.0\.0\.1:(\d+)", line)
            assert ready and advice in line
            yield int(ready[1])
        finally:
            server.terminate()
        assert server.wait(TIMEOUT) == 0
