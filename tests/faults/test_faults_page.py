# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands in docs/faults.md, taken from that file and run in order."""

import re
from xml.etree import ElementTree

import pytest
from faults_sweep import failed_cuts, sweep

from support import BUILD, ROOT
from support.files import run
from support.parts import AT25PE80

PAGE = (ROOT / "docs/faults.md").read_text()
EXAMPLES = re.findall(r"^```sh\n(.*?)```\n(?:\n```\n(.*?)```)?", PAGE,
                      re.DOTALL | re.MULTILINE)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where one shell has run all the examples, each into its own file."""
    folder = tmp_path_factory.mktemp("page")
    (folder / "build").symlink_to(BUILD)
    run("sh", "-c", "".join(f"{{\n{commands}}} >{number}.out 2>&1\n"
                            for number, (commands, _) in enumerate(EXAMPLES)),
        cwd=folder)
    return folder


def output_of(folder, command):
    number, = (number for number, (commands, _) in enumerate(EXAMPLES)
               if command in commands)
    return (folder / f"{number}.out").read_text()


@pytest.mark.parametrize("number", range(1, len(EXAMPLES)))
def test_output_is_as_shown(folder, number):
    """The page leaves lines out, and times differ from run to run."""
    shown, found = (re.sub(r"@\d+", "@", text).splitlines() for text in (
        EXAMPLES[number][1], (folder / f"{number}.out").read_text()))
    assert shown
    remaining = iter(found)
    for line in shown:
        assert line in ("", "...") or line in remaining, found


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
    for name in *stats, *stats["mistakes-by-kind"], *options - {"--help"}:
        assert re.search(rf"^\|[^|]*`{name}[` ]", PAGE, re.MULTILINE), name
