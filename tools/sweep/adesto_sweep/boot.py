# SPDX-License-Identifier: GPL-2.0-or-later
"""One run of QEMU, watched until its outcome is known."""

import codecs
import contextlib
import os
import re
import shlex
import signal
import subprocess
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from select import select
from typing import BinaryIO

from . import SweepError

# QEMU's own lines, which may land in the middle of one of the guest's.
TRACE = re.compile(r"(?:\d+@\d+\.\d+:)?adesto_[a-z_]+ (\S+?)(?::| @\d+ ns:) .*")
MESSAGE = (r"qemu-system-[\w-]+: .*"
           r"|{chip}: (?:[0-9A-F][0-9A-F]h|\(no) .* datasheet, section .*")
CUT_POINT = re.compile(r"\(cut point \d+\)$")
POWER_CUT = re.compile(r"info: \S+: power cut \d+ tore ([^,\n]*)")

POLL_SECONDS = 0.1
PROMPT_SECONDS = 1.0  # of silence, after which half a line counts as a line
GRACE_SECONDS = 10.0
LONGEST_LINE = 1 << 16

interrupted = threading.Event()


class Interrupted(Exception):
    """The user has asked the sweep to stop."""


@dataclass(frozen=True)
class Rules:
    """A boot succeeds by its marker if it has one, or else by its status."""

    marker: re.Pattern[str] | None
    failure: re.Pattern[str] | None
    status: int
    timeout: float
    ends_in_cut: bool = False


@dataclass
class Outcome:
    failure: str | None = None
    torn: str | None = None  # the command that the power was cut in
    cut_points: int = 0
    timed_out: bool = False


@contextlib.contextmanager
def _running(words: Sequence[str]) -> Iterator[subprocess.Popen[bytes]]:
    """One pipe takes stdout and stderr, which keeps their lines in order."""
    try:
        process = subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, start_new_session=True)
    except OSError as error:
        raise SweepError(f"cannot run {words[0]}: {error.strerror}") from None
    with process:
        try:
            yield process
        finally:
            _stop(process)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """SIGTERM first, so that QEMU closes its images in good order."""
    for how in signal.SIGTERM, signal.SIGKILL:
        if process.poll() is None:
            os.killpg(process.pid, how)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=GRACE_SECONDS)


def _output(process: subprocess.Popen[bytes], log: BinaryIO,
            timeout: float) -> Iterator[str | None]:
    """Text as it comes until the process ends, and None for each silence."""
    assert process.stdout
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    started = heard = time.monotonic()
    while time.monotonic() - started < timeout:
        if interrupted.is_set():
            raise Interrupted
        if not select([process.stdout], [], [], POLL_SECONDS)[0]:
            if time.monotonic() - heard > PROMPT_SECONDS:
                yield None
        elif chunk := os.read(process.stdout.fileno(), LONGEST_LINE):
            heard = time.monotonic()
            log.write(chunk)
            yield decoder.decode(chunk).replace("\r", "")
        else:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(POLL_SECONDS)
                yield None
                return
    raise TimeoutError


class _Watcher:
    def __init__(self, rules: Rules, chip: str) -> None:
        self.rules = rules
        self.chip = chip
        self.message = re.compile(MESSAGE.format(chip=re.escape(chip)))
        self.outcome = Outcome()
        self.line = ""
        self.last_line = ""

    def hear(self, text: str | None) -> bool:
        """Returns whether the outcome is now known."""
        if text is None:
            return self._judge(self.line)
        for piece in re.findall(r".*\n|.+", text):
            self.line = self.line[-LONGEST_LINE:] + piece
            if piece.endswith("\n") and self._end_line():
                return True
        return False

    def _end_line(self) -> bool:
        line, self.line = self.line[:-1], ""
        if self.rules.ends_in_cut and (cut := POWER_CUT.search(line)):
            self.outcome.torn = cut[1]
            return True
        if trace := TRACE.search(line):
            self.line = line[:trace.start()]
            if trace[1] == self.chip and CUT_POINT.search(line):
                self.outcome.cut_points += 1
            return False
        if message := self.message.search(line):
            self.line = line[:message.start()]
            return self._fails(message[0])
        return self._judge(line)

    def _fails(self, line: str) -> bool:
        self.last_line = line
        if self.rules.failure and self.rules.failure.search(line):
            self.outcome.failure = f'printed "{line}"'
            return True
        return False

    def _judge(self, line: str) -> bool:
        if not line.strip():
            return False
        return self._fails(line) or bool(self.rules.marker
                                         and self.rules.marker.search(line))

    def fail(self, how: str) -> None:
        if self.rules.marker:
            how += f' without printing "{self.rules.marker.pattern}"'
        if self.last_line:
            how += f'; its last line was "{self.last_line}"'
        self.outcome.failure = how

    def exited(self, status: int) -> None:
        if status < 0:
            self.fail(f"was killed by signal {-status}")
        elif self.rules.marker or status != self.rules.status:
            self.fail(f"exited with status {status}")


def boot(words: Sequence[str], rules: Rules, log_path: Path,
         chip: str = "") -> Outcome:
    """Run the command, and count the cut points of that chip if it traces."""
    watcher = _Watcher(rules, chip)
    with log_path.open("wb") as log, _running(words) as process:
        log.write(os.fsencode(f"$ {shlex.join(words)}\n"))
        try:
            if not any(map(watcher.hear, _output(process, log, rules.timeout))):
                watcher.exited(process.returncode)
        except TimeoutError:
            watcher.outcome.timed_out = True
            watcher.fail(f"timed out after {rules.timeout:g} s")
    return watcher.outcome
