# SPDX-License-Identifier: GPL-2.0-or-later
"""--html: one page. All but its picture can be read without its script."""

import base64
import html
import json
import shlex
import zlib
from collections import Counter
from collections.abc import Iterator

from . import PROGRAM, backtrace, packed, summary, version
from .catalogue import Catalogue
from .findings import Finding, Origin, Tally, tear_of
from .model import Outcome, Verdict
from .words import clock, plural, printable

BATCH = 200
SHOWN_FINDINGS = 500
# In the order of VERDICTS in page.js
STYLES = {Verdict.FAILED: "failed", Verdict.NOT_JUDGED: "unjudged",
          Verdict.SURVIVED: "survived"}
RANKS = {verdict: rank for rank, verdict in enumerate(STYLES)}

HEAD = """\
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; \
style-src 'unsafe-inline'; script-src 'unsafe-inline'">
"""


def _text(value: object) -> str:
    return html.escape(printable(str(value)))


def _data(value: object) -> str:
    """No text can end the script element that holds this."""
    return json.dumps(value, separators=(",", ":")).replace("<", r"\u003c")


def _asset(name: str) -> str:
    return packed(name).decode()


def _shares(counts: Counter[Verdict], untried: int = 0) -> str:
    parts = [*((style, counts[verdict]) for verdict, style in STYLES.items()),
             ("untried", untried)]
    return '<div class="shares">{}</div>'.format("".join(
        f'<i class="{style}" style="flex:{count}"></i>'
        for style, count in parts if count))


def _headline(tally: Tally) -> tuple[str, str]:
    result = tally.result
    if tally.findings:
        return "bad", plural(len(tally.findings), "finding")
    if result.error or result.status or not tally.counts:
        return "bad", "No verdict"
    return "good", "Every cut that was tried is survived"


def _header(tally: Tally) -> str:
    result, (style, headline) = tally.result, _headline(tally)
    error = f'<p class="bad">{_text(result.error)}</p>' if result.error else ""
    return (f"<title>{headline}: {PROGRAM}</title>"
            f"<style>{_asset('page.css')}</style>"
            f'<header><p class="soft">{PROGRAM} {_text(version())} &middot; '
            f"{plural(len(result.writes), 'write')} &middot; "
            f"{clock(result.seconds)}</p>"
            f'<h1 class="{style}">{headline}</h1>{error}'
            f"<p>{summary.counts(result)}</p>"
            f"{_shares(tally.counts, result.untried)}"
            f'<p class="soft">{_text(" ".join(summary.advice(tally)))}</p>'
            "</header>")


def _trace(origin: Origin) -> str:
    rows = "".join(
        f'<tr class="{"author" * (level == origin.author)}">'
        f"<td>{_text(backtrace.function(frame))}"
        f'<td title="{_text(backtrace.place(frame))}">'
        f"{_text(backtrace.place(frame, short=True))}"
        for level, frame in enumerate(origin.site.frames))
    if origin.site.guesses:
        rows += f"<tr><td>perhaps from<td>{backtrace.guesses(origin.site)}"
    return f'<table class="trace">{rows or "<tr><td>Not known"}</table>'


def _finding(finding: Finding, tally: Tally) -> str:
    example = finding.example
    origin = tally.grouper.origin(example.torn, whole=True)
    tears = ", ".join(
        f'<span class="unbroken">{tear} ({finding.tears[tear]})</span>'
        for tear in tally.tears if tear in finding.tears)
    return (
        f'<details class="card finding" id="finding-{finding.number}"'
        f"{' open' * (finding is tally.findings[0])}><summary>"
        f'<span class="number failed">{finding.number}</span>'
        f"<div><h3><code>{_text(origin.name)}</code>"
        f'<code class="soft">{_text(origin.chain)}</code></h3>'
        f"{_text(example.reason)}</div>"
        f'<span class="soft">{plural(finding.count, "cut")}</span></summary>'
        f'<div class="halves"><div><h4>Backtrace</h4>{_trace(origin)}</div>'
        f'<div><h4>For example</h4><a href="#picture" '
        f'data-cut="{_text(example.cut)}">{_text(example.cut)}</a> '
        f"{_text(example.torn and f'in {summary.during(example)}' or '')}"
        f"<p>{summary.UNSTEADY * (not example.repeats)}</p>"
        f"<h4>Tears</h4>{tears}<h4>To repeat it</h4>"
        '<pre class="command">'
        f"{_text(summary.repeat_command(example, tally.result.settings))}"
        "</pre></div></div></details>\n")


