# SPDX-License-Identifier: GPL-2.0-or-later
"""Each thing that ends a mapping, and that it returns afterwards."""

import pytest

from windows import ENOUGH_TO_MAP, WINDOWS, Aspeed, Npcm, Versal
from support.parts import AT25CY042, AT25DF321A, AT25DN256, AT25SF041, PARTS

UNDRIVEN = b"\xa5"


@pytest.fixture
def start_mapped(start_window):
    def start(kind, part, *arguments, **properties):
        window = start_window(kind, part, *arguments, undriven=UNDRIVEN[0],
                              strict=True, **properties)
        check_maps(window, window.image)
        return window

    return start


def check_maps(window, expected):
    assert window.read_enough_to_map() == expected[:ENOUGH_TO_MAP]
    assert window.is_mapped()
    assert window.read(0, 0x4000) == expected[:0x4000]


def check_stays_unmapped(window, expected=None):
    """At once, and however long the guest reads."""
    for _ in range(2):
        assert not window.is_mapped()
        data = window.read_enough_to_map()
        assert expected is None or data.startswith(expected)
    assert not window.is_mapped()


def check_is_silent(window):
    check_stays_unmapped(window, UNDRIVEN * ENOUGH_TO_MAP)


@pytest.mark.parametrize("part", PARTS)
def test_the_whole_array_is_mapped(start_mapped, part):
    window = start_mapped(Aspeed, part)
    before = window.transactions()
    last = len(window.image) - 0x8000
    assert window.read(last, 0x8000) == window.image[last:]
    assert window.transactions() == before


@pytest.mark.parametrize("kind", WINDOWS)
def test_busy(start_mapped, kind):
    window = start_mapped(kind, AT25CY042)
    window.command("81 00 01 00")
    check_is_silent(window)
    window.step(s=1)
    check_maps(window, window.image[:256] + b"\xff" * 256 + window.image[512:])


def test_suspended(start_mapped):
    window = start_mapped(Npcm, AT25DF321A)
    window.command("06", "01 00", "06", "20 01 00 00", "b0")
    window.step(ms=1)
    check_stays_unmapped(window, window.image[:ENOUGH_TO_MAP])
    assert window.read(0x1F000, 16) != window.image[0x1F000:0x1F010]
    window.command("d0")
    window.step(s=1)
    check_maps(window, window.image)
    assert window.read(0x10000, 16) == b"\xff" * 16


@pytest.mark.parametrize("part", [AT25DF321A, AT25CY042])
def test_asleep_and_waking(start_mapped, part):
    window = start_mapped(Npcm, part)
    window.command("b9")
    window.step(ms=1)
    check_is_silent(window)
    window.command("ab")
    check_is_silent(window)  # tRDPD has not passed
    window.step(ms=1)
    check_maps(window, window.image)


def test_a_read_wakes_from_ultra_deep_power_down(start_mapped):
    window = start_mapped(Npcm, AT25CY042)
    window.command("79")
    window.step(ms=1)
    check_is_silent(window)
    window.step(ms=1)
    check_maps(window, window.image)


@pytest.mark.parametrize("part, pin",
                         [(AT25DF321A, "HOLD#"), (AT25CY042, "RESET#")])
def test_pin(start_mapped, part, pin):
    window = start_mapped(Aspeed, part)
    window.pin(pin, 0)
    check_is_silent(window)
    window.pin(pin, 1)
    window.step(ms=1)
    check_maps(window, window.image)


def test_write_protection_leaves_it_alone(start_mapped):
    window = start_mapped(Aspeed, AT25DF321A)
    window.qom_set("wp", True)
    assert window.is_mapped()


def test_power(start_mapped):
    window = start_mapped(Aspeed, AT25DF321A)
    window.qom_set("power", False)
    check_is_silent(window)
    window.qom_set("power", True)
    check_maps(window, window.image)


def test_264_byte_pages(start_mapped):
    window = start_mapped(Npcm, AT25CY042)
    window.command("3d 2a 80 a7")
    window.step(s=1)
    check_stays_unmapped(window, window.image[:256] + b"\xff" * 8)
    assert window.read(512, 256) == window.image[256:512]
    window.command("3d 2a 80 a6")
    window.step(s=1)
    check_maps(window, window.image)


