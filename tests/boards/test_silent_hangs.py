# SPDX-License-Identifier: GPL-2.0-or-later
"""What -d guest_errors says when bytes cannot reach the chip."""

import pytest
from boards.board import (
    BCM2838,
    NPCM_PSPI,
    PL022,
    SABRELITE,
    STM32F4,
    STRONGARM,
    cadence,
    mps,
)

from support.parts import AT25DN256

LOG = "-d guest_errors"
CHIP, ID = AT25DN256.device, AT25DN256.jedec_id[:3]
UNSELECTED = "bytes are moving while no chip is selected"
CR0, CR1, DR, SR = range(0x40008000, 0x40008010, 4)


def lines(board, text=""):
    return [line for line in board.stderr.splitlines()
            if text in line and "Timer with period zero" not in line]


@pytest.mark.parametrize(("spi", "pin"), [
    (STM32F4, "PA4, which is line 4 of /machine/soc/gpioa"),
    (PL022, "PA0, which is line 0 of /machine/soc/gpioa"),
    (STRONGARM, "line 0 of /machine/gpio"),
    (NPCM_PSPI, "line 0 of /machine/soc/gpio[0]"),
    (SABRELITE, "line 19 of /machine/soc/gpio3"),
    (mps(), "line 1 of /machine/fpgaio"),
])
def test_unselected_bytes_are_said_once(spi, pin, start_spi):
    board = start_spi(spi, CHIP, LOG)
    assert spi.command(board, "9f", 3) == ID
    assert lines(board, UNSELECTED) == []
    assert [spi.exchange(board, 0x9F) for _ in range(3)] == [0, 0, 0]
    line, = lines(board, UNSELECTED)
    assert line.endswith(f"{UNSELECTED}; flash is selected by {pin}")


def test_wrong_line_of_the_controller(start_spi):
    board = start_spi(BCM2838, CHIP, LOG)
    board.writel(0xFE204000, 0x80)
    BCM2838.exchange(board, 0x9F)
    line, = lines(board, UNSELECTED)
    assert line.endswith("the controller's chip select 1")


def test_probe_of_an_empty_line_after_the_chip_was_found(start_spi):
    board = start_spi(BCM2838, CHIP, LOG)
    assert BCM2838.command(board, "9f", 3) == ID
    board.writel(0xFE204000, 0x80)
    BCM2838.exchange(board, 0x9F)
    assert lines(board, UNSELECTED) == []


def test_bytes_for_a_neighbour_are_no_alarm(start_spi):
    ours, theirs = (cadence("xilinx-zynq-a9", "/machine/spi[0]", 0xE0006000, n)
                    for n in (0, 1))
    board = start_spi(ours, CHIP, LOG)
    assert theirs.command(board, "9f", 1) == b"\x20"  # Micron's
    assert lines(board, UNSELECTED) == []


def test_every_chip_on_the_bus_is_named(start_spi):
    board = start_spi(PL022, CHIP, f"{LOG} -device {CHIP},id=other,cs=1,"
                      "cs-gpio=/machine/soc/gpiob,cs-gpio-line=5")
    PL022.exchange(board, 0x9F)
    line, = lines(board, UNSELECTED)
    assert "other is selected by PB5" in line
    assert "flash is selected by PA0" in line


def test_log_that_is_turned_on_late(start_spi):
    board = start_spi(PL022, CHIP)
    PL022.exchange(board, 0x9F)
    assert lines(board) == []
    board.cmd("human-monitor-command", command_line="log guest_errors")
    PL022.exchange(board, 0x9F)
    assert len(lines(board, UNSELECTED)) == 1


def test_stock_flash_gets_no_new_lines(start_spi):
    board = start_spi(PL022, "m25p05", LOG)
    PL022.exchange(board, 0x9F)
    board.writel(CR0, 0x87)
    assert PL022.command(board, "9f", 1) == b"\x20"
    board.write_all([(CR1, 0), (DR, 0)])
    board.readl(DR)
    assert lines(board) == []


# SPO is bit 6 of CR0, and SPH bit 7 (Arm DDI 0194, 3.3.1).
@pytest.mark.parametrize(("cr0", "mode"),
                         [(0x07, None), (0x87, 1), (0x47, 2), (0xC7, None)])
def test_pl022_mode(cr0, mode, start_spi):
    board = start_spi(PL022, CHIP, LOG)
    board.writel(CR0, cr0)
    for _ in range(2):
        assert PL022.command(board, "9f", 3) == ID
    assert lines(board) == ([
        f"flash: the controller is in SPI mode {mode}, but the chip needs "
        "mode 0 or 3"] if mode else [])


def test_wrong_mode_is_a_driver_mistake(start_spi):
    board = start_spi(PL022, f"{CHIP},on-mistake=pause")
    board.writel(CR0, 0x87)
    assert PL022.command(board, "9f", 3) == ID
    board.event_wait("STOP")
    assert board.qom_get("stats")["mistakes-by-kind"]["misclocked"] == 1


@pytest.mark.parametrize("polled", [DR, SR])
def test_pl022_waited_for_while_disabled(polled, start_spi):
    board = start_spi(PL022, CHIP, LOG)
    board.write_all([(CR1, 0), *PL022.select, (DR, 0x9F)])
    for _ in range(10):
        board.readl(polled)
    line, = lines(board)
    assert "SSE is clear" in line


def test_pl022_may_be_filled_before_it_is_enabled(start_spi):
    board = start_spi(PL022, CHIP, LOG)
    board.write_all([(CR1, 0), *PL022.select])
    for byte in 0x9F, 0, 0, 0:
        board.readl(SR)
        board.writel(DR, byte)
    board.writel(CR1, board.readl(CR1) | 2)
    assert bytes(board.readl(DR) for _ in range(4))[1:] == ID
    assert lines(board) == []