def _findings(tally: Tally) -> Iterator[str]:
    for finding in tally.findings[:SHOWN_FINDINGS]:
        yield _finding(finding, tally)
    if more := len(tally.findings[SHOWN_FINDINGS:]):
        yield f"<p>The picture has {plural(more, 'further finding')}.</p>"


def _tables(tally: Tally) -> Iterator[str]:
    yield ('<div class="halves"><div><h2>By tear</h2><div class="card">'
           '<table class="tears"><tr><th>Tear<th>Failed<th>Tried<th>')
    for tear, counts in tally.tears.items():
        yield (f"<tr><td>{tear}<td>{counts[Verdict.FAILED]}"
               f"<td>{counts.total()}<td>{_shares(counts)}")
    yield "</table></div></div>"
    if tally.findings:
        yield ('<div><h2>By call site</h2><div class="card">'
               '<table class="tears"><tr><th>Call site<th>Failed<th>Findings')
        for name, findings in tally.by_author.items():
            yield (f"<tr><td><code>{_text(name)}</code>"
                   f"<td>{sum(each.count for each in findings)}<td>"
                   + " ".join(f'<a href="#finding-{each.number}">'
                              f"{each.number}</a>" for each in findings
                              if each.number <= SHOWN_FINDINGS))
        yield "</table></div></div>"
    yield ('</div><h2>The run</h2><div class="card"><pre class="command">'
           f"{_text(shlex.join(tally.result.settings.qemu))}</pre>")
    yield from (f"<p>{_text(note)}</p>" for note in tally.result.notes)
    yield "</div>"


def _detail(outcome: Outcome, tally: Tally,
            catalogue: Catalogue) -> dict[str, object]:
    texts = {"during": summary.during(outcome), "torn": outcome.torn_bytes,
             "reason": outcome.reason, "output": summary.output(outcome),
             "repeat": summary.repeat_command(outcome, tally.result.settings)}
    detail: dict[str, object] = {name: printable(text)
                                 for name, text in texts.items() if text}
    if outcome.verdict is Verdict.FAILED:
        detail["site"] = catalogue.site(outcome.torn)
    return detail


def _packed(details: list[dict[str, object]]) -> str:
    text = json.dumps(details).encode()
    return base64.b64encode(zlib.compress(text)).decode()


def _picture_data(tally: Tally, catalogue: Catalogue) -> Iterator[str]:
    batches: list[str] = []
    details: list[dict[str, object]] = []
    comma = ""
    yield '<script type="application/json" id="data">{"cuts":['
    for outcome in tally.result.outcomes:
        if (write := catalogue.write(outcome)) is None:
            continue
        cut = [write, tear_of(outcome.cut, tally.result.settings),
               RANKS[outcome.verdict], str(outcome.cut)]
        if outcome.verdict is not Verdict.SURVIVED:
            cut += [outcome.verdict is Verdict.FAILED
                    and tally.grouper.number(outcome),
                    len(batches) * BATCH + len(details)]
            details.append(_detail(outcome, tally, catalogue))
        if len(details) == BATCH:
            batches.append(_packed(details))
            details.clear()
        yield comma + _data(cut)
        comma = ","
    yield "]," + _data({
        "tears": list(tally.tears), "batch": BATCH,
        "batches": [*batches, _packed(details)],
        "writes": [{"name": name, "description": write.text,
                    "erases": write.erases, "site": catalogue.site(write)}
                   for name, write in catalogue.writes],
    }).removeprefix("{") + "</script>"


def report(tally: Tally) -> Iterator[str]:
    yield HEAD + _header(tally)
    yield from _findings(tally)
    has_picture = tally.result.writes and tally.tears
    if has_picture:
        yield _asset("page.html")
    yield from _tables(tally)
    if has_picture:
        catalogue = Catalogue(tally.result, tally.grouper)
        yield from _picture_data(tally, catalogue)
        for origin, number in catalogue.origins.items():
            yield f'<template id="site-{number}">{_trace(origin)}</template>\n'
        yield f"<script>{_asset('page.js')}</script>\n"
