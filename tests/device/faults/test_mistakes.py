# SPDX-License-Identifier: GPL-2.0-or-later
"""Each kind of driver's mistake, as -d guest_errors and stats report it."""

import re
from dataclasses import dataclass

import pytest
from faults_bus import Driver, play

from support.chip import TIMEOUT, Chip
from support.command_line import chip_arguments
from support.parts import (
    AT25DN256,
    AT25PE80,
    AT25SF161,
    AT45DB161D,
    DATAFLASH,
    NOR,
    PARTS,
)

DROPPED, DOUBTFUL = "dropped", "is doubtful"


@dataclass(frozen=True)
class Case:
    kind: str
    steps: str
    command: str
    fate: str
    why: str
    sections: str  # one for each part of the family; "-" if it cannot happen


# Sections of the AT45DB641E, AT25PE80 and AT25CY042, all at 264-byte pages.
# What cannot be undone comes last.
DATAFLASH_CASES = [
    Case("unknown-opcode", "ee", "EEh (no command)",
         DROPPED, "no such command", "15 15 15"),
    Case("unknown-opcode", "3d 2a 7f 00", "3Dh 2Ah 7Fh 00h (no command)",
         DROPPED, "no such command", "15 15 15"),
    Case("unknown-opcode", "b0", "B0h Suspend",
         DROPPED, "no such command", "- 15 -"),
    Case("other-family", "06", "06h NOR Write Enable",
         DROPPED, "other family", "15 15 15"),
    Case("cut-short", "81 00", "81h Page Erase",
         DROPPED, "cut short", "15 15 15"),
    Case("cut-short", "c7", "C7h (start of a four-byte opcode)",
         DROPPED, "cut short", "15 15 15"),
    Case("busy", "81 00 02 00; 03 00 04 07 00",
         "03h Array Read at 0x000407 (page 2 byte 7)",
         DROPPED, "busy", "14 14 14"),
    Case("busy", "81 00 04 00; d1 00 00 05 00",
         "D1h Buffer 1 Read at 0x000005 (byte 5)",
         DOUBTFUL, "busy", "14 14 14"),
    Case("suspended", "81 00 06 00; b0; wait; 50 04 00 00",
         "50h Block Erase at 0x040000 (page 512)",
         DROPPED, "suspended", "6.11 - 6.13"),
    Case("suspended-sector", "81 00 08 00; b0; wait; 03 00 00 00 00",
         "03h Array Read at 0x000000 (page 0 byte 0)",
         DOUBTFUL, "sector is suspended", "6.11 - 6.13"),
    Case("asleep", "b9; wait; 9f", "9Fh Read ID",
         DROPPED, "asleep", "10 10 10"),
    Case("asleep", "79; wait; d7 00", "D7h Read Status",
         DROPPED, "asleep", "10.2 10.2 10.2"),
    Case("too-soon", "b9; wait; ab; 9f", "9Fh Read ID",
         DOUBTFUL, "too soon", "18.4 18.4 18.4"),
    Case("too-soon", "81 00 0a 00; b0; wait; d0; b0", "B0h Suspend",
         DROPPED, "too soon", "6.12 - 6.14"),
    Case("unpowered", "power off; 9f", "9Fh Read ID",
         DROPPED, "no power", "1 1 1"),
    Case("in-reset", "RESET# 0; 9f; RESET# 1", "9Fh Read ID",
         DROPPED, "RESET# was low", "1 1 1"),
    Case("quad-disabled", "44 00 00 00 00",
         "44h Buffer 1 Write (quad) at 0x000000 (byte 0)",
         DROPPED, "set QE", "- - 9.5.1"),
    Case("unerased", "02 00 20 01 0f; wait; 02 00 20 01 f0",
         "02h Byte/Page Program at 0x002001 (page 16 byte 1)",
         DOUBTFUL, "unerased", "6.5 6.5 6.7"),
    Case("unerased", "84 00 00 00 0f; 83 00 24 00; wait; 84 00 00 00 f0;"
         "88 00 24 00", "88h Buffer 1 to Page at 0x002400 (page 18)",
         DOUBTFUL, "unerased", "6.3 6.3 6.5"),
    Case("wrapped", "82 00 27 07 00 00",
         "82h Page Program through Buffer 1 at 0x002707 (page 19 byte 263)",
         DOUBTFUL, "wrapped", "6.4 6.4 6.6"),
    Case("wrapped", "02 00 23 07 00 00",
         "02h Byte/Page Program at 0x002307 (page 17 byte 263)",
         DOUBTFUL, "wrapped", "6.5 6.5 6.7"),
    Case("wrapped", "87 00 01 07 00 00",
         "87h Buffer 2 Write at 0x000107 (byte 263)",
         DOUBTFUL, "wrapped", "6.1 6.1 6.1"),
    Case("byte-address", "03 00 03 08 00",
         "03h Array Read at 0x000308 (page 1 byte 264)",
         DOUBTFUL, "past the end of the page", "4 4 4"),
    Case("endurance", "81 00 40 00; wait; 81 00 40 00",
         "81h Page Erase at 0x004000 (page 32)",
         DOUBTFUL, "endurance passed", "Features Features Features"),
    Case("protected", "3d 2a 7f cf; wait; 3d 2a 7f a9; 81 00 42 00",
         "81h Page Erase at 0x004200 (page 33)",
         DROPPED, "protected", "7 7 7"),
    Case("wrapped", "3d 2a 7f fc" + " ff" * 33,
         "3Dh 2Ah 7Fh FCh Program Protection Register",
         DOUBTFUL, "wrapped", "7 7 7"),
    Case("unerased", "3d 2a 7f fc 00; wait; 3d 2a 7f fc f0",
         "3Dh 2Ah 7Fh FCh Program Protection Register",
         DOUBTFUL, "unerased", "7 7 7"),
    Case("protection-locked", "WP# 0; 3d 2a 7f 9a; WP# 1",
         "3Dh 2Ah 7Fh 9Ah Disable Sector Protection",
         DROPPED, "locked by WP#", "7.2 7.2 7.2"),
    Case("wrapped", "9b 00 00 00" + " 00" * 65,
         "9Bh 00h 00h 00h Program Security Register",
         DOUBTFUL, "wrapped", "8.2.1 - 8.2.1"),
    Case("otp-used", "9b 00 00 00 00",
         "9Bh 00h 00h 00h Program Security Register",
         DROPPED, "already been programmed", "8.2.1 - 8.2.1"),
    Case("locked-down", "3d 2a 7f 30 08 00 00; wait; 81 08 00 00",
         "81h Page Erase at 0x080000 (page 1024)",
         DROPPED, "locked down", "8.1 - 8.1"),
    Case("lockdown-disabled", "34 55 aa 40; wait; 3d 2a 7f 30 00 00 00",
         "3Dh 2Ah 7Fh 30h Sector Lockdown at 0x000000 (page 0)",
         DROPPED, "frozen", "8.1 - 8.1"),
]

