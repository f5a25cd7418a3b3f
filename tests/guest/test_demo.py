# SPDX-License-Identifier: GPL-2.0-or-later
"""The demo firmware boots from every part, and its count outlives QEMU."""

import re

import pytest

from support import BIN, BUILD
from support.command_line import (FIRMWARE_BOARD, QEMU, chip_arguments,
                                  complaints)
from support.files import run
from support.guest import run_guest
from support.parts import ALL_GEOMETRIES, AT25DN256, AT45DB641E, GEOMETRIES

FIRMWARE = BUILD / "examples/demo.bin"


def boot(part, **properties):
    return run_guest([QEMU, *FIRMWARE_BOARD, "-d", "guest_errors,unimp",
                      *chip_arguments(part, **properties)])


def image_with_count(part, page_size, count=None):
    """The count starts the last page of a DataFlash, or 4 KiB of a NOR."""
    size = part.size(page_size)
    image = bytearray(FIRMWARE.read_bytes().ljust(size, b"\xff"))
    if count is not None:
        offset = size - (page_size if part.is_dataflash else 4096)
        image[offset:offset + 4] = count.to_bytes(4, "little")
    return image


@pytest.mark.parametrize("part, page_size, properties", [
    *((*geometry, {}) for geometry in ALL_GEOMETRIES),
    *((*geometry, {"strict": True, "timing": "max"})
      for geometry in GEOMETRIES),
])
def test_count_goes_up(tmp_path, part, page_size, properties):
    drive, nvram = tmp_path / "flash.img", tmp_path / "flash.nv"
    drive.write_bytes(image_with_count(part, page_size))
    nvram.touch()

    for count in (1, 2):
        guest = boot(part, drive=drive, nvram=nvram, **properties)
        names, rest = guest.console.removeprefix("Booted from ").split(": ", 1)
        assert part.name.upper() in names.split(" or ")
        assert rest == (
            f"ID {part.jedec_id[:3].hex()}, "
            f"{part.pages} pages of {page_size} bytes\n"
            f"Boot count: {count}\n")
        assert (guest.status, complaints(guest.stderr)) == (0, [])
        assert drive.read_bytes() == image_with_count(part, page_size, count)


def test_protected_chip_is_reported(tmp_path, start_chip):
    drive, nvram = tmp_path / "flash.img", tmp_path / "flash.nv"
    drive.write_bytes(image_with_count(AT25DN256, 256))
    nvram.touch()
    chip = start_chip(AT25DN256, drive=drive, nvram=nvram, timing="instant")
    chip.transfer("06")
    chip.transfer("01 04")  # BP0, which outlasts power-off (section 9.3)
    chip.shutdown()

    guest = boot(AT25DN256, drive=drive, nvram=nvram)
    assert guest.console.endswith("The boot count could not be stored\n")
    assert guest.status == 1


@pytest.mark.parametrize("arguments, part", [([], AT45DB641E),
                                             (["at25dn256"], AT25DN256)])
def test_demo_command(tmp_path, arguments, part):
    result = run(BIN / "adesto-demo", "--folder", tmp_path, *arguments)
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.count(f"Booted from {part.name.upper()}") == 2
    assert re.findall(r"Boot count: (\d+)", result.stdout) == ["1", "2"]
