# SPDX-License-Identifier: GPL-2.0-or-later
"""adesto-img convert."""

import os
from dataclasses import replace

import pytest
from img_tool import FF, attempt, image, noise, read, refusal, run, write

from support.nvram import OTP_USED, Nvram
from support.parts import ALL_PARTS, AT25CY042

DATAFLASH = [part for part in ALL_PARTS if part.is_dataflash]
PART = AT25CY042
NARROW, WIDE = PART.size(256), PART.size(264)
PERSONAL = Nvram(PART, flags=OTP_USED, protection=b"\xc0", lockdown=b"\0\xff",
                 security=noise(128), erases={0: 3, 2047: 70000})


def pages(data, size):
    return [data[start:start + size] for start in range(0, len(data), size)]


def widen(data, narrow=256, wide=264):
    return b"".join(page.ljust(wide, FF) for page in pages(data, narrow))


@pytest.mark.parametrize("part", DATAFLASH)
def test_bytes_keep_page_and_offset(part):
    narrow, wide = sorted(part.page_sizes)
    data = write("in.img", noise(part.size(narrow)))
    run(f"convert --part {part} --page-size {wide} in.img wide.img")
    assert read("wide.img") == widen(data, narrow, wide)
    run(f"convert --part {part} --page-size {narrow} wide.img back.img")
    assert read("back.img") == read("in.img") == data
    assert sorted(os.listdir()) == ["back.img", "in.img", "wide.img"]


@pytest.mark.parametrize("part", DATAFLASH)
def test_reflow_keeps_the_stream(part):
    narrow, wide = sorted(part.page_sizes)
    data = write("in.img", noise(part.size(narrow)))
    run(f"convert -p {part} --page-size {wide} --reflow in.img wide.img")
    assert read("wide.img") == data.ljust(part.size(wide), FF)
    run(f"convert -p {part} --page-size {narrow} --reflow wide.img back.img")
    assert read("back.img") == data


def test_spare_bytes_are_dropped_only_when_told():
    data = write("in.img", image(WIDE, {0: b"a", 5 * 264 + 255: b"bcd"}))
    message = refusal("convert --page-size 256 in.img out.img")
    assert "2 bytes of data, starting at page 5, offset 256" in message
    assert "--discard" in message and "--reflow" in message
    result = attempt("convert --page-size 256 --discard in.img out.img")
    assert "Discarded 2 bytes" in result.stderr
    assert read("out.img") == b"".join(page[:256] for page in pages(data, 264))


def test_end_of_the_stream_is_dropped_only_when_told():
    write("in.img", image(WIDE, {NARROW - 1: b"ab"}))
    message = refusal("convert --page-size 256 --reflow in.img out.img")
    assert "1 byte of data, starting at page 1985, offset 248" in message
    run("convert --page-size 256 --reflow --discard in.img out.img")
    assert read("out.img") == image(NARROW, {NARROW - 1: b"a"})


def test_nvram_follows_with_the_new_page_size():
    write("in.img", FF * NARROW)
    write("in.nv", bytes(PERSONAL))
    run("convert --page-size 264 in.img out.img")
    assert read("out.nv") == bytes(replace(PERSONAL, page_size=264))
    assert read("in.nv") == bytes(PERSONAL)


def test_hidden_bytes_move_between_nvram_and_image():
    nvram = write("in.nv", bytes(replace(PERSONAL, spare={3: b"12345678"})))
    write("in.img", FF * NARROW)
    run("convert --page-size 264 in.img wide.img")
    assert read("wide.img") == image(WIDE, {3 * 264 + 256: b"12345678"})
    # A guest has switched to 256, and the nvram's copy is out of date.
    write("wide.nv", bytes(replace(PERSONAL, spare={4: b"outdated"})))
    run("convert --page-size 256 wide.img back.img")
    assert (read("back.img"), read("back.nv")) == (FF * NARROW, nvram)


@pytest.mark.parametrize("size, page_size, options", [
    pytest.param(WIDE, 264, "--page-size 256", id="visible"),
    pytest.param(NARROW, 264, "--page-size 256", id="visible-in-nvram"),
    pytest.param(NARROW, 256, "--page-size 264 --reflow", id="overwritten"),
])
def test_nvram_is_no_excuse_for_losing_spare_bytes(size, page_size, options):
    spare = {1: b"12345678"}
    write("in.nv", bytes(Nvram(PART, page_size, spare=spare)))
    write("in.img", image(size, {520: spare[1]} if size == WIDE else {}))
    assert "8 bytes of data, starting at page 1, offset 256" in refusal(
        f"convert {options} in.img out.img")
    run(f"convert {options} --discard in.img out.img")
    assert spare[1] not in read("out.img") + read("out.nv")


def test_hidden_bytes_need_an_nvram_to_stay_in():
    write("in.img", image(WIDE, {256: b"x"}))
    assert "1 byte of data" in refusal(
        "convert --from 256 --page-size 256 in.img out.img")


def test_reflow_follows_the_page_size_in_force():
    data = noise(NARROW)
    write("in.img", widen(data))
    write("in.nv", bytes(Nvram(PART, 256)))
    run("convert --page-size 264 --reflow in.img out.img")
    assert read("out.img") == image(WIDE, {0: data})


@pytest.mark.parametrize("options, second_page",
                         [("", 256), ("--from 264", 264)])
def test_short_image(options, second_page):
    write("in.bin", image(300, {second_page: b"x"}))
    run(f"convert --part {PART} {options} --page-size 264 in.bin out.img")
    assert read("out.img") == image(WIDE, {264: b"x"})


@pytest.mark.parametrize("nvram, option", [("a.nv", ""), ("b", "--nvram b")])
def test_in_place(nvram, option):
    data = write("a.img", noise(NARROW))
    write(nvram, bytes(PERSONAL))
    command = f"convert --page-size 264 {option} a.img ./a.img"
    assert "--force" in refusal(command)
    run(f"{command} --force")
    assert read("a.img") == widen(data)
    assert read(nvram) == bytes(replace(PERSONAL, page_size=264))
    assert len(os.listdir()) == 2


def test_stale_nvram_cannot_outrank_the_new_image():
    write("in.img", FF * NARROW)
    write("out.nv", bytes(PERSONAL))
    assert "out.nv exists" in refusal("convert --page-size 264 in.img out.img")
    run("convert --page-size 264 --force in.img out.img")
    assert read("out.nv") == b""


@pytest.mark.parametrize("out, message", [
    ("in.bin", "would share in.nv"),
    ("in.nv --out-nvram x", "the new image would replace in.nv"),
    ("out.img --out-nvram in.img", "the new nvram would replace in.img"),
    ("out.nv", "both the image and the nvram"),
])
def test_force_does_not_spoil_the_input(out, message):
    write("in.img", FF * NARROW)
    write("in.nv", bytes(PERSONAL))
    assert message in refusal(f"convert --page-size 264 --force in.img {out}")


def test_nor_has_one_page_size():
    write("in.img", FF * 32768)
    assert "always 256" in refusal("convert --page-size 264 in.img out.img")
