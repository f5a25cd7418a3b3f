# SPDX-License-Identifier: GPL-2.0-or-later
"""adesto-img create: raw files, registers and the command line."""

import json
import os
import re
import shlex
import subprocess

import pytest
from img_firmware import elf
from img_tool import FF, attempt, image, info, noise, read, refusal, run, write

from support import BIN, BUILD, ROOT
from support.nvram import BP0, FROZEN, OTP_USED, QUAD, Nvram
from support.parts import (
    ALL_GEOMETRIES,
    ALL_PARTS,
    AT25CY042,
    AT25DF321A,
    AT25DN256,
    AT25PE80,
    AT45DB641E,
    SF_SERIES,
)

SMALL = "create --part at25dn256 flash.img"


@pytest.mark.parametrize("part, page_size", ALL_GEOMETRIES)
def test_new_chip_is_erased(part, page_size):
    blank_id = "" if part in SF_SERIES else "--factory-id ff"
    run(f"create --part {part} --page-size {page_size} {blank_id} a.img")
    assert read("a.img") == FF * part.size(page_size)
    assert read("a.nv") == bytes(Nvram(part, page_size))


@pytest.mark.parametrize("part", ALL_PARTS)
def test_page_size_defaults_to_the_factorys(part):
    run(f"create --part {part.device.upper()} flash.img")
    assert len(read("flash.img")) == part.size()


@pytest.mark.parametrize("page_size", [256, 264])
def test_files_land_at_their_addresses(page_size):
    size = AT25CY042.size(page_size)
    a, b = write("a", noise(1000)), write("b", noise(300, 1))
    run(f"create -p at25cy042 --page-size {page_size} flash.img a b@1000 "
        f"a@0x2Fff b@64K a@{size - 1000}")
    assert read("flash.img") == image(
        size, {0: a, 1000: b, 0x2FFF: a, 65536: b, size - 1000: a})


def test_at_sign_in_a_name():
    a, b = write("a@16", b"first"), write("b@x", b"second")
    run(f"{SMALL} a@16 b@x@16")
    assert read("flash.img") == image(32768, {0: a, 16: b})


def test_pipe_as_input():
    run(f"{SMALL} /dev/stdin@5", input="x" * 20000)
    assert read("flash.img") == image(32768, {5: b"x" * 20000})


@pytest.mark.parametrize("name, options, nvram", [
    ("flash", "", "flash.nv"),
    ("v1.2.bin", "", "v1.2.nv"),
    (".hidden", "", ".hidden.nv"),
    ("./plain", "", "plain.nv"),
    ("flash.img", "--nvram other", "other"),
])
def test_name_of_the_nvram(name, options, nvram):
    run(f"create -p at25dn256 {options} {name}")
    assert read(nvram).startswith(b"ADESTONV")


@pytest.mark.parametrize("content, advice", [
    (b"\x7fELF\x01\x01\x01\0", "ELF header is cut short"),
    (b"QFI\xfb\0\0\0\3", "qemu-img convert -O raw"),
    (b":0100000041BE\n", "without its end record"),
    (b"", "file is empty"),
])
def test_raw_stores_what_would_be_taken_for_a_format(content, advice):
    write("file", content)
    assert advice in refusal(f"{SMALL} file")
    run(f"{SMALL} --raw file@1")
    assert read("flash.img") == image(32768, {1: content})


# Sector 0a is bits 7:6 of the first byte and 0b bits 5:4 (Table 7-5).
@pytest.mark.parametrize("part, options, registers", [
    (AT45DB641E, "--protect 0a,31", {"protection": b"\xc0" + bytes(30) + FF}),
    (AT25PE80, "--protect 0B-2", {"protection": b"\x30\xff\xff"}),
    (AT25PE80, "--protect 0 --protect 2", {"protection": b"\xf0\0\xff"}),
    (AT25CY042, "--lock all", {"lockdown": b"\xf0" + FF * 7}),
    (AT25CY042, "--quad --freeze", {"flags": QUAD | FROZEN}),
    (AT25DF321A, "--lock 0,62-63", {"lockdown": FF + bytes(61) + FF * 2}),
    (AT25DN256, "--protect all", {"flags": BP0}),
    (AT25DN256, "--otp 02:00:5E10",
     {"flags": OTP_USED, "security": b"\2\0\x5e\x10" + FF * 124}),
    (AT25DN256, f"--otp {'11' * 64} --factory-id {'22' * 64}",
     {"flags": OTP_USED, "security": b"\x11" * 64 + b"\x22" * 64}),
    (AT25PE80, f"--factory-id {'33' * 128}", {"security": b"\x33" * 128}),
], ids=lambda value: value[:24] if isinstance(value, str) else None)
def test_registers(part, options, registers):
    run(f"create -p {part} --page-size 256 --factory-id ff {options} a.img")
    assert read("a.nv") == bytes(Nvram(part, **registers))


def test_seed_decides_the_factory_id():
    for name, seed in ("a", 1), ("b", 1), ("c", 2):
        run(f"create -p at25dn256 --seed {seed} {name}")
    a, b, c = (info(name)["factory-id"] for name in "abc")
    assert a == b != c


