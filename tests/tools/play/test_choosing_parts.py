# SPDX-License-Identifier: GPL-2.0-or-later
"""Which parts a script is played on, and what a wrong name suggests."""

import re
import subprocess

import pytest

from support import BIN

OLD_DATAFLASH = "at45db641e at25pe80 at25cy042"
NOR = "at25df321a at25dn256"
NEW_E = "at45db021e at45db041e at45db081e at45db161e at45db321e"
NEW_D = "at45db041d at45db081d at45db161d at45db321d at45db642d"
SF = "at25sf041 at25sf081 at25sf161"


@pytest.fixture
def parts_of(play):
    """Each run fails at once, since /bin/false stands in for QEMU."""

    def run(header, *arguments):
        result = play(f"{header}\n9f", "-j1", "--qemu-dir", "stub", *arguments)
        names = re.findall(r"(?m)^FAIL my.spi \((\w+),", result.stdout)
        return " ".join(dict.fromkeys(names))

    return run


@pytest.fixture(autouse=True)
def stub_qemu(tmp_path):
    (tmp_path / "stub").mkdir()
    (tmp_path / "stub/qemu-system-aarch64").symlink_to("/bin/false")


@pytest.mark.parametrize(
    ("header", "arguments", "parts"),
    [
        # As before there were more than five parts
        ("", [], f"{OLD_DATAFLASH} {NOR}"),
        ("parts dataflash", [], OLD_DATAFLASH),
        ("needs suspend legacy", [], "at45db641e"),
        ("", ["-p", "dataflash", "-s", "264"], OLD_DATAFLASH),
        # The others, when asked for
        ("parts all", [], f"{OLD_DATAFLASH} {NOR} {NEW_E} {NEW_D} {SF}"),
        ("parts all nor", [], NOR),
        ("parts all nor at25sf", [], f"{NOR} {SF}"),
        ("parts all dataflash", [], f"{OLD_DATAFLASH} {NEW_E} {NEW_D}"),
        ("parts nor AT45DB161E", [], f"{NOR} at45db161e"),
        ("parts dataflash", ["-p", "all"], f"{OLD_DATAFLASH} {NEW_E} {NEW_D}"),
        ("", ["-p", "at25pe80", "-p", "at45db642d"], "at25pe80 at45db642d"),
        ("parts all\nneeds !status-2", [], NEW_D),
        ("parts all nor\nneeds ultra-deep", [], "at25dn256"),
        # Or when nothing else fits
        ("needs one-time-size", [], NEW_D),
        ("needs !software-reset", [], NEW_D),
        ("parts at25sf", [], SF),
        ("page-size 1056", [], "at45db642d"),
        ("parts dataflash", ["-s", "1024"], "at45db642d"),
    ],
)
def test_parts_played(parts_of, header, arguments, parts):
    assert parts_of(header, *arguments) == parts


def test_the_player_knows_every_device(parts_of):
    listing = subprocess.check_output(
        [BIN / "qemu-system-aarch64", "-device", "help"], text=True
    )
    devices = re.findall(r'name "adesto-(\w+)"', listing)
    assert sorted(parts_of("parts all").split()) == sorted(devices)


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("AT45DB161E-SHD-T", "at45db161e"),
        ("AT45DB041D-SU-SL955", "at45db041d"),
        ("adesto-at25df321a-sh", "at25df321a"),
        ("45DB321E", "at45db321e"),
        ("at45db161", "at45db161e or at45db161d"),
        ("at54db642d", "at45db642d"),
        ("w25q128", None),
        ("", None),
    ],
)
def test_a_wrong_name_suggests_the_nearest(run_player, name, hint):
    result = run_player("--part", name)
    assert result.returncode == 2
    suggestion = re.search(r"did you mean (.*)\?", result.stderr)
    assert (suggestion and suggestion[1]) == hint
