# SPDX-License-Identifier: GPL-2.0-or-later
"""adesto-img and the device, each reading what the other wrote."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from img_tool import (
    FF,
    PROGRAM,
    attempt,
    info,
    noise,
    read,
    refusal,
    run,
    write,
)
from qemu.machine.machine import VMLaunchFailure

from support import BIN
from support.chip import Chip
from support.parts import (
    ALL_GEOMETRIES,
    AT25CY042,
    AT25DN256,
    AT45DB161D,
    address,
)

FILES = {"drive": Path("a.img"), "nvram": Path("a.nv")}


def shell(line):
    path = f"{BIN}:{os.environ['PATH']}"
    return subprocess.run(line, shell=True, check=True, stdout=subprocess.PIPE,
                          env=os.environ | {"PATH": path}).stdout


@pytest.fixture
def paste(tmp_path):
    """Start QEMU with printed options, after a real shell has read them."""
    chips = []

    def start(options):
        words = shell(f"printf '%s\\0' {options}").split(b"\0")[:-1]
        chips.append(Chip([os.fsdecode(word) for word in words], tmp_path))
        chips[-1].launch()
        return chips[-1]

    yield start
    for chip in chips:
        chip.kill()


def read_array(chip, page, offset, page_size, length):
    return chip.transfer(b"\x03" + address(page, offset, page_size), length)


def finish(chip, command):
    chip.transfer(command)
    chip.step(s=1)


@pytest.mark.parametrize("part, page_size", ALL_GEOMETRIES)
def test_device_reads_a_new_image(paste, part, page_size):
    data = write("data", noise(600))
    chip = paste(run(f"create --part {part} --page-size {page_size} a.img "
                     f"data@{100 * page_size + 7}"))
    assert chip.transfer("9f", len(part.jedec_id)) == part.jedec_id
    assert read_array(chip, 100, 6, page_size, 602) == FF + data + FF
    assert "warning" not in chip.stderr


@pytest.mark.parametrize("name", [
    "a b,c,,d=e.img", "it's $HOME `id` \"*\"\\.img", "nbd:x.img",
    "-x\n\xe9.img",
], ids=["commas", "shell", "protocol", "newline"])
def test_printed_options_take_any_name(paste, name):
    data = write("data", b"hello")
    chip = paste(run("create --part at25dn256 --", name, "data"))
    assert read_array(chip, 0, 0, 256, 5) == data


@pytest.mark.parametrize("name", ["a.img", "pr\xfcfung,50%.img"])
def test_printed_options_need_no_second_reading(name):
    create = f"create --force --part at25dn256 {name}"
    words = shlex.split(run(create))
    assert words[0::2] == ["-drive", "-drive", "-device"]
    assert shell(f"printf '%s\\n' $(adesto-img {create})").decode().split() == (
        words)


def test_quotes_get_a_note():
    result = attempt("create --part at25dn256", "a b.img")
    assert shlex.split(result.stdout)[1].endswith(",file=a b.img")
    assert "Write eval" in result.stderr


def test_devices_advice_for_hex_works(start_chip, paste):
    write("it's.hex", ":0100000041BE\n:00000001FF\n")
    with pytest.raises(VMLaunchFailure) as failure:
        start_chip(AT25DN256, drive=Path("it's.hex"))
    advice = re.search("adesto-img create .*", failure.value.output)[0]
    chip = paste(shell(advice).decode())
    assert read_array(chip, 0, 0, 256, 2) == b"A\xff"


def test_device_has_the_dataflash_registers(paste):
    chip = paste(run("create -p at25cy042 --protect 0b,7 --lock 0a,2 --freeze "
                     "--quad --otp 0102 --factory-id 0304 a.img"))
    assert chip.transfer("32 000000", 8).hex() == "30000000000000ff"
    assert chip.transfer("35 000000", 8).hex() == "c000ff0000000000"
    assert chip.transfer("d7", 2)[1] & 0x08 == 0  # SLE
    assert chip.transfer("3f", 1)[0] & 0x80  # QE
    finish(chip, "9b 000000" + "00" * 64)  # too late: it is used up
    assert chip.transfer("77 000000", 128) == (b"\1\2" + FF * 62
                                               + b"\3\4" + FF * 62)


def test_device_has_the_nor_registers(paste):
    chip = paste(run("create -p at25df321a --lock 63 a.img"))
    assert chip.transfer("35 3f0000", 1) + chip.transfer("35 3e0000", 1) == (
        b"\xff\0")
    chip = paste(run("create -p at25dn256 --protect all b.img"))
    assert chip.transfer("05", 1) == b"\x14"  # WPP and BP0


def test_seed_gives_the_devices_own_factory_id(start_chip):
    run("create -p at25dn256 --seed 77 a.img")
    chip = start_chip(AT25DN256, seed=77)
    assert chip.transfer("77 000040 0000", 64).hex() == (
        info("a.img")["factory-id"])


def test_info_shows_what_a_guest_did_in_two_runs(start_chip):
    write("a.img", b"")
    write("a.nv", b"")
    for page in 5, 9:
        chip = start_chip(AT25CY042, **FILES)
        finish(chip, b"\x50" + address(8))  # erases pages 8 to 15
        finish(chip, b"\x82" + address(page) + bytes(256))
        finish(chip, b"\x3d\x2a\x7f\x30" + address(page * 128))
        chip.shutdown()
    report = info("a.img")
    assert report["erase-counts"] == [[5, 5, 1], [8, 8, 2], [9, 9, 3],
                                      [10, 15, 2]]
    assert report["used-ranges"] == [[5, 5], [9, 9]]
    assert report["locked-sectors"] == ["2", "4"]
    assert "<title>page 9: 3 erases</title>" in run("map a.img")


def test_info_shows_a_guests_weak_bits_and_write_cures_them(start_chip):
    run("create -p at25cy042 a.img")
    chip = start_chip(AT25CY042, tear="weak-late", power_cut=1,
                      on_power_cut="pause", **FILES)
    finish(chip, b"\x02" + address(5, 16) + bytes(4))
    chip.shutdown()
    weak = info("a.img")["weak-bits"]
    assert weak and all(page == 5 and 16 <= byte < 20 for page, byte, _ in weak)
    write("data", b"ABCD")
    run(f"write a.img data@{5 * 256 + 16}")
    chip = start_chip(AT25CY042, **FILES)
    assert {read_array(chip, 5, 16, 256, 4) for _ in range(32)} == {b"ABCD"}


def test_info_counts_a_guests_register_cycles(start_chip):
    run("create -p at25cy042 a.img")
    chip = start_chip(AT25CY042, **FILES)
    for command in "3d2a80a7", "3d2a80a6", "3d2a7fcf":
        finish(chip, command)
    chip.shutdown()
    report = info("a.img")
    assert (report["protection-cycles"], report["page-size-cycles"]) == (1, 2)


def test_info_shows_the_page_size_of_the_next_power_up(start_chip):
    run("create -p at45db161d a.img")
    assert not info("a.img")["page-size-final"]
    chip = start_chip(AT45DB161D, **FILES)
    finish(chip, "3d2a80a6")
    assert chip.transfer("d7", 1)[0] & 1 == 0  # still 528
    chip.shutdown()
    assert "Page size   512, set for good (from" in run("info a.img")
    assert "cannot go back to 528" in attempt(
        "convert --page-size 528 a.img b.img").stderr


def test_layout_catches_up_with_a_guests_switch(paste):
    data = write("data", noise(2 * 264))
    chip = paste(run("create -p at25cy042 --page-size 264 a.img data"))
    finish(chip, "3d2a80a6")
    chip.shutdown()
    chip = paste(run("convert --page-size 256 a.img b.img"))
    assert read_array(chip, 0, 0, 256, 512) == data[:256] + data[264:520]
    assert "warning" not in chip.stderr
    finish(chip, "3d2a80a7")
    assert read_array(chip, 0, 0, 264, len(data)) == data


def test_guest_reads_the_same_stream_after_reflow(paste):
    data = write("data", noise(1000))
    run("create -p at45db641e a.img data")
    chip = paste(run("convert --page-size 256 --reflow a.img b.img"))
    assert chip.transfer("d7", 1) == b"\xbd"
    assert read_array(chip, 1, 0, 256, 744) == data[256:]


@pytest.mark.parametrize("words, name", [
    ("info a.img", "a.img"),
    ("map a.img a.svg", "a.img"),
    ("info --nvram a.nv b.img", "a.nv"),
    ("convert --page-size 264 a.img c.img", "a.img"),
    ("convert --page-size 264 --force b.img a.img", "a.nv"),
    ("create -p at25cy042 --force --nvram c.nv a.img", "a.img"),
    ("create -p at25cy042 c.img a.img", "a.img"),
    ("write a.img b.img", "a.img"),
    ("read a.img out", "a.img"),
])
def test_files_of_a_running_qemu_are_left_alone(paste, words, name):
    run("create -p at25cy042 b.img")
    chip = paste(run("create -p at25cy042 a.img"))
    assert f"{name} is in use by QEMU" in refusal(words)
    chip.shutdown()
    run(words)


@pytest.mark.parametrize("mode", ["readonly=on", "snapshot=on"])
def test_file_that_qemu_only_reads(start_chip, mode):
    run("create -p at25dn256 a.img")
    drive = f"if=none,id=a,format=raw,file=a.img,{mode}"
    start_chip(AT25DN256, "-drive", drive, drive="a")
    assert info("a.img")["part"] == "at25dn256"
    assert "a.img is in use" in refusal("create -p at25dn256 --force a.img")


def test_qemu_cannot_start_while_adesto_img_works(start_chip):
    run("create -p at25dn256 a.img")
    os.mkfifo("slow")
    # It opens the image first, and then waits for this nvram.
    with (subprocess.Popen([PROGRAM, "info", "--nvram", "slow", "a.img"]),
          open("slow", "wb"), pytest.raises(VMLaunchFailure) as failure):
        start_chip(AT25DN256, **FILES)
    assert 'Failed to get "write" lock' in failure.value.output


@pytest.mark.parametrize("name", ["a.img", "a.nv"])
def test_advice_for_qcow2_works(name):
    run("create -p at25dn256 a.img")
    raw = read(name)
    shell(f"qemu-img convert -f raw -O qcow2 {name} q && mv q {name}")
    message = refusal("info a.img")
    assert f"{name} is a qcow2 file" in message
    shell(message.splitlines()[-1])
    assert read(f"{name}.raw") == raw
