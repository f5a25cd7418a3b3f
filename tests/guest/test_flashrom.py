# SPDX-License-Identifier: GPL-2.0-or-later
"""The host's flashrom, through tools/serprog."""

import shutil
import subprocess

import pytest

from guest.flash import ERASED, WITH_DRIVER, Flash, noise
from guest.machine import TIMEOUT
from guest.serprog import serprog
from support.command_line import complaints
from support.parts import AT25CY042, AT25DF321A, AT25DN256, AT25PE80, AT45DB641E

NAMES = {AT25PE80: "AT45DB081D", AT25CY042: "AT45DB041D",
         AT25DF321A: "AT25DF321A"}
KNOWN = [each for each in WITH_DRIVER if each[0] in NAMES]


def flashrom(port, *arguments, succeeds=True):
    program = shutil.which("flashrom") or "/usr/sbin/flashrom"
    run = subprocess.run(
        [program, "-p", f"serprog:ip=127.0.0.1:{port}", *arguments],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        timeout=TIMEOUT)
    assert (run.returncode == 0) == succeeds, run.stdout
    return run.stdout


@pytest.mark.parametrize("part, page_size", KNOWN)
def test_read_erase_write_verify(tmp_path, part, page_size):
    flash, file = Flash(tmp_path, part, page_size), tmp_path / "file"
    log = tmp_path / "mistakes"
    with serprog(part.name, flash.image,
                 "--", "-d", "guest_errors", "-D", log) as port:
        output = flashrom(port, "-c", NAMES[part], "--read", file)
        assert f'"{NAMES[part]}" ({flash.size // 1024} kB, SPI)' in output
        assert file.read_bytes() == flash.expected

        flashrom(port, "-c", NAMES[part], "--erase")
        flash.erase(0, flash.size)
        flash.check_image()

        flash.put(0, noise(flash.size, "new"))
        file.write_bytes(flash.expected)
        assert "VERIFIED" in flashrom(port, "-c", NAMES[part], "--write", file)
    flash.check_image()
    # The AT25PE80 lacks the lockdown of the part that flashrom takes it for.
    mistakes = {line.split()[1] for line in complaints(log.read_text())}
    assert mistakes == ({"35h"} if part == AT25PE80 else set())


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
    layout = tmp_path / "layout"
    layout.write_text(f"0:{4 * page_size - 1:x} first\n")
    file.write_bytes(noise(flash.size, "new"))
    with serprog("at45db641e", flash.image) as port:
        output = flashrom(port, "-c", "AT45DB642D", "--layout", layout,
                          "--include", "first", "--noverify-all",
                          "--write", file, succeeds=False)
    assert f'"AT45DB642D" ({flash.size // 1024} kB, SPI)' in output
    assert "FAILED" in output


def test_at25dn256_passes_for_an_at25f512a(tmp_path):
    """They share a legacy ID (section 12.2). At twice the size, it wraps."""
    flash, file = Flash(tmp_path, AT25DN256, 256), tmp_path / "file"
    with serprog("at25dn256", flash.image) as port:
        assert '"AT25F512A" (64 kB, SPI)' in flashrom(port, "--read", file)
    assert file.read_bytes() == flash.expected * 2
    flash.check_image()
