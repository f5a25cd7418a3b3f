# SPDX-License-Identifier: GPL-2.0-or-later
"""adesto-img write, read and diff."""

import os
import subprocess

import pytest
from img_firmware import elf
from img_tool import (
    FF,
    PROGRAM,
    attempt,
    image,
    noise,
    read,
    refusal,
    remarks,
    run,
    write,
)

from support.nvram import OTP_USED, Nvram
from support.parts import ALL_GEOMETRIES, AT25CY042, AT25PE80

PART = AT25CY042
NARROW, WIDE = PART.size(256), PART.size(264)


def differing(words):
    result = attempt(f"diff {words}")
    assert result.returncode == bool(result.stdout), result.stderr
    return [int(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize("part, page_size", ALL_GEOMETRIES)
def test_write_read_and_diff_agree(part, page_size):
    size = part.size(page_size)
    start = size - 2 * page_size - 1
    data = write("data", noise(page_size + 2))
    run(f"create --part {part} --page-size {page_size} a.img")
    run(f"create --part {part} --page-size {page_size} b.img")
    assert differing("a.img b.img") == []
    run(f"write a.img data@{start}")
    assert read("a.img") == image(size, {start: data})
    assert differing("a.img b.img") == [part.pages - n for n in (3, 2, 1)]
    run(f"read --offset {start} a.img out")
    assert read("out") == data + FF * (page_size - 1)


def test_write_keeps_the_rest_and_the_nvram():
    old = write("a.img", noise(WIDE))
    nvram = write("a.nv", bytes(Nvram(PART, 264, OTP_USED, erases={0: 7},
                                      lockdown=b"\xc0")))
    write("a.elf", elf((260, 0, FF * 10), (5000, 0, b"new")))
    text = remarks("write a.img a.elf")
    assert read("a.img") == (old[:260] + FF * 10 + old[270:5000] + b"new"
                             + old[5003:])
    assert read("a.nv") == nvram
    assert "a.elf: read as ELF; stored 13 bytes" in text
    assert "Changed 3 pages" in text and "changing 2 of these pages" in text


def test_write_changes_nothing_unless_all_is_well():
    run("create -p at25dn256 a.img")
    write("data", b"xx")
    assert "do not fit" in refusal("write a.img data data@32767")
    assert "file name is missing" in refusal("write a.img", status=2)
    assert "cannot read b.img" in refusal("write -p at25dn256 b.img data")


def test_write_fills_a_short_image_up():
    write("a.img", b"boot")
    write("data", b"x")
    run(f"write -p {PART} --page-size 264 a.img --raw data@{NARROW - 1}")
    assert read("a.img") == image(WIDE, {0: b"boot", NARROW - 1: b"x"})
    assert sorted(os.listdir()) == ["a.img", "data"]


def test_addresses_follow_the_page_size_in_force():
    write("a.img", bytes(WIDE))
    write("a.nv", bytes(Nvram(PART, 256)))
    write("data", b"abcd")
    run("write a.img data@254")
    assert read("a.img")[254:266] == b"ab" + bytes(8) + b"cd"
    assert run("read --offset 254 --length 4 a.img -") == "abcd"


def test_bytes_that_the_image_has_no_room_for():
    write("a.img", FF * NARROW)
    write("data", b"a12345678b")
    assert "adesto-img convert" in refusal(
        "write --page-size 264 a.img data@255")
    write("a.nv", bytes(Nvram(PART, 264, erases={0: 5})))
    run("write a.img data@255")
    assert read("a.img") == image(NARROW, {255: b"ab"})
    assert read("a.nv") == bytes(Nvram(PART, 264, erases={0: 5},
                                       spare={0: b"12345678"}))


@pytest.mark.parametrize("name, content", [
    ("boot.bin", b"boot"), ("a.img", elf((0, 0, b"boot"))),
], ids=["firmware", "elf"])
def test_write_spares_what_is_no_image(name, content):
    write(name, content)
    write("data", b"x")
    assert "add --force" in refusal(f"write -p at25dn256 {name} data@1K")
    run(f"write -p at25dn256 --force {name} data@1K")
    assert read(name) == image(32768, {0: content, 1024: b"x"})


@pytest.mark.parametrize("base", [0, 0x90000000])
@pytest.mark.parametrize("name, kind", [("a.HEX", "ihex"), ("a.s37", "srec")])
def test_objcopy_reads_what_read_writes(name, kind, base):
    data = write("a.img", noise(WIDE))
    run(f"read --offset 0xfff3 --length 70000 --base {base} a.img {name}")
    subprocess.run(["objcopy", "-I", kind, "-O", "binary", name, "back"],
                   check=True)
    assert read("back") == data[0xFFF3:][:70000]
    run(f"create -p {PART} --page-size 264 --base {base} b.img {name}")
    assert read("b.img") == image(WIDE, {0xFFF3: read("back")})


def test_read_pads_a_short_image():
    write("boot.bin", b"boot")
    dump = subprocess.check_output(
        [PROGRAM, "read", "-p", "at25dn256", "boot.bin", "-"])
    assert dump == image(32768, {0: b"boot"})


@pytest.mark.parametrize("arguments, message", [
    ("--offset 32K a.img out", "--offset goes past the end"),
    ("--offset 1 --length 32K a.img out", "--length goes past the end"),
    ("--offset 1 --length 0xffffffffffffffff a.img out", "past the end"),
    ("--base 0xffff8001 a.img out.hex", "32 bits"),
    ("--base 4 a.img out", "no effect on raw bytes"),
    ("a.img out.uf2", "would not be what its name says"),
    ("a.img old", "old exists already"),
    ("--force a.img a.img", "would replace a.img"),
    ("--force a.img a.nv", "would replace a.nv"),
])
def test_read_refuses(arguments, message):
    run("create -p at25dn256 a.img")
    write("old", "precious")
    assert message in refusal(f"read {arguments}")


@pytest.mark.parametrize("words", ["a.img boot.bin", "boot.bin a.img"])
@pytest.mark.parametrize("has_nvram", [True, False])
def test_diff_takes_the_part_from_the_other_file(words, has_nvram):
    write("boot.bin", noise(1000))
    run(f"create -p {PART} --page-size 264 a.img boot.bin boot.bin@2640")
    if not has_nvram:
        os.remove("a.nv")
    assert differing(words) == [10, 11, 12, 13]


def test_diff_compares_pages_across_layouts():
    write("a.img", image(NARROW, {256: b"x"}))
    write("b.img", image(WIDE, {264: b"x", 2 * 264 + 256: b"y"}))
    assert differing("a.img b.img") == [2]


def test_diffs_trouble_is_not_a_difference():
    run(f"create -p {PART} a.img")
    run(f"create -p {AT25PE80} b.img")
    assert "do not match" in refusal("diff a.img b.img", status=2)
    assert "cannot read c.img" in refusal("diff a.img c.img", status=2)
