# SPDX-License-Identifier: GPL-2.0-or-later
"""The source line of an address, by addr2line.

gdb skips the rows of a line table that begin no statement. So where a call's
argument comes from an inline function, it names a line of that function.
"""

import contextlib
import os
import re
import shutil
import subprocess
from pathlib import Path

PROGRAMS = "arm-none-eabi-addr2line", "addr2line"
ANSWER = re.compile(r"([^?].*):([1-9][0-9]*)(?: \(discriminator [0-9]+\))?\n")


class Lines:
    """Without addr2line it knows none, and gdb's stand."""

    def __init__(self, elf: Path) -> None:
        self.process = None
        if program := next(filter(shutil.which, PROGRAMS), None):
            self.process = subprocess.Popen(
                [program, "-e", elf], bufsize=0, stdin=subprocess.PIPE,
                stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                start_new_session=True)

    def at(self, address: int) -> tuple[str, int] | None:
        if self.process and self.process.stdin and self.process.stdout:
            with contextlib.suppress(OSError):
                self.process.stdin.write(b"%#x\n" % address)
                answer = self.process.stdout.readline().decode(errors="replace")
                if match := ANSWER.fullmatch(answer):
                    return os.path.normpath(match[1]), int(match[2])
        return None

    def close(self) -> None:
        if self.process:
            with self.process:
                self.process.kill()
