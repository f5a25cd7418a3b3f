# SPDX-License-Identifier: GPL-2.0-or-later
"""JFFS2 keeps all that it has called stored, wherever the power is cut."""

import re

import pytest

from guest.flash import noise
from guest.jffs2 import blank_partition, partition
from guest.machine import Machine
from guest.sabrelite import HERE, Board
from support.parts import AT25DF321A, AT45DB641E

POWER_CUT = 3


def workload(folder, part):
    board = Board(folder, [(part, part.page_sizes[0])])
    flash = board.chips[0]
    blank_partition(flash)
    files = {"workload": (HERE / "jffs2-workload").read_bytes(),
             "noise": noise(10_000, "file")}
    return board.linux(files, "sh /workload {} {}".format(*partition(flash)))


def generations(word, console):
    return [int(number) for number in re.findall(rf"{word} (\d+)", console)]


@pytest.mark.parametrize("part, cuts", [(AT25DF321A, (150, 400)),
                                        (AT45DB641E, (150, 400))])
def test_jffs2_survives(tmp_path, part, cuts):
    command, stored = workload(tmp_path, part), 0
    for cut in *cuts, 0:
        arguments = "-global", f"{part.device}.power-cut={cut}"
        with Machine([*command, *arguments]) as linux:
            assert linux.wait() == (POWER_CUT if cut else 0), linux.console
        assert "DAMAGED" not in linux.console
        assert generations("found", linux.console)[0] in (stored, stored + 1)
        stored = generations("stored", linux.console)[-1]
    assert "JFFS2 is whole" in linux.console
