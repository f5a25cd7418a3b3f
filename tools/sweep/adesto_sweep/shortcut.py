# SPDX-License-Identifier: GPL-2.0-or-later
"""A cut made cheaply: its files and its log are derived from one record."""

import filecmp
import os
import shutil
import tempfile
import threading
import weakref
from collections import OrderedDict
from dataclasses import dataclass, field, replace
from pathlib import Path

from .boot import heading
from .derive import NOT_BEGUN, Deriver, Moment, State
from .machine import Machine, Run, Start
from .marks import Marks
from .names import CHECK_LOG, CUT_LOG
from .plain import Trial, wants_recovery
from .plan import RESTART, Cut, Tear
from .snapshot import Snapshot
from .verdict import Referee

# Cuts that leave the same state are nearly always neighbours.
REMEMBERED_BOOTS = 128


@dataclass(frozen=True)
class Recording:
    """One boot with no cut in it."""

    record: Path
    log: Path
    marks: Marks
    earlier_log: bytes = b""  # of the cut that this boot came after
    earlier: Trial = field(default_factory=Trial)
    owner: object = None  # keeps the two files from being removed


class _Boot:
    """Its files go when nobody refers to it any more."""

    def __init__(self, scratch: Path) -> None:
        folder = Path(tempfile.mkdtemp(dir=scratch))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.log, self.record = folder / "log", folder / "record"
        self.lock = threading.Lock()
        self.run: Run | None = None


def obstacle(machine: Machine) -> str | None:
    """Why the command line rules the shortcut out, if it does."""
    files = {machine.image, machine.nvram}
    if not machine.has_recorder:
        return "this QEMU has no recorder"
    for command in machine.workload, machine.check:
        if others := set(command.images()) - files:
            return f"QEMU may also write {min(others).name}"
        if command.shares_with_host():
            return "the guest shares files or memory with the host"
    return "the chip is not kept in plain files" if None in files else None


class Shortcut:
    def __init__(self, machine: Machine, referee: Referee, deriver: Deriver,
                 workload: Recording) -> None:
        self.machine = machine
        self.referee = referee
        self.deriver = deriver
        self.workload = workload
        self.snapshot: Snapshot | None = None
        self.boots: OrderedDict[object, _Boot] = OrderedDict()
        self.lock = threading.Lock()

    def _write_files(self, moment: Moment, folder: Path) -> State | None:
        assert self.machine.image and self.machine.nvram
        copies = self.machine.images.within(folder)
        folder.mkdir()
        return self.deriver.write_files(moment, copies[self.machine.image],
                                        copies[self.machine.nvram])

    def disagreement(self, folder: Path, own: Path) -> str | None:
        """The whole record must give the files that QEMU left in folder."""
        if not self._write_files(Moment(self.workload.record, 0, Tear()), own):
            return self.deriver.complaint
        for name in self.machine.images.names.values():
            if not filecmp.cmp(folder / name, own / name, shallow=False):
                return f"{name} is not a raw file of the usual size"
        return None

    def _write_log(self, cut: Cut, moment: Moment, source: Recording,
                   folder: Path) -> str | None:
        """As the plain way would have left it. Returns what was torn."""
        machine, marks, number = self.machine, source.marks, moment.number
        boot, whole = cut.last_boot - 1, source.log.stat().st_size
        if cut.recovery == RESTART:
            number, torn, last_line = 0, source.earlier.torn, ""
            end = (marks.starts[len(marks.writes):] or [whole])[0]
        else:
            torn = marks.writes[number - 1].command
            end = (marks.ends.get(number, whole) if machine.cuts_at_end
                   else marks.starts[number - 1])
            last_line = (f"{machine.program}: info: {machine.chip}: "
                         f"power cut {number} tore {torn}")
        with source.log.open("rb") as log:
            output = log.read(end).partition(b"\n")[2]
        (folder / CUT_LOG).write_bytes(
            source.earlier_log
            + heading(machine.words(Start(cut, boot, number), folder, folder))
            + output + os.fsencode(f"{last_line}\n"))
        return torn

    def _run(self, cut: Cut, folder: Path, boot: _Boot) -> Run:
        start = Start(cut, cut.last_boot)
        if wants_recovery(self.machine, cut):
            start = replace(start, traced=True, recorder={"file": boot.record})
        if self.snapshot:
            run = self.snapshot.resume(start, folder, boot.log)
            if not run.outcome.failure:
                return run
        return self.machine.run_on_copies(start, folder, boot.log)

    def _boot_once(self, cut: Cut, state: State, folder: Path) -> _Boot:
        draw = state.has_weak_bits and cut.tear_in_boot(cut.last_boot).draw
        key = state.digest, draw, wants_recovery(self.machine, cut)
        with self.lock:
            boot = self.boots.pop(key, None) or _Boot(self.machine.scratch)
            self.boots[key] = boot
            if len(self.boots) > REMEMBERED_BOOTS:
                self.boots.popitem(last=False)
        with boot.lock:
            boot.run = boot.run or self._run(cut, folder, boot)
        return boot

    def try_cut(self, cut: Cut, source: Recording,
                folder: Path) -> tuple[Trial, Recording] | None:
        """Also returns the next boot, or None if the record cannot tell."""
        if cut.recovery == RESTART:
            moment = Moment(source.record, len(source.marks.writes) + 1,
                            NOT_BEGUN)
        else:
            moment = Moment(source.record, cut.recovery or cut.number,
                            cut.tear_in_boot(cut.last_boot - 1))
        state = self._write_files(moment, folder)
        if not state:
            return None
        torn = self._write_log(cut, moment, source, folder)
        boot = self._boot_once(cut, state, folder)
        assert boot.run
        shutil.copyfile(boot.log, folder / CHECK_LOG)
        trial = Trial(torn, self.referee.failure(folder, boot.run.outcome),
                      boot.run.outcome.cut_points,
                      source.earlier.moments
                      + [moment] * (cut.recovery != RESTART))
        return trial, Recording(boot.record, boot.log, boot.run.marks,
                                (folder / CUT_LOG).read_bytes(), trial, boot)