@pytest.mark.parametrize("kind", WINDOWS)
def test_the_command_must_suit_the_part(start_mapped, kind):
    window = start_mapped(kind, AT25DN256)
    for read, expected in [
            ((0x0B, 0), UNDRIVEN + window.image[:3]),
            ((0x0B, 2), window.image[1:5]),
            ((0x03, 1), window.image[1:5]),
            ((0x03, 0, 4), window.image[1:5]),
            ((0x1B, 2), UNDRIVEN * 4),  # only its larger sister has this
            ((0x9F, 0), b"\x00" + UNDRIVEN * 3)]:
        window.read_with(*read)
        check_stays_unmapped(window, expected)
        window.read_with(0x0B, 1)
        check_maps(window, window.image)


def test_a_page_read_wraps_and_is_never_mapped(start_mapped):
    window = start_mapped(Aspeed, AT25CY042)
    window.read_with(0xD2, 4)
    check_stays_unmapped(window, window.image[:ENOUGH_TO_MAP])


def test_a_quad_read_needs_qe(start_mapped):
    window = start_mapped(Npcm, AT25CY042)
    window.read_with(0x6B, 1)
    check_is_silent(window)
    window.command("3d 2a 81 66")
    window.step(s=1)
    check_maps(window, window.image)


def test_quad_io_goes_by_the_working_copy_of_qe(start_mapped):
    window = start_mapped(Npcm, AT25SF041)
    window.read_with(0xEB, 3)
    check_is_silent(window)
    window.command("50", "01 00 02")
    check_maps(window, window.image)
    window.pin("HOLD#", 0)
    assert window.is_mapped()


def test_continuous_read_mode_is_not_hidden(start_window):
    """The window sends BBh each time, which the chip takes for an address."""
    seen = []
    for direct_map in True, False:
        window = start_window(Aspeed, AT25SF041, direct_map=direct_map)
        window.read_with(0xBB, 1)
        window.writel(0x1E620054, 0xA0)  # what it sends as a dummy byte
        seen.append([window.read(0, ENOUGH_TO_MAP + 4) for _ in range(4)])
        assert not window.is_mapped()
        window.command("ff ff")
        window.writel(0x1E620054, 0xFF)
        assert window.read_enough_to_map() == window.image[:ENOUGH_TO_MAP]
        window.read_enough_to_map()
        assert window.is_mapped() == direct_map
        window.shutdown()
    assert seen[0] == seen[1]
    assert seen[0][0] != window.image[:ENOUGH_TO_MAP + 4]


def test_switched_off(start_mapped):
    window = start_mapped(Aspeed, AT25SF041)
    window.pin("VCC", 0)
    check_is_silent(window)
    window.pin("VCC", 1)
    check_maps(window, window.image)


def test_a_neighbour_that_is_selected_answers_too(start_mapped):
    window = start_mapped(Aspeed, AT25DN256, "-device",
                          "adesto-at25dn256,bus=ssi.0,cs=1,cs-gpio-line=0,"
                          "cs-gpio=/machine/soc/gpio")
    window.write_all([(0x1E780004, 1), (0x1E780000, 1)])
    check_maps(window, window.image)
    window.writel(0x1E780000, 0)
    check_stays_unmapped(window, b"\xff" * 4)


def test_machine_reset_restores_the_controllers_own_command(start_mapped):
    window = start_mapped(Versal, AT25CY042)
    window.reset()
    assert window.read(0, 4) == bytes(4)  # the window is off again
    window.set_up()
    check_maps(window, window.image)


def test_tracing_sees_every_read(start_window):
    window = start_window(Aspeed, AT25DN256, "-trace", "adesto_transaction")
    window.read_enough_to_map()
    window.read(0, 40)
    assert window.stderr.count("adesto_transaction") == ENOUGH_TO_MAP // 4 + 10


def test_loadvm(start_mapped):
    window = start_mapped(Aspeed, AT25CY042, "-m", "128M", "-snapshot")

    def monitor(line):
        assert not window.cmd("human-monitor-command", command_line=line)

    monitor("savevm mapped")
    window.command("81 00 00 00")
    monitor("savevm busy")
    window.step(s=1)
    check_maps(window, b"\xff" * 256 + window.image[256:])
    monitor("loadvm mapped")
    assert window.read(0, 256) == window.image[:256]
    check_maps(window, window.image)
    monitor("loadvm busy")
    check_is_silent(window)
