# SPDX-License-Identifier: GPL-2.0-or-later
"""The MPS2 and MPS3, whose chip selects are bits of FPGAIO's MISC register."""

import pytest
from boards.board import mps

from support.parts import AT25DN256

# From Arm's application notes: each controller's address, and its bit in MISC
AN385 = [("spi[0]", 0x40025000, 7), ("spi[1]", 0x40020000, 1),
         ("spi[2]", 0x40021000, 0), ("spi[3]", 0x40026000, 8),
         ("spi[4]", 0x40027000, 9)]
AN505 = [("spi0", 0x40205000, 1), ("spi1", 0x40206000, 0),
         ("spi2", 0x40209000, 7), ("spi3", 0x4020A000, 8),
         ("spi4", 0x4020B000, 9)]


def mps3(first):
    return [(f"spi{n}", first + 0x1000 * n, n) for n in range(3)]


# A board with TrustZone must first let non-secure accesses through.
OPEN_PORTS = [(0x50080084, 0xFFFF), (0x50080088, 0xFFFF)]

BOARDS = {
    "mps2-an385": (0x4002804C, AN385, []),
    "mps2-an386": (0x4002804C, AN385, []),
    "mps2-an500": (0x4002804C, AN385, []),
    "mps2-an511": (0x4002804C, AN385, []),
    "mps2-an505": (0x4030204C, AN505, OPEN_PORTS),
    "mps2-an521": (0x4030204C, AN505, OPEN_PORTS),
    "mps3-an524": (0x4130204C, mps3(0x41202000), OPEN_PORTS),
    "mps3-an547": (0x4930204C, mps3(0x49202000), OPEN_PORTS),
    "mps3-an536": (0xE020204C, mps3(0xE0104000), []),
}


@pytest.mark.parametrize("machine", BOARDS)
def test_each_controller_has_its_own_bit(machine, start_board):
    misc, ports, first_writes = BOARDS[machine]
    spis = [mps(machine, *port, misc) for port in ports]
    board = start_board(f"-M {machine} " + " ".join(
        f"-device {AT25DN256.device},{spi.wiring}" for spi in spis))
    board.write_all(first_writes)

    for spi in spis:
        board.write_all(spi.setup)
        assert spi.command(board, "9f", 3) == AT25DN256.jedec_id[:3]
        (_, only_this_low), = spi.select
        board.writel(misc, ~only_this_low & 0x3FF)
        assert [spi.exchange(board, byte) for byte in (0x9F, 0)] == [0, 0]


def test_pin_starts_high_and_stays_so_when_another_bit_is_set(start_spi):
    spi, misc = mps(), 0x4002804C
    board = start_spi(spi, AT25DN256.device)
    for _ in range(2):
        board.writel(misc, board.readl(misc) | 0x40)
        assert [spi.exchange(board, byte) for byte in (0x9F, 0)] == [0, 0]
        board.writel(misc, board.readl(misc) & ~2)
        spi.exchange(board, 0x9F)
        assert spi.exchange(board, 0) == AT25DN256.jedec_id[0]
        board.reset()
        board.write_all(spi.setup)


def test_misc_is_as_in_a_stock_qemu_without_a_chip(start_board):
    assert start_board("-M mps2-an385").readl(0x4002804C) == 0
