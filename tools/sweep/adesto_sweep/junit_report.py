# SPDX-License-Identifier: GPL-2.0-or-later
"""--junit: a case for each cut."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from . import PROGRAM
from .findings import Grouper, Tally
from .model import Outcome, Verdict
from .summary import details
from .words import printable


def _case(name: str, seconds: float = 0) -> Element:
    return Element("testcase", name=printable(name), classname=PROGRAM,
                   time=f"{seconds:.3f}")


def _case_of(outcome: Outcome, grouper: Grouper) -> Element:
    case = _case(str(outcome.cut), outcome.seconds)
    if outcome.verdict is Verdict.FAILED:
        SubElement(case, "failure", message=printable(outcome.reason)
                   ).text = printable(details(outcome, grouper))
        if outcome.folder:
            SubElement(case, "system-out").text = printable(outcome.log)
    elif not outcome.reached:
        SubElement(case, "skipped", message="not reached")
    elif outcome.verdict is Verdict.NOT_JUDGED:
        SubElement(case, "error", message=printable(outcome.reason))
    return case


def _text(case: Element) -> str:
    indent(case, level=2)
    return f"    {tostring(case, 'unicode')}\n"


def report(tally: Tally) -> Iterator[str]:
    """A sweep that could not be finished shows as a case with an error."""
    result, counts = tally.result, tally.counts
    errors = counts[Verdict.NOT_JUDGED] - result.unreached + bool(result.error)
    yield ("<?xml version='1.0' encoding='utf-8'?>\n<testsuites>\n"
           f'  <testsuite name="{PROGRAM}" '
           f'tests="{counts.total() + bool(result.error)}" '
           f'failures="{counts[Verdict.FAILED]}" errors="{errors}" '
           f'skipped="{result.unreached}" time="{tally.seconds:.3f}">\n')
    for outcome in result.outcomes:
        yield _text(_case_of(outcome, tally.grouper))
    if result.error:
        case = _case("sweep")
        SubElement(case, "error", message=printable(result.error))
        yield _text(case)
    yield "  </testsuite>\n</testsuites>\n"
