# SPDX-License-Identifier: GPL-2.0-or-later
"""What Linux stores in one run of QEMU, it finds in the next."""

import re

import pytest

from guest.flash import noise
from guest.jffs2 import add_partition, blank_partition
from guest.machine import Machine
from guest.rotation import chips_for, for_each
from guest.sabrelite import Board
from support.parts import AT25DN256, AT25PE80

CHIPS = [chip for chip in chips_for("linux-restart") if chip[0] != AT25DN256]
DATAFLASH = [chip for chip in CHIPS if chip[0].is_dataflash]

FILES = {
    "noise": noise(20_000, "file"),
    "text": b"JFFS2 compresses this.\n" * 2000,
    "serial": noise(40, "serial"),
    "zeros": bytes(40),
}

# Debian's mtd_dataflash has no OTP; ours also compares each page it writes.
SWAP_DRIVER = "rmmod mtd_dataflash && insmod /mtd_dataflash.ko"


def read_otp(linux, mtd, area):
    dump = linux.run(f"flash_otp_dump -{area[0]} /dev/{mtd}")
    return bytes.fromhex("".join(re.findall(r"(?m)^0x\w+:(.*)", dump)))


def write_otp(linux, mtd, file):
    linux.run(f"flash_otp_write -u /dev/{mtd} 0 </{file}")


def write_files(linux, mtd, flash):
    partition = add_partition(linux, mtd, flash)
    linux.run(f"mount -t jffs2 {partition} /mnt && mkdir /mnt/dir && "
              "cp /text /mnt/gone && cp /noise /text /mnt && "
              "mv /mnt/text /mnt/dir && rm /mnt/gone && umount /mnt")


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    board = Board(tmp_path_factory.mktemp("restart"), CHIPS)
    for flash in board.chips:
        blank_partition(flash)
    return board


@pytest.fixture(scope="module")
def first_otp(board):
    """The first run. It gives each OTP area as found before any write."""
    found = {}
    with Machine(board.linux(FILES)) as linux:
        for flash in board.chips:
            write_files(linux, board.mtd(linux, flash), flash)
        linux.run(SWAP_DRIVER)
        for geometry in DATAFLASH:
            flash = board.chip(*geometry)
            mtd = board.mtd(linux, flash)
            for area in "user", "factory":
                found[flash.name, area] = read_otp(linux, mtd, area)
            write_otp(linux, mtd, "serial")
            # The driver does not wait for the program, but a read does.
            read_otp(linux, mtd, "user")
    return found


@pytest.fixture(scope="module")
def linux(board, first_otp):
    """The second run."""
    with Machine(board.linux(FILES)) as machine:
        yield machine


@pytest.fixture(scope="module")
def linux_with_otp(linux):
    linux.run(SWAP_DRIVER)
    return linux


@for_each(CHIPS)
def test_jffs2_is_whole(board, linux, part, page_size):
    flash = board.chip(part, page_size)
    partition = add_partition(linux, board.mtd(linux, flash), flash)
    linux.run(f"dmesg -c >/dev/null; mount -t jffs2 {partition} /mnt")
    try:
        assert linux.run("find /mnt -type f | sort").split() == [
            "/mnt/dir/text", "/mnt/noise"]
        linux.run("cmp /noise /mnt/noise && cmp /text /mnt/dir/text")
    finally:
        linux.run("umount /mnt")
    assert linux.run("dmesg -r | grep -c '^<[0-4]>.*jffs2'", status=1) == "0\n"


@for_each(DATAFLASH)
def test_otp(board, linux_with_otp, first_otp, part, page_size):
    """The security register: AT45DB641E 8.2, AT25PE80 8.1."""
    linux, flash = linux_with_otp, board.chip(part, page_size)
    mtd = board.mtd(linux, flash)
    user = first_otp[flash.name, "user"]
    factory = first_otp[flash.name, "factory"]
    assert len(factory) == 64 and len(set(factory)) > 1
    if part == AT25PE80:  # the factory has programmed all 128 bytes
        assert len(user) == 64 and len(set(user)) > 1
    else:
        assert user == b"\xff" * 64
        user = FILES["serial"].ljust(64, b"\0")  # the driver pads it so

    assert read_otp(linux, mtd, "user") == user
    write_otp(linux, mtd, "zeros")
    assert read_otp(linux, mtd, "user") == user
    assert read_otp(linux, mtd, "factory") == factory


@for_each(DATAFLASH)
def test_write_verify(board, linux_with_otp, part, page_size):
    linux, flash = linux_with_otp, board.chip(part, page_size)
    mtd, length = board.mtd(linux, flash), 3 * page_size
    linux.run(f"mtd_debug write /dev/{mtd} 100 {length} /noise")
    assert flash.image.read_bytes()[100:100 + length] == FILES["noise"][:length]
    assert linux.stats(flash.name)["opcodes"]["60"] == 4  # one for each page
