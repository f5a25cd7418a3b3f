# SPDX-License-Identifier: GPL-2.0-or-later
"""The tears, weak bits and a late cut, through QEMU and its files.

tests/unit/test-tears.c holds each tear to its description.
"""

import hashlib
import shutil

import pytest
from faults_bus import Driver, new_files, noise, play

from support import BUILD
from support import chip as fmc
from support.chip import TIMEOUT
from support.command_line import FIRMWARE_BOARD, QEMU, chip_arguments
from support.guest import run_guest
from support.parts import AT25CY042, AT25DF321A, AT25DN256, AT45DB642D

# Seeds 0 to 3 on release 0.1.0, whose users have stored what they expect.
RELEASED_TEARS = {
    AT25CY042: "ec3f3e03e43cab1473229e32c76f308d",
    AT25DN256: "90d3035955e772ed77b241ffbcdb1830",
}


@pytest.mark.parametrize("part", RELEASED_TEARS)
def test_default_tear_gives_the_released_bits(start_chip, tmp_path, part):
    digest = hashlib.md5()
    for seed in range(4):
        files = new_files(tmp_path / str(seed), noise(part.size()))
        chip = start_chip(part, **files, seed=seed)
        flash = Driver(chip, part)
        for page in range(0, 96, 16):
            flash.start(0x82 if part.is_dataflash else 0x02, page,
                        noise(256, page + 1))
            play(chip, "power off; power on")
            flash.start(0x50 if part.is_dataflash else 0x81, page + 8)
            play(chip, "power off; power on")
        digest.update(files["drive"].read_bytes() + files["nvram"].read_bytes())
    assert digest.hexdigest() == RELEASED_TEARS[part]


@pytest.mark.parametrize("cut", ["power off; power on", "f0 00 00 00",
                                 "RESET# 0; RESET# 1"])
def test_every_interruption_follows_tear(start_chip, cut):
    chip = start_chip(AT25CY042, tear="early")
    flash = Driver(chip, AT25CY042)
    flash.start_program(3, bytes(256))
    play(chip, f"{cut}; wait")
    assert 2048 - int.from_bytes(flash.read(3), "big").bit_count() in (1, 2)


def weaken(start_chip, part, files, page_size=0):
    """Bit 0 of page 3's last byte"""
    chip = start_chip(part, **files, tear="weak-late", power_cut=1)
    flash = Driver(chip, part, page_size)
    flash.start(0x82 if part.is_dataflash else 0x02, 3,
                b"\xff" * (flash.page_size - 1) + b"\xfe")
    chip.wait(TIMEOUT)


def last_bytes(chip, part):
    flash = Driver(chip, part)
    return [flash.read(3)[-1] for _ in range(40)]


@pytest.mark.parametrize("part", [AT45DB642D, AT25DF321A])
def test_weak_bits_outlast_qemu_and_repeat(start_chip, tmp_path, part):
    files = new_files(tmp_path / "one")
    weaken(start_chip, part, files)
    shutil.copytree(tmp_path / "one", tmp_path / "two")
    twins = {name: tmp_path / "two" / path.name for name, path in files.items()}

    chip = start_chip(part, **files)
    first = last_bytes(chip, part)
    chip.kill()
    assert set(first) == {0xfe, 0xff}
    assert last_bytes(start_chip(part, **twins), part) == first

    chip = start_chip(part, **files)
    assert last_bytes(chip, part) != first
    Driver(chip, part).start_erase(3)
    play(chip, "wait")
    chip.kill()
    assert set(last_bytes(start_chip(part, **files), part)) == {0xff}


def test_a_window_shows_a_weak_bit_though_it_was_mapped(start_chip):
    def through_window():
        chip.writel(fmc.FMC_CE0_CONTROL, 0)
        return {chip.readl(fmc.CE0_WINDOW) for _ in range(2000)}

    chip = start_chip(AT25DN256, tear="weak-early")
    assert through_window() == {0xffffffff}
    Driver(chip, AT25DN256).start_program(0, b"\xfe")
    play(chip, "power off; power on")
    assert through_window() == {0xffffffff, 0xfffffffe}


def test_a_cut_at_the_end_comes_unpolled(start_chip):
    """Section 18.5: tPE is 12 ms."""
    chip = start_chip(AT25CY042, power_cut=1, power_cut_at="end",
                      on_power_cut="pause")
    Driver(chip, AT25CY042).start_erase(5)
    chip.step(us=11_999)
    assert chip.transfer("d7", read=1) == b"\x1d"
    chip.step(us=1)
    chip.event_wait("STOP", TIMEOUT)
    assert ("power cut 1 tore 81h Page Erase at 0x000500 (page 5)\n"
            in chip.stderr)


@pytest.mark.parametrize("timing", ["typical", "quick"])
def test_an_exit_does_not_escape_a_cut_at_the_end(tmp_path, timing):
    """The firmware exits with status 0 during its 33rd write, of page 96."""
    firmware = (BUILD / "examples/hasty-exit.bin").read_bytes()
    files = new_files(tmp_path, firmware)
    guest = run_guest([QEMU, *FIRMWARE_BOARD, "-icount", "shift=10,sleep=off",
                       *chip_arguments(AT25CY042, **files, timing=timing,
                                       power_cut=33, power_cut_at="end",
                                       tear="none")])
    assert guest.status == 3
    assert files["drive"].read_bytes()[95 * 256:97 * 256:256] == b"\x5f\xff"


def test_quit_does_not_escape_it_either(start_chip):
    chip = start_chip(AT25CY042, power_cut=1, power_cut_at="end")
    Driver(chip, AT25CY042).start_erase(5)
    chip.cmd("quit")
    chip.wait(TIMEOUT)
    assert chip.exitcode() == 3
