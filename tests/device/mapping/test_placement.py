# SPDX-License-Identifier: GPL-2.0-or-later
"""When and where the array is mapped."""

import pytest

from windows import ENOUGH_TO_MAP, READS_TO_MAP, WINDOWS, Aspeed, Versal
from support.parts import AT25CY042, AT25DN256


def memory_map(window):
    return window.cmd("human-monitor-command", command_line="info mtree -f")


@pytest.mark.parametrize("kind", WINDOWS)
def test_alternating_commands_and_reads_does_not_thrash(start_window, kind):
    window = start_window(kind, AT25DN256, "-trace", "ssi_window_*")
    window.read_enough_to_map()
    for _ in range(20):
        window.command("05")
        assert window.read(0, 4096) == window.image[:4096]
    assert window.stderr.count("ssi_window_map") == 1
    assert window.stderr.count("ssi_window_unmap") == 1


def test_mappings_that_do_not_pay_are_given_up(start_window):
    """architecture.md: after 16, the next takes 8 times the reads."""
    window = start_window(Aspeed, AT25CY042)
    just_enough = READS_TO_MAP * 4  # it reads a word at a time

    def maps_after(length):
        window.command("05")
        assert window.read(0, length) == window.image[:length]
        return window.is_mapped()

    def early_mappings():
        return [maps_after(just_enough) for _ in range(18)]

    first_sixteen = [True] * 16 + [False] * 2
    assert early_mappings() == first_sixteen
    assert not maps_after(7 * just_enough)
    assert maps_after(8 * just_enough)
    assert early_mappings() == first_sixteen
    window.reset()
    window.set_up()
    assert maps_after(just_enough)


def test_user_mode_gets_its_direct_path_back(start_window):
    window = start_window(Aspeed, AT25CY042)
    window.read_enough_to_map()
    assert window.transfer("03 00 00 00", read=16) == window.image[:16]
    assert "adesto.array" in memory_map(window)
    assert window.transfer("03 00 00 00", read=1 << 18) == \
        window.image[:1 << 18]
    assert "adesto.array" not in memory_map(window)


def test_the_boot_region_shares_the_mapping(start_window):
    window = start_window(Aspeed, AT25DN256)
    window.read_memory(0, ENOUGH_TO_MAP)
    assert window.is_mapped() and window.is_mapped(-window.base)
    assert window.read_memory(0, len(window.image)) == window.image


@pytest.mark.parametrize("kind", WINDOWS)
def test_it_follows_the_guest_to_another_copy(start_window, kind):
    """A small flash repeats in its window."""
    window = start_window(kind, AT25DN256)
    size = len(window.image)
    for copy in (0, 5, 1):
        window.read_enough_to_map(copy * size)
        assert window.is_mapped(copy * size)
        assert window.read((copy + 1) * size - 5, 12) == \
            window.image[-5:] + window.image[:7]


@pytest.mark.parametrize("shift, maps", [(0x3000, True), (0x3004, False)])
def test_versal_remaps_addresses(start_window, shift, maps):
    window = start_window(Versal, AT25CY042)
    window.write_all([(0xF1010024, shift), (0xF1010000, 0x13881)])
    window.read_enough_to_map()
    assert window.is_mapped() == maps
    assert window.read(0, 64) == window.image[shift:shift + 64]


@pytest.mark.parametrize("kind", WINDOWS)
def test_every_width_works_unmapped_too(start_window, kind):
    """Also at the end of 1 KiB, which the Zynq's model used to cache."""
    window = start_window(kind, AT25DN256, direct_map=False)
    for letter, width in zip("bwlq", (1, 2, 4, 8), strict=True):
        for offset in range(1016, 1026):
            value = window.request(f"read{letter} {window.base + offset:#x}")
            assert int(value, 16).to_bytes(width, "little") == \
                window.image[offset:offset + width]
