# SPDX-License-Identifier: GPL-2.0-or-later
"""A cut's logs, which are the same however its boots were made."""

import os
import shlex
from pathlib import Path

from .boot import decode
from .machine import Machine
from .names import CHECK_LOG, CUT_LOG
from .trial import Trial

TAIL = 1 << 16


def _logs(machine: Machine, trial: Trial, folder: Path,
          tail: int | None = None) -> dict[str, bytes]:
    def log(number: int, output: bytearray, end: int) -> bytes:
        """Its command stays one line, whatever the words hold."""
        command = shlex.join(machine.words(trial.cut, number, folder, folder))
        return (os.fsencode("$ " + command.replace("\n", "\\n") + "\n")
                + output[max(0, end - tail) if tail else 0:end])

    logs = {CUT_LOG: b""}
    for number, episode in enumerate(trial.episodes, 1):
        line = ""
        if episode.step and not trial.cut.bad_write:
            write = episode.step.write
            line = (f"{machine.workload.name}: info: {write.flash}: "
                    f"power cut {write.number} tore {write.text}")
        logs[CUT_LOG] += (log(number, episode.boot.log, episode.end.log)
                          + os.fsencode(f"{line}\n"))
    if trial.last:
        logs[CHECK_LOG] = log(trial.cut.last_boot, trial.last.log,
                              len(trial.last.log))
    return logs


def write_logs(machine: Machine, trial: Trial, folder: Path) -> None:
    for name, text in _logs(machine, trial, folder).items():
        (folder / name).write_bytes(text)


def log_tails(machine: Machine, trial: Trial, folder: Path) -> str:
    texts = [*_logs(machine, trial, folder, TAIL).values(),
             trial.judge_log[-TAIL:]]
    return "\n".join(decode(text).rstrip() for text in texts if text)
