# SPDX-License-Identifier: GPL-2.0-or-later
"""The EXTI, and SYSCFG or the F1's AFIO."""

import pytest
from boards import stm32_system as r
from boards.stm32_system import F1, F2, F4, FAMILIES, L4

EXTICR1 = 8
PIN_IRQS = [6, 7, 8, 9, 10, *[23] * 5, *[40] * 6]


@pytest.fixture
def start(start_board):
    def start_mcu(mcu):
        board = start_board(f"-M {mcu.machine} -d guest_errors")
        board.write_all(mcu.enable())
        return board

    return start_mcu


def drive(board, port, pin, level):
    board.request(f"set_irq_in /machine/soc/gpio{port} unnamed-gpio-in {pin} "
                  f"{level}")


def start_port_c(board, mcu):
    if mcu is L4:
        board.write_all([(0x4002104C, 7), (0x48000800, 0)])


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_each_pin_interrupts_from_the_chosen_port(start, mcu):
    board = start(mcu)
    start_port_c(board, mcu)
    board.write_all([(mcu.exti + r.IMR, 0xFFFF), (mcu.exti + r.RTSR, 0xFFFF)])
    for pin, irq in enumerate(PIN_IRQS):
        drive(board, "c", pin, 1)
        board.writel(mcu.syscfg + EXTICR1 + pin // 4 * 4, 2 << pin % 4 * 4)
        drive(board, "c", pin, 0)
        assert r.raised(board) == []
        drive(board, "c", pin, 1)
        assert board.readl(mcu.exti + r.PR) == 1 << pin
        assert r.raised(board) == [irq]
        board.writel(mcu.exti + r.PR, 1 << pin)
    assert board.stderr == ""


def test_falling_edges_masks_and_shared_interrupts(start):
    board = start(F4)
    board.write_all([(F4.exti + r.IMR, 0x60), (F4.exti + r.FTSR, 0xE0)])
    for level, pending in (1, 0), (0, 0x60):
        for pin in 5, 6, 7:
            drive(board, "a", pin, level)
        assert board.readl(F4.exti + r.PR) == pending
    for cleared, irqs in (0x20, [23]), (0x40, []):
        board.writel(F4.exti + r.PR, cleared)
        assert r.raised(board) == irqs


@pytest.mark.parametrize("mcu, line, irq", [
    (F1, 16, 1), (F2, 21, 2), (F4, 0, 6), (L4, 21, 64), (L4, 35, 1)], ids=str)
def test_software_interrupts(start, mcu, line, irq):
    board = start(mcu)
    bank, bit = mcu.exti + line // 32 * 0x20, 1 << line % 32
    board.writel(bank + r.SWIER, bit)
    assert (board.readl(bank + r.PR), r.raised(board)) == (0, [])
    board.write_all([(bank + r.SWIER, 0), (bank + r.IMR, bit),
                     (bank + r.SWIER, bit)])
    assert (board.readl(bank + r.PR), r.raised(board)) == (bit, [irq])
    board.writel(bank + r.PR, bit)
    assert (board.readl(bank + r.SWIER), r.raised(board)) == (0, [])


def test_the_l4s_direct_lines_have_only_masks(start):
    board = start(L4)
    for bank, direct, others in (0, 0xFF820000, 0x7DFFFF), (0x20, 0x87, 0x78):
        at = L4.exti + bank
        assert board.readl(at + r.IMR) == direct
        for reg in r.IMR, r.EMR, r.RTSR, r.FTSR, r.SWIER:
            board.writel(at + reg, 0xFFFFFFFF)
        assert [board.readl(at + reg) for reg in range(0, 0x18, 4)] == [
            *[direct | others] * 2, *[others] * 4]


def test_the_compensation_cell_gets_ready(start):
    board = start(F4)
    assert board.readl(F4.syscfg + 0x20) == 0
    board.writel(F4.syscfg + 0x20, 1)
    assert board.readl(F4.syscfg + 0x20) == 0x101


def test_afio_keeps_its_remaps_but_hides_swj_cfg(start):
    board = start(F1)
    board.writel(F1.syscfg + 4, 0x02000005)
    assert board.readl(F1.syscfg + 4) == 5


@pytest.mark.parametrize("mcu", [F4, L4], ids=str)
def test_memrmp_puts_sram_at_0(start, mcu):
    board = start(mcu)
    board.write_all([(0x20000000, 0x1234), (mcu.syscfg, 3)])
    assert board.readl(0) == 0x1234
    r.software_reset(board)
    assert board.readl(0) == board.readl(0x08000000) != 0x1234


def test_the_l4s_one_way_bits_and_erase_of_sram2(start):
    board = start(L4)
    cfgr1, scsr, cfgr2, skr = (L4.syscfg + at for at in (4, 0x18, 0x1C, 0x24))
    assert board.readl(cfgr1) == 0x7C000001
    board.write_all([(cfgr1, 0), (cfgr1, 0x101), (cfgr2, 5), (cfgr2, 2),
                     (0x10007FFC, 9), (scsr, 1)])
    assert [board.readl(at) for at in (cfgr1, cfgr2, 0x10007FFC)] == [
        0x100, 7, 9]
    board.write_all([(skr, 0xCA), (skr, 0x53), (scsr, 1)])
    assert [board.readl(at) for at in (skr, scsr, 0x10007FFC)] == [0, 0, 0]
