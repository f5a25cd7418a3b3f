# SPDX-License-Identifier: GPL-2.0-or-later
"""power-cut, on-power-cut, and the power and wp properties."""

import pytest
from faults_bus import (
    Driver,
    erase_counts,
    is_between,
    new_files,
    noise,
    play,
)

from support.chip import TIMEOUT
from support.files import run
from support.parts import (
    AT25CY042,
    AT25DF321A,
    AT25DN256,
    AT25PE80,
    GEOMETRIES,
)
from support.sweep import firmware, qemu

FF = b"\xff"


def assert_torn(old, found, new, page_size):
    """Each page that was to change is half done, and the rest untouched."""
    assert len(found) == len(old) == len(new)
    assert old != new
    for start in range(0, len(old), page_size):
        before, now, after = (data[start:start + page_size]
                              for data in (old, found, new))
        assert now == before if before == after else is_between(
            before, now, after), f"page {start // page_size}"


def replaced(image, offset, data):
    return image[:offset] + data + image[offset + len(data):]


@pytest.mark.parametrize("part, page_size", GEOMETRIES)
def test_torn_program_and_erase(start_chip, tmp_path, part, page_size):
    image, data = noise(part.size(page_size)), noise(100, seed=1)
    files = new_files(tmp_path, image)
    chip = start_chip(part, **files, power_cut=1, on_power_cut="pause")
    flash = Driver(chip, part, page_size)
    flash.start_program(70, data)
    programmed = bytes(old & new for old, new
                       in zip(image[70 * page_size:], data, strict=False))
    found = files["drive"].read_bytes()
    assert_torn(image, found, replaced(image, 70 * page_size, programmed),
                page_size)
    assert found[70 * page_size + 100:] == image[70 * page_size + 100:]

    chip.event_wait("STOP", TIMEOUT)
    play(chip, "power on")
    chip.cmd("cont")
    flash = Driver(chip, part, page_size)
    flash.start_erase(32)
    chip.step(ms=1)
    play(chip, "power off")
    chip.kill()
    erased = replaced(found, 32 * page_size,
                      FF * page_size * flash.erase_pages)
    assert_torn(found, files["drive"].read_bytes(), erased, page_size)
    assert erase_counts(files) == [[32, 31 + flash.erase_pages, 1]]


@pytest.mark.parametrize("part, command, pages", [
    (AT25CY042, "50 00 13 00", range(16, 24)),
    (AT25CY042, "7c 01 00 00", range(256, 512)),
    (AT25CY042, "c7 94 80 9a", range(2048)),
    (AT25DN256, "06; 81 00 05 00", range(5, 6)),
    (AT25DN256, "06; 60", range(128)),
])
def test_each_size_of_erase_tears(start_chip, tmp_path, part, command, pages):
    image = noise(part.size())
    files = new_files(tmp_path, image)
    chip = start_chip(part, **files, power_cut=1, on_power_cut="pause")
    play(chip, command)
    assert_torn(image, files["drive"].read_bytes(),
                replaced(image, pages[0] * 256, FF * 256 * len(pages)), 256)


def test_built_in_erase_tears_in_either_half(start_chip):
    old, new, halves = noise(256), noise(256, seed=1), set()
    chip = start_chip(AT25CY042)
    flash = Driver(chip, AT25CY042)
    for page in range(16):
        assert flash.program(page, old)
        flash.start(0x82, page, new)
        play(chip, "power off; power on")
        halves.add((is_between(old, flash.read(page), FF * 256),
                    is_between(FF * 256, flash.read(page), new)))
    assert halves == {(True, False), (False, True)}


def test_seed_decides_the_bits(start_chip):
    def torn_pages(**properties):
        chip = start_chip(AT25DN256, **properties)
        flash = Driver(chip, AT25DN256)
        assert flash.program(16, bytes(256))
        flash.start_program(0, bytes(256))
        play(chip, "power off; power on")
        flash.start_erase(16)
        play(chip, "power off; power on")
        return flash.read(0), flash.read(16)

    first, again, other = (torn_pages(seed=7), torn_pages(seed=7, timing="max"),
                           torn_pages(seed=8))
    assert first == again
    assert first[0] != other[0] and first[1] != other[1]


@pytest.mark.parametrize("timing", ["instant", "typical"])
def test_only_array_writes_count(start_chip, tmp_path, timing):
    files = new_files(tmp_path, FF * AT25DN256.size())
    chip = start_chip(AT25DN256, **files, timing=timing, power_cut=3,
                      on_power_cut="pause")
    play(chip, "06; 02 00 00 00 11; wait;"      # the first
               "02 00 00 01 22; 06; 02 00 00;"  # dropped, and cut short
               "06; 9b 00 00 00 33; wait;"      # the OTP register
               "06; 01 00; wait;"               # the status register
               "06; 81 00 40 00; wait")         # the second
    assert chip.qom_get("power")
    Driver(chip, AT25DN256).start_program(1, bytes(256))
    assert not chip.qom_get("power")
    image = files["drive"].read_bytes()
    assert image[:256] == b"\x11" + FF * 255
    assert is_between(FF * 256, image[256:512], bytes(256))


