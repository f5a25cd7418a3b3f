# SPDX-License-Identifier: GPL-2.0-or-later
"""Erase counts, endurance, bad pages and the DataFlash rewrite rule."""

import subprocess

import pytest
from faults_bus import (
    Driver,
    erase_counts,
    info,
    is_between,
    new_files,
    noise,
    play,
)

from support import BIN
from support import chip as fmc
from support.command_line import BOARD, QEMU, chip_arguments
from support.files import run
from support.nvram import Nvram
from support.parts import (
    AT25CY042,
    AT25DF321A,
    AT25DN256,
    AT25PE80,
    AT45DB041D,
    AT45DB641E,
    PARTS,
)

FF = b"\xff"


@pytest.mark.parametrize("part", [AT25PE80, AT25DN256])
def test_counts_and_endurance_add_up_across_runs(start_chip, tmp_path, part):
    files, outcomes = new_files(tmp_path), []
    for _ in range(2):
        chip = start_chip(part, **files, endurance=3)
        flash = Driver(chip, part)
        outcomes += [flash.erase(32), flash.erase(32)]
        chip.kill()
    assert outcomes == [True, True, True, False]
    assert erase_counts(files) == [[32, 31 + flash.erase_pages, 4]]
    assert info(files["drive"])["total-erases"] == 4 * flash.erase_pages
    picture = run(BIN / "adesto-img", "map", files["drive"], "-").stdout
    assert "most worn: page 32" in picture
    assert ": 4 erases" in picture


def test_every_kind_of_erase_is_counted(start_chip, tmp_path):
    files = new_files(tmp_path)
    chip = start_chip(AT25CY042, **files, timing="instant")
    play(chip, "c7 94 80 9a; 7c 01 00 00; 50 00 10 00; 81 00 01 00;"
               "83 00 03 00; 82 00 03 00 00; 58 00 03 00;"  # built-in erases
               "88 00 05 00; 02 00 05 00 00")               # and none
    chip.kill()
    assert erase_counts(files) == [
        [0, 0, 1], [1, 1, 2], [2, 2, 1], [3, 3, 4], [4, 15, 1], [16, 23, 2],
        [24, 255, 1], [256, 511, 2], [512, 2047, 1]]


@pytest.mark.parametrize("part", PARTS)
def test_worn_and_bad_pages_fail(start_chip, part):
    flash = Driver(start_chip(part, endurance=2, bad_pages="7:100-103"), part)
    blank, data = FF * flash.page_size, noise(flash.page_size)

    def program_works(page):
        succeeded = flash.program(page, data)
        assert (flash.read(page) == data) == succeeded, "EPE tells the truth"
        return succeeded

    assert [page for page in (6, 7, 8, 99, 100, 103, 104)
            if not program_works(page)] == [7, 100, 103]
    assert not flash.erase(7)
    assert flash.read(7) != blank
    assert flash.erase(6) == part.is_dataflash  # NOR's block takes in page 7
    assert flash.read(6) == blank

    for _ in range(2):
        assert flash.erase(32)
        assert flash.read(32) == blank
        assert program_works(32)
    assert not flash.erase(32)
    stuck = flash.read(32)
    assert stuck != blank
    assert not flash.erase(32)
    assert flash.read(32) == stuck
    assert not program_works(32)
    assert program_works(48)


def test_built_in_erase_fails_on_a_bad_page(start_chip):
    chip = start_chip(AT25PE80, bad_pages=3)
    flash = Driver(chip, AT25PE80)
    for data in FF * 256, bytes(256), noise(256):
        flash.start(0x82, 3, data)
        assert not flash.succeeds()
        assert flash.read(3) != data


