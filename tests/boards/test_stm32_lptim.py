# SPDX-License-Identifier: GPL-2.0-or-later
"""The L4's low-power timers."""

import pytest
from boards import stm32_system as r
from boards.stm32_system import L4
from boards.test_stm32_snapshots import load, save

ISR, ICR, IER, CFGR, CR, CMP, ARR, CNT = range(0x40007C00, 0x40007C20, 4)
CMPM, ARRM, CMPOK, ARROK = 1, 2, 8, 16
ENABLE, SINGLE, CONTINUOUS, PRELOAD = 1, 2, 4, 1 << 22
CCIPR, PCLK, LSI, HSI16, LSE = 0x40021088, *(n << 18 for n in range(4))
IRQ = 65


def count(source, cfgr=0, start=CONTINUOUS, top=999, ier=CMPM | ARRM):
    return [*L4.start_rtc(), (L4.csr, 1), (0x40021000, 0x161), (CCIPR, source),
            (CFGR, cfgr), (IER, ier), (CR, ENABLE), (CMP, 99), (ARR, top),
            (CR, ENABLE | start)]


@pytest.fixture
def board(start_board):
    return start_board(f"-M {L4.machine} -d guest_errors")


@pytest.mark.parametrize("source, hz", [
    (PCLK, 4_000_000), (LSI, 32_000), (HSI16, 16_000_000), (LSE, 32_768)])
def test_it_counts_the_chosen_clock(board, source, hz):
    board.write_all(count(source, cfgr=7 << 9, top=0xFFFF))
    board.step(ms=500)
    assert (board.readl(CNT), board.stderr) == (hz // 256, "")


def test_matches_interrupt_even_in_another_qemu(start_board, board, tmp_path):
    board.write_all(count(LSI, cfgr=5 << 9))
    assert board.readl(ISR) == CMPOK | ARROK
    for ms, flag in (99, CMPM), (900, ARRM), (100, CMPM):
        board.writel(ICR, 0x7F)
        board.step(us=ms * 1000 - 1)
        if flag == ARRM:
            board = load(start_board, L4, save(board, tmp_path / "state"))
        assert r.raised(board) == []
        board.step(us=1)
        assert (r.raised(board), board.readl(ISR)) == ([IRQ], flag)


@pytest.mark.parametrize("cfgr, start, counter", [
    (0, CONTINUOUS, 250), (PRELOAD, CONTINUOUS, 50), (0, SINGLE, 0)])
def test_a_new_top(board, cfgr, start, counter):
    board.write_all([*count(LSI, 5 << 9 | cfgr, start), (ARR, 399)])
    board.step(ms=1050)
    assert board.readl(CNT) == counter


def test_values_need_the_timer_enabled(board):
    board.write_all([*L4.enable(), (ARR, 5)])
    assert (board.readl(ARR), board.readl(ISR)) == (1, 0)
    assert "CR.ENABLE is clear" in board.stderr
