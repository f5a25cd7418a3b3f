# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands in docs/boards.md, taken from that file."""

import re

import pytest

from support import ROOT
from support.series import REMOVED_MACHINES

PAGE = (ROOT / "docs/boards.md").read_text()
ROWS = re.findall(
    r"^\| `?(.*?)`? \|.* \| `build/bin/qemu-system-(\w+) (.*)` \|$",
    PAGE, re.MULTILINE)


def drivers():
    """Each scenario driver's target, machine and wiring, by its name."""
    found = {}
    for source in (ROOT / "tests/qtest/controllers").glob("*.c"):
        text = re.sub(r'"\s+"', "", source.read_text())
        for name, *rest in re.findall(
                r'\.name = "(.*)",\s+\.target = "(.*)",\s+'
                r'\.machine = "-M ([\w-]+).*",\s+\.wiring = "(.*)"', text):
            found[name] = rest
    return found


def test_no_row_is_overlooked():
    assert len(ROWS) == PAGE.count("| `build/bin/")


def test_each_controller_is_wired_as_the_scenarios_are_played():
    documented = {name: (target, arguments.replace("'", ""))
                  for name, target, arguments in ROWS if name.islower()}
    assert len(documented) >= 16
    assert documented == {
        name: (target, f"-M {machine} -device adesto-at45db641e,{wiring}")
        for name, (target, machine, wiring) in drivers().items()}


@pytest.mark.parametrize(("name", "target", "arguments"), [
    pytest.param(*row, id=row[0]) for row in ROWS
    if row[2].split()[1] not in REMOVED_MACHINES])
def test_row_starts_with_the_chip_on_its_bus(name, target, arguments,
                                             start_board):
    board = start_board(arguments, target)
    chip = "/machine/peripheral-anon/device[0]"
    bus = board.cmd("qom-get", path=chip, property="parent_bus")
    assert "link<adesto-at45db641e>" in [
        entry["type"] for entry in board.properties(bus)]
    paths = bus + board.cmd("qom-get", path=chip, property="cs-gpio")
    assert "unattached" not in paths
    assert not re.search("adesto|chip select", board.stderr)
