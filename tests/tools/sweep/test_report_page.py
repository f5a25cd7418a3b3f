# SPDX-License-Identifier: GPL-2.0-or-later
"""The page of --html, in Chromium."""

from collections import Counter
from pathlib import Path

import pytest
from adesto_sweep.model import Cut, Outcome, Result, Tear, Verdict, Write
from adesto_sweep.reports import Reports
from adesto_sweep.settings import Settings
from adesto_sweep.tears import TEARS

from support import BUILD
from support.browser import browser
from support.sweep import firmware, qemu, sweep

MARKUP = '</script></pre><img src=x onerror="document.title=1"><!-- &amp; \'"'


@pytest.fixture(scope="module")
def chromium():
    with browser() as running:
        yield running


@pytest.fixture
def page(chromium):
    yield chromium
    assert not chromium.seen("Runtime.exceptionThrown")
    assert [each["request"]["url"]
            for each in chromium.seen("Network.requestWillBeSent")
            ] == [Path("report.html").absolute().as_uri()]


def cell(name):
    return f'#grid [title^="{name} "]'


def made_up(writes, outcomes, **facts):
    """For sweeps that would take too long, or need odd firmware."""
    settings = Settings(qemu=("qemu", MARKUP), html=Path("report.html"))
    with Reports(settings) as reports:
        reports.begin(writes, len(outcomes))
        reports.finish(Result(settings, writes, outcomes,
                              Counter(each.verdict for each in outcomes),
                              **facts))
    return settings.html


def program(number, flash="flash"):
    return Write(flash, number, "02h", f"02h at {number}", False, True, 1, 0, 1)


def test_a_click_shows_all_about_a_failure(page):
    sweep("--elf", BUILD / "examples/settings-naive.elf", "--tears",
          "half,none", "--html", "report.html", "--", *qemu(firmware("naive")))
    page.open(Path("report.html"))
    whole = page.text("body")
    assert whole.index("store_save (naive.c") < whole.index("Every write")
    assert page.value("[...document.querySelectorAll('#grid button')]"
                      ".map(each => each.textContent || '.').join('')") == (
        "..." + "12." * 5 + "..." + ".2." * 5)

    page.click(cell("cut 11 half"))
    shown = page.text("#cut", once_it_has="cut 11 half failed")
    for text in ("record_write", "naive.c:", "wanted  04 00 00 00", "Finding 2",
                 "LOST revision 3", "./sweep-1/cut-11-half/repeat"):
        assert text in shown
    page.click("#next")
    page.text("#cut", once_it_has="cut 11 none failed")
    page.click(cell("cut 12 half"))
    assert "LOST" not in page.text("#cut", once_it_has="cut 12 half survived")
    page.click("#finding-1 a")
    page.text("#cut", once_it_has="cut 4 half failed")


def test_what_the_firmware_printed_stays_text(page):
    write = program(1, MARKUP)
    page.open(made_up([write], [Outcome(
        Cut(1, None, flash=MARKUP), Verdict.FAILED, write, reason=MARKUP,
        symptom=MARKUP, log=f"{MARKUP}\x1b[2J\0\udcff", torn_bytes=MARKUP,
        folder=Path(MARKUP))], notes=[MARKUP], error=MARKUP))
    page.text("[data-shows=output]", once_it_has=MARKUP + r"\x1b[2J\x00\udcff")
    assert MARKUP in page.text("#finding-1")
    assert page.value("[document.images.length, document.scripts.length, "
                      "document.title]") == [0, 2, "1 finding: adesto-sweep"]


def test_long_output_keeps_both_ends_of_each_boot(page):
    chatter = "".join(f"line {number}\n" for number in range(5000))
    page.open(made_up([program(1)], [Outcome(
        Cut(1, None), Verdict.FAILED, program(1),
        log=f"$ qemu\n{chatter}Saved 7\n$ qemu\nFound 6\n{chatter}Failed")]))
    shown = page.text("[data-shows=output]", once_it_has="Failed")
    assert "Saved 7\n$ qemu\nFound 6" in shown
    assert len(shown) < 6000


def test_a_cut_that_was_not_judged_is_not_green(page):
    writes = [program(number) for number in (1, 2, 3)]
    page.open(made_up(writes, [
        Outcome(Cut(1, 1), Verdict.SURVIVED, writes[0]),
        Outcome(Cut(1, 2), Verdict.NOT_JUDGED, writes[0], reason="disk full"),
        Outcome(Cut(2, 1), Verdict.SURVIVED, writes[1])], status=2))
    assert page.text("h1") == "No verdict"
    page.text("#cut", once_it_has="disk full")
    assert page.value("[...document.querySelectorAll('#grid button')]"
                      ".map(each => each.className)") == [
        "unjudged", "survived", "untried"]


def test_one_failure_among_100000_cuts_is_seen_and_reached(page):
    """The page is quick because it makes few elements, however many cuts."""
    writes = [program(number) for number in range(1, 11201)]
    failed = {(number, "none") for number in range(1, 1001)} | {(8400, "late")}
    report = made_up(writes, [
        Outcome(Cut(write.number, None, Tear(tear)), Verdict.FAILED, write,
                reason="lost", log="Saved\n" * 200 + f"Log {write.number}.")
        if (write.number, tear) in failed else
        Outcome(Cut(write.number, None, Tear(tear)), Verdict.SURVIVED, write)
        for write in writes for tear in TEARS[:9]])
    page.open(report)
    assert "100800 cuts: 99799 survived, 1001 failed" in page.text("body")
    assert report.stat().st_size < 6e6
    assert page.value("document.querySelectorAll('*').length") < 1500
    red, green, _, _ = page.value("""{
        const canvas = document.querySelector("canvas");
        [...canvas.getContext("2d").getImageData(
            canvas.width * 8399 / 11200, canvas.height * 3.5 / 9, 1, 1).data]
    }""")
    assert red > 2 * green
    page.click("#whole", across=0.75)
    page.click(cell("cut 8400 late"))
    page.text("#cut", once_it_has="Log 8400.")
