# SPDX-License-Identifier: GPL-2.0-or-later
"""Weak bits and the registers' wear, which version 2 of the nvram holds."""

from dataclasses import replace

import pytest
from img_tool import FF, info, read, remarks, run, write

from support.nvram import Nvram
from support.parts import AT45DB161E

PART = AT45DB161E
FIRST, SPARE, LAST = (1, 3, 7), (2, 520, 0), (4095, 0, 1)
AGED = Nvram(PART, 528, version=2, cycles=(3, 10001), weak=(FIRST, SPARE, LAST))


@pytest.fixture(autouse=True)
def aged_chip(in_empty_folder):
    write("a.img", FF * PART.size(528))
    write("a.nv", bytes(AGED))


def test_info():
    assert run("info a.img").endswith("""\
Cycles      protection register: 3 of the rated 10000
            page size setting: 10001 of the rated 10000, worn out
Weak bits   page 1, byte 3, bit 7
            page 2, byte 520, bit 0
            page 4095, byte 0, bit 1
""")
    report = info("a.img")
    assert report["weak-bits"] == [[1, 3, 7], [2, 520, 0], [4095, 0, 1]]
    assert (report["protection-cycles"], report["page-size-cycles"]) == (
        3, 10001)


def test_write_makes_only_its_own_bytes_solid():
    write("data", FF)
    run(f"write a.img data@{528 + 2} data@{528 + 4}")
    assert read("a.nv") == bytes(AGED)
    assert "replaced 1 weak bit" in remarks(f"write a.img data@{528 + 3}")
    assert read("a.nv") == bytes(replace(AGED, weak=(SPARE, LAST)))


def test_read_points_them_out():
    assert remarks("read --length 531 a.img out") == ""
    assert "have 1 weak bit," in remarks("read --length 532 -f a.img out")


# In the stream they are at 531, 1576 and 2162160, past the end of 512 x 4096.
@pytest.mark.parametrize("options, page_size, weak", [
    ("", 528, (FIRST, SPARE, LAST)),
    ("", 512, (FIRST, LAST)),
    ("--reflow", 512, ((1, 19, 7), (3, 40, 0))),
])
def test_convert_keeps_them_with_their_bytes(options, page_size, weak):
    run(f"convert --page-size {page_size} {options} a.img b.img")
    assert read("b.nv") == bytes(replace(AGED, page_size=page_size, weak=weak))


def test_hidden_weak_bit_stays_until_it_is_overwritten():
    write("a.nv", bytes(replace(AGED, page_size=512)))
    run("convert --page-size 512 a.img b.img")
    assert read("b.nv") == read("a.nv")
    run("convert --page-size 528 --reflow a.img c.img")
    assert info("c.img")["weak-bits"] == [[0, 515, 7], [3970, 480, 1]]
