# SPDX-License-Identifier: GPL-2.0-or-later
"""The image and the scenario that adesto-capture writes."""

import os
import random
from pathlib import Path

import pytest
from capture_bus import Capture, check, play
from capture_cases import CASES, CASES_OF_LEVELS, E_DONE, SF, E, right, wrong

ALL_CASES = CASES | CASES_OF_LEVELS

# A script cannot ask for what a read in a suspended sector, of a torn page or
# of a buffer's junk returns, nor for how an unknown page compares.
WITH_MASKS = {"program", "suspend", "reset tears a page", "starts asleep",
              "compare with unknown data", "busy from before",
              "suspend comes too late", "density while busy from before",
              "buffers are lost in ultra-deep power-down"}


def scenario_of(script, status=0):
    check(Capture(script).levels(), "--scenario a.spi", status)
    return Path("a.spi").read_text()


@pytest.mark.parametrize("name", ALL_CASES)
def test_scenario_plays(name):
    text = scenario_of(right(ALL_CASES[name][1]))
    assert ("xx" in text or "/" in text) == (name in WITH_MASKS), text
    result = play("a.spi")
    assert "1 played, 0 failed" in result.stdout, text + result.stdout


@pytest.mark.parametrize("name", ["second read", "program", "density",
                                  "no write enable", "dual read"])
def test_scenario_fails_where_the_chip_differs(name):
    scenario_of(wrong(CASES[name][1]), status=1)
    assert play("a.spi").returncode == 1


def test_polls_are_written_once():
    text = scenario_of(f"{SF} 06; 20 000000; {'05 > 01;' * 500} 05 > 00")
    assert text.count("05 -> 01") == 1
    assert play("a.spi").returncode == 0


def test_scenario_and_its_files_can_be_moved():
    check(Capture(f"{SF} 03 000000 > 12").logic_1(), "--scenario a#$b.spi")
    os.mkdir("elsewhere")
    for name in "a#$b.spi", "a__b.spi-start.img", "a__b.spi-start.nv":
        os.rename(name, f"elsewhere/{name}")
    assert play("elsewhere/a#$b.spi").returncode == 0


def test_long_capture_gives_a_script_that_the_player_takes():
    rows = "".join(f"1,2,0,{byte}\n"
                   for byte in random.Random(0).randbytes(400_000))
    table = Capture(f"{SF} 03 000000").logic_1() + rows
    assert "warning: a.spi has only the first" in check(table,
                                                        "--scenario a.spi")
    assert play("a.spi").returncode == 0


def test_image_has_what_was_seen_and_written():
    check(Capture(f"{E} 03 00060e > 112233; 03 001000 > 44; 81 001000; {E_DONE}"
                  "53 001400; wait 200; d1 000002 > 55; 85 001801 66"
                  ).logic_2(), "--image a.img")
    expected = bytearray(b"\xff" * 4096 * 528)
    expected[528 + 526:528 + 529] = b"\x11\x22\x33"
    expected[5 * 528 + 2] = 0x55
    expected[6 * 528 + 1] = 0x66
    assert Path("a.img").read_bytes() == expected


def test_dump_becomes_an_image_though_nothing_is_compared():
    check(Capture("03 000002 > 1234").logic_2(), "-p at25dn256 --image a.img",
          status=2)
    assert Path("a.img").read_bytes() == bytes.fromhex("ffff1234"
                                                       + "ff" * 32764)


@pytest.mark.parametrize("words, table, message", [
    ("--image capture", Capture(E).logic_1(), "both read and replaced"),
    ("--image a --scenario ./a", Capture(E).logic_1(), "written twice"),
    ("--image a --scenario no/b", Capture(E).logic_1(), "cannot write no/b"),
    ("--image a --scenario b", Capture(E).logic_1() + "x", "not a time"),
], ids=["input", "twice", "folder", "bad-file"])
def test_failure_writes_nothing(words, table, message):
    assert message in check(table, words, status=2)
    assert os.listdir() == ["capture"]
    assert Path("capture").read_text() == table
