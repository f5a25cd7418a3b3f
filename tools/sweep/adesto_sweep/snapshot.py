# SPDX-License-Identifier: GPL-2.0-or-later
"""The boot after a cut is the same each time until it first uses the array.

So it is saved just before that, and resumed with each cut's files.
"""

import json
import math
import re
import socket
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .boot import Outcome, guest_text
from .machine import Machine, Run, Start
from .options import escape

# Loading a snapshot takes time too.
WORTHWHILE_SECONDS = 0.4
PATIENCE = 10
POLL_SECONDS = 0.01
# Resuming shifts the clock a little, and JFFS2 picks its blocks by the clock.
SPREAD_OF_WRITES = 0.25
TIMESTAMP = re.compile(r"\s*\d+\.\d+")


def _save(monitor: Path, file: Path, timeout: float) -> None:
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(timeout)
        connection.connect(str(monitor))
        stream = connection.makefile("rwb")

        def execute(command: str, **arguments: object) -> Any:
            stream.write(json.dumps({"execute": command,
                                     "arguments": arguments}).encode())
            stream.flush()
            for reply in map(json.loads, stream):
                if "return" in reply:
                    return reply["return"]
                if "error" in reply:
                    break
            raise OSError(f"QEMU has refused {command}")

        execute("qmp_capabilities")
        execute("migrate", uri=f"file:{file}")
        while (status := execute("query-migrate")["status"]) != "completed":
            if status in ("failed", "cancelled"):
                raise OSError("QEMU cannot save this machine")
            time.sleep(POLL_SECONDS)


@dataclass(frozen=True)
class Snapshot:
    machine: Machine
    file: Path
    output: bytes  # what the boot had printed by then

    def resume(self, start: Start, images: Path, log: Path) -> Run:
        start = replace(start, recorder={**start.recorder, "resume": "on"},
                        arguments=["-incoming", f"file:{self.file}"])
        return self.machine.run_on_copies(start, images, log,
                                          earlier=self.output)


def _take(machine: Machine, start: Start, selection: int, images: Path,
          own: Path) -> Snapshot | None:
    monitor, file, log = own / "qmp", own / "snapshot", own / "snapshot.log"
    start = replace(start, recorder={"pause-at": selection}, arguments=[
        "-qmp", f"unix:{escape(monitor)},server=on,wait=off",
        # Without the run state in it, the snapshot resumes by itself.
        "-global", "migration.store-global-state=off"])
    try:
        run = machine.run_on_copies(
            start, images, log, when_paused=lambda: _save(
                monitor, file, machine.settings.timeout))
    except OSError:
        return None
    if not run.outcome.paused or run.outcome.first_use:
        return None
    return Snapshot(machine, file, log.read_bytes().partition(b"\n")[2])


def take_snapshot(machine: Machine, start: Start, images: Path, log: Path,
                  outcome: Outcome, own: Path) -> Snapshot | None:
    """Given a boot from the images, find a snapshot that boots just like it.

    Not every device of QEMU's saves its state, and only trying it will tell.
    """
    if outcome.seconds_to_first_use < WORTHWHILE_SECONDS:
        return None
    # A machine that has lost some of its state usually hangs.
    start = replace(start, timeout=PATIENCE * outcome.seconds + PATIENCE)
    # Some controllers send a whole command before the CPU can be stopped.
    for selection in filter(None, (outcome.first_use, outcome.first_use - 1)):
        if snapshot := _take(machine, start, selection, images, own):
            break
    else:
        return None
    resumed = snapshot.resume(start, images, own / "resumed.log").outcome
    texts = {TIMESTAMP.sub("", guest_text(each, machine.chip))
             for each in (log, own / "resumed.log")}
    alike = not resumed.failure and len(texts) == 1 and math.isclose(
        resumed.cut_points, outcome.cut_points, rel_tol=SPREAD_OF_WRITES)
    return snapshot if alike else None
