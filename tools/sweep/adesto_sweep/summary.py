# SPDX-License-Identifier: GPL-2.0-or-later
"""What the sweep prints as it ends."""

import os
import shlex
import textwrap
from collections.abc import Iterator
from pathlib import Path

from . import PROGRAM, backtrace
from .findings import NAMED_CUTS, Finding, Grouper, Origin, Tally
from .model import Cut, Outcome, Result, Verdict, numbered
from .names import REPEAT, SCRIPTS
from .settings import REPEATED, Settings
from .tears import TEARS
from .words import plural, table

SHOWN_FINDINGS = 50
OUTPUT_END = 1200  # characters
UNSTEADY = ("It did not repeat, as the firmware ran differently the next time. "
            "-icount may steady it.")


def script(folder: Path, name: str) -> str:
    return shlex.quote(os.path.join(os.curdir, folder, name))


def command_for(cut: Cut, settings: Settings) -> str:
    """A sweep that has this cut, and as few others as its options allow."""
    # A thorough sweep's recovery cuts take turns among all of its tears.
    tears = ",".join(settings.tears) if cut.recovery else cut.tear.name
    options: dict[str, object] = {
        "cuts": cut.number and numbered(cut.flash, cut.number),
        "tears": tears, "thorough": settings.thorough,
        "bad-writes": settings.bad_writes,
        "recovery-cuts": str(cut.recovery or int(cut.recovery is not None))
                         if settings.recovery_cuts else None,
        "seeds": None if cut.seed is None else str(cut.seed),
        **{option: getattr(settings, field)
           for option, field in REPEATED.items()
           if getattr(settings, field) != getattr(Settings, field)}}
    return shlex.join([
        PROGRAM, *(f"--{name}" if value is True else f"--{name}={value}"
                   for name, value in options.items() if value),
        *(f"--elf={path}" for path in settings.elf), "--", *settings.qemu])


def repeat_command(outcome: Outcome, settings: Settings) -> str:
    return (script(outcome.folder, REPEAT) if outcome.folder
            else command_for(outcome.cut, settings))


def output(outcome: Outcome) -> str:
    """Only a few failures have a folder, so only the others need to be short.

    Each boot's output begins with its command.
    """
    if outcome.folder:
        return outcome.log
    return "\n$ ".join(
        boot if len(boot) < 3 * OUTPUT_END
        else f"{boot[:OUTPUT_END]}\n...\n{boot[-OUTPUT_END:]}"
        for boot in outcome.log.split("\n$ "))


def during(outcome: Outcome) -> str:
    return ", then ".join(write.text for write in (
        outcome.write, outcome.recovery_write) if write)


def title(failure: Outcome) -> str:
    return f"FAILED {failure.cut}" + (f" in {during(failure)}"
                                      if failure.torn else "")


def backtrace_lines(origin: Origin) -> list[str]:
    lines = table("<<<", [
        (">" if level == origin.author else " ", backtrace.function(frame),
         backtrace.place(frame))
        for level, frame in enumerate(origin.site.frames)])
    if origin.site.guesses:
        lines += textwrap.wrap(
            f"perhaps called from {backtrace.guesses(origin.site)}", 74,
            initial_indent="   ", subsequent_indent="   ")
    return lines


def details(failure: Outcome, grouper: Grouper, *, whole: bool = False) -> str:
    lines = [title(failure), failure.reason]
    origin = grouper.origin(failure.torn, whole=whole)
    if origin.site.frames:
        lines.append(f"call site: {origin.name}")
        if whole or failure.folder:
            lines += backtrace_lines(origin)
        if failure.recovery_write:
            lines.append("call site of the first cut: "
                         + grouper.origin(failure.write).name)
    if failure.folder:
        lines.append(f"images and logs: {failure.folder}")
        lines += [f"{name}: {script(failure.folder, name)}"
                  for name in SCRIPTS if (failure.folder / name).exists()]
    if not failure.repeats:
        lines.append(UNSTEADY)
    return "\n  ".join(lines)


