# SPDX-License-Identifier: GPL-2.0-or-later
"""The clocks and timers of the STM32F boards in a snapshot, old or new."""

import lzma
from pathlib import Path

import pytest
from boards import stm32f as r
from boards.stm32f import F1, F4, FAMILIES
from boards.test_migration import wait_for_migration

from support.chip import TIMEOUT

FIXTURES = Path(__file__).parent / "fixtures"


def save(board, path):
    board.cmd("migrate", uri=f"file:{path}")
    wait_for_migration(board)
    return path


def load(start_board, mcu, path):
    board = start_board(f"-M {mcu.machine} -incoming defer")
    board.cmd("migrate-incoming", uri=f"file:{path}")
    wait_for_migration(board)
    return board


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_everything_goes_on_in_another_qemu(start_board, mcu, tmp_path):
    mhz = mcu.top_speed // r.MHZ // 2
    source = start_board(f"-M {mcu.machine}")
    source.write_all([*mcu.full_speed(mcu.dividers(hpre=0b1000)),
                      (r.PWR_CR, r.DBP), (mcu.flash_acr, 2), *r.START_CYCCNT,
                      *r.start_timer(r.TIM6, mhz - 1, 999, dier=r.UPDATE),
                      (r.TIM6 + r.PSC, 2 * mhz - 1),
                      (mcu.tim1 + r.DIER, r.UPDATE),
                      (mcu.tim1 + r.EGR, r.UPDATE)])
    source.step(ns=400_510)
    board = load(start_board, mcu, save(source, tmp_path / "state"))

    board.writel(mcu.bdcr, 1)
    assert [board.readl(at) & 0xF for at in (mcu.cfgr, mcu.flash_acr, mcu.bdcr)
            ] == [0b1010, 2, 3]
    board.step(ns=599_489)
    assert r.raised_irqs(board) == [25]
    board.step(ns=1)
    assert r.raised_irqs(board) == [25, 54]
    assert board.readl(r.DWT_CYCCNT) == 1000 * mhz
    assert r.change_in(board, r.TIM6 + r.CNT, us=100) == 50
    board.write_all(r.start_systick(0))
    board.step(us=1)
    assert r.change_in(board, r.SYST_CVR, us=800) == -100 * mhz


def test_another_crystal_is_refused(start_board, tmp_path):
    path = save(start_board(f"-M {F4.machine}"), tmp_path / "state")
    board = start_board(f"-M {F4.machine},hse-frequency=8000000 "
                        "-incoming defer")
    board.cmd("migrate-incoming", uri=f"file:{path}")
    assert board._subp.wait(TIMEOUT) == 1
    assert "Give the hse-frequency that the snapshot" in board.stderr


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_the_first_releases_snapshot_loads(start_board, mcu, tmp_path):
    """Each was saved at time 0, with a word in SRAM, 3 in APB1ENR, SysTick
    started from the CPU's clock, TIM2 at 5000 with PSC 999, and TIM3 set to
    interrupt with PSC 9 and ARR 999.
    """
    path = tmp_path / "state"
    path.write_bytes(lzma.decompress(
        (FIXTURES / f"snapshot-1-{mcu.machine}.xz").read_bytes()))
    board = load(start_board, mcu, path)

    assert board.readl(0x20000000) == 0x600DF00D
    assert board.readl(mcu.cr) == 0x83
    board.step(ms=1)
    assert r.change_in(board, r.SYST_CVR, ms=1) == -mcu.top_speed // 1000
    if mcu != F1:
        assert board.readl(r.TIM2 + r.CNT) == 7000
        assert r.raised_irqs(board) == [29]
    if mcu == F4:
        assert board.readl(0x40023840) == 0x3
    board.write_all(mcu.full_speed(mcu.dividers(hpre=0b1000)))
    assert r.cpu_hz(board) == mcu.top_speed // 2
