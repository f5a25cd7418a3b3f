# SPDX-License-Identifier: GPL-2.0-or-later
"""Intel HEX and S-record input, with objcopy as the independent writer."""

import subprocess

import pytest
from img_firmware import intel, motorola
from img_tool import image, noise, read, refusal, remarks, run, write

from support.parts import AT25DF321A, AT45DB641E

SMALL = "create --part at25dn256 flash.img"
END = ":00000001FF"


def objcopy(kind, address, data):
    write("data", data)
    subprocess.run(["objcopy", "-I", "binary", "-O", kind, "--change-addresses",
                    str(address), "data", "firmware"], check=True)


# These addresses call for each of the formats' address widths.
@pytest.mark.parametrize("address", [0, 0xFFF1, 0xFFFF1, 0x83F000])
@pytest.mark.parametrize("kind", ["ihex", "srec"])
def test_what_objcopy_writes(kind, address):
    data = noise(4096)
    objcopy(kind, address, data)
    run("create --part at45db641e flash.img firmware")
    assert read("flash.img") == image(AT45DB641E.size(), {address: data})


@pytest.mark.parametrize("kind", ["ihex", "srec"])
def test_file_linked_for_a_memory_window(kind):
    data = noise(100)
    objcopy(kind, 0x60000400, data)
    assert "--base" in refusal(f"{SMALL} firmware")
    assert "below --base" in refusal(f"{SMALL} --base 0x60000401 firmware")
    run(f"{SMALL} --base 0x60000000 firmware firmware@7")
    assert read("flash.img") == image(32768, {0x400: data, 7: data})


@pytest.mark.parametrize("lines, arguments, pieces", [
    pytest.param([intel(2, 0, b"\x10\0"), intel(0, 0xFFFF, b"ab"), END], "",
                 {0x1FFFF: b"a", 0x10000: b"b"}, id="segment-wraps"),
    pytest.param([intel(4, 0, b"\0\1"), intel(0, 0xFFFF, b"ab"), END], "",
                 {0x1FFFF: b"ab"}, id="linear-carries"),
    pytest.param([intel(4, 0, b"\0\1"), intel(0, 0, b"a"), END,
                  intel(0, 0, b"b"), END], "",
                 {0x10000: b"a", 0: b"b"}, id="joined-hex"),
    pytest.param([intel(0, 9, b"a"), intel(0, 5, b"b"), intel(0, 0, b""), END],
                 "@100", {104: b"a", 100: b"b"}, id="lowest-goes-to-address"),
    pytest.param([intel(0, 0, b"x" * 255), END], "", {0: b"x" * 255},
                 id="longest-hex"),
    pytest.param([motorola(1, "0000", b"x" * 252), motorola(6, "000001")], "",
                 {0: b"x" * 252}, id="longest-s-record"),
    pytest.param([motorola(0, "0000"), motorola(1, "0001", b"a"),
                  motorola(5, "0001"), motorola(0, "0000"),
                  motorola(2, "010000", b"b"), motorola(5, "0001")], "",
                 {1: b"a", 0x10000: b"b"}, id="joined-s-records"),
])
def test_addressing(lines, arguments, pieces):
    write("file", "\n".join(lines))
    run(f"create --part at25df321a flash.img file{arguments}")
    assert read("flash.img") == image(AT25DF321A.size(), pieces)


SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "lower-case": lambda text: text.lower().encode(),
    "blank-lines": lambda text: ("\n" + text).replace("\n", "\n \t\n").encode(),
    "padded": lambda text: text.replace("\n", " \n  ").encode(),
    "no-last-newline": lambda text: text.strip().encode(),
    "dos-end-of-file": lambda text: text.encode() + b"\x1a",
    "xmodem-padding": lambda text: text.encode() + b"\x1a" * 100,
    "nul-padding": lambda text: text.strip().encode() + bytes(100) + b"\r\n",
    "comment-lines": lambda text: (
        "; rev B\n" + text.replace("\n", "\n# x\n//\n;:00\n")).encode(),
    "comments-after": lambda text: text.replace("\n", " ; x\n").encode(),
    "long-banner": lambda text: ("; licence\n" * 1000 + text).encode(),
    "title": lambda text: f"S32K144 build 7\n{text}Done.\n".encode(),
    "twice": lambda text: (text + "\x1a" + text).encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("kind", ["ihex", "srec"])
def test_however_an_editor_saved_it(kind, form):
    data = noise(3000)
    objcopy(kind, 0x100, data)
    text = read("firmware").decode().replace("\r\n", "\n")
    write("firmware", SAVED_AS[form](text))
    run(f"{SMALL} firmware")
    assert read("flash.img") == image(32768, {0x100: data})


HEX_A, S_A = ":0100000041BE", "S104000041BA"


