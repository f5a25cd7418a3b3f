# SPDX-License-Identifier: GPL-2.0-or-later
"""Power cuts in a firmware update, which writes the MCU's flash and a chip."""

import re
import struct

import pytest
from boards import stm32_flash as f
from boards.stm32_flash import BASE, F1, L4, SCRATCH, Step
from boards.test_stm32_update import update_command

from support import BIN, ROOT
from support.command_line import QEMU, chip_arguments
from support.files import run
from support.parts import AT25DN256

# As in tests/support/firmware/stm32-boot-loaders.c
FLAWS = ("sound", "unmarks-first", "trusts-the-header", "trusts-a-blank-word",
         "resumes-after-a-word", "backs-up-again", "erases-itself")
TRIAL = 0x100


def image(version):
    words, checksum = (version, 0x12345678 * version % 2**32, 0xC0DE), 1
    for word in words:
        checksum = (checksum + word) * 0x9E3779B1 % 2**32
        checksum ^= checksum >> 16
    return struct.pack("<4I", *words, checksum)


def sweep(folder, command, *options):
    result = run(BIN / "adesto-sweep", *options, "--", *command, cwd=folder)
    print(result.stdout, result.stderr)
    return result


def sweep_boot_loader(folder, flaw, version, *options):
    """From version 1. A version on trial must give way to that again."""
    examples = ROOT / "examples"
    elf = f.compile_firmware(
        folder / "boot.elf", f"-DFLAW={FLAWS.index(flaw)}",
        f"-I{examples}/common", examples / "common/flash.c",
        examples / "stm32-log/board.c",
        ROOT / "tests/support/firmware/stm32-boot-loaders.c")
    (folder / "old").write_bytes(image(1))
    chip = folder / "chip.img"
    chip.write_bytes(image(version).ljust(0x1000, b"\xff") + bytes(4))
    command = [QEMU, "-M", "stm32,mcu=stm32f405rg", "-display", "none",
               "-serial", "stdio", "-semihosting",
               "-icount", "shift=5,sleep=off",
               "-kernel", elf, "-device", f"loader,file=old,addr={SCRATCH}",
               *chip_arguments(AT25DN256, drive=chip, bus="spi1", cs_gpio="pa4",
                               timing="instant")]
    wanted = 1 if version & TRIAL else version
    return sweep(folder, command, "--fail", f"version (?!{wanted}$)", *options)


@pytest.mark.parametrize("version", [2, 2 | TRIAL])
def test_the_sound_boot_loader_survives(tmp_path, version):
    result = sweep_boot_loader(tmp_path, "sound", version, "--thorough")
    assert result.returncode == 0
    assert re.search(r"\d{4} cuts: \d+ survived, 0 failed", result.stdout)


@pytest.mark.parametrize(("flaw", "version", "symptom"), [
    ("unmarks-first", 2, "Running version 1|Bricked"),
    ("trusts-the-header", 2, "Bricked"),
    ("trusts-a-blank-word", 2, "Bricked"),
    ("resumes-after-a-word", 2, "Bricked"),
    ("backs-up-again", 2 | TRIAL, "Bricked"),
    ("erases-itself", 2, "status 5|locked up"),
])
def test_thorough_catches_a_faulty_one(tmp_path, flaw, version, symptom):
    result = sweep_boot_loader(tmp_path, flaw, version, "--thorough",
                               "--fail-fast")
    assert result.returncode == 1
    assert re.search(symptom, result.stdout)


@pytest.mark.parametrize(("options", "writes"),
                         [("", "8"), (",strict=on", "3")])
def test_the_example_survives(tmp_path, options, writes):
    result = sweep(tmp_path, update_command(tmp_path, options=options),
                   "--fail", "version 1", "--tears", "all", "--sample", writes,
                   "--recovery-cuts", "1")
    assert result.returncode == 0
    assert " survived, 0 failed" in result.stdout


def test_the_example_mends_a_bad_write(tmp_path):
    result = sweep(tmp_path, update_command(tmp_path), "--fail", "version 1",
                   "--bad-writes", "--sample", "12")
    assert result.returncode == 0
    assert " survived, 0 failed" in result.stdout


@pytest.mark.parametrize(("flash", "status"), [(F1, 0), (L4, 1)], ids=str)
def test_only_the_l4_minds_reading_a_torn_word(tmp_path, flash, status):
    elf = f.compile_steps(tmp_path / "steps.elf")
    command = f.steps_command(
        f"{flash.machine} -kernel {elf}", tmp_path, [Step(f.PRINT, SCRATCH)],
        flash.unlock(), flash.erase(f.SCRATCH_UNIT[flash]),
        flash.program(SCRATCH, bytes(8)), [Step(f.PRINT, BASE)])
    result = sweep(tmp_path, command, "--fail", "^nmi")
    assert result.returncode == status
    assert ("Program of 8 bytes at 0x08004000" in result.stdout) == bool(status)
