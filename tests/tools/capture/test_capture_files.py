# SPDX-License-Identifier: GPL-2.0-or-later
"""The files that adesto-capture reads."""

import re
import resource
import subprocess

import pytest
from capture_bus import PROGRAM, Capture, check
from capture_cases import SF_DONE

CAPTURE = Capture(f"9f > 1f8401; 06; 02 000100 2c22ca; {SF_DONE}"
                  "06; 20 000000; 05 > 00; 0b 000100 00 > ffff")
COMMANDS = [
    "9Fh Read ID, 3 out: 1F 84 01",
    "06h Write Enable",
    "02h Byte/Page Program at 0x000100, 3 in: 2C 22 CA, busy 700 us",
    "05h Read Status Byte 1, 1 out: 01",
    "05h Read Status Byte 1, 1 out: 00",
    "06h Write Enable",
    "20h Block Erase (4 KiB) at 0x000000, busy 60000 us",
    "05h Read Status Byte 1, 1 out: 00",
    "0Bh Read Array (fast) at 0x000100, 2 out: FF FF",
]
LOGIC_1, LOGIC_2 = CAPTURE.logic_1(), CAPTURE.logic_2()
TABLES = {
    "logic-1": LOGIC_1, "logic-1-decimal": CAPTURE.logic_1("{}"),
    "logic-2": LOGIC_2, "logic-2-decimal": CAPTURE.logic_2("{}"),
    "levels": CAPTURE.levels(),
}


def commands(output):
    return re.findall(r"(?m)^ *-?\d+\.\d+  (.*)", output)


def with_times(table, spell):
    return re.sub(r"\b0\.\d{9}\b", lambda time: spell(float(time[0])), table)


def quoted(text):
    return '"' + text.replace('"', '""') + '"'


SAVED_AS = {
    "plain": lambda text: text,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old-mac": lambda text: text.replace("\n", "\r"),
    "unicode-text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "german": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted-commas": lambda text: with_times(
        text, lambda time: f'"{time:.9f}"'.replace(".", ",")),
    "scientific": lambda text: with_times(text, "{:.2E}".format),
    "before-the-trigger": lambda text: re.sub(
        r'(?m)(^|",)(0\.\d{9})', lambda m: f"{m[1]}{float(m[2]) - 1:.9f}",
        text),
    "title": lambda text: "sep=,\nBoard 7, after the update\n,,,\n" + text,
    "empty-rows": lambda text: text.replace("\n", ",,\n,,,,\n\n"),
    "spaces": lambda text: text.replace(",", " , "),
    "upper-case": str.upper,
    "one-column": lambda text: "\n".join(map(quoted, text.splitlines())),
    "numbered-rows": lambda text: "\n".join(
        f"{number or ''},{line}" for number, line
        in enumerate(text.splitlines())),
    "padded": lambda text: text.encode() + b"\x1a" * 9,
}


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("table", TABLES)
def test_table_however_it_was_saved(table, form):
    if (table, form) == ("levels", "scientific"):
        text = with_times(TABLES[table], "{:.8E}".format)
    else:
        text = SAVED_AS[form](TABLES[table])
    assert commands(check(text)) == COMMANDS


@pytest.mark.parametrize("text", [
    CAPTURE.logic_1("0b{:08b}"), CAPTURE.logic_1("'{0}' (0x{0:02X})"),
    CAPTURE.logic_2("{}.0"), CAPTURE.logic_2("0x{:016X}"),
    re.sub(r'",0(\.\d{9})', r'",2025-03-04T05:06:07\1+00:00', LOGIC_2),
    LOGIC_2.replace("\n", '\n"Async Serial","data",0,0,,\n'),
], ids=["binary", "ascii-and-hex", "floats", "wide", "dates", "with-a-uart"])
def test_other_exports(text):
    assert commands(check(text)) == COMMANDS


def test_table_from_a_pipe():
    result = subprocess.run([PROGRAM, "-"], input=LOGIC_1, text=True,
                            capture_output=True, check=True)
    assert commands(result.stdout) == COMMANDS


def test_one_of_two_analyzers():
    text = LOGIC_2.replace("\n", '\n"LCD","result",0,0,0x00,0x00\n')
    assert "capture:3: there are two SPI analyzers" in check(text, status=2)
    assert commands(check(text, "--analyzer spi")) == COMMANDS
    assert "named 'SD'" in check(text, "--analyzer SD", status=2)