def _finding(finding: Finding, grouper: Grouper) -> Iterator[str]:
    yield f"\nFinding {finding.number}, in {plural(finding.count, 'cut')}:"
    yield details(finding.example, grouper, whole=True)
    others = [each for each in finding.kept if each.cut != finding.example.cut]
    yield from map(title, others)
    if more := finding.count - 1 - len(others):
        yield f"and {more} more, whose files were not kept"


def _not_judged(tally: Tally) -> Iterator[str]:
    if tally.unreached:
        yield ("\nNot reached, as the firmware wrote less this time: "
               + ", ".join(str(each.cut) for each in tally.unreached)
               + ", ..." * (tally.result.unreached > NAMED_CUTS))
    if tally.unjudged:
        yield ""
        for each in tally.unjudged:
            yield f"NOT JUDGED {each.cut}: {each.reason}"


def _tables(tally: Tally) -> Iterator[str]:
    if len(tally.findings) > 1:
        yield ""
        yield from table("<><", [("Call site", "Failed", "Findings"), *(
            (name, sum(each.count for each in findings),
             textwrap.shorten(", ".join(str(each.number) for each in findings),
                              40, placeholder=" ..."))
            for name, findings in tally.by_author.items())])
    if tally.findings:
        yield ""
        yield from table("<>>", [("Tear", "Failed", "Tried"), *(
            (tear, counts[Verdict.FAILED], counts.total())
            for tear, counts in tally.tears.items())])


def left_untried(tally: Tally) -> list[str]:
    result, settings = tally.result, tally.result.settings
    if settings.repeat:
        return []
    # A plan leaves out a tear that is the same as another for these writes.
    tried = {*tally.tears, *(() if result.untried else settings.tears)}
    tears = [name for name in TEARS if name not in tried]
    cuts = not settings.bad_writes
    return [text for text, is_left in (
        (plural(result.left_out, "cut point"), result.left_out),
        (plural(result.untried, "planned cut"), result.untried),
        ("power cuts", not cuts),
        (f"the tears {', '.join(tears)}" if settings.tears else "other tears",
         cuts and tears),
        ("cuts during recovery", cuts and not settings.recovery_cuts),
        ("cuts at the end of a write", cuts and not settings.thorough),
    ) if is_left]


def advice(tally: Tally) -> list[str]:
    result, settings = tally.result, tally.result.settings
    if settings.repeat:
        return []
    untried = left_untried(tally)
    return [text for text, applies in (
        (f"Left untried: {'; '.join(untried)}.", untried),
        ("No planned cut was left untried.", not untried),
        ("--thorough tries more.",
         not settings.thorough and not settings.bad_writes),
        ("Without --saved and --found, data that rolls back goes unnoticed "
         "unless the firmware notices it.",
         not settings.saved and not settings.judge),
        ("--elf FILE gives names to the addresses.",
         tally.findings and not tally.grouper.sites.elfs),
        (f"Checked again the plain way: {plural(result.spot_checks, 'cut')} "
         "that survived.", result.spot_checks),
    ) if applies]


def counts(result: Result) -> str:
    survived, failed, unjudged = (result.counts.get(verdict, 0)
                                  for verdict in Verdict)
    parts = [f"{survived} survived", f"{failed} failed", *(
        f"{count} {words}" for count, words in (
            (result.unreached, "not reached"),
            (unjudged - result.unreached, "not judged"),
            (result.untried, "not tried")) if count)]
    total = survived + failed + unjudged + result.untried
    noun = "bad write" if result.settings.bad_writes else "cut"
    return f"{plural(total, noun)}: {', '.join(parts)}"


def lines(tally: Tally) -> Iterator[str]:
    for finding in tally.findings[:SHOWN_FINDINGS]:
        yield from _finding(finding, tally.grouper)
    if more := len(tally.findings[SHOWN_FINDINGS:]):
        yield f"\n--html and --json have {plural(more, 'further finding')}."
    yield from _not_judged(tally)
    yield from _tables(tally)
    yield ""
    yield from textwrap.wrap(" ".join(advice(tally)), 79,
                             break_on_hyphens=False)
    yield counts(tally.result)
