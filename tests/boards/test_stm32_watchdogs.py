# SPDX-License-Identifier: GPL-2.0-or-later
"""The IWDG and the WWDG."""

import pytest
from boards import stm32_system as r
from boards.stm32_system import F4, FAMILIES, L4
from boards.test_stm32_snapshots import load, save

from support.chip import TIMEOUT

FEED = (r.IWDG_KR, 0xAAAA)
WDGA, EWI = 0x80, 1 << 9
CAUSES = r.SFTRSTF | r.IWDGRSTF | r.WWDGRSTF


@pytest.fixture
def start(start_board):
    def start_mcu(mcu, writes, arguments=""):
        board = start_board(f"-M {mcu.machine} -d guest_errors {arguments}")
        board.write_all([*mcu.enable(), *writes])
        return board

    return start_mcu


def bites(board):
    return board.stderr.count("the watchdog bites")


def cause_of_reset(board, mcu):
    board.event_wait("RESET", TIMEOUT)
    return board.readl(mcu.csr) & CAUSES


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_iwdg_bites_when_it_is_not_fed(start, mcu):
    ms = 32 * 1000 * 1000 // mcu.lsi_hz
    board = start(mcu, r.start_iwdg(3, 999))
    for _ in range(3):
        board.step(ms=ms - 1)
        board.writel(*FEED)
    board.step(us=ms * 1000 - 1)
    assert (board.readl(r.IWDG_SR), board.stderr) == (0, "")
    board.step(us=1)
    assert cause_of_reset(board, mcu) == r.IWDGRSTF
    [line] = board.stderr.splitlines()
    assert f"iwdg: the watchdog bites {ms}.000 ms after its last feed" in line
    assert "-icount" in line and "-action watchdog=" in line
    board.step(s=60)
    assert (board.readl(r.IWDG_RLR), bites(board)) == (0xFFF, 1)


def test_iwdg_needs_its_key_and_starts_from_fffh(start):
    board = start(F4, [(r.IWDG_KR, 0x5555), (r.IWDG_KR, 0xCCCC),
                       (r.IWDG_PR, 6)])
    assert "is not 0x5555" in board.stderr
    board.step(ms=511)
    assert bites(board) == 0
    board.step(ms=1)
    assert bites(board) == 1


def test_an_option_bit_starts_the_iwdg(start):
    optkeyr, optcr = 0x40023C08, 0x40023C14
    board = start(F4, [(optkeyr, 0x08192A3B), (optkeyr, 0x4C5D6E7F),
                       (optcr, 0x0FFFAACE)])
    board.step(s=1)
    board.reset()
    board.step(ms=511)
    assert bites(board) == 0
    board.step(ms=1)
    assert cause_of_reset(board, F4) == r.IWDGRSTF


def test_the_l4s_iwdg_has_a_window(start):
    board = start(L4, [*r.start_iwdg(3, 999)[:-1], (r.IWDG_WINR, 499)])
    board.step(ms=500)
    board.writel(*FEED)
    assert bites(board) == 0
    board.step(ms=499)
    board.writel(*FEED)
    assert cause_of_reset(board, L4) == r.IWDGRSTF
    assert "bites 499.000 ms" in board.stderr
    assert "fed before its window" in board.stderr


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_wwdg_warns_and_then_bites(start, mcu):
    step_us = 4096 * 2 * 1_000_000 // mcu.reset_hz
    board = start(mcu, [(r.WWDG_CFR, EWI | 1 << 7 | 0x50),
                        (r.WWDG_CR, WDGA | 0x60)])
    board.step(us=0x10 * step_us)
    assert board.readl(r.WWDG_CR) == WDGA | 0x50
    board.writel(r.WWDG_CR, 0x60)
    board.step(us=0x20 * step_us - 1)
    assert r.raised(board) == []
    board.step(us=1)
    assert (r.raised(board), board.readl(r.WWDG_SR)) == ([0], 1)
    board.writel(r.WWDG_SR, 0)
    board.step(us=step_us - 1)
    assert (r.raised(board), bites(board)) == ([], 0)
    board.step(us=1)
    assert cause_of_reset(board, mcu) == r.WWDGRSTF
    assert board.readl(r.WWDG_CR) == 0x7F


@pytest.mark.parametrize("value, reason", [(0x7F, "fed before its window"),
                                           (0x3F, "T6 was cleared")])
def test_wwdg_bites_at_a_wrong_feed(start, value, reason):
    board = start(F4, [(r.WWDG_CFR, 0x50), (r.WWDG_CR, WDGA | 0x51),
                       (r.WWDG_CR, value)])
    assert cause_of_reset(board, F4) == r.WWDGRSTF
    assert reason in board.stderr


def test_without_d_only_the_first_bite_is_told(start_board):
    board = start_board(f"-M {F4.machine}")
    for _ in range(2):
        board.write_all([*F4.enable(), (r.WWDG_CR, WDGA)])
        assert cause_of_reset(board, F4) == r.WWDGRSTF
    assert bites(board) == 1


def test_another_action_is_obeyed(start):
    board = start(F4, r.start_iwdg(0, 7), "-action watchdog=none")
    for count in 1, 2:
        board.step(s=1)
        assert board.event_wait("WATCHDOG", TIMEOUT)["data"]["action"] == "none"
        assert (bites(board), board.readl(r.IWDG_RLR)) == (count, 7)
        board.writel(*FEED)
    board.reset()
    assert board.readl(F4.csr) & CAUSES == 0


@pytest.mark.parametrize("writes, cause, us", [
    (r.start_iwdg(0, 79), r.IWDGRSTF, 10_000),
    ([(r.WWDG_CR, WDGA | 0x7F)], r.WWDGRSTF, 64 * 256)])
def test_they_go_on_in_another_qemu(start_board, tmp_path, writes, cause, us):
    source = start_board(f"-M {F4.machine}")
    source.write_all([*F4.enable(), *writes])
    source.step(us=3333)
    board = load(start_board, F4, save(source, tmp_path / "state"))
    board.step(us=us - 3334)
    assert bites(board) == 0
    board.step(us=1)
    assert cause_of_reset(board, F4) == cause
    assert f"bites {us / 1000:.3f} ms after" in board.stderr
