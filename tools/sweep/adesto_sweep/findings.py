# SPDX-License-Identifier: GPL-2.0-or-later
"""Failures grouped by call site and symptom, and the counts of a sweep."""

import functools
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

from .backtrace import Authors
from .model import Cut, Outcome, Result, Verdict, Write
from .settings import Settings
from .sites import Site, Sites
from .tears import TEARS

NAMED_CUTS = 50  # of those that were not reached, or not judged
BAD_WRITE, AS_GIVEN = "bad write", "as given"
ROWS = AS_GIVEN, *TEARS, BAD_WRITE


@dataclass(frozen=True)
class Origin:
    """A write's call site, as the reports show it."""

    site: Site
    author: int  # which of the frames
    name: str  # such as "format_sector (kvdb.c:776)"
    chain: str  # such as " < collect:1136"

    def __str__(self) -> str:
        return self.name + self.chain


class Grouper:
    """A finding keeps the number that it was given as it appeared."""

    def __init__(self, sites: Sites) -> None:
        self.sites = sites
        self.writes: Sequence[Write] = ()
        self.numbers: dict[Hashable, int] = {}
        self._origin = functools.lru_cache(1024)(self._find_origin)

    @functools.cached_property
    def authors(self) -> Authors:
        return Authors((write.name, self.sites.of(write.cpu).frames)
                       for write in self.writes)

    def _find_origin(self, kind: str, cpu: bytes, whole: bool) -> Origin:
        site = self.sites.of(cpu)
        return Origin(self.sites.of(cpu, whole=True) if whole else site,
                      self.authors.level(kind, site.frames),
                      self.authors.name(kind, site.frames),
                      self.authors.chain(kind, site.frames))

    def origin(self, write: Write | None, *, whole: bool = False) -> Origin:
        kind, cpu = (write.name, write.cpu) if write else ("", b"")
        return self._origin(kind, cpu, whole)

    def key(self, failure: Outcome) -> Hashable:
        if not (write := failure.torn):
            return failure.symptom
        return (self.sites.of(write.cpu).frames, write.flash, write.erases,
                failure.symptom)

    def number(self, failure: Outcome) -> int:
        return self.numbers.setdefault(self.key(failure), len(self.numbers) + 1)


@dataclass
class Finding:
    number: int
    example: Outcome
    count: int = 0
    tears: Counter[str] = field(default_factory=Counter)
    kept: list[Outcome] = field(default_factory=list)  # those with a folder

    def add(self, failure: Outcome, tear: str) -> None:
        def worth(each: Outcome) -> tuple[bool, bool]:
            return bool(each.folder), each.repeats

        self.count += 1
        self.tears[tear] += 1
        self.example = max(self.example, failure, key=worth)
        if failure.folder:
            self.kept.append(replace(failure, log="", torn_bytes=""))


def tear_of(cut: Cut, settings: Settings) -> str:
    if cut.bad_write:
        return BAD_WRITE
    if cut.tear.name:
        return cut.tear.name
    return AS_GIVEN if any("tear" in word for word in settings.qemu) else "half"


class Tally:
    def __init__(self, result: Result, grouper: Grouper) -> None:
        self.result = result
        self.grouper = grouper
        self.unreached: list[Outcome] = []
        self.unjudged: list[Outcome] = []
        self.seconds = 0.0
        findings: dict[int, Finding] = {}
        tears: defaultdict[str, Counter[Verdict]] = defaultdict(Counter)
        for outcome in result.outcomes:
            tear = tear_of(outcome.cut, result.settings)
            tears[tear][outcome.verdict] += 1
            self.seconds += outcome.seconds
            if outcome.verdict is Verdict.FAILED:
                number = grouper.number(outcome)
                findings.setdefault(number, Finding(number, outcome)).add(
                    outcome, tear)
            elif outcome.verdict is Verdict.NOT_JUDGED:
                named = self.unjudged if outcome.reached else self.unreached
                if len(named) < NAMED_CUTS:
                    named.append(outcome)
        self.findings = [findings[number] for number in sorted(findings)]
        self.tears = {tear: tears[tear] for tear in ROWS if tear in tears}
        self.counts = sum(tears.values(), Counter[Verdict]())

    @functools.cached_property
    def by_author(self) -> dict[str, list[Finding]]:
        """One bug may be reached by several ways, and show in several."""
        groups = defaultdict(list)
        for finding in self.findings:
            groups[self.grouper.origin(finding.example.torn).name].append(
                finding)
        return groups
