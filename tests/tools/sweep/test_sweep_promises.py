# SPDX-License-Identifier: GPL-2.0-or-later
"""What --saved and --found make of a firmware's output."""

import pytest
from adesto_sweep.boot import Boot, Place, Step
from adesto_sweep.contents import Contents
from adesto_sweep.model import Write
from adesto_sweep.promises import Keys, Numbers
from adesto_sweep.trial import Episode
from adesto_sweep.wire import Ending

from support.sweep import KEYS

WRITE = Write("flash", 1, "02h", "02h at 0", False, True, 4, 0, 256)


def boot(output, ending=Ending.EXITED):
    """Each | stands for a write."""
    *pieces, rest = output.encode().split(b"|")
    made = Boot(ending=ending)
    for piece in pieces:
        made.text += piece
        made.steps.append(Step(WRITE, b"", 0, Place(0, len(made.text)), True))
    made.text += rest
    return made


def judge(promises, before_cut, later, next_boot, is_plain):
    """The plain way's boot ends at the cut, and a recorded one goes on."""
    uncut = boot(f"{before_cut}|{later}")
    cut = boot(f"{before_cut}|", Ending.CUT) if is_plain else uncut
    step = cut.steps[before_cut.count("|")]
    promises.knows_start(uncut)
    broken = promises.broken(
        [Episode(cut, step.start, uncut, Contents(), step)], boot(next_boot))
    return broken and broken.reason


@pytest.mark.parametrize("is_plain", [False, True])
@pytest.mark.parametrize("before_cut, later, next_boot, failure", [
    ("saved 9\nsaved 10\n", "", "found 9\nfound 10\n", "found 9, but 10 had"),
    ("saved 9\nsaved 1", "0\n", "found 8\n", "found 8, but 9 had"),
    ("saved 8\nsaved 9", "\n", "found 8\n", "found 8, but 9 had"),
    ("saved 0x1F\r\n", "", "found 030\r\n", "found 30, but 31 had"),
    ("saved 9\n", "", "found nothing\n", "found nothing, but 9 had"),
    ("saved 9\n", "saved 10\n", "found 11\n", "nothing above 10"),
    ("saved 9\n", "saved 10\n", "found flash\nfound 10\n", None),
    ("found 0\n", "saved 1\n", "formatting\n", None),
    ("found 1\n", "saved 2\n", "formatting\n", "found nothing, but 1 had"),
    ("saved 3\n", "saved 4\n", "formatting\nsaved 1\nsaved 3\nfound 3\n",
     "began again with save 1, but 3 had"),
    ("saved 3\n", "saved 4\n", "repairing\nsaved 3\nfound 3\n", None),
])
def test_numbers(before_cut, later, next_boot, failure, is_plain):
    reason = judge(Numbers(r"saved (\w+)", r"found (\w+)"), before_cut, later,
                   next_boot, is_plain)
    assert failure in (reason or "") if failure else not reason


@pytest.mark.parametrize("is_plain", [False, True])
@pytest.mark.parametrize("line", ["{}\n", "\n{}", "\r\n{}", "\n\r{}"])
@pytest.mark.parametrize("value, is_good", [("a", False), ("b", True),
                                            ("c", True), ("d", False)])
def test_line_of_a_key_may_have_its_newline_first(line, value, is_good,
                                                  is_plain):
    """The cut comes as c is being saved."""
    a, b, c, d = (line.format(f"saved k={each}") for each in "abcd")
    reason = judge(Keys(*KEYS[1::2]), f"|{a}|{b}", f"{c}|{d}",
                   line.format(f"found k={value}"), is_plain)
    assert is_good == (not reason)


@pytest.mark.parametrize("is_plain", [False, True])
def test_half_a_value_is_no_promise(is_plain):
    assert not judge(Keys(*KEYS[1::2]), "|saved k=a\n|saved k=b", "c\n",
                     "found k=bc\n", is_plain)


def test_last_line_after_a_bad_write_needs_no_newline():
    uncut = boot("|saved k=a\n|saved k=b\n|saved k=c")
    failed = boot("|saved k=a\n|saved k=b\n|saved k=d")
    episode = Episode(failed, failed.end, uncut, Contents(), failed.steps[-1])
    assert Keys(*KEYS[1::2]).broken([episode], boot("found k=b\n"))