def play_quickly(folder, part, commands):
    """What QEMU logs. The commands stream in from a file, with no waiting."""
    lines = [f"writel {fmc.FMC_CONFIG} {fmc.CONFIG_CE0_WRITABLE}"]
    for command in map(bytes.fromhex, commands):
        lines += [f"writel {fmc.FMC_CE0_CONTROL} {fmc.CONTROL_USER_MODE}",
                  f"write {fmc.CE0_WINDOW} {len(command)} 0x{command.hex()}",
                  f"writel {fmc.FMC_CE0_CONTROL} "
                  f"{fmc.CONTROL_USER_MODE | fmc.CONTROL_DESELECT}"]
    script = folder / "qtest"
    script.write_text("\n".join(lines) + "\n")
    with script.open() as requests:
        # A power cut in the last command ends QEMU.
        return subprocess.run(
            [QEMU, *BOARD, "-display", "none", "-accel", "qtest", "-qtest",
             "stdio", "-qtest-log", "none", "-d", "guest_errors",
             *chip_arguments(part, timing="instant", page_size=256,
                             power_cut=len(commands))],
            stdin=requests, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
            text=True, timeout=300).stderr


# Section 9.3
@pytest.mark.parametrize("part, limit", [(AT45DB641E, 50_000),
                                         (AT25PE80, 50_000),
                                         (AT25CY042, 20_000)])
def test_rewrite_rule(tmp_path, part, limit):
    """Page 0x411 is rewritten in time; page 0x410 is not."""
    log = play_quickly(tmp_path, part, [
        "02 04 10 00 00", "02 04 11 00 00", *["81 04 20 00"] * (limit - 2),
        "81 00 00 00",  # in another sector
        "58 04 11 00", "81 04 21 00", "81 04 22 00", "81 04 23 00"])
    assert [line for line in log.splitlines() if "datasheet" in line] == [
        "flash: 81h Page Erase at 0x042100 (page 1057) is doubtful: page 1040 "
        "of this sector is overdue for a rewrite (58h) "
        f"({part.name.upper()} datasheet, section 9.3)"]


def test_rated_endurance_is_logged_but_fails_nothing(start_chip, tmp_path):
    files = new_files(tmp_path)
    files["nvram"].write_bytes(bytes(Nvram(AT25DF321A, erases={16: 99_999})))
    chip = start_chip(AT25DF321A, **files)
    flash = Driver(chip, AT25DF321A)
    for mistakes in 0, 1:
        assert flash.erase(16)
        by_kind = chip.qom_get("stats")["mistakes-by-kind"]
        assert by_kind["endurance"] == mistakes
    assert flash.read(16) == FF * 256


@pytest.mark.parametrize("part", PARTS)
def test_a_bad_program_fails_once(start_chip, part):
    chip = start_chip(part, bad_write=2)
    flash = Driver(chip, part)
    data = noise(flash.page_size)
    assert [flash.program(page, data) for page in (0, 1, 2)] == [
        True, False, True]
    assert flash.read(0) == flash.read(2) == data
    assert is_between(FF * len(data), flash.read(1), data)
    assert flash.program(1, data)
    assert flash.read(1) == data
    assert chip.stderr.count("flash: bad write 2 fails 02h") == 1


@pytest.mark.parametrize("part", PARTS)
def test_a_bad_erase_fails_once(start_chip, part):
    flash = Driver(start_chip(part, bad_write=1), part)
    assert not flash.erase(32)
    assert flash.read(32) != FF * flash.page_size
    assert flash.erase(32)
    assert flash.read(32) == FF * flash.page_size


def test_a_bad_write_shows_only_in_the_data_on_the_d_series(start_chip):
    chip = start_chip(AT45DB041D, bad_write=1)
    data = noise(264)
    for fails in True, False:
        chip.transfer(b"\x82\0\0\0" + data)
        chip.step(s=1)
        assert chip.transfer("d7", read=2) == b"\x9c\x9c"
        assert (chip.transfer("03 00 00 00", read=264) != data) == fails


def test_a_bad_write_is_counted_as_a_cut_is_and_outlasts_a_suspend(start_chip):
    chip = start_chip(AT25DF321A, bad_write=1)
    play(chip, "06; 20 00 00 00")  # protected, so it is dropped
    flash = Driver(chip, AT25DF321A)
    flash.start_erase(0)
    play(chip, "b0; wait")
    assert flash.program(256, b"\0")
    chip.transfer("d0")
    assert not flash.succeeds()