@pytest.mark.parametrize("lines", [
    [HEX_A, HEX_A, END], [HEX_A, ":0000000000"], [HEX_A, intel(1, 0x100, b"")],
    [S_A, S_A, motorola(9, "0000")],
], ids=["repeated", "empty-record-ends", "end-with-address", "repeated-s"])
def test_what_other_tools_accept(lines):
    write("file", "\n".join(lines))
    run(f"{SMALL} file")
    assert read("flash.img") == image(32768, {0: b"A"})


@pytest.mark.parametrize("lines, after", [
    ([HEX_A, END], intel(0, 1, b"B")),
    ([HEX_A, END, HEX_A, END], intel(0, 1, b"B")),
    ([S_A, motorola(9, "0000")], motorola(1, "0001", b"B")),
    (["@0000", "41", "q"], "42"),
], ids=["hex", "joined", "s-records", "ti-txt"])
def test_records_after_the_end_are_left_out(lines, after):
    write("file", "\n".join([*lines, "", after]))
    assert (f"note: file: ignored 1 record after the end record in line "
            f"{len(lines)}") in remarks(f"{SMALL} file")
    assert read("flash.img") == image(32768, {0: b"A"})
    run(f"{SMALL} --force --allow-missing-end file")
    assert read("flash.img") == image(32768, {0: b"AB"})


def test_makecode_has_a_record_type_of_its_own_after_the_end():
    write("file", "\n".join([HEX_A, END, *[intel(0x0E, 0, b"source")] * 3]))
    assert "ignored 3 records" in remarks(f"{SMALL} file")
    assert read("flash.img") == image(32768, {0: b"A"})


def test_text_that_is_ignored_gets_a_note():
    write("file", f"; comment\nBuild 7\n{HEX_A}\n{END}\nDone\n")
    assert "ignored 2 lines of text, starting at line 2" in remarks(
        f"{SMALL} file")


@pytest.mark.parametrize("lines, message", [
    ([HEX_A, "", ":0100010041BE", END],
     "3: the checksum is BEh, but the record's bytes call for BDh"),
    ([HEX_A, ":01000100G1BD", END], "2: 'G' is not a hexadecimal digit"),
    ([HEX_A, ":0100010041B", END], "2: the record has 11 digits"),
    ([HEX_A, ":" + "00" * 600, END], "2: the record has 1200 digits"),
    ([HEX_A, ":", END], "2: the record is cut short"),
    ([HEX_A, S_A, END], "2: an Intel HEX record must begin with ':'"),
    ([HEX_A, intel(6, 0, b""), END], "2: Intel HEX has no record type 06h"),
    ([HEX_A, intel(4, 0, b"\1"), END], "2: a record of type 04h holds 2 bytes"),
    ([HEX_A], "1: the file stops without its end record"),
    ([HEX_A, intel(0, 0, b"B"), END],
     "2: it overlaps an earlier record at 0x0"),
    ([intel(0, 0x7FFF, b"ab"), END], "1: 2 bytes at 0x7fff do not fit"),
    ([intel(4, 0, b"\xff\xff"), intel(0, 0xFFFF, b"ab"), END],
     "2: 2 bytes at 0xffffffff do not fit"),
    ([S_A, "S104000141BA"], "2: the checksum is BAh"),
    ([S_A, "S4030000FC"], "2: an S-record must begin with S0"),
    ([S_A, "S"], "2: the file stops without its end record"),
    ([S_A, "S100"], "2: the checksum is 00h"),
    ([S_A, motorola(3, "0000")], "2: the record is too short"),
    ([S_A, motorola(5, "0002")], "2: this record counts 2 data records"),
    ([S_A], "1: the file stops without its end record"),
    ([motorola(3, "ffffffff", b"ab"), motorola(7, "00000000")],
     "1: 2 bytes at 0xffffffff do not fit"),
    # A damaged start must not make the text pass for a raw file.
    ([HEX_A[:-1], END], "1: the record has 11 digits"),
    ([S_A[:-1], motorola(9, "0000")], "1: the record has 9 digits"),
    # Nor may a damaged record pass for a comment.
    ([HEX_A[1:], END], "1: the start of this record is damaged"),
    ([HEX_A, f"20 {HEX_A}", END], "2: the start of this record is damaged"),
    ([S_A, "Sl" + S_A[2:]], "2: the start of this record is damaged"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_error_names_file_and_line(lines, message):
    write("file", "\r\n".join(lines) + "\r\n")
    assert f"adesto-img: file:{message}" in refusal(f"{SMALL} file")


@pytest.mark.parametrize("name, content, message", [
    ("a.hex", b"\n", "a.hex: there are no records"),
    ("a.S19", b"<html>", "a.S19: there are no records"),
    ("a.hex", bytes(100), "a.hex: not a text file"),
])
def test_extension_promises_records(name, content, message):
    write(name, content)
    assert message in refusal(f"{SMALL} {name}")


@pytest.mark.parametrize("content", [b":-)\n", b"S1 is a switch\n", b":\0\1\2"])
def test_other_text_is_raw(content):
    write("file", content)
    run(f"{SMALL} file")
    assert read("flash.img") == image(32768, {0: content})
