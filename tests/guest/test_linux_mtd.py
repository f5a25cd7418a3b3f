# SPDX-License-Identifier: GPL-2.0-or-later
"""Debian's own mtd_dataflash, spi-nor and spidev, all in one boot."""

from hashlib import md5

import pytest

from guest.flash import noise
from guest.machine import Machine
from guest.rotation import chips_for, for_each
from guest.sabrelite import Board
from support.parts import AT25DF321A, AT25DN256

PAYLOAD = noise(10_000, "payload")

CHIPS = chips_for("linux-mtd")

# No MTD driver knows the AT25DN256.
each_chip = for_each(chip for chip in CHIPS if chip[0] != AT25DN256)


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    return Board(tmp_path_factory.mktemp("linux"), CHIPS)


@pytest.fixture(scope="module")
def linux(board):
    with Machine(board.linux({"payload": PAYLOAD})) as machine:
        yield machine


@pytest.fixture
def flash(board, linux, part, page_size):
    """A chip whose driver makes no mistake during the test."""
    flash = board.chip(part, page_size)
    before = linux.stats(flash.name)["mistakes-by-kind"]
    yield flash
    assert linux.stats(flash.name)["mistakes-by-kind"] == before


@pytest.fixture
def mtd(board, linux, flash):
    return board.mtd(linux, flash)


@each_chip
def test_probe(linux, flash, mtd):
    name = "name" if flash.part.is_dataflash else "device/spi-nor/partname"
    found = linux.run(f"(cd /sys/class/mtd/{mtd}; cat {name} size erasesize)")
    name, size, erase_size = found.split()
    assert name.endswith(flash.driver_name)
    assert (int(size), int(erase_size)) == (flash.size, flash.erase_size)


@each_chip
def test_read(linux, flash, mtd):
    length = 20_001  # from the middle of a page to the chip's last byte
    digest = linux.run(f"mtd_debug read /dev/{mtd} {flash.size - length} "
                       f"{length} /tmp/data && md5sum /tmp/data")
    assert md5(flash.expected[-length:]).hexdigest() in digest


@each_chip
def test_erase(linux, flash, mtd):
    """On DataFlash the range is three pages, a block, and two more pages."""
    start, length = 501 * flash.erase_size, 13 * flash.erase_size
    linux.run(f"mtd_debug erase /dev/{mtd} {start} {length}")
    flash.erase(start, length)
    flash.check_image()


@each_chip
def test_flashcp(linux, flash, mtd):
    linux.run(f"flashcp /payload /dev/{mtd}")
    flash.erase(0, len(PAYLOAD) + -len(PAYLOAD) % flash.erase_size)
    flash.put(0, PAYLOAD)
    flash.check_image()


@each_chip
def test_write_parts_of_pages(linux, flash, mtd):
    """DataFlash needs no erase, and must keep the rest of each page."""
    start, length = flash.size - 4096, 2 * flash.page_size + 100
    if not flash.part.is_dataflash:
        linux.run(f"flash_erase --quiet /dev/{mtd} {start} 1")
        flash.erase(start, 4096)
    linux.run(f"mtd_debug write /dev/{mtd} {start + 77} {length} /payload")
    flash.put(start + 77, PAYLOAD[:length])
    flash.check_image()


@each_chip
def test_stress(linux, flash, mtd):
    """The module does not compare data, but the chip judges each command."""
    start, length = 256 * flash.erase_size, 16 * flash.erase_size
    linux.run(f"mtdpart add /dev/{mtd} stress {start} {length}")
    number = linux.run("grep stress /proc/mtd").split(":")[0][len("mtd"):]
    before = linux.stats(flash.name)
    linux.run("grep -q ^mtd_test /proc/modules || insmod /mtd_test.ko")
    log = linux.run("dmesg -c >/dev/null; "
                    f"insmod /mtd_stresstest.ko dev={number} count=100; dmesg")
    linux.run(f"mtdpart del /dev/{mtd} {number}")
    assert "finished, 100 operations done" in log
    linux.run("rmmod mtd_stresstest")
    # BusyBox's insmod tries a second time if the first fails.
    assert "error" not in log
    after = linux.stats(flash.name)
    assert all(after[key] > before[key]
               for key in ("programs", "erases", "bytes-read"))
    flash.put(start, flash.image.read_bytes()[start:start + length])
    flash.check_image()


def test_flash_lock_protects_the_nor_part(board, linux):
    flash = board.chip(AT25DF321A)
    device, start = f"/dev/{board.mtd(linux, flash)}", 0x300000
    erase = f"mtd_debug erase {device} {start} 4096"

    linux.run(f"flash_lock {device} && {erase}")
    flash.check_image()
    assert "protected" in linux.mistakes(flash.name)

    linux.run(f"flash_unlock {device} && {erase}")
    flash.erase(start, 4096)
    flash.check_image()


def test_at25dn256_through_spidev(board, linux):
    flash = board.chip(AT25DN256)
    device = "/dev/spidev{}.{}".format(*board.slot(flash))

    def transfer(sent, read=0):
        frame = bytes.fromhex(sent) + bytes(read)
        answer = linux.run(f"echo {frame.hex()} | xxd -r -p | "
                           f"spi-pipe -d {device} -b {len(frame)} -n 1 | "
                           "xxd -p")
        return bytes.fromhex(answer)[len(frame) - read:]

    def change(command):
        transfer("06")
        transfer(command)
        while transfer("05", read=1)[0] & 1:
            pass

    assert transfer("9f", read=4) == AT25DN256.jedec_id
    assert transfer("0b 007ff0 00", read=16) == flash.expected[0x7FF0:]
    change("81 001200")
    flash.erase(0x1200, 256)
    change("20 004000")
    flash.erase(0x4000, 4096)
    change(f"02 001210 {PAYLOAD[:32].hex()}")
    flash.put(0x1210, PAYLOAD[:32])
    assert transfer("03 0011f8", read=64) == flash.expected[0x11F8:0x1238]
    flash.check_image()
    assert not linux.mistakes(flash.name)
