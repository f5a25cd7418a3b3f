# SPDX-License-Identifier: GPL-2.0-or-later
"""adesto-img info, and the rules by which every command reads a chip."""

import os

import pytest
from img_tool import FF, image, info, read, refusal, remarks, run, write

from support.nvram import BP0, FROZEN, OTP_USED, QUAD, Nvram
from support.parts import AT25CY042, AT25DN256, AT25PE80, GEOMETRIES

NARROW, WIDE = AT25CY042.size(256), AT25CY042.size(264)
NOT_ON_NOR = "page-size-final protection-cycles page-size-cycles"


@pytest.fixture
def used_chip():
    write("a.img", image(WIDE, {0: bytes(529), 100 * 264 + 263: b"\xfe"}))
    write("a.nv", bytes(Nvram(
        AT25CY042, 264, OTP_USED | FROZEN | QUAD, protection=b"\x30\xff\0\x01",
        lockdown=b"\xc0", security=b"\2\0" + FF * 62 + bytes(range(64)),
        erases={7: 2, 8: 2, 9: 100000, 2046: 2**32 - 1, 2047: 100001})))


def test_json(used_chip):
    assert info("a.img") == {
        "image": "a.img", "image-bytes": 540672, "nvram": "a.nv",
        "part": "at25cy042", "part-from": "nvram", "pages": 2048,
        "layout": 264, "page-size": 264, "page-size-from": "nvram",
        "page-size-final": False, "weak-bits": [],
        "protection-cycles": 0, "page-size-cycles": 0,
        "used-pages": 4, "used-ranges": [[0, 2], [100, 100]],
        "protected-sectors": ["0b", "1", "3"], "locked-sectors": ["0a"],
        "lockdown-frozen": True, "quad-enabled": True,
        "otp-programmed": True, "otp": "0200" + "ff" * 62,
        "factory-id": bytes(range(64)).hex(),
        "rated-erases": 100000, "total-erases": 2**32 + 200004,
        "most-erases": 2**32 - 1, "pages-past-rating": 2,
        "erase-counts": [[7, 8, 2], [9, 9, 100000], [2046, 2046, 2**32 - 1],
                         [2047, 2047, 100001]],
    }


@pytest.mark.parametrize("sectors, status, addresses", [
    ("31", "04 02", "0x1f0000-0x1fffff"),
    ("0-3", "2c 02", "0x000000-0x03ffff"),
    ("1-31", "24 42", "0x010000-0x1fffff"),
    ("all", "18 02", "0x000000-0x1fffff"),
])
def test_at25sf(sectors, status, addresses):
    """AT25SF161, Tables 8-1 and 8-2"""
    otp = "ff" * 256 + "1234"
    run(f"create -p at25sf161 --quad --protect {sectors} --otp {otp} a.img")
    assert f"""
Protected   {addresses} (status {status})
Quad        enabled
Security 1  erased
Security 2  12 34, then ff
Security 3  erased
""" in run("info a.img")
    found = info("a.img")
    assert found["status"] == status.replace(" ", "")
    assert found["security-registers"] == otp.ljust(1536, "f")
    assert found["factory-id"] is None
    assert ("0" in found["protected-sectors"]) == addresses.startswith("0x00")


def test_text(used_chip):
    assert run("info a.img") == """\
Image       a.img, 540672 bytes
Nvram       a.nv
Part        AT25CY042 (from the nvram)
Layout      2048 pages of 264 bytes
Page size   264 (from the nvram)
Used        4 of 2048 pages: 0-2, 100
Protected   0b-1,3 (once protection is enabled or WP# is low)
Locked      0a (lockdown is frozen)
Quad        enabled
OTP         02 00, then ff
Factory ID  00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f
            10 11 12 13 14 15 16 17 18 19 1a 1b 1c 1d 1e 1f
            20 21 22 23 24 25 26 27 28 29 2a 2b 2c 2d 2e 2f
            30 31 32 33 34 35 36 37 38 39 3a 3b 3c 3d 3e 3f
Wear        page erases: 4295167300; pages erased: 5
Most worn   page 2046, with 4294967295 of the rated 100000 erases
Past rating 2 of 2048 pages
"""


def test_text_of_a_short_scattered_image():
    write("a.bin", image(5000, {page * 256: b"x" for page in range(0, 20, 2)}))
    assert run("info --part at25df321a a.bin") == """\
Image       a.bin, 5000 bytes of 4194304; the rest reads FFh
Nvram       none: a factory-new chip
Part        AT25DF321A (as given)
Layout      16384 pages of 256 bytes
Page size   256 (as shipped)
Used        10 of 16384 pages: 0, 2, 4, 6, 8, 10 and 4 more
Protected   all sectors, at every power-up
Locked      none
OTP         not programmed
Factory ID  follows from the device's seed
Wear        no erases
"""


def test_bp0():
    write("a.img", b"")
    write("a.nv", bytes(Nvram(AT25DN256, flags=BP0)))
    assert "Protected   the whole array (BP0)\n" in run("info a.img")
    assert info("a.img")["protected-sectors"] == ["0"]


