# SPDX-License-Identifier: GPL-2.0-or-later
"""Files that do not quite suit the chip: --crop, and dumps of other chips."""

import pytest
from img_firmware import elf
from img_tool import FF, image, noise, read, refusal, remarks, run, write

from support.parts import AT25CY042, AT25PE80

SMALL = "create --part at25dn256 flash.img"
BOTH = (":020000040800F2\n:040000004D435521F6\n"
        ":0200000490006A\n:0400000041424344F2\n:00000001FF\n")


def test_internal_and_external_flash_in_one_file():
    write("both.hex", BOTH)
    message = refusal(f"{SMALL} --base 0x90000000 both.hex")
    assert "both.hex:2: address 0x8000000 is below --base" in message
    assert "0x8000000-0x8000003 and 0x90000000-0x90000003" in message
    assert "--crop" in message
    assert ("stored 4 bytes at 0x0-0x3; left out 4 bytes at "
            "0x8000000-0x8000003") in remarks(
                f"{SMALL} --base 0x90000000 --crop both.hex")
    assert read("flash.img") == image(32768, {0: b"ABCD"})


def test_cropping_everything_is_an_error():
    write("both.hex", BOTH)
    assert "--base" in refusal(f"{SMALL} --crop both.hex")


@pytest.mark.parametrize("command", [f"{SMALL} --force", "write flash.img"])
def test_crop_cuts_at_both_ends(command):
    run(SMALL)
    data = noise(32768 + 5)
    write("a.elf", elf((0x1000 - 2, 0, data)))
    assert "left out 5 bytes at 0xffe-0xfff and 0x9000-0x9002" in remarks(
        f"{command} --base 0x1000 --crop a.elf")
    assert read("flash.img") == data[2:-3]


def test_crop_cuts_a_raw_file():
    data = write("data", noise(40000))
    assert "left out 7233 bytes" in remarks(f"{SMALL} --crop data@1")
    assert read("flash.img") == FF + data[:32767]


@pytest.mark.parametrize("arguments, message", [
    ("--base 0x60000000 far", "2 bytes at 0x60008000 do not fit"),
    ("--base 0x60000000 far", "is at 0x7fff (0x60007fff in the file)"),
    ("far@0x10", "2 bytes at 0x60008000 do not fit"),
    ("--base 0x60000000 --crop far far", "overlaps far at 0x60000010"),
])
def test_error_cites_the_files_own_address(arguments, message):
    write("far", elf((0x60000010, 0, b"ab"), (0x60008000, 0, b"cd")))
    assert message in refusal(f"{SMALL} {arguments}")


def test_dump_in_the_other_layout_gets_a_note():
    data = write("dump", noise(AT25CY042.size(256)))
    create = "create --force --part at25cy042 flash.img dump --page-size"
    assert "note" not in remarks(f"{create} 256")
    assert "with --page-size 256." in remarks(f"{create} 264")
    assert read("flash.img") == image(AT25CY042.size(264), {0: data})
    assert "with --page-size 256." in remarks("write flash.img dump")
    write("dump", noise(AT25CY042.size(264)))
    assert "with --page-size 264." in refusal(f"{create} 256")


def test_dump_of_another_part_is_named():
    write("dump", FF * AT25PE80.size(264))
    for text, later in [
        (refusal("create -p at25cy042 flash.img dump"), "--crop"),
        (refusal("info -p at25cy042 dump"), "truncate"),
        (remarks("create -p at45db641e flash.img dump"), "--part"),
        (remarks("info -p at45db641e dump"), "--part"),
    ]:
        before, _, after = text.partition("exactly the size of an AT25PE80")
        assert "with 264-byte pages" in after
        assert later in after and later not in before
