# SPDX-License-Identifier: GPL-2.0-or-later
"""Where chip select comes from, and what becomes of the board's own flash."""

from dataclasses import replace

import pytest
from boards.board import (
    BCM2835,
    BCM2838,
    NPCM_PSPI,
    PL022,
    SABRELITE,
    STM32F1,
    STM32F2,
    STM32F4,
    STRONGARM,
    cadence,
    imx_own_line,
)

from support.parts import AT25DF321A, AT45DB641E

SOURCES = [
    STM32F1, STM32F2, STM32F4, STRONGARM, PL022, BCM2835, BCM2838, NPCM_PSPI,
    SABRELITE, imx_own_line(3),
    cadence("xilinx-zynq-a9", "/machine/spi[1]", 0xE0007000, 2),
    cadence("xlnx-zcu102", "/machine/soc/spi[1]", 0xFF050000, 0),
]


def read_id(spi, board, part=AT45DB641E):
    return spi.command(board, "9f", len(part.jedec_id))


@pytest.mark.parametrize("spi", SOURCES)
def test_frames_commands_from_start_and_after_reset(spi, start_spi):
    """An unwired chip would answer the first ID read, but no other."""
    board = start_spi(spi, AT45DB641E.device)
    assert read_id(spi, board) == AT45DB641E.jedec_id
    assert read_id(spi, board) == AT45DB641E.jedec_id

    board.write_all(spi.select)
    spi.exchange(board, 0x03)
    board.reset()
    board.write_all(spi.setup)
    assert read_id(spi, board) == AT45DB641E.jedec_id
    assert board.stderr == ""


@pytest.mark.parametrize("device", [
    "adesto-at45db641e", "adesto-at45db641e,keep-power=on", "w25q64"])
def test_deselected_at_start_and_by_reset(device, start_board):
    """Neither this GPIO block nor this controller drives a line at reset."""
    spi = STRONGARM
    board = start_board(spi.arguments(device))

    def answers():
        board.writel(0x80070060, 0x87)
        spi.exchange(board, 0x9F)
        return spi.exchange(board, 0) != 0

    assert not answers()
    board.write_all([*spi.setup, *spi.select])
    assert answers()
    board.reset()
    assert not answers()


def test_displaced_flash_is_gone_and_its_neighbour_stays(start_spi):
    ours, neighbour = (cadence("xilinx-zynq-a9", "/machine/spi[0]",
                               0xE0006000, line) for line in (1, 2))
    board = start_spi(ours, AT45DB641E.device)
    assert read_id(ours, board) == AT45DB641E.jedec_id
    assert neighbour.command(board, "9f", 3) == bytes.fromhex("20ba18")
    assert sorted(entry["type"] for entry in
                  board.properties("/machine/spi[0]/spi0")
                  if entry["name"].startswith("child[")
                  ) == ["link<adesto-at45db641e>"] + 3 * ["link<n25q128>"]


def test_displaced_flash_sends_no_qmp_event(start_board):
    """It could overtake a client's handshake, so only the trace is sure."""
    board = start_board("-M sabrelite -trace monitor_protocol_event_queue "
                        "-device adesto-at45db641e,bus=/machine/soc/spi1")
    # A device_add that fails waits until all that was removed has been freed.
    assert "error" in board.qmp("device_add", driver="no-such-device")
    assert board.stderr.count("monitor_protocol_event_queue") == 1  # RESUME


def test_cs_gpio_may_name_the_displaced_flash_pin(start_spi):
    spi = replace(SABRELITE, wiring=SABRELITE.wiring +
                  ",cs-gpio=/machine/soc/gpio3,cs-gpio-line=19")
    board = start_spi(spi, AT45DB641E.device)
    assert [read_id(spi, board) for _ in range(2)] == 2 * [AT45DB641E.jedec_id]


def test_cs_gpio_leaves_no_second_driver(start_board):
    """The Aspeed controller wires its peripherals at each reset."""
    board = start_board(
        "-M ast2500-evb -device adesto-at45db641e,id=flash,bus=ssi.0,"
        "cs-gpio=/machine/soc/gpio,cs-gpio-line=9")
    board.reset()
    assert board.transfer("9f", read=3) == bytes(3)

    board.writel(0x1E780004, 1 << 9)  # B1 becomes an output, and low
    assert board.transfer("9f", read=3) == AT45DB641E.jedec_id[:3]


def test_two_chips_share_a_bus(start_spi):
    second = replace(
        PL022, wiring="cs=1,cs-gpio=/machine/soc/gpiob,cs-gpio-line=0",
        select=[(0x40005004, 0)], deselect=[(0x40005004, 1)])
    board = start_spi(PL022, AT45DB641E.device,
                      f"-device {AT25DF321A.device},{second.wiring}")
    board.write_all([(0x40005400, 1), *second.deselect])
    for _ in range(2):
        assert read_id(PL022, board) == AT45DB641E.jedec_id
        assert read_id(second, board, AT25DF321A) == AT25DF321A.jedec_id


def test_aspeed_fmc_model(start_board):
    board = start_board("-M ast2500-evb,fmc-model=adesto-at45db641e")
    for _ in range(2):
        assert board.transfer("9f", read=5) == AT45DB641E.jedec_id
