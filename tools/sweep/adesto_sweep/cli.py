# SPDX-License-Identifier: GPL-2.0-or-later
"""The sweep's own command line."""

import argparse
import functools
import itertools
import os
import re
import shlex
from collections.abc import Sequence
from pathlib import Path

from . import PROGRAM, version
from .settings import Settings, Shard, Span
from .tears import TEARS

DESCRIPTION = """\
Cut the power in each program or erase that your firmware makes in an Adesto
flash or in an STM32's own, and check that it boots again. Give the QEMU command
that runs the firmware. The sweep works on copies, so your images stay as they
are."""

EPILOG = """\
A LIST of numbers looks like 7 or 1-20,35. A REGEX is sought in each line that
QEMU prints. The exit status is 0 if the firmware survives every cut, 1 if it
does not, and 2 if no sweep could be made or a cut could not be judged.

Examples:
  %(prog)s --thorough --until 'tests done' \\
      --saved 'saved ([0-9]+)' --found 'found ([0-9]+)' -- \\
      qemu-system-aarch64-adesto -M ast2500-evb -nographic \\
      -drive if=none,id=img,format=raw,file=fw.img \\
      -device adesto-at45db641e,bus=ssi.0,cs=0,drive=img"""

THOROUGH_RECOVERY_CUTS = 3
MOST_SEEDS = 10_000
# How a report begins, by its suffix
REPORT_STARTS = {".xml": b"<?xml", ".html": b"<!doctype html", ".json": b"{"}


def _count(text: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]*", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from 1 up")
    return int(text)


def _seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+", text) or not float(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a time in seconds")
    return float(text)


def _ranges(text: str, whole: str = "") -> list[range]:
    ranges = []
    for item in text.split(","):
        ends = re.fullmatch(r"([0-9]+)(?:-([0-9]+))?", item)
        if not ends or int(ends[2] or ends[1]) < int(ends[1]):
            raise argparse.ArgumentTypeError(
                f"'{whole or text}' is not a list such as 7 or 1-20,35")
        ranges.append(range(int(ends[1]), int(ends[2] or ends[1]) + 1))
    return ranges


def _spans(text: str) -> tuple[Span, ...]:
    return tuple(Span(flash, _ranges(numbers, text)[0]) for flash, _, numbers
                 in (item.rpartition(":") for item in text.split(",")))


def _seeds(text: str) -> tuple[int, ...]:
    ranges = _ranges(text)
    if sum(each.stop - each.start for each in ranges) > MOST_SEEDS:
        raise argparse.ArgumentTypeError(
            f"'{text}' is more than {MOST_SEEDS} seeds, and each is a sweep")
    return tuple(sorted(set(itertools.chain(*ranges))))


def _shard(text: str) -> Shard:
    parts = re.fullmatch(r"([0-9]+)/([0-9]+)", text)
    if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a shard such as 1/4 to 4/4")
    return Shard(int(parts[1]), int(parts[2]))


def _pattern(text: str) -> str:
    if not text:
        raise argparse.ArgumentTypeError("it is empty")
    try:
        re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a regular expression: {error}") from None
    return text


def _capture(text: str) -> str:
    pattern = re.compile(_pattern(text))
    if "key" in pattern.groupindex and "value" not in pattern.groupindex:
        raise argparse.ArgumentTypeError(
            f"'{text}' has a group named key but none named value: add "
            "(?P<value>...)")
    if "value" in pattern.groupindex and "key" not in pattern.groupindex and (
            pattern.groups > 1):
        raise argparse.ArgumentTypeError(
            f"'{text}' has a group named value but none named key: name the "
            "other (?P<key>...)")
    if not pattern.groups:
        raise argparse.ArgumentTypeError(
            f"'{text}' captures no number: put it in parentheses, as in "
            "'saved ([0-9]+)'")
    return text


def _tears(text: str) -> tuple[str, ...]:
    names = text.split(",")
    for name in names:
        if name not in (*TEARS, "all"):
            raise argparse.ArgumentTypeError(
                f"'{name}' is not a tear: use all, or some of "
                + ",".join(TEARS))
    return tuple(TEARS if "all" in names else dict.fromkeys(names))


def _amount(text: str) -> int:
    return 0 if text == "0" else _count(text)


def _command(text: str) -> str:
    try:
        if shlex.split(text):
            return text
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{error} in: {text}") from None
    raise argparse.ArgumentTypeError("it is empty")


def _report(suffix: str, text: str) -> Path:
    """A slip such as "--junit flash.img" must not cost the user that file."""
    path, start = Path(text), REPORT_STARTS[suffix]
    try:
        if path.is_dir():
            raise argparse.ArgumentTypeError(f"{text} is a folder: name a file")
        if path.is_file() and path.suffix != suffix:
            with path.open("rb") as file:
                if file.read(len(start)).lower() not in (b"", start):
                    raise argparse.ArgumentTypeError(
                        f"{text} exists and is not a report: name another file")
    except OSError as error:
        raise argparse.ArgumentTypeError(f"{text}: {error.strerror}") from None
    return path


