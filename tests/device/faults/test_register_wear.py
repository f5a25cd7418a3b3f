# SPDX-License-Identifier: GPL-2.0-or-later
"""The 10,000 cycles of the protection register and the page-size setting."""

import hashlib
import struct

import pytest
from faults_bus import new_files, play

from support.parts import AT25CY042, AT45DB161D, AT45DB161E

ERASE_PROTECTION, BINARY_PAGES = "3d 2a 7f cf", "3d 2a 80 a6"
CYCLES = slice(288, 296)  # docs/maintainers/nvram-format.md


def cycles(nvram):
    return struct.unpack("<II", nvram.read_bytes()[CYCLES])


def set_cycles(nvram, count):
    data = bytearray(nvram.read_bytes())
    data[8] = 2
    data[CYCLES] = struct.pack("<II", count, count)
    data[496:512] = hashlib.md5(bytes(4) + data[:496]).digest()
    nvram.write_bytes(data)


@pytest.mark.parametrize("part, command, what, section, counts", [
    (AT45DB161E, ERASE_PROTECTION, "protection register", "7.3.4", (2, 0)),
    (AT45DB161E, BINARY_PAGES, "page size", "11", (0, 2)),
    (AT45DB161D, ERASE_PROTECTION, "protection register", "9.1.4", (2, 0)),
])
def test_the_count_goes_on_from_run_to_run(start_chip, tmp_path, part, command,
                                           what, section, counts):
    files = new_files(tmp_path)
    start_chip(part, **files).kill()
    set_cycles(files["nvram"], 9_999)
    logs = []
    for _ in range(2):
        chip = start_chip(part, "-d", "guest_errors", **files)
        play(chip, f"{command}; wait")
        chip.kill()
        logs.append([line for line in chip.stderr.splitlines()
                     if "endurance passed" in line])

    [], [line] = logs
    assert what in line and line.endswith(f"section {section})")
    assert cycles(files["nvram"]) == tuple(9_999 + added for added in counts)


def test_other_settings_cost_no_cycle(start_chip, tmp_path):
    files = new_files(tmp_path)
    play(start_chip(AT25CY042, **files),
         "3d 2a 81 66; wait; 3d 2a 7f a9; 3d 2a 7f fc 00; wait")
    assert cycles(files["nvram"]) == (0, 0)