@pytest.mark.parametrize("arguments, message", [
    ("ten ten@9", "ten: it overlaps ten at 0x9"),
    ("ten@20 ten@11", "it overlaps ten@20 at 0x14"),
    ("erased ten", "it overlaps erased at 0x0"),
    ("ten@32759", "10 bytes at 0x7ff7 do not fit in the AT25DN256"),
    ("ten@32K", "past the end of the AT25DN256"),
    ("ten@0xffffffffffffffff", "past the end"),
    ("ten@0x10000000000000000", "does not fit in 64 bits"),
    ("ten@0x400000000000000K", "does not fit in 64 bits"),
    ("ten@-1", "'-1' is not a number"),
    ("ten@", "'' is not a number"),
    ("ten@0x", "'0x' is not a number"),
    ("ten@0100", "'0100' is not a number"),
    ("ten@1,024", "'1,024' is not a number"),
    ("missing", "cannot read missing: No such file"),
    (".", "Is a directory"),
    ("--page-size 264", "page size is always 256, not '264'"),
    ("-p at25pe80 --page-size 512", "is 256 or 264, not '512'"),
    ("-p w25q128", "no part named 'w25q128'"),
    ("-p AT45DB161E-SHD-T", "Did you mean at45db161e?"),
    ("-p at45db321", "Did you mean at45db321"),
    ("-p at45db642d --page-size 264", "is 1024 or 1056, not '264'"),
    ("-p at45db161d --freeze", "AT45DB161D has no way to freeze"),
    ("-p at25pe80 --otp 00", "AT25PE80 has no one-time"),
    ("-p at25pe80 --lock 1", "AT25PE80 has no sector lockdown"),
    ("-p at25pe80 --protect 16", "They run from 0a to 15"),
    ("-p at25pe80 --protect 3-2", "'3-2' is not a list"),
    ("-p at25pe80 --protect 1,,2", "'1,,2' is not a list"),
    ("-p at25df321a --lock 0a", "They run from 0 to 63"),
    ("-p at25df321a --protect 1", "keeps no protection without power"),
    ("-p at25sf041 --protect 1", "no setting for just those sectors"),
    ("-p at25sf041 --protect 0-2", "no setting for just those sectors"),
    ("-p at25sf041 --factory-id 00", "has no factory ID"),
    ("-p at25sf321", "no datasheet for the AT25SF321, so it is not modelled\n"
                     "The nearest NOR part is at25df321a."),
    ("--protect 0", "Write --protect all"),
    ("--freeze", "no sector lockdown"),
    ("--quad", "no quad mode"),
    ("--otp 123", "not a list of bytes"),
    ("--otp 0x12", "not a list of bytes"),
    pytest.param("--otp " + "00" * 65, "room for 64 bytes", id="long-otp"),
    ("--seed 1 --factory-id 00", "both set the factory ID"),
    ("--nvram ./flash.img", "both the image and the nvram"),
])
def test_refused(arguments, message):
    write("ten", bytes(10))
    write("erased", FF)
    assert message in refusal(f"{SMALL} {arguments}")


@pytest.mark.parametrize("words, status, message", [
    ("", 2, "Commands:"),
    ("crate", 2, "no command 'crate'"),
    ("create -p at25dn256", 2, "a file name is missing"),
    ("info a b", 2, "too many file names"),
    ("info --jason a", 2, "--jason"),
    ("create a", 1, "Add --part"),
    ("convert a b", 1, "Add --page-size"),
])
def test_usage(words, status, message):
    assert message in refusal(words, status=status)


def write_inputs_of_examples():
    write("before.img", b"")
    write("boot.bin", noise(1000))
    write("data.bin", noise(300))
    write("firmware.elf", elf((0, 0, noise(6000))))
    write("board.elf", elf((0x08000000, 0x08000000, noise(2048)),
                           (0x90000000, 0x90000000, noise(4096))))
    write("firmware.hex", ":0100000041BE\n:00000001FF\n")
    write("app.srec", "S306600000004158\nS705600000009A\n")


@pytest.mark.parametrize("command", ["", "create", "write", "read", "diff",
                                     "convert", "info", "map"])
def test_examples_in_the_help_work(command):
    write_inputs_of_examples()
    if command not in ("", "create"):
        run("create -p at45db641e flash.img boot.bin")
    text = run(f"{command} --help").partition("Examples:")[2]
    examples = re.findall(r"^  adesto-img ([^>\n]*)", text.replace("\\\n", ""),
                          re.MULTILINE)
    assert len(examples) >= 2
    for example in examples:
        result = attempt("", *shlex.split(example))
        assert result.returncode == ("pages differ" in result.stderr)


@pytest.mark.parametrize("words", ["--version", "write --version"])
def test_version_is_the_projects(words):
    project = (BUILD / "meson-info/intro-projectinfo.json").read_text()
    version = json.loads(project)["version"]
    assert run(words) == f"adesto-img {version}\n"


def test_examples_in_the_manual_work():
    """Each command succeeds, and says what the block after it shows."""
    write_inputs_of_examples()
    manual = (ROOT / "docs/adesto-img.md").read_text()
    path = f"{BIN}:{os.environ['PATH']}"
    said = ""
    for kind, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", manual):
        if kind == "sh":
            result = subprocess.run(
                ["sh", "-ec", block], env=os.environ | {"PATH": path},
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
            said = result.stdout
            assert result.returncode == ("pages differ" in said), said
        elif not kind:
            assert block in said
    keys = (ROOT / "docs/reference/json.md").read_text()
    assert [key for key in info("flash.img") if f"`{key}`" not in keys] == []