def _add_cut_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("which cuts").add_argument
    add("--thorough", action="store_true",
        help="try every tear and three recovery cuts, and let the firmware "
        "run on until each write is about to finish")
    add("--tears", metavar="LIST", type=_tears,
        help="tear each write in each of these ways, such as early,late or "
        f"all; the tears are {', '.join(TEARS)}")
    add("--recovery-cuts", metavar="N", type=_amount,
        help="also cut the first N writes of the boot after each cut, and "
        "then boot a third time")
    add("--bad-writes", action="store_true",
        help="in place of cuts, let each write in turn fail once")
    add("--chip", metavar="ID",
        help="cut only this chip, or with mcu only the MCU's own flash")
    add("--cuts", metavar="LIST", type=_spans,
        help="cut only these writes, which are counted from 1 in each flash, "
        "as in 1-20,mcu:7")
    add("--sample", metavar="N", type=_count,
        help="cut only N writes, spread over the run")
    add("--seeds", metavar="LIST", type=_seeds,
        help="tear each write once for each of these seeds")
    add("--shard", metavar="K/N", type=_shard, default=Shard(1, 1),
        help="split the writes into N shares and take the Kth, for a CI matrix")
    add("--budget", metavar="SECONDS", type=_seconds,
        help="make the most telling cuts first, until the time is up")
    add("--list", action="store_true", dest="list_only",
        help="list the writes by call site, and what the sweep would cost; "
        "cut nothing")


def _add_verdict_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how a boot is judged")
    add = group.add_argument
    add("--status", metavar="N", type=int, default=0,
        help="the exit status of a good boot (default: 0)")
    add("--until", metavar="REGEX", type=_pattern,
        help="end a boot as good at this line, for firmware that never exits")
    add("--pass", metavar="REGEX", type=_pattern, dest="check_until",
        help="like --until, but only for the boot after the cut")
    add("--fail", metavar="REGEX", type=_pattern,
        help="fail any boot that prints this line")
    add("--check-fail", metavar="REGEX", type=_pattern,
        help="like --fail, but only for the boot after the cut")
    add("--saved", metavar="REGEX", type=_capture,
        help="the line that the firmware prints after each save, with the "
        "save's number in parentheses, or with groups named key and value")
    add("--found", metavar="REGEX", type=_capture,
        help="the line that tells which save a boot has found; after a cut, "
        "that must be the last save or one that was under way")
    add("--timeout", metavar="SECONDS", type=_seconds, default=60,
        help="a boot that takes longer fails (default: 60)")
    add("--judge", metavar="COMMAND", type=_command,
        help="run this command on the folder with each cut's logs and images, "
        "and fail the cut if it fails")
    add = group.add_mutually_exclusive_group().add_argument
    add("--check-args", metavar="ARGUMENTS", type=_command,
        help="further QEMU arguments for the boot after the cut")
    add("--check", metavar="COMMAND", type=_command,
        help="another QEMU command for the boot after the cut")


def _add_run_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("running and reporting").add_argument
    add("-j", "--jobs", metavar="N", type=_count,
        default=len(os.sched_getaffinity(0)),
        help="run N boots at a time (default: one for each CPU)")
    add("-o", "--output", metavar="FOLDER", type=Path,
        help="a new folder for failed cuts (default: sweep-1, sweep-2, ...)")
    add("--elf", metavar="FILE", type=Path, action="append",
        help="take the names of functions from this file too; may be repeated")
    for option, suffix, text in (
            ("--junit", ".xml", "a JUnit report"),
            ("--html", ".html", "the whole result as one web page"),
            ("--json", ".json", "the whole result for programs")):
        add(option, metavar="FILE", type=functools.partial(_report, suffix),
            help=f"write {text}")
    add("--fail-fast", action="store_true", help="stop at the first failure")
    add("--plain", action="store_true",
        help="run the firmware anew for each cut, instead of working the cuts "
        "out from one recorded run")
    add("-v", "--verbose", action="store_true",
        help="show the commands and the output of each cut")
    add("--version", action="version", version=f"{PROGRAM} {version()}")


def _add_folder_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a failed cut's folder")
    add = group.add_mutually_exclusive_group().add_argument
    add("--repeat", metavar="FOLDER", type=Path,
        help="try this folder's cut again; further arguments go to QEMU")
    add("--debug", metavar="FOLDER", type=Path,
        help="stop in gdb at the start of the boot that failed; further "
        "arguments go to gdb")
    add("--unpack", metavar="FOLDER", type=Path,
        help="write out this folder's packed images")


def _conflict(settings: Settings) -> str | None:
    if not (settings.qemu or settings.repeat or settings.debug
            or settings.unpack):
        return ("give the QEMU command that runs your firmware; --help has an "
                "example")
    if bool(settings.saved) != bool(settings.found):
        return "--saved and --found are compared, so give both"
    if len({"key" in re.compile(each or "").groupindex
            for each in (settings.saved, settings.found)}) > 1:
        return ("--saved and --found are compared, so give groups named key "
                "and value to both or to neither")
    if settings.bad_writes and (settings.thorough or settings.tears
                                or settings.recovery_cuts):
        return ("--bad-writes cuts no power, so it takes no --thorough, "
                "--tears or --recovery-cuts: make two sweeps")
    if settings.list_only and (settings.junit or settings.html
                               or settings.json):
        return "--list cuts nothing, so it writes no --junit, --html or --json"
    return None


def parse(words: Sequence[str]) -> Settings:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, usage="%(prog)s [OPTION...] [--] QEMU [ARGUMENT...]",
        description=DESCRIPTION, epilog=EPILOG, allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    _add_cut_options(parser)
    _add_verdict_options(parser)
    _add_run_options(parser)
    _add_folder_options(parser)
    parser.add_argument("qemu", nargs=argparse.REMAINDER,
                        help=argparse.SUPPRESS)
    typed = parser.parse_args(words)
    typed.qemu = tuple(typed.qemu[typed.qemu[:1] == ["--"]:])
    typed.elf = tuple(typed.elf or ())
    if typed.thorough:
        typed.tears = typed.tears or TEARS
        if typed.recovery_cuts is None:
            typed.recovery_cuts = THOROUGH_RECOVERY_CUTS
    settings = Settings(**{name: value for name, value in vars(typed).items()
                           if value is not None})
    if conflict := _conflict(settings):
        parser.error(conflict)
    return settings
