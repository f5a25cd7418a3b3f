# SPDX-License-Identifier: GPL-2.0-or-later
"""The course of a sweep, from the command line to the exit status."""

import argparse
import contextlib
import itertools
import os
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from . import PROGRAM, SweepError, cli
from .boot import Interrupted, interrupted
from .course import Course
from .debug import debug
from .folder import load_recipe
from .junit import JUnit
from .machine import Machine
from .report import Tally, print_report, printable
from .sweep import Result

SURVIVED, FAILED, NO_SWEEP, INTERRUPTED = 0, 1, 2, 130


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


def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix=f"{PROGRAM}-")


def _debug(typed: argparse.Namespace) -> int:
    here, folder = Path.cwd(), typed.debug.resolve()
    settings, cut = load_recipe(folder, [])
    with _scratch() as scratch:
        return debug(Machine(settings, Path(scratch)), cut, folder, typed.qemu,
                     here)


def _sweep(typed: argparse.Namespace, tally: Tally,
           listener: Callable[[Result], None] | None) -> int:
    settings, only = typed, None
    with _output_folder(typed.output) as output, _scratch() as scratch:
        here = Path.cwd()
        if typed.repeat:
            settings, only = load_recipe(typed.repeat, typed.qemu)
            settings.repeat = typed.repeat
        course = Course(Machine(settings, Path(scratch)),
                        output if Path.cwd() == here else here / output, tally,
                        listener)
        try:
            if only:
                course.run_seed(only.seed, only)
            else:
                course.run()
        finally:
            os.chdir(here)
            if course.has_begun:
                print_report(settings, tally)
    if tally.failed:
        return FAILED
    if tally.tried and tally.tried == tally.unreached:
        raise SweepError("no cut was reached: make the firmware write the same "
                         "each time, with -icount for example")
    return SURVIVED


def _complain(error: str) -> None:
    print(f"{PROGRAM}: {printable(error)}", file=sys.stderr)


def _describe(error: OSError) -> str:
    place = f"{error.filename}: " if error.filename else ""
    return f"{place}{error.strerror or error}"


def main() -> None:
    settings = cli.parse(sys.argv[1:])
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: interrupted.set())
    tally, error = Tally(), None
    junit = JUnit(settings.junit) if settings.junit else None
    try:
        status = (_debug(settings) if settings.debug
                  else _sweep(settings, tally, junit.add if junit else None))
    except Interrupted:
        status, error = INTERRUPTED, "interrupted"
    except SweepError as cause:
        status, error = NO_SWEEP, str(cause)
    except OSError as cause:
        status, error = NO_SWEEP, _describe(cause)
    if error:
        _complain(error)
    if junit:
        try:
            junit.write(tally, error)
        except OSError as cause:
            status = NO_SWEEP
            _complain(_describe(cause))
    sys.exit(status)
