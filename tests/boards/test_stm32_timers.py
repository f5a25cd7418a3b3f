# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32F timers, by the timing diagrams of RM0090's timer chapters."""

import pytest
from boards import stm32f as r
from boards.stm32f import ARR, CNT, CR1, EGR, F1, F2, F4, PSC, SR, UPDATE

TIM = F4.tim1
DAY = 86_400_000_005  # in microseconds, and a little more

# Each timer's address and its update interrupt.
COMMON = {0x40000000: 28, 0x40000400: 29, 0x40000800: 30, 0x40001000: 54,
          0x40001400: 55, 0x40014000: 24, 0x40014400: 25, 0x40014800: 26}
F1_TIMERS = COMMON | {0x40012C00: 25}
F2_TIMERS = COMMON | {0x40000C00: 50, 0x40010000: 25, 0x40010400: 44,
                      0x40001800: 43, 0x40001C00: 44, 0x40002000: 45}


@pytest.fixture
def board(start_board):
    """An F405 whose timers have a clock of 1 MHz."""
    board = start_board(f"-M {F4.machine}")
    board.writel(F4.cfgr, F4.dividers(hpre=0b1011))
    return board


def watch(board, cycles, flag=UPDATE):
    """CNT after each cycle, with a * where the flag was set."""
    seen = []
    for _ in range(cycles):
        board.step(us=1)
        star = "*" if board.readl(TIM + SR) & flag else ""
        seen.append(f"{board.readl(TIM + CNT)}{star}")
        board.writel(TIM + SR, 0)
    return " ".join(seen)


@pytest.mark.parametrize("mcu, timers", [
    (F1, F1_TIMERS), (F2, F2_TIMERS), (F4, F2_TIMERS)], ids=["f1", "f2", "f4"])
def test_each_timer_is_a_time_base_as_the_hal_sets_it(start_board, mcu, timers):
    board = start_board(f"-M {mcu.machine}")
    board.write_all(mcu.full_speed(mcu.dividers(ppre1=0b101, ppre2=0b100)))
    for base, irq in timers.items():
        mhz = mcu.top_speed // r.MHZ // (1 if base >= 0x40010000 else 2)
        board.write_all(r.start_timer(base, mhz - 1, 999, dier=UPDATE))
        for _ in range(2):
            board.step(us=999)
            assert (r.raised_irqs(board), board.readl(base + CNT)) == ([], 999)
            board.step(us=1)
            assert r.raised_irqs(board) == [irq]
            board.writel(base + SR, ~UPDATE & 0xFFFFFFFF)
        board.writel(base + CR1, 0)


@pytest.mark.parametrize("setup, expected", [
    ({"arr": 3}, "1 2 3 0* 1 2 3 0*"),
    ({"arr": 1, "psc": 2}, "0 0 1 1 1 0* 0 0 1"),
    ({"arr": 3, "cr1": r.DIR}, "2 1 0 3* 2 1 0 3*"),
    ({"arr": 3, "cr1": r.CMS_UP}, "1 2 3* 2 1 0* 1 2 3*"),
    ({"arr": 2, "cr1": r.OPM}, "1 2 0* 0 0 0"),
    ({"arr": 0}, "0 0 0"),
])
def test_counting_modes(board, setup, expected):
    board.write_all(r.start_timer(TIM, **setup))
    assert watch(board, len(expected.split())) == expected


@pytest.mark.parametrize("writes, expected", [
    ([(PSC, 1)], "2 3 0* 0 1 1 2"),
    ([(ARR, 2)], "2 0* 1 2 0*"),
    ([(CR1, r.CEN | r.ARPE), (ARR, 1)], "2 3 0* 1 0*"),
    ([(CR1, r.CEN | r.UDIS), (PSC, 1)], "2 3 0 1 2"),
    ([(r.RCR, 1)], "2 3 0* 1 2 3 0 1 2 3 0*"),
    ([(CR1, 0)], "1 1 1"),
    ([(CNT, 0xFFFE)], "65535 0 1 2 3 0*"),
    ([(PSC, 1), (EGR, UPDATE)], "0* 1 1 2"),
    ([(CR1, r.CEN | r.URS), (EGR, UPDATE)], "1 2 3 0*"),
    ([(r.SMCR, 7)], "1 1 1"),
])
def test_writes_in_mid_count(board, writes, expected):
    board.write_all(r.start_timer(TIM, arr=3))
    board.step(us=1)
    board.write_all([(TIM + offset, value) for offset, value in writes])
    assert watch(board, len(expected.split())) == expected


