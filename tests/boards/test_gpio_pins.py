# SPDX-License-Identifier: GPL-2.0-or-later
"""wp-gpio and its like, from every kind of GPIO block."""

import pytest
from boards.board import (
    BCM2835,
    BCM2838,
    NPCM_PSPI,
    PL022,
    SABRELITE,
    STM32F1,
    STM32F4,
    STRONGARM,
    mps,
)

from support.parts import AT25DF321A, AT45DB641E

WPP = 0x10  # the level of WP#, in a NOR part's status (AT25DF321A, 11.1.3)

# A block and its line 1. The first writes make it a low output, as firmware
# does to assert a pin for the first time; the second raise it.
PINS = [
    (STM32F1, "/machine/soc/gpiob", [(0x40010C00, 0x30)], [(0x40010C10, 2)]),
    (STM32F4, "/machine/soc/gpioc", [(0x40020800, 4)], [(0x40020818, 2)]),
    # A reset leaves the latches of these two as they were.
    (STRONGARM, "/machine/gpio",
     [(0x9004000C, 2), (0x90040004, 3)], [(0x90040008, 2)]),
    (STRONGARM, "/machine/scoop-gpio",
     [(0x40800024, 0), (0x40800020, 0), (0x40800020, 2)], [(0x40800024, 2)]),
    (PL022, "/machine/soc/gpiob", [(0x40005400, 2)], [(0x40005008, 2)]),
    (BCM2835, "/machine/soc/peripherals/gpio",
     [(0x20200000, 1 << 24 | 8)], [(0x2020001C, 2)]),
    (BCM2838, "/machine/soc/peripherals/gpio",
     [(0xFE200000, 8)], [(0xFE20001C, 2)]),
    (NPCM_PSPI, "/machine/soc/gpio[1]", [(0xF0011070, 2)], [(0xF0011068, 2)]),
    (SABRELITE, "/machine/soc/gpio1", [(0x0209C004, 2)], [(0x0209C000, 2)]),
]


@pytest.mark.parametrize(("spi", "block", "low", "high"), PINS,
                         ids=[row[0].machine for row in PINS])
def test_write_protect(spi, block, low, high, start_spi):
    board = start_spi(spi, f"{AT25DF321A.device},wp-gpio={block},"
                      "wp-gpio-line=1")

    def level():
        return bool(spi.command(board, "05", 1)[0] & WPP)

    assert level()
    board.write_all(low)
    assert not level()
    board.reset()
    board.write_all(spi.setup)
    assert level()
    board.write_all(low)
    assert not level()
    board.write_all(high)
    assert level()


@pytest.mark.parametrize(("spi", "block", "low", "high"), PINS,
                         ids=[row[0].machine for row in PINS])
def test_supply_is_on_only_while_driven_high(spi, block, low, high, start_spi):
    board = start_spi(spi, f"{AT25DF321A.device},power-gpio={block},"
                      "power-gpio-line=1")
    for _ in range(2):
        assert not board.qom_get("power")
        board.write_all(low)
        assert not board.qom_get("power")
        board.write_all(high)
        assert spi.command(board, "9f", 4) == AT25DF321A.jedec_id
        board.reset()
        board.write_all(spi.setup)


def test_pull_up_wins_over_a_pull_down_in_the_soc(start_spi):
    """GPIO 18 of the NPCM7xx has one from reset on."""
    spi = NPCM_PSPI
    board = start_spi(spi, f"{AT25DF321A.device},wp-gpio=/machine/soc/gpio[0],"
                      "wp-gpio-line=18", "-trace adesto_pin")
    for _ in range(2):
        assert spi.command(board, "05", 1)[0] & WPP
        board.reset()
        board.write_all(spi.setup)
    assert "WP# high" in board.stderr and "WP# low" not in board.stderr
    board.writel(0xF0010070, 1 << 18)
    assert not spi.command(board, "05", 1)[0] & WPP


def test_bit_of_an_mps2_as_a_pin(start_spi):
    spi = mps()
    board = start_spi(spi, f"{AT25DF321A.device},wp-gpio=/machine/fpgaio,"
                      "wp-gpio-line=8")
    for misc, level in (0x100, WPP), (0, 0):
        board.write_all([(0x4002804C, misc | 2), (0x4002804C, misc)])
        spi.exchange(board, 0x05)
        assert spi.exchange(board, 0) & WPP == level


def test_aspeed_pin_takes_the_level_written_before_its_direction(start_board):
    board = start_board(
        f"-M ast2500-evb -device {AT25DF321A.device},bus=ssi.0,"
        "wp-gpio=/machine/soc/gpio,wp-gpio-line=33")  # E1
    board.write_all([(0x1E780020, 2), (0x1E780024, 2)])
    assert board.transfer("05", read=1)[0] & WPP
    board.writel(0x1E780020, 0)
    assert not board.transfer("05", read=1)[0] & WPP


def test_ast2700_pin(start_board, tmp_path):
    """QEMU 11.1 wants a boot ROM, which Debian does not have."""
    (tmp_path / "rom").write_bytes(bytes(4))
    board = start_board(
        f"-M ast2700-evb -nodefaults -bios {tmp_path}/rom "
        f"-device {AT25DF321A.device},bus=ssi.0,"
        "wp-gpio=/machine/soc/gpio,wp-gpio-line=1")
    fmc_control, window, pin_a1 = 0x14000010, 0x100000000, 0x14C0B184

    def level():
        board.write_all([(0x14000000, 1 << 16), (fmc_control, 3)])
        board.request(f"writeb {window:#x} 0x05")
        status = board.read_memory(window, 1)[0]
        board.writel(fmc_control, 7)
        return bool(status & WPP)

    assert level()
    board.writel(pin_a1, 2)
    assert not level()
    board.writel(pin_a1, 3)
    assert level()


@pytest.mark.parametrize(("part", "pin"),
                         [(AT45DB641E, "reset"), (AT25DF321A, "hold")])
def test_pin_silences_the_chip_while_low(part, pin, start_spi):
    spi = STM32F4
    board = start_spi(spi, f"{part.device},{pin}-gpio=/machine/soc/gpioc,"
                      f"{pin}-gpio-line=15")
    assert spi.command(board, "9f", 3) == part.jedec_id[:3]
    board.writel(0x40020800, 1 << 30)
    assert spi.command(board, "9f", 3) == b"\xff\xff\xff"
    board.writel(0x40020818, 1 << 15)
    board.step(us=1)
    assert spi.command(board, "9f", 3) == part.jedec_id[:3]
