# SPDX-License-Identifier: GPL-2.0-or-later
"""The course of a sweep, from the command line to the exit status."""

import contextlib
import itertools
import os
import signal
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from . import PROGRAM, SweepError, children, cli, describe, recipe
from .children import Interrupted
from .course import Course
from .ledger import Ledger
from .machine import Machine
from .model import Result, Verdict
from .reports import Reports
from .settings import Settings
from .words import plural, printable

SURVIVED, FAILED, NO_VERDICT, INTERRUPTED = 0, 1, 2, 130


def _new_folder() -> Path:
    for number in itertools.count(1):
        folder = Path(f"sweep-{number}")
        with contextlib.suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


@contextlib.contextmanager
def _output_folder(named: Path | None) -> Iterator[Path]:
    """It never replaces an earlier sweep's, and stays only if it is used."""
    existed = named is not None and named.exists()
    folder = named or _new_folder()
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        raise SweepError(f"{folder} is not empty: remove it, or name another "
                         "folder with --output")
    place = folder.absolute()
    try:
        yield folder
    finally:
        if not existed and not any(place.iterdir()):
            place.rmdir()


class _Run:
    """It keeps what there is to tell, however the sweep ends."""

    def __init__(self, settings: Settings, reports: Reports) -> None:
        self.settings = settings
        self.reports = reports
        self.started = time.monotonic()
        self.ledger = Ledger()
        self.course: Course | None = None

    def _sweep(self, output: Path, scratch: Path) -> None:
        typed, here, only = self.settings, Path.cwd(), None
        if typed.repeat:
            kept = recipe.load(typed.repeat)
            only = kept.cut
            self.settings = self.reports.settings = replace(
                kept.enter(typed.qemu), repeat=typed.repeat)
        machine = Machine(self.settings, scratch)
        self.reports.use_files(machine.files)
        self.course = Course(machine,
                             output if Path.cwd() == here else here / output,
                             self.reports, self.ledger, self.started)
        if only:
            self.course.run_seed(only.seed, only=only)
        else:
            self.course.run()

    def status(self) -> int:
        with (_output_folder(self.settings.output) as output,
              children.scratch_folder() as scratch,
              contextlib.chdir(os.curdir)):
            self._sweep(output, scratch)
        totals = self.ledger.totals
        if totals.counts[Verdict.FAILED]:
            return FAILED
        if troubled := totals.counts[Verdict.NOT_JUDGED] - totals.unreached:
            raise SweepError(f"{plural(troubled, 'cut')} could not be judged")
        if totals.unreached:
            raise SweepError(f"{plural(totals.unreached, 'cut')} could not be "
                             "reached: make the firmware write the same each "
                             "time, with -icount for example")
        return SURVIVED

    def result(self, status: int, error: str | None) -> Result:
        totals, course = self.ledger.totals, self.course
        writes = course.writes if course else ()
        return Result(
            self.settings, writes, self.ledger, totals.counts, totals.unreached,
            totals.untried, max(0, len(writes) - len(totals.cut_points)),
            totals.spot_checks, course.notes if course else (),
            time.monotonic() - self.started, error, status)


def _sweep(settings: Settings) -> int:
    with Reports(settings) as reports:
        run, error = _Run(settings, reports), None
        try:
            status = run.status()
        except Interrupted:
            status, error = INTERRUPTED, "interrupted"
        except (SweepError, OSError) as cause:
            status, error = NO_VERDICT, describe(cause)
        try:
            reports.finish(run.result(status, error))
        finally:
            if error:
                _complain(error)
    return status


def _debug(settings: Settings) -> int:
    from .debug import debug

    assert settings.debug
    with children.scratch_folder() as scratch:
        return debug(recipe.load(settings.debug), settings.qemu, scratch)


def _unpack(settings: Settings) -> int:
    assert settings.unpack
    for image in recipe.load(settings.unpack).unpack(settings.unpack):
        print(printable(str(image)))
    return 0


def _complain(error: str) -> None:
    print(f"{PROGRAM}: {printable(error)}", file=sys.stderr)


def main() -> None:
    settings = cli.parse(sys.argv[1:])
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: children.interrupted.set())
    action = (_debug if settings.debug else _unpack if settings.unpack
              else _sweep)
    try:
        sys.exit(action(settings))
    except (SweepError, OSError) as cause:
        _complain(describe(cause))
    except Exception:
        # Python's own status would be that of a cut that has failed.
        sys.excepthook(*sys.exc_info())
    sys.exit(NO_VERDICT)
