# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands in docs/faults.md and docs/sweep.md, run in order."""

import re
from xml.etree import ElementTree

import pytest

from support import ROOT
from support.manual import examples, missing_lines, play
from support.parts import AT25PE80
from support.sweep import failed_cuts, sweep

PAGES = {name: (ROOT / f"docs/{name}.md").read_text()
         for name in ("faults", "sweep")}
EXAMPLES = {name: examples(page.partition("\n## What survives")[0])
            for name, page in PAGES.items()}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    return {name: tmp_path_factory.mktemp(name) for name in PAGES}


@pytest.fixture(scope="module")
def printed(folders):
    return {name: play(steps, folders[name])
            for name, steps in EXAMPLES.items()}


def output_of(printed, command):
    output, = (output for step, output in printed["sweep"].items()
               if command in step.commands)
    return output


@pytest.mark.parametrize("page, number", [
    (name, number) for name, steps in EXAMPLES.items()
    for number in range(1, len(steps))])
def test_output_is_as_shown(printed, page, number):
    step = EXAMPLES[page][number]
    assert step.shown
    assert not missing_lines(step.shown, printed[page][step]), \
        printed[page][step]


def test_gdb_stops_in_the_firmware(printed):
    assert "Breakpoint 1, store_load" in output_of(printed, "/debug")


def test_naive_store_fails_where_it_must(printed, folders):
    """Each of six saves erases, programs and marks. A cut in the first two
    steps loses the save before, if there was one."""
    losses = [3 * save + step for save in range(1, 6) for step in (1, 2)]
    assert sorted(failed_cuts(output_of(printed, "--junit"))) == losses
    report = ElementTree.parse(folders["sweep"] / "sweep.xml")
    assert [(case.get("name"), case.find("failure") is not None)
            for case in report.iter("testcase")] == [
        (f"cut {cut}", cut in losses) for cut in range(1, 19)]


def test_wear_is_drawn(printed, folders):
    picture = folders["faults"] / "wear.svg"
    assert "page 2047: 11 erases" in picture.read_text()


def test_every_count_and_kind_of_mistake_is_listed(start_chip):
    page = (ROOT / "docs/reference/mistakes.md").read_text()
    stats = start_chip(AT25PE80).qom_get("stats")
    for name in [*stats, *stats["mistakes-by-kind"]]:
        assert re.search(rf"^\|[^|]*`{name}`", page, re.MULTILINE), name


def test_the_sweeps_page_names_only_options_that_exist():
    named, offered = (set(re.findall(r"--[a-z][a-z-]+", text))
                      for text in (PAGES["sweep"], sweep("--help").stdout))
    assert "--junit" in named
    assert named <= offered
