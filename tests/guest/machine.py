# SPDX-License-Identifier: GPL-2.0-or-later
"""A running guest, and a conversation with the shell on its console."""

import os
import re
import socket
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from select import select
from typing import Any, Self

import support  # noqa: F401 (it puts QEMU's own package on the path)
from qemu.qmp.legacy import QEMUMonitorProtocol

# For the whole life of a guest. It only ends hangs: most take a few seconds.
TIMEOUT = 500

# Guest time follows the instructions run and leaps over idle waits. So busy
# chips cost little, and no driver times out because the host is loaded.
VIRTUAL_TIME = ("-icount", "shift=5,sleep=off")

PROMPT = r"^(~ #|=>) "

# The last words of U-Boot and of Linux. There is no use in waiting after them.
HALTED = re.compile(r"### ERROR ###|end Kernel panic")


class Machine:
    """The command must send the console to stdio, and end in QEMU arguments."""

    def __init__(self, command: Sequence[str | Path],
                 environment: Mapping[str, str] | None = None) -> None:
        self.deadline = time.monotonic() + TIMEOUT
        self.console = ""
        self.seen = 0
        self.errors = tempfile.TemporaryFile(  # noqa: SIM115 (see __exit__)
            "w+", errors="replace")
        self.qmp_socket, theirs = socket.socketpair()
        self.qmp: QEMUMonitorProtocol | None = None
        with theirs:
            self.process = subprocess.Popen(
                [*command, "-chardev", f"socket,id=qmp,fd={theirs.fileno()}",
                 "-mon", "qmp,mode=control"],
                env={**os.environ, **(environment or {})}, bufsize=0,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                stderr=self.errors, pass_fds=[theirs.fileno()])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Pull the plug: what a guest has seen finished must be stored."""
        with self.process, self.errors, self.qmp_socket:
            try:
                if self.qmp:
                    self.qmp.close()
            finally:
                self.process.kill()

    def _report(self, problem: str) -> str:
        self.errors.seek(0)
        return f"{problem}\n{self.console[-3000:]}\n{self.errors.read()}"

    def _read(self) -> bool:
        """Take in more of the console; False at its end."""
        assert self.process.stdout
        left = max(self.deadline - time.monotonic(), 0)
        if not left or not select([self.process.stdout], [], [], left)[0]:
            raise TimeoutError(self._report(f"not done after {TIMEOUT} s"))
        chunk = self.process.stdout.read(65536)
        self.console += chunk.decode("latin-1").replace("\r", "")
        return bool(chunk)

    def expect(self, pattern: str) -> re.Match[str]:
        """Wait for a match in what the console prints after the last one."""
        regex = re.compile(pattern, re.MULTILINE)
        while not (match := regex.search(self.console, self.seen)):
            if HALTED.search(self.console, self.seen) or not self._read():
                raise EOFError(self._report(f"it ended before {pattern}"))
        self.seen = match.end()
        return match

    def wait(self) -> int:
        """Wait for QEMU to end by itself, and give its exit status."""
        while self._read():
            pass
        return self.process.wait(TIMEOUT)

    def enter(self, line: str) -> None:
        assert self.process.stdin
        self.expect(PROMPT)
        self.process.stdin.write(f"{line}\n".encode())

    def run(self, command: str, status: int = 0) -> str:
        """The output of a command, in BusyBox's shell or U-Boot's."""
        self.enter(f"echo begin-$?; {command}; echo end-$?")
        output, got = self.expect(r"(?s)^begin-\d*\n(.*?)end-(\d+)\n").groups()
        assert int(got) == status, self._report(f"{command}: status {got}")
        return output

    def stats(self, device: str) -> Any:
        if not self.qmp:
            self.qmp = QEMUMonitorProtocol(self.qmp_socket)
            self.qmp.settimeout(TIMEOUT)
            self.qmp.connect()
        return self.qmp.cmd("qom-get", path=f"/machine/peripheral/{device}",
                            property="stats")

    def mistakes(self, device: str) -> set[str]:
        """The kinds of mistake that the chip has seen its driver make."""
        kinds = self.stats(device)["mistakes-by-kind"]
        return {kind for kind, count in kinds.items() if count}
