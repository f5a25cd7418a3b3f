# SPDX-License-Identifier: GPL-2.0-or-later
"""The host's flashrom, through tools/serprog."""

import os
import re
import subprocess

import pytest

from guest.flash import ERASED, Flash, noise
from guest.machine import TIMEOUT
from guest.rotation import for_each, share
from guest.serprog import FLASHROM, UNKNOWN_TO_FLASHROM, flashrom_name, serprog
from support import BIN, ROOT
from support.command_line import complaints
from support.parts import (
    AT25CY042,
    AT25DN256,
    AT25PE80,
    AT25SF041,
    AT45DB161E,
    AT45DB321E,
    AT45DB641E,
    GEOMETRIES,
    SF_SERIES,
    geometries,
)


def flashrom(port, *arguments, succeeds=True):
    run = subprocess.run(
        [FLASHROM, "-p", f"serprog:ip=127.0.0.1:{port}", *arguments],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        timeout=TIMEOUT)
    assert (run.returncode == 0) == succeeds, run.stdout
    return run.stdout


def region(folder, start, length):
    """The arguments that confine flashrom to these bytes."""
    layout = folder / "layout"
    layout.write_text(f"{start:x}:{start + length - 1:x} region\n")
    return "--layout", layout, "--include", "region"


def check_read(port, name, flash, file):
    output = flashrom(port, "-c", name, "--read", file)
    assert f'"{name}" ({flash.size // 1024} kB, SPI)' in output
    assert file.read_bytes() == flash.expected


@for_each(chip for chip in (*GEOMETRIES, (AT25SF041, 256))
          if chip[0] not in UNKNOWN_TO_FLASHROM)
def test_read_erase_write_verify(tmp_path, part, page_size):
    flash, file = Flash(tmp_path, part, page_size), tmp_path / "file"
    name, log = flashrom_name(part), tmp_path / "mistakes"
    with serprog(part.name, flash.image,
                 "--", "-d", "guest_errors", "-D", log) as port:
        check_read(port, name, flash, file)

        flashrom(port, "-c", name, "--erase")
        flash.erase(0, flash.size)
        flash.check_image()

        flash.put(0, noise(flash.size, "new"))
        file.write_bytes(flash.expected)
        assert "VERIFIED" in flashrom(port, "-c", name, "--write", file)
    flash.check_image()
    # The AT25PE80 lacks the lockdown of the part that flashrom takes it for.
    mistakes = {line.split()[1] for line in complaints(log.read_text())}
    assert mistakes == ({"35h"} if part == AT25PE80 else set())


@for_each([*share("flashrom"), *geometries(SF_SERIES[1:])])
def test_scattered_pages(tmp_path, part, page_size):
    """The same on fewer pages, which between them use every address bit."""
    flash, file = Flash(tmp_path, part, page_size), tmp_path / "file"
    name, log = flashrom_name(part), tmp_path / "mistakes"
    with serprog(part.name, flash.image,
                 "--", "-d", "guest_errors", "-D", log) as port:
        check_read(port, name, flash, file)

        start, length = ((501 * page_size, 13 * page_size) if part.is_dataflash
                         else (0x1F000, 0x12000))
        flashrom(port, "-c", name, *region(tmp_path, start, length), "--erase")
        flash.erase(start, length)
        flash.check_image()

        powers = (1 << bit for bit in range((part.pages - 1).bit_length()))
        for page in 0, *powers, 505, part.pages - 1:
            flash.put(page * page_size, noise(page_size, f"page {page}"))
        file.write_bytes(flash.expected)
        assert "VERIFIED" in flashrom(port, "-c", name, "--write", file)
    flash.check_image()
    assert not complaints(log.read_text())


def follow_manual(folder, port, landmark):
    """Run the manual's one shell block that has this text in it."""
    page = (ROOT / "docs/drivers.md").read_text()
    block, = (block for block in re.findall(r"(?ms)^```sh\n(.*?)^```", page)
              if landmark in block)
    path = [str(BIN), os.path.dirname(FLASHROM), os.environ["PATH"]]
    subprocess.run(["sh", "-ec", block.replace(":2222", f":{port}")],
                   cwd=folder, env=os.environ | {"PATH": ":".join(path)},
                   timeout=TIMEOUT, check=True)


def test_short_file_is_written_as_the_manual_says(tmp_path):
    flash, file = Flash(tmp_path, AT45DB161E, 528), tmp_path / "firmware.bin"
    flash.erase(20_000, flash.size - 20_000)  # less for flashrom to do
    flash.store()
    firmware = noise(6000, "firmware")
    file.write_bytes(firmware)
    with serprog("at45db161e", flash.image) as port:
        output = flashrom(port, "-c", "AT45DB161D", "--write", file,
                          succeeds=False)
        assert "Image size (6000 B) doesn't match" in output
        flash.check_image()

        follow_manual(tmp_path, port, "adesto-img write")
        flash.put(0, firmware)
        flash.check_image()

        follow_manual(tmp_path, port, "adesto-img create")
        flash.erase(len(firmware), flash.size - len(firmware))
        flash.check_image()


def test_at45db321e_is_listed_under_a_wrong_id(tmp_path):
    """flashrom expects 1F 27 00, which the datasheet corrected in 8784F."""
    flash = Flash(tmp_path, AT45DB321E, 528)
    with serprog("at45db321e", flash.image) as port:
        output = flashrom(port, "-c", "AT45DB321E", succeeds=False)
    assert "No EEPROM/flash device found" in output


def test_blind_probe_overwrites_page_0(tmp_path):
    """An EEPROM's ID command is 83h, which programs a page from buffer 1."""
    flash = Flash(tmp_path, AT25CY042, 264)
    with serprog("at25cy042", flash.image) as port:
        assert '"AT45DB041D" (528 kB, SPI)' in flashrom(port)
    page = flash.image.read_bytes()[:264]
    assert page not in (flash.expected[:264], ERASED * 264)
    flash.put(0, page)
    flash.check_image()


@pytest.mark.parametrize("page_size", AT45DB641E.page_sizes)
def test_at45db641e_passes_for_an_at45db642d(tmp_path, page_size):
    """Its pages are a quarter of that size, so a write goes wrong."""
    flash, file = Flash(tmp_path, AT45DB641E, page_size), tmp_path / "file"
    first_pages = region(tmp_path, 0, 4 * page_size)
    file.write_bytes(noise(flash.size, "new"))
    with serprog("at45db641e", flash.image) as port:
        output = flashrom(port, "-c", "AT45DB642D", *first_pages,
                          "--noverify-all", "--write", file, succeeds=False)
    assert f'"AT45DB642D" ({flash.size // 1024} kB, SPI)' in output
    assert "FAILED" in output


def test_at25dn256_passes_for_an_at25f512a(tmp_path):
    """They share a legacy ID (section 12.2). At twice the size, it wraps."""
    flash, file = Flash(tmp_path, AT25DN256, 256), tmp_path / "file"
    with serprog("at25dn256", flash.image) as port:
        assert '"AT25F512A" (64 kB, SPI)' in flashrom(port, "--read", file)
    assert file.read_bytes() == flash.expected * 2
    flash.check_image()
