# SPDX-License-Identifier: GPL-2.0-or-later
"""Whether the firmware has survived a cut."""

import re
import shlex
import subprocess
from pathlib import Path

from . import children
from .boot import Boot, last_line, quote
from .claims import has_keys
from .names import JUDGE_LOG
from .promises import Failure, Keys, Numbers, Promises
from .session import POLL_SECONDS, Stopwatch, Trouble
from .settings import Settings
from .trial import Trial
from .wire import Ending

NUMBER = re.compile(r"\b(?:0x[0-9a-f]+|[0-9a-f]*[0-9][0-9a-f]*)\b|-?[0-9]+",
                    re.IGNORECASE)
# What two like boots may print differently, as in a time or an address
VARYING = b"0123456789abcdefABCDEF \t"


def symptom_of(failure: Failure, folder_name: str) -> str:
    """Failures that differ only in their numbers have one symptom."""
    return failure.symptom or NUMBER.sub(
        "N", re.sub(rf"\S*{re.escape(folder_name)}", "", failure.reason))


class Referee:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.promises: Promises | None = None
        if settings.saved and settings.found:
            kind = Keys if has_keys(re.compile(settings.saved)) else Numbers
            self.promises = kind(settings.saved, settings.found)

    def by_output(self, trial: Trial) -> Failure | None:
        if trial.failure:
            return Failure(trial.failure)
        assert trial.last
        if trial.last.failure:
            return Failure(f"the next boot {trial.last.failure}")
        if trial.last.ending is Ending.CUT:
            raise Trouble("the last boot has ended in a power cut that the "
                          "sweep had not planned: remove power-cut= from the "
                          "command")
        if not self.promises:
            return None
        return self.promises.broken(trial.episodes, trial.last)

    def _run_judge(self, folder: Path) -> int | None:
        """Returns its status, or None if it takes too long."""
        with (folder / JUDGE_LOG).open("wb") as log:
            judge = children.start(
                [*shlex.split(self.settings.judge or ""), str(folder)],
                log.fileno())
        watch = Stopwatch()
        try:
            while watch.read() < self.settings.timeout:
                children.check_interruption()
                try:
                    return judge.wait(POLL_SECONDS)
                except subprocess.TimeoutExpired:
                    continue
        finally:
            children.kill(judge)
        return None

    def by_judge(self, trial: Trial, folder: Path) -> Failure | None:
        status = self._run_judge(folder)
        trial.judge_log = (folder / JUDGE_LOG).read_bytes()
        if status == 0:
            return None
        if status is not None and status < 0:
            raise Trouble(f"the judge was killed by signal {-status}")
        how = (f"timed out after {self.settings.timeout:g} s" if status is None
               else f"exited with status {status}")
        if line := last_line(trial.judge_log):
            how += f"; its last line was {quote(line)}"
        return Failure(f"the judge {how}")

    def difference(self, one: Boot, other: Boot) -> str | None:
        """Between two recorded boots that began with the same contents."""
        if one.failure != other.failure:
            return one.failure or "passed"
        if (one.text.translate(None, VARYING)
                != other.text.translate(None, VARYING)):
            return "printed other lines"
        promises = self.promises
        if promises and promises.said(one) != promises.said(other):
            return "saved or found something else"
        if len(one.steps) != len(other.steps):
            return f"made {len(one.steps)} writes, not {len(other.steps)}"
        return None