@pytest.mark.parametrize("part, nulls", [
    ("at25pe80", "locked-sectors lockdown-frozen otp-programmed otp"),
    ("at25df321a", f"protected-sectors {NOT_ON_NOR}"),
    ("at25dn256", f"locked-sectors lockdown-frozen {NOT_ON_NOR}"),
    ("at45db161d", "lockdown-frozen page-size-cycles"),
])
def test_what_a_chip_lacks_is_null(part, nulls):
    write("a.img", b"")
    report = info(f"--part {part} a.img")
    assert {key for key in report if report[key] is None} == {
        "nvram", "factory-id", "quad-enabled", *nulls.split()}


@pytest.mark.parametrize("part, page_size", GEOMETRIES)
def test_length_tells_part_and_layout(part, page_size):
    write("a.img", FF * part.size(page_size))
    report = info("a.img")
    assert (report["part"], report["part-from"], report["layout"],
            report["used-pages"]) == (part.name, "image", page_size, 0)


@pytest.mark.parametrize("length, options", [
    (2097152, "--part at45db161e or --part at45db161d or --part at25sf161"),
    (2162688, "--part at45db161e or --part at45db161d"),
    (4325376, "--part at45db321e or --part at45db321d"),
])
def test_length_that_new_parts_share(length, options):
    write("a.img", FF * length)
    assert f"Add {options}." in refusal("info a.img")


def test_length_of_one_part_only():
    write("a.img", FF * 270336)
    assert info("a.img")["part"] == "at45db021e"


@pytest.mark.parametrize("length, rival", [
    (8650752, "at45db642d"), (4194304, "at45db321e"), (WIDE, None)])
def test_part_with_other_pages_and_that_length_gets_a_note(length, rival):
    write("a.img", FF * length)
    text = remarks("info a.img")
    assert f"also suits --part {rival}" in text if rival else text == ""


@pytest.mark.parametrize("length, nvram, option, expected", [
    (WIDE, 256, "--page-size 264", (264, 256, "nvram")),
    (NARROW, 264, "", (256, 264, "nvram")),
    (WIDE, None, "--page-size 256", (264, 256, "option")),
    (WIDE, None, "", (264, 264, "image")),
    (1000, 264, "", (264, 264, "nvram")),
    (NARROW + 1, None, "--page-size 264", (264, 264, "option")),
    (0, None, "", (256, 256, "factory")),
])
def test_layout_and_page_size_in_force(length, nvram, option, expected):
    write("a.img", FF * length)
    if nvram:
        write("a.nv", bytes(Nvram(AT25CY042, nvram)))
    report = info(f"--part at25cy042 {option} a.img")
    assert (report["layout"], report["page-size"],
            report["page-size-from"]) == expected


def test_outranked_option_gets_a_warning(used_chip):
    assert "a.nv holds a page size of 264, so --page-size 256 is ignored" in (
        remarks("info --page-size 256 a.img"))


@pytest.mark.parametrize("blank",
                         [b"", bytes(4096), bytes(Nvram(AT25CY042, 0))],
                         ids=["empty", "zeros", "placeholder"])
def test_blank_nvram_is_a_new_chip(blank):
    write("a.img", FF * WIDE)
    write("a.nv", blank)
    report = info("a.img")
    assert (report["nvram"], report["page-size-from"],
            report["factory-id"]) == ("a.nv", "image", None)


@pytest.mark.parametrize("spoil, message", [
    (lambda good: b"notes", "not an nvram file"),
    (lambda good: good[:40] + b"x" + good[41:], "header fails its checksum"),
    (lambda good: good[:1100] + b"x" + good[1101:], "record 2 fails"),
    (lambda good: good[:1024], "ends after 1024"),
    (lambda good: bytes(Nvram(AT25CY042, version=3)), "newer release"),
    (lambda good: bytes(Nvram(AT25PE80)), "belongs to an AT25PE80"),
])
def test_bad_nvram(used_chip, spoil, message):
    write("a.nv", spoil(read("a.nv")))
    text = refusal("info --part at25cy042 a.img")
    assert "cannot use a.nv" in text and message in text
    assert info("--nvram /dev/null a.img")["used-pages"] == 4


@pytest.mark.parametrize("content, options, message", [
    (FF * 1000, "", "which is not the size of any part\nAdd --part"),
    (FF * (WIDE + 1), "-p at25cy042", "540673 bytes, and the chip 524288 or "
                                      "540672"),
    (FF * (NARROW + 1), "-p at25cy042", "with 256-byte pages: it has 524289"),
    (b":00000001FF\n", "", "adesto-img create --part"),
    (bytes(Nvram(AT25DN256)), "", "is an nvram file"),
    (FF * WIDE, "--nvram missing", "cannot read missing"),
], ids=["short", "long", "between", "hex", "nvram", "no-nvram"])
def test_not_an_image(content, options, message):
    write("a.img", content)
    assert message in refusal(f"info {options} a.img")


def test_full_image_may_begin_with_hex_text():
    write("a.img", image(32768, {0: b":00000001FF\n"}))
    assert info("a.img")["used-pages"] == 1


def test_any_name_stays_a_json_string():
    write(os.fsdecode(b'"\\\n\x01\xc3\xa9\xff.img'), FF * 32768)
    assert info("", *os.listdir())["image"] == '"\\\n\x01\xe9\ufffd.img'