# Sections of the AT25DF321A and AT25DN256
NOR_CASES = [
    Case("unknown-opcode", "ee", "EEh (no command)",
         DROPPED, "no such command", "6 6"),
    Case("other-family", "d7 00", "D7h DataFlash Read Status",
         DROPPED, "other family", "6 6"),
    Case("cut-short", "06; 02 00 01 00", "02h Byte/Page Program at 0x000100",
         DROPPED, "cut short", "6 6"),
    Case("no-write-enable", "20 00 10 00",
         "20h Block Erase (4 KiB) at 0x001000",
         DROPPED, "no write enable", "9.1 9.1"),
    Case("busy", "06; 20 00 10 00; 06", "06h Write Enable",
         DROPPED, "busy", "11.1 11.1"),
    Case("suspended", "06; 20 00 20 00; b0; wait; b9", "B9h Deep Power-Down",
         DROPPED, "suspended", "8.5 -"),
    Case("suspended-sector", "06; 20 00 30 00; b0; wait; 06; 02 00 00 00 00",
         "02h Byte/Page Program at 0x000000",
         DROPPED, "sector is suspended", "8.5 -"),
    Case("asleep", "b9; wait; 9f", "9Fh Read ID",
         DROPPED, "asleep", "12.3 12.3"),
    Case("asleep", "79; wait; 05 00", "05h Read Status",
         DROPPED, "asleep", "- 12.5"),
    Case("too-soon", "b9; wait; ab; 9f", "9Fh Read ID",
         DOUBTFUL, "too soon", "14.5 13.5"),
    Case("too-soon", "06; 20 00 40 00; b0; wait; d0; b0", "B0h Suspend",
         DOUBTFUL, "too soon", "8.6 -"),
    Case("unpowered", "power off; 9f", "9Fh Read ID",
         DROPPED, "no power", "2 2"),
    Case("held", "HOLD# 0; 9f; HOLD# 1", "(no command)",
         DROPPED, "HOLD# was low", "12.5 12.7"),
    Case("reset-disabled", "f0 d0", "F0h Reset",
         DROPPED, "set RSTE", "12.1 12.8"),
    Case("not-confirmed", "06; 31 10; f0 00", "F0h Reset",
         DROPPED, "confirmation", "12.1 12.8"),
    Case("not-confirmed", "06; 31 08; 06; 33 01 00 00 00",
         "33h Sector Lockdown at 0x010000",
         DROPPED, "confirmation", "10.1 -"),
    Case("unerased", "06; 02 00 50 00 0f; wait; 06; 02 00 50 00 f0",
         "02h Byte/Page Program at 0x005000",
         DOUBTFUL, "unerased", "8.1 8.1"),
    Case("wrapped", "06; 02 00 51 ff 00 00",
         "02h Byte/Page Program at 0x0051ff",
         DOUBTFUL, "wrapped", "8.1 8.1"),
    Case("endurance", "06; 20 00 60 00; wait; 06; 20 00 60 00",
         "20h Block Erase (4 KiB) at 0x006000",
         DOUBTFUL, "endurance passed", "Features Features"),
    Case("wrapped", "06; 9b 00 00 3f 00 00",
         "9Bh Program OTP Register at 0x00003f",
         DOUBTFUL, "wrapped", "10.4 10.1"),
    Case("otp-used", "06; 9b 00 00 01 00",
         "9Bh Program OTP Register at 0x000001",
         DROPPED, "already been programmed", "10.4 10.1"),
    Case("lockdown-disabled", "06; 33 01 00 00 d0",
         "33h Sector Lockdown at 0x010000",
         DROPPED, "not enabled", "10.1 -"),
    Case("locked-down", "06; 31 08; 06; 33 01 00 00 d0; wait; 06; 20 01 00 00",
         "20h Block Erase (4 KiB) at 0x010000",
         DROPPED, "locked down", "10.1 -"),
    Case("protected", "06; 01 3c; wait; 06; 02 00 70 00 00",
         "02h Byte/Page Program at 0x007000",
         DROPPED, "protected", "9.3 9.3"),
    Case("protection-locked", "06; 01 80; wait; WP# 0; 06; 01 00; WP# 1",
         "01h Write Status Byte 1",
         DROPPED, "locked by WP#", "9.7 9.4"),
]