def test_exit_stores_both_files(start_chip, tmp_path):
    files = new_files(tmp_path)
    chip = start_chip(AT25PE80, **files, power_cut=2)
    flash = Driver(chip, AT25PE80)
    assert flash.program(5, bytes(256))
    flash.start_erase(5)
    chip.wait(TIMEOUT)
    assert chip.exitcode() == 3
    assert ("info: flash: power cut 2 tore 81h Page Erase at 0x000500 "
            "(page 5)\n") in chip.stderr
    assert_torn(replaced(FF * AT25PE80.size(), 5 * 256, bytes(256)),
                files["drive"].read_bytes(), FF * AT25PE80.size(), 256)
    assert erase_counts(files) == [[5, 5, 1]]


@pytest.mark.parametrize("keep_power", [False, True])
def test_reset_restarts_the_machine_once(start_chip, keep_power):
    chip = start_chip(AT25DF321A, power_cut=1, on_power_cut="reset",
                      keep_power=keep_power)
    Driver(chip, AT25DF321A).start_program(9, bytes(256))
    chip.event_wait("RESET", TIMEOUT)
    # Section 9.3: all sectors are protected again, as after any power-up.
    assert chip.transfer("05", read=1) == b"\x1c"
    flash = Driver(chip, AT25DF321A)
    assert is_between(FF * 256, flash.read(9), bytes(256))
    assert flash.program(9, bytes(256))
    assert flash.read(9) == bytes(256)


def test_firmware_boots_again_after_the_reset():
    """Its sixth write is the erase that begins the third save."""
    images = set()
    for timing in "instant", "typical":
        image = firmware("journal")
        boots = run(*qemu(image, timing=timing, power_cut=6,
                          on_power_cut="reset"))
        assert boots.stdout.splitlines() == [
            "Found revision 0", "Saved revision 1", "Saved revision 2",
            "Found revision 2",
            *(f"Saved revision {number}" for number in range(3, 9)), "Done"]
        assert run(*qemu(image, timing=timing, power_cut=1)).returncode == 3
        images.add(image.read_bytes())
    assert len(images) == 1


def test_pause_leaves_the_chip_off_until_a_reset(start_chip):
    chip = start_chip(AT25PE80, power_cut=1, on_power_cut="pause")
    flash = Driver(chip, AT25PE80)
    flash.start_program(9, bytes(256))
    chip.event_wait("STOP", TIMEOUT)
    assert chip.cmd("query-status")["status"] == "paused"
    assert chip.transfer("9f", read=3) == FF * 3
    chip.reset()
    chip.cmd("cont")
    assert is_between(FF * 256, flash.read(9), bytes(256))


def test_power_property_cuts_at_any_moment(start_chip):
    chip = start_chip(AT25CY042)
    flash = Driver(chip, AT25CY042)

    # Section 18.5: tP is 1.5 ms.
    for page, elapsed_us in (1, 1499), (2, 1500):
        flash.start_program(page, bytes(256))
        chip.step(us=elapsed_us)
        play(chip, "power off; power on")
    assert is_between(FF * 256, flash.read(1), bytes(256))
    assert flash.read(2) == bytes(256)

    chip.select()
    chip.send("02 00 03 00 00 00")
    play(chip, "power off; power on")
    chip.deselect()
    assert flash.read(3) == FF * 256

    play(chip, "81 00 02 00; b0; wait; power off")
    assert not chip.qom_get("power")
    assert chip.transfer("9f", read=3) == FF * 3
    play(chip, "power on; d0; wait")
    assert is_between(bytes(256), flash.read(2), FF * 256)
    assert chip.cmd("query-status")["running"]


def test_wp_property_guards_dataflash_sectors(start_chip):
    chip = start_chip(AT25PE80)
    flash = Driver(chip, AT25PE80)
    play(chip, "3d 2a 7f cf; wait")  # marks every sector
    for page, asserted, wanted in (1, True, FF), (2, False, b"\0"):
        chip.qom_set("wp", asserted)
        assert chip.qom_get("wp") == asserted
        flash.program(page, b"\0")
        assert flash.read(page)[:1] == wanted


def test_wp_property_locks_nor_protection(start_chip):
    chip = start_chip(AT25DN256, wp=True)
    play(chip, "06; 01 84; wait; 06; 01 00; wait")
    assert chip.transfer("05", read=1) == b"\x84"  # BPL and BP0
    chip.qom_set("wp", False)
    play(chip, "06; 01 00; wait")
    assert chip.transfer("05", read=1) == b"\x10"  # WPP
