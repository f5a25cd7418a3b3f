# SPDX-License-Identifier: GPL-2.0-or-later
"""--json: the whole result. docs/reference/json.md has its shape."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator

from . import PROGRAM, summary, version
from .catalogue import Catalogue
from .findings import Finding, Origin, Tally, tear_of
from .gdb import Frame
from .model import Outcome, Verdict, Write

VERSION = 1  # to be raised when a key goes, or changes its meaning

Object = dict[str, object]


def _counts(counts: Counter[Verdict]) -> Object:
    return {verdict.name.lower(): counts[verdict] for verdict in Verdict}


def _frame(frame: Frame) -> Object:
    return {"address": frame.address, "function": frame.function,
            "file": frame.file, "line": frame.line}


def _site(origin: Origin) -> Object:
    frames = origin.site.frames
    return {"author": _frame(frames[origin.author]) if frames else None,
            "backtrace": list(map(_frame, frames)),
            "possible_callers": origin.site.guesses}


def _write(name: str, write: Write, catalogue: Catalogue) -> Object:
    return {"name": name, "flash": write.flash, "number": write.number,
            "kind": write.name, "description": write.text,
            "address": write.address, "size": write.size,
            "site": catalogue.site(write)}


def _cut(outcome: Outcome, tally: Tally, catalogue: Catalogue) -> Object:
    settings = tally.result.settings
    cut: Object = {
        "name": str(outcome.cut), "verdict": outcome.verdict.name.lower(),
        "write": catalogue.write(outcome), "seed": outcome.cut.seed,
        "tear": tear_of(outcome.cut, settings),
        "seconds": round(outcome.seconds, 4)}
    if outcome.verdict is not Verdict.SURVIVED:
        cut["reason"] = outcome.reason
    if outcome.verdict is Verdict.FAILED:
        cut |= {"finding": tally.grouper.number(outcome),
                "site": catalogue.site(outcome.torn),
                "folder": outcome.folder and str(outcome.folder),
                "repeat": summary.repeat_command(outcome, settings),
                "repeats": outcome.repeats, "torn_bytes": outcome.torn_bytes,
                "output": summary.output(outcome)}
    return cut


def _finding(finding: Finding, tally: Tally) -> Object:
    example = finding.example
    return {"number": finding.number, "count": finding.count,
            "symptom": example.symptom, "tears": finding.tears,
            "cut": str(example.cut), "reason": example.reason,
            **_site(tally.grouper.origin(example.torn, whole=True))}


def _array(name: str, items: Iterable[Object]) -> Iterator[str]:
    """An item a line, and never all of them in memory."""
    yield f',\n"{name}": ['
    for index, item in enumerate(items):
        yield f"{',' * bool(index)}\n  {json.dumps(item)}"
    yield "\n]"


def report(tally: Tally) -> Iterator[str]:
    result, catalogue = tally.result, Catalogue(tally.result, tally.grouper)
    head: Object = {
        "version": VERSION, "program": f"{PROGRAM} {version()}",
        "qemu": result.settings.qemu, "status": result.status,
        "error": result.error, "seconds": round(result.seconds, 3),
        "counts": _counts(tally.counts) | {"not_tried": result.untried},
        "spot_checks": result.spot_checks,
        "left_untried": summary.left_untried(tally), "notes": result.notes}
    yield "{\n" + ",\n".join(f'"{key}": {json.dumps(value)}'
                             for key, value in head.items())
    yield from _array("tears", ({"tear": tear, **_counts(counts)}
                                for tear, counts in tally.tears.items()))
    yield from _array("findings", (_finding(finding, tally)
                                   for finding in tally.findings))
    # Each of these may add to the next.
    yield from _array("cuts", (_cut(outcome, tally, catalogue)
                               for outcome in result.outcomes))
    yield from _array("writes", (_write(name, write, catalogue)
                                 for name, write in catalogue.writes))
    yield from _array("sites", map(_site, catalogue.origins))
    yield "\n}\n"