AT25SF_CASES = [
    Case("unknown-opcode", "31 00", "31h Write Status Byte 2",
         DROPPED, "no such command", "5"),
    Case("quad-disabled", "6b 00 00 00 00", "6Bh Read Array (quad) at 0x000000",
         DROPPED, "set QE", "6.4"),
    Case("cut-short", "bb 00 00 00 20; 05 00",
         "BBh Read Array (dual I/O), continued",
         DROPPED, "continuous read mode", "6.6"),
    Case("suspended", "06; 20 00 20 00; 75; wait; b9", "B9h Deep Power-Down",
         DROPPED, "resume it with 7Ah", "7.4"),
    Case("protected", "50; 01 1c; 06; 60", "60h Chip Erase",
         DROPPED, "protected range", "8.3"),
    Case("protection-locked", "50; 01 00 01; 06; 01 00", "01h Write Status",
         DROPPED, "locked by", "10.1.1"),
    Case("no-such-register", "06; 44 00 10 00",
         "44h Erase Security Register at 0x001000",
         DROPPED, "are at 000100h", "9"),
    Case("too-long", "06; 44 00 01 00 00",
         "44h Erase Security Register at 0x000100",
         DROPPED, "right after the address", "9"),
    Case("locked-down", "50; 01 00 08; 06; 44 00 01 00",
         "44h Erase Security Register at 0x000100",
         DROPPED, "its LB bit", "9"),
]

CASES = [(part, case, section)
         for family, cases in ((DATAFLASH, DATAFLASH_CASES), (NOR, NOR_CASES),
                               ([AT25SF161], AT25SF_CASES))
         for case in cases
         for part, section in zip(family, case.sections.split(), strict=True)
         if section != "-"]


def logged(chip):
    return [line for line in chip.stderr.splitlines()
            if line.startswith("flash: ")]


