# SPDX-License-Identifier: GPL-2.0-or-later
"""The course of a sweep, from the command line to the exit status."""

import argparse
import contextlib
import itertools
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from . import PROGRAM, SweepError, cli
from .boot import Interrupted, interrupted
from .plan import Cut, choose
from .report import Progress, plural, print_report, printable, write_junit
from .sweep import Result, Sweep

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
    try:
        yield folder
    finally:
        if not existed and not any(folder.iterdir()):
            folder.rmdir()


def _plan(sweep: Sweep, settings: argparse.Namespace) -> list[Cut]:
    cuts = []
    for seed in settings.seeds or [None]:
        print(f"Booting twice with {Cut(0, seed)}", flush=True)
        try:
            count = sweep.count_cut_points(seed)
        except Interrupted:
            shutil.rmtree(sweep.folder(Cut(0, seed)))
            raise
        numbers = choose(count, settings.cuts, settings.sample, settings.shard)
        print(f"{sweep.chip} has {plural(count, 'cut point')}; trying "
              f"{'all' if len(numbers) == count else len(numbers)}", flush=True)
        cuts += [Cut(number, seed) for number in numbers]
    return cuts


def _try_all(sweep: Sweep, cuts: Sequence[Cut], results: list[Result]) -> None:
    """Add to results as they come, so that an early end loses none."""
    progress = Progress(len(cuts))
    pool = ThreadPoolExecutor(sweep.settings.jobs)
    trials = [pool.submit(sweep.try_cut, cut) for cut in cuts]
    try:
        progress.show(results)
        for trial in as_completed(trials):
            results.append(trial.result())
            if sweep.settings.verbose:
                progress.clear()
                print(f"\n== {results[-1].cut}\n{printable(results[-1].log)}",
                      flush=True)
            progress.show(results)
    finally:
        interrupted.set()
        pool.shutdown(cancel_futures=True)
        results[:] = [trial.result() for trial in trials
                      if not trial.cancelled() and not trial.exception()]
        progress.clear()
        print_report(results, len(cuts))


def _sweep(settings: argparse.Namespace, results: list[Result]) -> int:
    with (_output_folder(settings.output) as output,
          tempfile.TemporaryDirectory(prefix=f"{PROGRAM}-") as scratch):
        sweep = Sweep(settings, output, Path(scratch))
        _try_all(sweep, _plan(sweep, settings), results)
    if any(result.failure for result in results):
        return FAILED
    if results and not any(result.torn for result in results):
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
    results: list[Result] = []
    error = None
    try:
        status = _sweep(settings, results)
    except Interrupted:
        status, error = INTERRUPTED, "interrupted"
    except SweepError as cause:
        status, error = NO_SWEEP, str(cause)
    except OSError as cause:
        status, error = NO_SWEEP, _describe(cause)
    if error:
        _complain(error)
    if settings.junit:
        try:
            write_junit(settings.junit, results, error)
        except OSError as cause:
            status = NO_SWEEP
            _complain(_describe(cause))
    sys.exit(status)
