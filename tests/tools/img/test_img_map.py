# SPDX-License-Identifier: GPL-2.0-or-later
"""adesto-img map, read as a person would: by place, colour and legend."""

import os
import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from img_tool import FF, image, read, refusal, run, write

from support.nvram import BP0, Nvram
from support.parts import ALL_GEOMETRIES, AT25DN256, AT45DB641E

SVG = "{http://www.w3.org/2000/svg}"


def draw(*arguments):
    return ElementTree.fromstring(run("map", *arguments))


def box(rect):
    return [int(rect.get(name)) for name in ("y", "x", "height", "width")]


def cells(svg, grid):
    """(the legend's name for its colour, its tooltip) for each page."""
    group = svg.find(f"*[@id='{grid}']")
    above = svg[:list(svg).index(group)]
    legend = {key.get("fill"): name.text for key, name in pairwise(above)
              if key.tag == f"{SVG}rect"}
    cell_width = None
    found = []
    for rect in sorted(group.findall(f"{SVG}rect"), key=box):
        first, last, tip = re.fullmatch(r"pages? (\d+)-?(\d*): (.*)",
                                        rect[0].text).groups()
        count = int(last or first) - int(first) + 1
        y, x, height, width = box(rect)
        cell_width = cell_width or width // count
        assert (int(first), width) == (len(found), count * cell_width)
        assert min(cell_width, height) >= 3
        assert x + width < int(svg.get("width"))
        assert y + height < int(svg.get("height"))
        found += [(legend[rect.get("fill")], tip)] * count
    return found


def texts(svg):
    return [element.text for element in svg.iter(f"{SVG}text")]


@pytest.mark.parametrize("part, page_size", ALL_GEOMETRIES)
def test_every_page_has_its_cell(part, page_size):
    size = part.size(page_size)
    write("a.img", image(size, {page_size - 1: b"xx", size - 1: b"x"}))
    svg = draw("--part", part.name, "a.img")
    assert [name for name, _ in cells(svg, "contents")] == (
        ["used"] * 2 + ["erased"] * (part.pages - 3) + ["used"])
    assert cells(svg, "wear") == [("0", "0 erases")] * part.pages


def test_protection_and_lockdown():
    write("a.img", bytes(10 * 264))
    write("a.nv", bytes(Nvram(AT45DB641E, 264, protection=b"\xf0\0\xff",
                              lockdown=b"\xc0\xff")))
    svg = draw("a.img")
    names = (["locked, used"] * 8 + ["protected, used"] * 2
             + ["protected, erased"] * 1014 + ["locked, erased"] * 1024
             + ["protected, erased"] * 1024 + ["erased"] * 29 * 1024)
    assert cells(svg, "contents") == [(name, name) for name in names]
    assert {"0a locked", "0b protected", "1 locked", "2 protected",
            f"{31 * 1024 * 264:#08x}"} <= set(texts(svg))


@pytest.mark.parametrize("steps", [
    {1: "1", 2: "2-3", 3: "2-3", 31: "16-31", 63: "32 or more"},
    {3: "1-3", 4: "4-15", 64: "64-255"},
    {9: "1-9", 10: "10-99", 99999: "10000-99999", 100000: "100000 or more",
     2**32 - 1: "100000 or more"},
])
def test_wear_scale(steps):
    write("a.img", b"")
    write("a.nv", bytes(Nvram(AT25DN256, flags=BP0,
                              erases=dict(enumerate(steps, 100)))))
    svg = draw("a.img")
    assert [(name, int(tip.split()[0]))
            for name, tip in cells(svg, "wear")[100:100 + len(steps)]] == [
        (name, count) for count, name in steps.items()]
    assert {f"most worn: page {99 + len(steps)}", str(max(steps)),
            "all protected"} <= set(texts(svg))


def test_weak_bits_are_ringed():
    write("a.img", image(32768, {37 * 256: b"x"}))
    write("a.nv", bytes(Nvram(AT25DN256, version=2, weak=((37, 9, 2),))))
    svg = draw("a.img")
    ring = svg.findall(f"{SVG}circle")[-1]
    [cell] = [rect for rect in svg.find("*[@id='contents']")
              if rect.findtext(f"{SVG}title") == "page 37: used"]
    y, x, height, width = box(cell)
    assert x < int(ring.get("cx")) < x + width
    assert y < int(ring.get("cy")) < y + height
    assert ring[0].text == "page 37: bit 2 of byte 9 is weak"
    assert "1 weak bit" in texts(svg)


def test_any_name_stays_text():
    name = os.fsdecode(b"<script>&'\x01\xff.img")
    write(name, FF * 32768)
    assert texts(draw(name))[0] == "AT25DN256: <script>&'\ufffd\ufffd.img"


@pytest.mark.parametrize("name", ["a.png", "a.PNG", "a.jpg", "a.pdf"])
def test_other_kinds_of_picture_are_refused(name):
    run("create -p at25dn256 a.img")
    assert "rsvg-convert -o a.png a.svg" in refusal(f"map a.img {name}")


def test_picture_in_a_file():
    run("create -p at25dn256 a.img")
    write("a.svg", "old")
    assert "--force" in refusal("map a.img a.svg")
    for name in "a.img", "a.nv":
        assert "it is made from" in refusal(f"map --force a.img {name}")
    run("map --force a.img a.svg")
    assert read("a.svg").decode() == run("map a.img -")
