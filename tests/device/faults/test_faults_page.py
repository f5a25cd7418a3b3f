# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands in docs/faults.md and docs/sweep.md, run in order."""

import re
from xml.etree import ElementTree

import pytest

from support import BUILD, ROOT
from support.files import run
from support.parts import AT25PE80
from support.sweep import failed_cuts, sweep

PAGES = {name: (ROOT / f"docs/{name}.md").read_text()
         for name in ("faults", "sweep")}
EXAMPLES = {name: re.findall(r"^```sh\n(.*?)```\n(?:\n```\n(.*?)```)?",
                             page.partition("\n## What survives")[0],
                             re.DOTALL | re.MULTILINE)
            for name, page in PAGES.items()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where a shell for each page has run its examples, each into a file."""
    folder = tmp_path_factory.mktemp("page")
    (folder / "build").symlink_to(BUILD)
    for name, examples in EXAMPLES.items():
        run("sh", "-c", "".join(
            f"{{\n{commands}}} >{name}-{number}.out 2>&1\n"
            for number, (commands, _) in enumerate(examples)), cwd=folder)
    return folder


def output_of(folder, command):
    number, = (number for number, (commands, _) in enumerate(EXAMPLES["sweep"])
               if command in commands)
    return (folder / f"sweep-{number}.out").read_text()


@pytest.mark.parametrize("page, number", [
    (name, number) for name, examples in EXAMPLES.items()
    for number in range(1, len(examples))])
def test_output_is_as_shown(folder, page, number):
    """The page leaves lines out, and times differ from run to run."""
    shown, found = (re.sub(r"@\d+", "@", text).splitlines() for text in (
        EXAMPLES[page][number][1],
        (folder / f"{page}-{number}.out").read_text()))
    assert shown
    remaining = iter(found)
    for line in shown:
        assert line in ("", "...") or line in remaining, found


def test_gdb_stops_in_the_firmware(folder):
    assert "Breakpoint 1, store_load" in output_of(folder, "/debug")


def test_naive_store_fails_where_it_must(folder):
    """Each of six saves erases, programs and marks. A cut in the first two
    steps loses the save before, if there was one."""
    losses = [3 * save + step for save in range(1, 6) for step in (1, 2)]
    assert failed_cuts(output_of(folder, "--junit")) == losses
    report = ElementTree.parse(folder / "sweep.xml")
    assert [(case.get("name"), case.find("failure") is not None)
            for case in report.iter("testcase")] == [
        (f"cut {cut}", cut in losses) for cut in range(1, 19)]


def test_wear_is_drawn(folder):
    assert "page 2047: 11 erases" in (folder / "wear.svg").read_text()


def test_tables_are_complete(start_chip):
    stats = start_chip(AT25PE80).qom_get("stats")
    options = set(re.findall(r"^  (?:-\w.*, )?(--[a-z-]+)",
                             sweep("--help").stdout, re.MULTILINE))
    assert "--junit" in options
    for page, names in (("faults", [*stats, *stats["mistakes-by-kind"]]),
                        ("sweep", options - {"--help"})):
        for name in names:
            assert re.search(rf"^\|[^|]*`{name}[` ]", PAGES[page],
                             re.MULTILINE), name