def provoke(chip, part, case):
    """The lines and the counts that the case adds."""
    play(chip, "wait; power off; power on")
    Driver(chip, part)
    lines, before = len(logged(chip)), chip.qom_get("stats")["mistakes-by-kind"]
    play(chip, case.steps)
    after = chip.qom_get("stats")["mistakes-by-kind"]
    return logged(chip)[lines:], {kind: count - before[kind]
                                  for kind, count in after.items()
                                  if count != before[kind]}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    """One QEMU for each part plays all of its cases."""
    found = {}
    for part in *PARTS, AT25SF161:
        options = chip_arguments(part, page_size=max(part.page_sizes),
                                 endurance=1)
        with Chip(["-d", "guest_errors", *options],
                  tmp_path_factory.mktemp(part.name)) as chip:
            chip.launch()
            found |= {(part, case): provoke(chip, part, case)
                      for owner, case, _ in CASES if owner == part}
            found["kinds"] = set(chip.qom_get("stats")["mistakes-by-kind"])
    return found


@pytest.mark.parametrize("part, case, section", CASES,
                         ids=lambda value: getattr(value, "kind", None))
def test_one_line_and_one_count(reports, part, case, section):
    (line,), counts = reports[part, case]
    assert line.startswith(f"flash: {case.command} {case.fate}: ")
    assert case.why in line.split(": ", 2)[2]
    assert line.endswith(f" ({part.name.upper()} datasheet, section {section})")
    assert counts == {case.kind: 1}


def test_no_kind_is_left_out(reports):
    """The rewrite rule takes thousands of writes: see test_wear.py. The rest
    take another controller or a GPIO: see tests/boards."""
    tested = {case.kind for _, case, _ in CASES}
    assert reports["kinds"] == tested | {
        "rewrite-rule", "misclocked", "too-fast", "switched-off", "unclocked",
        "miswired", "misconfigured", "contention", "frame-cut", "overrun"}


def test_repeats_are_counted(start_chip):
    chip = start_chip(AT25DN256, "-d", "guest_errors")
    for page in range(120):
        chip.transfer(f"81 00 {page:02x} 00")
    chip.transfer("20 00 00 00")
    assert [(line.split()[1], re.findall(r"\[(\d+) times", line))
            for line in logged(chip)] == [
        ("81h", []), ("81h", []), ("81h", ["3"]), ("81h", ["10"]),
        ("81h", ["100"]), ("20h", [])]
    assert chip.qom_get("stats")["mistakes"] == 121


def test_two_mistakes_share_a_line(start_chip):
    chip = start_chip(AT25PE80, "-d", "guest_errors", strict=True)
    play(chip, "02 00 00 00 00; wait; 02 00 00 ff 00 ff; wait;"
               "b9; wait; ab; 9f")
    both, strict = logged(chip)
    assert re.search("is doubtful: unerased .*; also, the data wrapped", both)
    assert "9Fh Read ID dropped: too soon" in strict


def test_mistakes_are_counted_but_not_logged_unless_asked(start_chip):
    chip = start_chip(AT25DN256)
    chip.transfer("20 00 00 00")
    assert chip.qom_get("stats")["mistakes"] == 1
    assert "Block Erase" not in chip.stderr


def test_on_mistake_exit_needs_no_log_option(start_chip):
    chip = start_chip(AT25DN256, on_mistake="exit")
    play(chip, "06; 20 00 00 00; wait; 9f")
    assert chip.cmd("query-status")["running"]
    chip.transfer("20 00 00 00")
    chip.wait(TIMEOUT)
    assert chip.exitcode() == 4
    assert "flash: 20h Block Erase (4 KiB) at 0x000000 dropped" in chip.stderr


def test_on_mistake_pause_stops_once(start_chip):
    chip = start_chip(AT25PE80, on_mistake="pause")
    chip.transfer("02 00 00 ff 00 00")  # only doubtful
    chip.event_wait("STOP", TIMEOUT)
    chip.cmd("cont")
    chip.transfer("06")
    assert chip.qom_get("stats")["mistakes"] == 2
    assert chip.cmd("query-status")["running"]


def test_a_later_series_command_is_not_taken_for_nor(start_chip):
    chip = start_chip(AT45DB161D, "-d", "guest_errors")
    play(chip, "f0 00 00 00; 02 00 00 00 00")
    assert logged(chip) == [
        f"flash: {command} dropped: this part has no such command "
        "(AT45DB161D datasheet, section 15)"
        for command in ("F0h Software Reset", "02h Byte/Page Program")]


def test_power_up_delays_are_named(start_chip):
    """Section 16.1: tVCSL is 50 us and tPUW 20 ms."""
    chip = start_chip(AT45DB161D, "-d", "guest_errors", power_up_delay=True)
    chip.transfer("9f")
    chip.step(us=50)
    play(chip, "9f; 81 00 00 00")
    select, write = logged(chip)
    assert "tVCSL" in select and select.endswith("section 16.1)")
    assert "tPUW" in write and write.endswith("section 16.1)")
