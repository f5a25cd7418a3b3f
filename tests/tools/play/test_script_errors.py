# SPDX-License-Identifier: GPL-2.0-or-later
"""A wrong script is refused with its file and line, before QEMU starts."""

import pytest

# The script, the line at fault, and a part of the message.
WRONG = [
    ("9f -> 1", 1, "'1' is not a byte"),
    ("9f -> 1f2", 1, "'1f2' is not a byte"),
    ("9f -> 0f..00", 1, "is not a byte"),
    ("9f -> ff/0f", 1, "outside its mask"),
    ("9f 80/80", 1, "belongs after ->"),
    ("9f ->", 1, "no bytes follow"),
    ("-> 1f", 1, "starts with its opcode"),
    ("9f -> ff*page-1", 1, "in parentheses"),
    ("9f -> ff*(1-2)", 1, "is negative"),
    ("9f -> ff*99999999999", 1, "expands to more than"),
    ("9f -> not ff", 1, "not [BYTES]"),
    ("9f -> not [ff", 1, "has no ']'"),
    ("9f -> not [ff] [ff ff]", 1, "same number of bytes"),
    ("9f -> <id>", 1, "no reply was saved as <id>"),
    ("9f -> xx as", 1, "'as' takes one name"),
    ("03 @1000000", 1, "is not an address"),
    ("03 @0:256", 1, "does not fit"),
    ("03 @65536:0", 1, "does not fit"),
    ("03 @0:1us", 1, "is a time"),
    ("\n\n# why\nsleep 1us", 4, "unknown statement 'sleep'"),
    ("\x1b[1mtitle\x1b[0m Bold\nparts nor", 1, "colour codes"),
    ("wait", 1, "needs a time"),
    ("wait 10", 1, "needs a unit"),
    ("wait 1.5ns", 1, "finer than"),
    ("wait 1us-1", 1, "add a unit"),
    ("wait 1us-2us", 1, "is negative"),
    ("wait 1us/0", 1, "by zero"),
    ("wait 99999999999999999999s", 1, "too large"),
    ("wait 1s*999999*999999", 1, "too large"),
    ("wait " + "(" * 99, 1, "nests too deep"),
    ("9f\nwait tEP", 2, "unknown name 'tEP'; the at25df321a has"),
    ("busy 0us", 1, "status READY"),
    ("status WEL", 1, "the at45db641e has READY BUSY COMP"),
    ("status READY BUSY", 1, "'BUSY' cannot hold"),
    ("pin WP# low", 1, "without #"),
    ("parts nor\npin RESET low", 2, "'pin HOLD'"),
    ("power down", 1, "off, on or cycle"),
    ("power off on", 1, "stray 'on'"),
    ("select\n9f", 2, "has no 'deselect'"),
    ("deselect", 1, "has no 'select'"),
    ("select; status; deselect", 1, "must come after 'deselect'"),
    ("chip seed=1,drive=x", 1, "is not a property"),
    ("chip seed=`id`", 1, "is not a property"),
    ("mistakes few", 1, "takes a count"),
    ("parts w25q32\n9f", 1, "'w25q32'; choose from dataflash, nor, at25sf"),
    ("parts AT25SF321B\n9f", 1, "datasheet for it; the nearest NOR part is at"),
    ("parts AT45DB161E-SHD-T\n9f", 1, "(did you mean at45db161e?)"),
    ("if at45db64d: 9f", 1, "(did you mean at45db642d?)"),
    ("parts at45db041d\nstatus EPE", 2, "'EPE' cannot hold here"),
    ("parts at45db041d\nwait tBP", 2, "unknown name 'tBP'"),
    ("program 00", 1, "write 'program @ADDRESS BYTES'"),
    ("program @0", 1, "write 'program @ADDRESS BYTES'"),
    ("select; program @0 00", 1, "must come after 'deselect'"),
    ("select; wait ready", 1, "must come after 'deselect'"),
    ("wait ready 1ms", 1, "stray '1ms'"),
    ("wait 1/1us", 1, "a number by a time"),
    ("image a\nimage b\n9f", 2, "one image"),
    ("page-size 300\n9f", 1, "one of binary, full, 256, 264"),
    ("addressing 300", 1, "takes binary, full, 256 or 264"),
    ("parts nor\naddressing full", 2, "has one page size"),
    ("needs hold\n9f", 1, "choose from suspend, lockdown, otp"),
    ("9f\nparts nor", 2, "belongs at the top"),
    ("if flash: 9f", 1, "unknown condition 'flash'"),
    ("if nor:\n9f\nend", 1, "nothing follows the colon"),
    ("9f\nif nor\n9f", 2, "has no 'end'"),
    ("9f\nend", 2, "belongs to no block"),
    ("9f; let a = 1", 1, "must start its line"),
    ("if nor: let id = 1f\n9f -> $id", 2, "$id has no value on the at45db641e"),
    ("for a b\n| 1 | 2\n| 3\nend", 3, "needs 2 cells"),
    ("for a\n9f\nend", 1, "for NAME in A, B"),
    ("repeat 0\n9f\nend", 1, "from 1 up"),
    ("repeat 99999999999\nend", 1, "expands to more than"),
    ("repeat 99999\nrepeat 99999\n9f\nend\nend", 1, "100 million steps"),
    ("let a = 00\nrepeat 64\nlet a = $a$a\nend", 3, "expands to more than"),
    ("repeat 1\n" * 17 + "end\n" * 17, 17, "nest more than"),
]


@pytest.mark.parametrize(
    ("script", "line", "message"), WRONG, ids=lambda value: str(value)[:24]
)
def test_wrong_line(play, script, line, message):
    result = play(script)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith(f"adesto-play: my.spi:{line}: ")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (b"", "the script has no statements"),
        (b"title Nothing\n# yet\n", "the script has no statements"),
        (b"parts nor\npage-size 264\n9f", "no part fits its 'parts', 'needs'"),
        (b"parts nor\nneeds quad\n9f", "no part fits its 'parts', 'needs'"),
        (b"\x7fELF\x02\x01\x01\x00", "not a text file"),
        (b"\xff\xfe9\x00f", "not a text file"),
    ],
)
def test_wrong_file(play, script, message):
    result = play(script)
    assert result.returncode == 2
    assert f"my.spi: {message}" in result.stderr


def test_huge_file_is_refused_unread(run_player, tmp_path):
    with (tmp_path / "disk.img").open("wb") as image:
        image.truncate(1 << 40)
    for path in ("disk.img", "/dev/zero"):
        result = run_player(path)
        assert result.returncode == 2
        assert f"{path}: longer than the limit of 1048576" in result.stderr


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["plain", "bom"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_encodings_read_alike(play, encoding, mark, ending):
    def listing(*lines):
        return play((mark + ending.join(lines)).encode(encoding), "--list")

    lines = ["title Über §5", "", " \t", "9F\u00a0→ 1Fh ", "wait 1µs"]
    assert listing(*lines).stdout.split(None, 1) == ["my.spi", "Über §5\n"]
    assert "my.spi:6: unknown statement 'é'" in listing(*lines, "é").stderr


def test_legacy_code_page_in_a_comment(play):
    assert play("9f # §12\r\n\x1a".encode("cp1252"), "--list").returncode == 0
