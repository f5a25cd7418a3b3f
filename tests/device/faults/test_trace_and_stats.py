# SPDX-License-Identifier: GPL-2.0-or-later
"""-trace 'adesto_*', and qom-get of stats."""

import pytest
from faults_bus import Driver, play

from support.parts import AT25DF321A, AT25DN256, AT45DB641E


def traced(chip):
    return [line for line in chip.stderr.splitlines()
            if line.startswith("adesto_")]


def test_one_line_for_each_transaction(start_chip):
    chip = start_chip(AT45DB641E, "-trace", "adesto_*")
    chip.transfer("9f", read=3)
    chip.step(us=5)
    play(chip, "84 00 00 00 00 01 02 03 04 05 06 07 08 09; 83 00 0a 00; d7 00;"
               "03 00 0a 00 00")
    chip.step(ms=8)
    chip.transfer("0b 00 0a 02 00", read=2)
    chip.qom_set("wp", True)
    chip.qom_set("power", False)
    at = "adesto_transaction flash @"
    assert traced(chip) == [
        f"{at}0 ns: 9Fh Read ID, 3 out: 1F 28 00",
        f"{at}5000 ns: 84h Buffer 1 Write at 0x000000 (byte 0), 10 in: "
        "00 01 02 03 04 05 06 07 ...",
        f"{at}5000 ns: 83h Buffer 1 to Page with Erase at 0x000a00 (page 5), "
        "busy 8000 us (cut point 1)",
        f"{at}5000 ns: D7h Read Status, 1 out: 3C",
        f"{at}5000 ns: 03h Array Read at 0x000a00 (page 5 byte 0), 1 in: 00, "
        "dropped [busy]",
        f"{at}8005000 ns: 0Bh Array Read (fast) at 0x000a02 (page 5 byte 2), "
        "2 out: 02 03",
        "adesto_pin flash: WP# low",
        "adesto_power flash: power off",
    ]


def test_cut_points_alone(start_chip):
    chip = start_chip(AT25DN256, "-trace", "adesto_cut_point", timing="instant")
    play(chip, "06; 81 00 01 00; 81 00 02 00; 05 00; 06; 9b 00 00 00 00;"
               "06; 02 00 03 00 aa")
    assert traced(chip) == [
        "adesto_cut_point flash @0 ns: 81h Page Erase at 0x000100, busy 0 us "
        "(cut point 1)",
        "adesto_cut_point flash @0 ns: 02h Byte/Page Program at 0x000300, "
        "1 in: AA, busy 0 us (cut point 2)"]


def figures(chip):
    """The stats, without what is zero."""
    return {name: {key: count for key, count in value.items() if count}
            if isinstance(value, dict) else value
            for name, value in chip.qom_get("stats").items()}


# tEP, tPE and tP of section 18.5
@pytest.mark.parametrize("timing, busy_us", [("instant", 0),
                                             ("typical", 8000 + 7000 + 1500),
                                             ("max", 35000 + 35000 + 3000)])
def test_dataflash_stats(start_chip, timing, busy_us):
    chip = start_chip(AT45DB641E, timing=timing)
    play(chip, "82 00 00 00 01 02; wait; 81 00 02 00; wait; 88 00 02 00; wait;"
               "3d 2a 7f 9a; 06")
    chip.transfer("03 00 00 00", read=300)
    chip.transfer("d1 00 00 00", read=10)
    assert figures(chip) == {
        "commands": 6,
        "opcodes": {"82": 1, "81": 1, "88": 1, "3d2a7f9a": 1, "03": 1, "d1": 1},
        "bytes-read": 300, "bytes-programmed": 2 * 264,
        "programs": 2, "erases": 2, "cut-points": 3, "busy-ns": busy_us * 1000,
        "wire-ns": 0,
        "mistakes": 1, "mistakes-by-kind": {"other-family": 1}}


def test_good_driver_has_no_mistakes_and_stats_outlast_a_reset(start_chip):
    chip = start_chip(AT25DF321A)
    flash = Driver(chip, AT25DF321A)
    assert flash.erase(16) and flash.program(16, bytes(10))
    flash.read(16)
    chip.reset()
    assert figures(chip) == {
        "commands": 9,
        "opcodes": {"06": 3, "01": 1, "20": 1, "02": 1, "05": 2, "03": 1},
        "bytes-read": 256, "bytes-programmed": 10,
        "programs": 1, "erases": 1, "cut-points": 2,
        "busy-ns": 51_000_000,  # tBLKE and tPP of section 14.6
        "wire-ns": 0,
        "mistakes": 0, "mistakes-by-kind": {}}