@pytest.mark.parametrize("cr1, ccmr, ccr, expected", [
    (0, 0, 2, "1 2* 3 0 1 2*"),
    (0, 0, 9, "1 2 3 0* 1"),
    (0, 0x08, 2, "1 2 3 0 1 2*"),  # preloaded
    (0, 0x01, 2, "1 2 3 0 1 2"),  # an input
    (r.DIR, 0, 1, "2 1* 0 3 2 1*"),
    (r.CMS_DOWN, 0, 2, "1 2 3 2* 1 0 1 2"),
    (r.CMS_UP, 0, 2, "1 2* 3 2 1 0 1 2*"),
])
def test_compare(board, cr1, ccmr, ccr, expected):
    board.write_all([*r.start_timer(TIM, arr=3, cr1=cr1),
                     (TIM + r.CCMR1, ccmr), (TIM + r.CCR1, ccr)])
    assert watch(board, len(expected.split()), r.COMPARE1) == expected


def test_a_compare_interrupt_comes_on_time_and_on_demand(board):
    board.write_all([*r.start_timer(TIM, dier=r.COMPARE2), (TIM + r.CCR2, 500)])
    board.step(ns=499_999)
    assert r.raised_irqs(board) == []
    board.step(ns=1)
    assert r.raised_irqs(board) == [27]
    board.request(f"writeb {TIM + SR + 1:#x} 0")
    assert r.raised_irqs(board) == [27]
    board.request(f"writeb {TIM + SR:#x} 0")
    assert r.raised_irqs(board) == []
    board.writel(TIM + EGR, r.COMPARE2)
    assert r.raised_irqs(board) == [27]


def test_two_timers_share_an_interrupt(board):
    tim10 = 0x40014400
    for base in TIM, tim10:
        board.write_all([(base + r.DIER, UPDATE), (base + EGR, UPDATE)])
    board.writel(TIM + SR, 0)
    assert r.raised_irqs(board) == [25]
    board.writel(tim10 + r.DIER, 0)
    assert r.raised_irqs(board) == []


def test_only_tim2_and_tim5_have_32_bits(board):
    timers = (r.TIM2, r.TIM3, 0x40000C00, r.TIM6)
    assert [board.readl(base + ARR) for base in timers
            ] == [0xFFFFFFFF, 0xFFFF, 0xFFFFFFFF, 0xFFFF]
    board.write_all([(base + CR1, r.CEN) for base in timers])
    board.step(us=0x12345)
    assert [board.readl(base + CNT) for base in timers
            ] == [0x12345, 0x2345, 0x12345, 0x2345]


@pytest.mark.parametrize("cr1, count, irqs", [
    (0, DAY % 7, [25, 27]), (r.DIR, 6 - DAY % 7, [25, 27]),
    (r.CMS_UP, DAY % 12, [25, 27]), (r.UDIS, DAY % 7, [27])])
def test_a_day_of_tiny_periods_passes_at_once(board, cr1, count, irqs):
    board.write_all([(TIM + r.RCR, 255),
                     *r.start_timer(TIM, arr=6, cr1=cr1, dier=0x1F)])
    board.step(us=DAY)
    assert (board.readl(TIM + CNT), r.raised_irqs(board)) == (count, irqs)


def test_reset_stops_a_timer_and_its_interrupt(board):
    board.write_all(r.start_timer(r.TIM6, psc=1, arr=9, dier=UPDATE))
    board.step(us=25)
    board.reset()
    board.step(ms=1)
    assert r.raised_irqs(board) == []
    assert [board.readl(r.TIM6 + at) for at in (CR1, SR, CNT, PSC, ARR)
            ] == [0, 0, 0, 0, 0xFFFF]