def with_line(table, number, text):
    lines = table.splitlines()
    lines[number - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize("text, message", [
    ("", ":1: the file is empty"),
    ("\nHello\n", ":2: there is no header"),
    (bytes(range(256)), ": not a text file"),
    ("x" * 200000, ": a line is far too long"),
    ("Time [s],Packet ID,Address,Data\n", ":1: no channel's name says"),
    (with_line(LOGIC_1, 3, "soon,0,0x00,0x1F"), ":3: 'soon' is not a time"),
    (with_line(LOGIC_1, 3, "nan,0,0x00,0x1F"), ":3: 'nan' is not a time"),
    (with_line(LOGIC_1, 3, "#VALUE!,0,0,0"), ":3: '#VALUE!' is not a time"),
    (with_line(LOGIC_1, 9, "0.0,2,0x00,0xFF"), ":9: the time goes back"),
    (with_line(LOGIC_1, 2, "0,x,0x9F,0xFF"), ":2: 'x' is not a packet's"),
    (with_line(LOGIC_1, 2, "0,0,'159','255'"), ":2: ''159'' is not a byte"),
    (with_line(LOGIC_1, 2, "0,0,9F,FF"), ":2: '9F' is not a byte"),
    (with_line(LOGIC_1, 2, "0,0,0x9F00,0xFF1F"), ":2: 0x9F00 is more than"),
    (with_line(LOGIC_1, 2, "0,0,0x9F,"), ":2: there is no value for MISO"),
    (with_line(LOGIC_2, 8, ""), ":9: this byte has no 'enable' row"),
    (with_line(LOGIC_2, 8, '"SPI","ena'), ":8: this row lacks its type or"),
    (with_line(TABLES["levels"], 4, "1,0,0,0,0,X,0"), ":4: 'X' is not a level"),
    (re.sub(r".*able.*\n", "", LOGIC_2), "its Enable channel"),
    (re.sub(r",\d,", ",,", LOGIC_1), "its Enable channel"),
    (re.sub(r",\d,", ",0,", LOGIC_1), "all bytes have the same Packet ID"),
    (LOGIC_2 + '"SPI","error",1,1,,', "could not decode"),
    (b"PK\3\4 and no more", ": sigrok-cli cannot read it"),
], ids=lambda value: value if isinstance(value, str) and
    0 < len(value) < 50 else "")
def test_file_that_cannot_be_read(text, message):
    if message.startswith(":"):
        message = f"adesto-capture: capture{message}"
    assert message in check(text, status=2)


def test_line_numbers_hold_across_chunks():
    rows = ["Time [s],Packet ID,MOSI,MISO", *["0,0,0,0"] * 70000, "0,0,0,x"]
    for encoding in "ascii", "utf-16":
        assert "capture:70002: 'x'" in check(
            "\r\n".join(rows).encode(encoding), status=2)


@pytest.mark.parametrize("options", [
    {}, {"mode": 3}, {"size": 2},
    {"names": "SPI1_SI,SPI1_SO,a,b,SPI1_SCK,flash nCS"},
], ids=["mode-0", "mode-3", "16-channels", "long-names"])
def test_sigrok_session(options):
    output = check(CAPTURE.sigrok(**options))
    assert commands(output) == COMMANDS
    assert "0.0000100  9Fh" in output


def test_channels_by_option():
    session = CAPTURE.sigrok("D0,D1,D2,D3,D4,CS")
    assert "Give --mosi one of these: 'D0', 'D1'" in check(session, status=2)
    assert "no channel is named 'D9'" in check(session, "--mosi D9", status=2)
    assert "cannot be both" in check(session, "--mosi 0 --miso 0 --clk 4", 2)
    assert commands(check(session, "--mosi d0 --miso 1 --clk D4")) == COMMANDS


def test_two_chip_selects_are_not_guessed_at():
    session = CAPTURE.sigrok("MOSI,MISO,LCD_CS,3,CLK,FLASH_CS")
    assert "2 channels might be chip select" in check(session, status=2)
    assert commands(check(session, "--cs FLASH_CS")) == COMMANDS


def test_capture_that_starts_during_a_command():
    at_the_edge = check(CAPTURE.sigrok(window=slice(400, None)))
    assert commands(at_the_edge) == COMMANDS
    later = check(CAPTURE.sigrok(window=slice(450, None)), "-p at25sf041")
    assert commands(later) == COMMANDS[1:] and "left out" in later


def test_without_sigrok_cli():
    assert "apt-get install sigrok-cli" in check(
        CAPTURE.sigrok(), status=2, env={"PATH": "/nowhere"})


def test_saleaes_own_file_gets_advice():
    assert "export" in check(b"PK\3\4", status=2, name="boot.sal")


def test_memory_does_not_grow_with_the_capture():
    limit = 8 << 20
    head = Capture("9f > 1f400000; 03 000000").logic_1()
    table = head + "1,1,0,255\n" * 1_000_000
    assert len(table) > limit
    assert "967236 bytes compared, and 32768 learnt" in check(
        table, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA,
                                                     (limit, limit)))
