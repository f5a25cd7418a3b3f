# SPDX-License-Identifier: GPL-2.0-or-later
"""What vendor code waits for in the STM32's peripherals with nothing on them.

Each case is a list of steps: (offset, value) is a write, Reads what a register
must show, and a list the interrupts that must be raised.
"""

from typing import NamedTuple

import pytest
from boards.stm32_io import F1, F4, F429, L4, SRAM, Dma, raised_irqs
from boards.stm32f import CR2, TIM6, start_timer


class Reads(NamedTuple):
    offset: int
    value: int
    mask: int = 0xFFFFFFFF


I2C_NACK = [
    Reads(0x20, 2), (0x04, 0x308), (0, 1), Reads(0x18, 0),
    (0, 0x101), Reads(0, 1), Reads(0x14, 1), Reads(0x18, 3), [31],
    (0x10, 0xA0), Reads(0x14, 1 << 10), [32],
    (0, 0x201), (0x14, ~(1 << 10) & 0xFFFF), Reads(0x14, 0), Reads(0x18, 0), [],
    (0, 0x8000), Reads(0x04, 0)]

CAN = [
    Reads(0x04, 0xC02), (0, 3), Reads(0x04, 1, 3), (0, 0), Reads(0x04, 0, 3),
    (0x14, 1), (0x180, 1), Reads(0x08, 0x19000000), Reads(0x18, 3 << 4, 0x70),
    [], (0x08, 0x80), Reads(0x08, 0x1C000001), [19], (0x08, 1), [],
    (0, 1 << 4), (0x190, 1), Reads(0x08, 0x1C000900),
    (0, 1 << 15), Reads(0, 0x10002)]

SDIO_TIME_OUT = [
    (0x00, 3), (0x0C, 0x400), Reads(0x34, 1 << 7), (0x38, 0x5FF),
    (0x3C, 1 << 2), (0x0C, 0x448), Reads(0x34, 1 << 2), [49], (0x38, 4), []]

OTG = [
    Reads(0x10, 1 << 31), (0x10, 0x31), Reads(0x10, 1 << 31),
    (0x0C, 1 << 29), Reads(0x14, 1, 1), Reads(0x440, 0, 1),
    (0x0C, 1 << 30), Reads(0x14, 0, 1), (0x18, 0xFFFFFFFF), (0x08, 1), [],
    (0x920, 1 << 31), (0x920, 3 << 30), Reads(0x920, 0), Reads(0x928, 2, 2),
    Reads(0x908, 0, 2)]

DAC = [(0x08, 0x123), (0x1C, 0xAB), Reads(0x2C, 0x123), Reads(0x30, 0xAB0),
       (0x24, 0x45607890), Reads(0x2C, 0x789), Reads(0x30, 0x456)]

FSMC = [Reads(0, 0x30DB), Reads(0x04, 0x0FFFFFFF), (0x18, 0x1091),
        Reads(0x18, 0x1091), (-0x34000000, 0x1234), Reads(-0x34000000, 0)]

CASES = {
    "F1 I2C": (F1, 0x40005400, I2C_NACK),
    "F4 I2C": (F4, 0x40005400, I2C_NACK),
    "L4 I2C": (L4, 0x40005400, [
        (0, 0x31), (0x04, 0x020120A0), Reads(0x04, 0, 1 << 13),
        Reads(0x18, 0x31), [31], (0x1C, 0x10), Reads(0x18, 0x21),
        (0x1C, 0x20), []]),
    "F1 CAN": (F1, 0x40006400, CAN),
    "L4 CAN": (L4, 0x40006400, CAN),
    "F1 SDIO": (F1, 0x40018000, SDIO_TIME_OUT),
    "L4 SDMMC": (L4, 0x40012800, SDIO_TIME_OUT),
    "F1 USB": (F1, 0x40005C00, [
        Reads(0x40, 3), (0x04, 0x3201), (0x04, 0x1221), Reads(0x04, 0x2221),
        (0x7FC, 0xBEEF), Reads(0x7FC, 0xBEEF)]),
    "F4 OTG HS": (F4, 0x40040000, OTG),
    "L4 OTG FS": (L4, 0x50000000, OTG),
    "F4 DAC": (F4, 0x40007400, DAC),
    "F1 FSMC": (F1, 0xA0000000, FSMC),
    "F429 FMC": (F429, 0xA0000000, [*FSMC, Reads(0x158, 0)]),
    "F4 Ethernet": (F4, 0x40028000, [
        (0x1000, 1), Reads(0x1000, 0, 1), (0x10, 1 << 6 | 1),
        Reads(0x10, 0, 1), Reads(0x14, 0x7809)]),
    "L4 QUADSPI": (L4, 0xA0001000, [
        (0, 1 << 17 | 1), (0x14, 0x106), Reads(0x08, 2, 0x22), [71],
        (0x0C, 2), []]),
    "F429 DMA2D": (F429, 0x4002B000, [
        (0, 0x30201), Reads(0, 0x30200), Reads(0x04, 2), [90], (0x08, 2), []]),
    "F429 LTDC": (F429, 0x40016800, [(0x24, 1), Reads(0x24, 0)]),
    "L4 VREFBUF": (L4, 0x40010030, [Reads(0, 2), (0, 1), Reads(0, 9)]),
    "L4 TSC": (L4, 0x40024000, [(0, 3), Reads(0, 1), Reads(0x0C, 1)]),
    "L4 LCD": (L4, 0x40002400, [
        Reads(0x08, 0x20), (0, 1), Reads(0x08, 0x31), (0x08, 4),
        Reads(0x08, 0x39), (0x0C, 8), Reads(0x08, 0x31)]),
}


@pytest.mark.parametrize("name", CASES)
def test_set_up(start_board, name):
    mcu, base, steps = CASES[name]
    board = mcu.start(start_board)
    for number, step in enumerate(steps):
        if isinstance(step, Reads):
            assert board.readl(base + step.offset) & step.mask == step.value, (
                number, step)
        elif isinstance(step, list):
            assert raised_irqs(board) == step, number
        else:
            board.writel(base + step[0], step[1])
    assert board.stderr == ""


def test_reading_sdram_is_reported_once(start_board):
    board = F429.start(start_board)
    board.writel(0xD0000000, 1)
    assert [board.readl(0xD0000000) for _ in range(2)] == [0, 0]
    assert board.stderr.count("external SDRAM at 0xd0000000") == 1


def test_a_wait_for_a_card_is_reported(start_board):
    board = F4.start(start_board)
    board.request("read 0x40012c34 4")
    assert board.stderr == ""
    for _ in range(10_000):
        board.readl(0x40012C34)
    assert "polling SDIO, which has nothing plugged in" in board.stderr


def test_a_snapshot_keeps_a_nack(start_board, tmp_path):
    board = L4.start(start_board)
    board.write_all([(0x40005400, 0x11), (0x40005404, 1 << 13)])
    board = L4.move(start_board, board, tmp_path)
    assert (board.readl(0x40005418), raised_irqs(board)) == (0x31, [31])


def test_the_dac_takes_samples_at_its_timers_rate(start_board):
    board, dma = L4.start(start_board), Dma(L4, 4, 5)
    board.write_all([(SRAM + 4 * n, 0x10001 * n) for n in range(50)])
    dma.start(board, 0x40007414, 100, size=2, sends=True)
    board.write_all([(0x40007400, 0x1005 << 16), (TIM6 + CR2, 2 << 4),
                     *start_timer(TIM6, arr=L4.hz // 100 - 1)])
    board.step(ms=215)
    assert (dma.remaining(board), board.readl(0x40007430)) == (79, 10)
    assert board.stderr == ""
