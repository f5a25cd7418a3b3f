# SPDX-License-Identifier: GPL-2.0-or-later
"""One run of QEMU, watched until its outcome is known."""

import codecs
import contextlib
import itertools
import os
import re
import shlex
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from select import poll, select
from typing import BinaryIO

from . import SweepError

# QEMU's own lines, which may land in the middle of one of the guest's.
TRACE = re.compile(r"(?:\d+@\d+\.\d+:)?adesto_[a-z_]+ (\S+?)(?::| @\d+ ns:) .*")
MESSAGE = (r"qemu-system-[\w-]+: .*"
           r"|{chip}: (?:[0-9A-F][0-9A-F]h|\(no) .* datasheet, section .*")
CUT_POINT = re.compile(r"\(cut point \d+\)$")
FIRST_USE = re.compile(r": selection (\d+) is the first to use the array$")
PAUSED = ": paused"
POWER_CUT = re.compile(r"info: \S+: power cut \d+ tore ([^,\n]*)")

POLL_SECONDS = 0.1
GATHER_SECONDS = 0.004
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
    failures: Sequence[re.Pattern[str]] | None
    status: int
    timeout: float
    ends_in_cut: bool = False
    # Once this write has begun, the marker no longer ends the boot.
    outlasts_marker: int = 0


@dataclass
class Outcome:
    failure: str | None = None
    torn: str | None = None  # the command that the power was cut in
    cut_points: int = 0
    timed_out: bool = False
    paused: bool = False  # by the recorder, for a snapshot
    first_use: int = 0  # the selection of the chip that first used its array
    seconds: float = field(default=0, compare=False)
    seconds_to_first_use: float = field(default=0, compare=False)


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
    hangup = poll()
    hangup.register(process.stdout, 0)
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
            if len(chunk) < LONGEST_LINE:
                # A UART sends single bytes. To wake for each would slow QEMU.
                hangup.poll(GATHER_SECONDS * 1000)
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
        self.started = time.monotonic()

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
            return trace[1] == self.chip and self._note(line)
        if message := self.message.search(line):
            self.line = line[:message.start()]
            return self._fails(message[0])
        return self._judge(line)

    def _note(self, trace: str) -> bool:
        if CUT_POINT.search(trace):
            self.outcome.cut_points += 1
        elif use := FIRST_USE.search(trace):
            self.outcome.first_use = int(use[1])
            self.outcome.seconds_to_first_use = time.monotonic() - self.started
        elif trace.endswith(PAUSED):
            self.outcome.paused = True
        return self.outcome.paused

    def _fails(self, line: str) -> bool:
        self.last_line = line
        if any(failure.search(line) for failure in self.rules.failures or ()):
            self.outcome.failure = f'printed "{line}"'
            return True
        return False

    def _judge(self, line: str) -> bool:
        if not line.strip():
            return False
        if self._fails(line):
            return True
        if 0 < self.rules.outlasts_marker <= self.outcome.cut_points:
            return False
        return bool(self.rules.marker and self.rules.marker.search(line))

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


def heading(words: Sequence[str]) -> bytes:
    """The first line of a log. It stays one line, whatever the words hold."""
    return os.fsencode("$ " + shlex.join(words).replace("\n", "\\n") + "\n")


def guest_text(log: Path, chip: str) -> str:
    """What the firmware has printed, in each of the boots that a log holds."""
    ours = (rf"(?m)^\$ .*power-cut.*\n|(?:{TRACE.pattern}|"
            rf"{MESSAGE.format(chip=re.escape(chip))})\n")
    text = log.read_bytes().decode(errors="replace").replace("\r", "")
    return re.sub(ours, "", text)


def boot(words: Sequence[str], rules: Rules, log_path: Path,
         chip: str = "", *, earlier: bytes = b"",
         when_paused: Callable[[], None] | None = None) -> Outcome:
    """Run the command, and count the cut points of that chip if it traces.

    A boot that goes on from a snapshot has printed something earlier.
    """
    watcher = _Watcher(rules, chip)
    with log_path.open("wb") as log, _running(words) as process:
        log.write(heading(words) + earlier)
        output = itertools.chain(
            [earlier.decode(errors="replace").replace("\r", "")],
            _output(process, log, rules.timeout))
        try:
            if not any(map(watcher.hear, output)):
                watcher.exited(process.returncode)
            elif watcher.outcome.paused and when_paused:
                when_paused()
        except TimeoutError:
            watcher.outcome.timed_out = True
            watcher.fail(f"timed out after {rules.timeout:g} s")
    watcher.outcome.seconds = time.monotonic() - watcher.started
    return watcher.outcome
