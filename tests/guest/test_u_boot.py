# SPDX-License-Identifier: GPL-2.0-or-later
"""U-Boot's sf_dataflash and spi-nor drivers, on the SABRE Lite."""

import gzip
import re
from zlib import crc32

import pytest

from guest.flash import noise
from guest.machine import Machine
from guest.rotation import chips_for, for_each
from guest.sabrelite import Board, linux_files, load
from support.parts import AT25DF321A, AT25DN256, AT45DB641E

PAYLOAD = noise(10_000, "payload")
PAYLOAD_ADDRESS, BUFFER = 0x20000000, 0x21000000
ENVIRONMENT_SIZE = 0x2100  # as in mx6qsabrelite.config

# U-Boot does not know the AT25DN256.
CHIPS = [chip for chip in chips_for("u-boot") if chip[0] != AT25DN256]
each_chip = for_each(CHIPS)


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    return Board(tmp_path_factory.mktemp("u-boot"), CHIPS)


@pytest.fixture(scope="module")
def u_boot(board):
    payload = board.folder / "payload"
    payload.write_bytes(PAYLOAD)
    with Machine([*board.u_boot(), *load(payload, PAYLOAD_ADDRESS)]) as machine:
        yield machine


def probe(board, u_boot, flash):
    return u_boot.run("sf probe {}:{}".format(*board.slot(flash)))


@pytest.fixture
def flash(board, u_boot, part, page_size):
    """The chip that sf works on. Its driver makes no mistake."""
    flash = board.chip(part, page_size)
    probe(board, u_boot, flash)
    yield flash
    assert not u_boot.mistakes(flash.name)


@each_chip
def test_probe(board, u_boot, flash):
    name, number, unit = re.search(r"Detected (\w+) with page size (\S+) (\w+)",
                                   probe(board, u_boot, flash)).groups()
    assert name == flash.driver_name
    # Sizes are printed to a tenth of their unit, so try where the chip ends.
    scale = {"Bytes": 1, "KiB": 1024}[unit]
    assert float(number) == round(flash.page_size / scale, 1)
    u_boot.run(f"sf read {BUFFER:x} {flash.size - 1:x} 1")
    u_boot.run(f"sf read {BUFFER:x} {flash.size - 1:x} 2", status=1)


@each_chip
def test_read(u_boot, flash):
    length = 20_001  # from the middle of a page to the chip's last byte
    output = u_boot.run(f"sf read {BUFFER:x} {flash.size - length:x} {length:x}"
                        f" && crc32 {BUFFER:x} {length:x}")
    assert f"==> {crc32(flash.expected[-length:]):08x}" in output


@each_chip
def test_erase_and_write(u_boot, flash):
    start, length = 501 * flash.erase_size, 45 * flash.erase_size
    u_boot.run(f"sf erase {start:x} {length:x}")
    flash.erase(start, length)
    flash.check_image()

    u_boot.run(f"sf write {PAYLOAD_ADDRESS:x} {start + 77:x} {len(PAYLOAD):x}")
    flash.put(start + 77, PAYLOAD)
    flash.check_image()


@each_chip
def test_sf_test(u_boot, flash):
    start, length = 100 * flash.erase_size, 9 * flash.erase_size
    assert "Test passed" in u_boot.run(f"sf test {start:x} {length:x}")
    written = flash.image.read_bytes()[start:start + length]
    assert written != flash.expected[start:start + length]
    flash.put(start, written)
    flash.check_image()


@pytest.mark.parametrize("part, page_size", [(AT25DF321A, 256)])
def test_update(u_boot, flash):
    """It keeps the rest of the last erase unit."""
    start = 200 * flash.erase_size
    u_boot.run(f"sf update {PAYLOAD_ADDRESS:x} {start:x} {len(PAYLOAD):x}")
    flash.put(start, PAYLOAD)
    flash.check_image()


def test_update_halts_on_dataflash(tmp_path):
    """It divides by the sector size, which sf_dataflash leaves at zero."""
    board = Board(tmp_path, [(AT45DB641E, 264)])
    with Machine(board.u_boot()) as u_boot:
        u_boot.enter(f"sf probe && sf update {BUFFER:x} 0 108")
        u_boot.expect("### ERROR ###")
    board.chips[0].check_image()


def test_linux_starts_from_an_at45db641e(tmp_path):
    """The environment, saved in an earlier run, is in the same chip."""
    board = Board(tmp_path, [(AT45DB641E, 264)])
    flash, guest = board.chips[0], linux_files()
    kernel = (guest / "vmlinuz").read_bytes()
    initrd = gzip.compress((guest / "initrd").read_bytes(), 6)
    tree = board.device_tree(guest / "board.dtb")
    offset, reads = ENVIRONMENT_SIZE, ""
    files = {"kernel": kernel, "ramdisk": initrd, "fdt": tree}
    for variable, data in files.items():
        flash.put(offset, data)
        reads += f"sf read ${variable}_addr_r {offset:x} {len(data):x}; "
        offset += len(data)
    flash.store()

    with Machine(board.u_boot()) as u_boot:
        u_boot.expect("bad CRC, using default environment")
        bootargs = (guest / "bootargs").read_text().strip()
        u_boot.run(f"setenv bootargs {bootargs}")
        u_boot.run(f"setenv bootcmd 'sf probe; {reads}bootz $kernel_addr_r "
                   f"$ramdisk_addr_r:{len(initrd):x} $fdt_addr_r'")
        u_boot.run("setenv bootdelay 0; saveenv")
    assert b"bootdelay=0\0" in flash.image.read_bytes()[:ENVIRONMENT_SIZE]

    # Counting instructions triples the cost of a long read, and no read waits.
    with Machine(board.u_boot(clock=())) as machine:
        machine.expect("Starting kernel")
        assert "spi0.0-AT45DB641E" in machine.run("cat /proc/mtd")
        assert machine.stats(flash.name)["bytes-read"] >= offset
        assert not machine.mistakes(flash.name)
