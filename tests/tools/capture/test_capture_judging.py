# SPDX-License-Identifier: GPL-2.0-or-later
"""What adesto-capture makes of the traffic."""

import re

import pytest
from capture_bus import Capture, check
from capture_cases import (
    CASES,
    CASES_OF_LEVELS,
    CY,
    DF_OPEN,
    E_DONE,
    SF,
    E,
    right,
    wrong,
)

from support import ROOT
from support.manual import missing_lines
from support.parts import ALL_GEOMETRIES, AT25CY042, AT25PE80

AGREE = "The chip and the model agree.\n"


def judged(script, words="", status=0, **options):
    return check(Capture(script, **options).logic_2(), words, status)


def sole_reading(output):
    reading, = re.findall(r"(?m)^ +1  reading (\w+), on ", output)
    assert "differ in 1 command:" in output
    return reading


@pytest.mark.parametrize("form, undriven", [(Capture.logic_1, 1),
                                            (Capture.logic_2, 0)])
@pytest.mark.parametrize("name", CASES)
def test_right_answer_agrees_and_wrong_one_differs(name, form, undriven):
    reading, script = CASES[name]
    assert check(form(Capture(right(script), undriven))).endswith(AGREE)
    output = check(form(Capture(wrong(script), undriven)), status=1)
    assert sole_reading(output) == reading


@pytest.mark.parametrize("name", CASES_OF_LEVELS)
def test_what_only_the_levels_show(name):
    reading, script = CASES_OF_LEVELS[name]
    assert check(Capture(right(script)).levels()).endswith(AGREE)
    output = check(Capture(wrong(script)).levels(), status=1)
    assert sole_reading(output) == reading


def test_every_reading_that_it_names_exists():
    named = re.findall(r'"([DNS]\d+)"',
                       (ROOT / "tools/capture/readings.c").read_text())
    listed = re.findall(r"(?m)^\| ([DNS]\d+) \|",
                        (ROOT / "docs/reference/readings.md").read_text())
    assert named and set(named) <= set(listed)


DENSITIES = {"021": 5, "041": 7, "042": 7, "081": 9, "e80": 9, "161": 11,
             "321": 13, "641": 15, "642": 15}


@pytest.mark.parametrize("part, size", ALL_GEOMETRIES)
def test_part_and_page_size_are_found(part, size):
    script = f"9f > {part.jedec_id.hex()};"
    if part.is_dataflash:
        density, = (code for digits, code in DENSITIES.items()
                    if digits in part.name)
        script += f"d7 > {0x80 | density << 2 | (size % 256 == 0):02x}"
    output = judged(script, undriven=0)
    if part in (AT25CY042, AT25PE80):
        assert f"That ID also suits --part {part.name}.\n" in output
    else:
        assert f"The part is an {part.name.upper()} (by its ID)" in output
    assert (f"{size}-byte pages (by its status)" in output) == part.is_dataflash


@pytest.mark.parametrize("script, part", [
    ("9f > 1f2600; d7 > ac88", "AT45DB161E"),
    ("9f > 1f2600; d7 > acac", "AT45DB161D"),
    ("9f > 1f24000100; 3f > 08", "AT25CY042"),
    ("03 000000 > 00; 9f > 1f8401", "AT25SF041"),
])
def test_parts_with_one_id_are_told_apart_by_the_traffic(script, part):
    assert f"The part is an {part} (by its ID)" in judged(script)


def test_part_that_lacks_a_command_cannot_hide_a_difference():
    judged("9f > 1f2600; 02 000000 0f; wait 5000; 03 000000 > ff", status=1)


@pytest.mark.parametrize("words, reading", [("--part at45db321e", "D2"),
                                            ("--page-size 512", "D14")])
def test_options_outrank_the_capture(words, reading):
    assert f"see reading {reading}" in judged(E, words, status=1)


@pytest.mark.parametrize("script, words, message", [
    ("03 000000 > 12", "", "does not show the chip's ID\nAdd --part"),
    ("9f > ef4014", "", "no part has its ID, EF 40 14"),
    ("9f 000000", "", "MISO never moves"),
    ("03 000000 > 1234", "--part at25sf041", "nothing was compared"),
    ("05 > 03; 06; 02 000000 11", "--part at25sf041", "nothing was compared"),
    ("pulse", "--part at25sf041", "no byte in it"),
    (f"{CY} 6b 000000 00 | 4:12345678", "", "need the channels IO2 and IO3"),
    (E, "--page-size 256", "page size is 512 or 528"),
    (E, "--part at45db16", "there is no part named"),
])
def test_it_cannot_tell(script, words, message):
    output = judged(script, words, status=2)
    assert message in output and AGREE not in output


def test_probe_that_is_stuck_low_is_no_agreement():
    assert "MISO never moves" in judged(
        "05 > 00; 05 > 00; 03 000000 > 00; 03 000000 > 00", "--part at25sf041",
        status=2, undriven=0)


@pytest.mark.parametrize("undriven, value", [(0, "0"), (1, "0xff")])
def test_undriven_bytes_are_no_difference(undriven, value):
    output = judged("9f > 1f26000100 5a; 90 > 1234; d7 > ac; 03 000000 > 11",
                    undriven=undriven)
    assert "7 of 10 undriven bytes" in output
    assert f"so undriven={value} suits" in output
    assert "the model is silent here, but the real line moved" in output


def test_mistakes_are_named_but_are_no_difference():
    output = judged(f"{E} 06; 81 000400; 03 000400 0000; {E_DONE}", "--quiet")
    assert "[other-family]" in output and "[busy]" in output
    assert "mistake: 03h Array Read at 0x000400 (page 1 byte 0) dropped: " \
           "the chip is busy" in output
    assert "7 commands, 2 with a mistake" in output
    assert "9Fh" not in output


def test_chip_may_be_faster_than_typical_unseen():
    script = (f"{E} 03 000800 > 55; 82 000400 11; wait 10000; 82 000800 22;"
              "wait 50000; 03 000800 > ")
    assert "faster than typical" in judged(script + "22")
    assert "[busy]" in judged(script + "55")
    judged(script + "33", status=1)


def test_chip_may_be_slower_than_typical_unseen():
    assert "slower than typical" in judged(
        f"{E} 03 000800 > 55; 82 000400 11; wait 20000; 82 000800 22;"
        "wait 50000; 03 000800 > 55")


def test_clock_above_the_limit_is_a_mistake():
    table = Capture(f"{SF} 03 000000 > 11; 0b 000000 00 > 11").logic_2()
    assert "too-fast" not in check(table)
    # 7.5 clocks at 75 MHz; the limit is 50 for 03h, and 85 for 0Bh.
    assert re.findall(r"(\w+)h .*\[too-fast\]",
                      check(table.replace("0.000000939", "1e-07"))) == ["03"]


def test_unfinished_command_is_neither_run_nor_a_mistake():
    table = Capture(f"{DF_OPEN} 06; 20 000000").logic_2()
    output = check(table[:table.rindex('"SPI","disable"')])
    assert "the capture ends here" in output and "0 with a mistake" in output


def test_example_in_the_manual():
    shown = re.search(r"(?s)```\n(The part.*?)```",
                      (ROOT / "docs/capture.md").read_text())[1]
    output = judged("9f > 1f8401; 02 001000 cafe; 06; 20 001000; wait 50000;"
                    "05 > 00; 03 001000 > ff7f", status=1)
    assert missing_lines(shown, output) == []
