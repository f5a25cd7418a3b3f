# SPDX-License-Identifier: GPL-2.0-or-later
"""The RCC of the STM32F boards, and the rates that follow from it."""

import pytest
from boards import stm32f as r
from boards.board import STM32F4
from boards.stm32f import F1, F2, F4, FAMILIES, MHZ, OLIMEX
from qemu.machine.machine import VMLaunchFailure

from support.chip import TIMEOUT
from support.parts import AT25DF321A

each_family = pytest.mark.parametrize("mcu", FAMILIES, ids=str)

F2_RESET = {0x00: 0x83, 0x04: 0x24003010, 0x08: 0, 0x0C: 0, 0x10: 0, 0x20: 0,
            0x30: 0, 0x40: 0, 0x44: 0, 0x50: 0x7E6791FF, 0x54: 0xF1, 0x58: 1,
            0x60: 0x36FEC9FF, 0x64: 0x75F33, 0x70: 0, 0x74: 0x0E000000,
            0x80: 0, 0x84: 0x20003000}
RESET_VALUES = {
    F1: {0x00: 0x83, 0x04: 0, 0x08: 0, 0x0C: 0, 0x10: 0, 0x14: 0x14, 0x18: 0,
         0x1C: 0, 0x20: 0, 0x24: 0x0C000000, 0x2C: 0},
    F2: F2_RESET,
    F4: F2_RESET | {0x30: 0x00100000},
}


@pytest.fixture
def start(start_board):
    return lambda mcu, options="": start_board(
        f"-M {mcu.machine}{options} -d guest_errors")


def bit_band(address, bit):
    return 0x42000000 + (address - 0x40000000) * 32 + bit * 4


@each_family
def test_reset_values_and_rates_come_back(start, mcu):
    board = start(mcu)
    expected = RESET_VALUES[mcu]
    for _ in range(2):
        assert {at: board.readl(mcu.cr + at) for at in expected} == expected
        assert r.cpu_hz(board) == mcu.top_speed
        board.writel(r.PWR_CR, r.DBP)
        board.write_all([(mcu.cr + at, 0x7EFEFFFD) for at in expected])
        assert r.cpu_hz(board) != mcu.top_speed
        board.reset()


@each_family
def test_ready_bits_follow_their_oscillators(start, mcu):
    board = start(mcu)
    board.writel(r.PWR_CR, r.DBP)
    oscillators = [(mcu.cr, 16), (mcu.cr, 24), (mcu.bdcr, 0), (mcu.csr, 0)]
    for register, bit in oscillators + [(mcu.cr, 26)] * (mcu != F1):
        board.writel(bit_band(register, bit + 1), 1)
        assert board.readl(register) >> bit & 3 == 0
        for on in (1, 0):
            board.writel(bit_band(register, bit), on)
            assert board.readl(register) >> bit & 3 == 3 * on


@pytest.mark.parametrize("mcu", [F2, F4], ids=str)
def test_pllcfgr_reads_back_what_the_hal_writes(start, mcu):
    """That clears bit 29, which is reserved and set after reset."""
    board = start(mcu)
    board.writel(r.PLLCFGR, 0x07405408)
    assert board.readl(r.PLLCFGR) == 0x07405408


def test_a_byte_is_written_alone(start):
    board = start(F4)
    board.request(f"writeb {F4.cr + 2:#x} 0x05")
    assert board.readl(F4.cr) == 0x00070083
    assert int(board.request(f"readb {r.PLLCFGR + 3:#x}"), 16) == 0x24


@each_family
def test_a_switch_waits_for_its_source_and_then_holds_it(start, mcu):
    board = start(mcu)
    board.writel(mcu.cfgr, r.SW_HSE)
    assert (board.readl(mcu.cfgr), r.cpu_hz(board)) == (0b0001, mcu.hsi)
    board.writel(mcu.cr, r.HSEON)
    assert board.readl(mcu.cr) == r.HSEON | r.HSERDY | r.HSION | r.HSIRDY
    assert (board.readl(mcu.cfgr), r.cpu_hz(board)) == (0b0101, mcu.crystal)
    board.writel(mcu.cr, 0)
    assert board.readl(mcu.cr) == r.HSEON | r.HSERDY
    board.writel(mcu.cfgr, 3)  # not allowed
    assert board.readl(mcu.cfgr) == 0b0111


@pytest.mark.parametrize("mcu", [*FAMILIES, OLIMEX], ids=str)
def test_the_pll_runs_from_the_real_boards_crystal(start, mcu):
    board = start(mcu)
    board.write_all(mcu.full_speed(mcu.dividers(hpre=0b1000)))
    assert board.readl(mcu.cfgr) & 0xF == 0b1010
    assert r.cpu_hz(board) == mcu.top_speed // 2
    board.writel(mcu.cr, 0)
    assert board.readl(mcu.cr) == r.HSEON | r.HSERDY | r.PLLON | r.PLLRDY
    assert board.stderr == ""


def test_the_pll_needs_its_source_and_keeps_its_settings(start):
    board = start(F4)
    board.write_all([(r.PLLCFGR, r.pllcfgr(25, 336, 4)), (F4.cr, r.PLLON)])
    assert not board.readl(F4.cr) & r.PLLRDY
    board.write_all([(F4.cr, r.PLLON | r.HSEON), (F4.cfgr, r.SW_PLL),
                     (r.PLLCFGR, r.pllcfgr(25, 336, 2))])
    assert r.cpu_hz(board) == 84 * MHZ
    assert "PLLCFGR cannot change while it is on" in board.stderr


def test_clearing_the_f100s_cfgr_is_no_mistake(start):
    board = start(F1)
    board.write_all([*F1.full_speed(), (F1.cfgr, 0)])
    assert (board.readl(F1.cfgr), board.stderr) == (0x00050000, "")


@pytest.mark.parametrize("cfgr2, cfgr, mhz", [
    (0, 4 << 18, 24),  # HSI / 2 * 6
    (0, 3 << 16 | 3 << 18, 20),  # HSE / 2 * 5, by PLLXTPRE
    (7, 3 << 16 | 15 << 18, 16),  # HSE / 8 * 16: PLLMUL ends at 16
    (3, 1 << 16 | 7 << 18, 24),  # HSE / 3 * 9: PLLXTPRE clears PREDIV1[0]
])
def test_the_f100s_pll(start, cfgr2, cfgr, mhz):
    board = start(F1)
    board.write_all([(0x4002102C, cfgr2), (F1.cfgr, cfgr | r.SW_PLL),
                     (F1.cr, r.HSEON | r.PLLON)])
    assert (r.cpu_hz(board), board.stderr) == (mhz * MHZ, "")


@each_family
def test_bus_dividers_and_the_doubling_of_timer_clocks(start, mcu):
    board = start(mcu)
    for hpre, divider in enumerate([1, 2, 4, 8, 16, 64, 128, 256, 512], 7):
        board.writel(mcu.cfgr, mcu.dividers(hpre=hpre))
        assert r.cpu_hz(board) == mcu.hsi // divider
    board.write_all(r.start_timer(r.TIM2) + r.start_timer(mcu.tim1))
    for ppre, divider in enumerate([1, 1, 2, 4, 8], 3):
        for ppre1, ppre2, timer in (ppre, 0, r.TIM2), (0, ppre, mcu.tim1):
            board.write_all([(mcu.cfgr, mcu.dividers(0, ppre1, ppre2)),
                             (timer + r.CNT, 0)])
            assert (r.change_in(board, timer + r.CNT, ms=1) ==
                    mcu.hsi // 1000 // divider)


@each_family
@pytest.mark.parametrize("source, divider", [(r.SYST_FROM_CPU, 1), (0, 8)])
def test_systick_follows_a_change_of_rate(start, mcu, source, divider):
    board = start(mcu)
    board.write_all(r.start_systick(source))
    board.step(us=1)
    for writes, hz in [([], mcu.top_speed), ([(mcu.cfgr, 0)], mcu.hsi),
                       (mcu.full_speed(), mcu.top_speed)]:
        before = board.readl(r.SYST_CVR)
        board.write_all(writes)
        board.step(ms=10)
        assert before - board.readl(r.SYST_CVR) == pytest.approx(
            hz // 100 // divider, abs=1)


def test_counters_keep_their_count_across_a_change_of_rate(start):
    board = start(F4)
    board.write_all([(F4.cfgr, 0), *r.START_CYCCNT,
                     *r.start_timer(r.TIM2, arr=99_999, dier=r.UPDATE)])
    board.step(ms=1)
    board.write_all(F4.full_speed(F4.dividers(ppre1=0b101)))
    board.step(us=999)
    assert board.readl(r.DWT_CYCCNT) == 16_000 + 999 * 168
    assert r.raised_irqs(board) == []
    board.step(us=1)  # 16,000 counts at 16 MHz, and now 84,000 at 84 MHz
    assert r.raised_irqs(board) == [28]


@pytest.mark.parametrize("mcu", [F2, F4], ids=str)
def test_firmware_that_sets_no_clock_has_qemus_own_rates(start, mcu):
    board = start(mcu)
    board.write_all([(0x40023840, 0x1F), (r.TIM2 + r.PSC, 999),
                     (r.TIM2 + r.CR1, r.CEN), *r.start_timer(r.TIM6)])
    board.step(ms=1)
    assert board.readl(r.TIM2 + r.CNT) == 1000
    assert board.readl(r.TIM6 + r.CNT) == 16_000
    assert r.cpu_hz(board) == mcu.top_speed


def test_the_ready_interrupt(start):
    board = start(F4)
    board.write_all([(F4.cir, 1 << 11), (F4.cr, r.HSEON | r.PLLON)])
    assert (board.readl(F4.cir), r.raised_irqs(board)) == (0x808, [5])
    board.request(f"writeb {F4.cir + 2:#x} 0x08")
    assert (board.readl(F4.cir), r.raised_irqs(board)) == (0x800, [])


@each_family
def test_the_backup_domain(start, mcu):
    board = start(mcu)
    board.writel(mcu.bdcr, 0x8101)
    assert board.readl(mcu.bdcr) == 0
    assert "while PWR_CR.DBP is clear" in board.stderr
    board.write_all([(bit_band(r.PWR_CR, 8), 1), (mcu.bdcr, 0x8101),
                     (mcu.bdcr, 0x8201)])
    assert board.readl(mcu.bdcr) == 0x8103
    board.write_all([(bit_band(mcu.bdcr, 16), 1), (bit_band(mcu.bdcr, 16), 0)])
    assert board.readl(mcu.bdcr) == 0


@each_family
def test_a_software_reset_is_recorded_and_keeps_the_backup_domain(start, mcu):
    board = start(mcu)
    board.write_all([(r.PWR_CR, r.DBP), (mcu.bdcr, 1), *mcu.full_speed(),
                     (mcu.csr, 1 << 24 | 1)])
    assert board.readl(mcu.csr) == 3
    board.writel(r.AIRCR, 0x05FA0004)
    board.event_wait("RESET", TIMEOUT)
    board.writel(mcu.bdcr, 0)
    assert [board.readl(at) for at in (mcu.cr, mcu.bdcr, mcu.csr)
            ] == [0x83, 3, 0x14000000]


def test_a_peripherals_reset_leaves_the_chip_on_its_bus_alone(start_spi):
    board = start_spi(STM32F4, AT25DF321A.device)
    board.write_all([(r.TIM2 + r.PSC, 7), (F4.tim1 + r.PSC, 7)])
    STM32F4.command(board, "06")
    board.write_all([(0x40023824, 1 << 12 | 1), (0x40023824, 0)])
    assert [board.readl(at) for at in (0x40013000, F4.tim1 + r.PSC,
                                       r.TIM2 + r.PSC)] == [0, 0, 7]
    board.write_all(STM32F4.setup)
    assert STM32F4.command(board, "05", 1)[0] & 2  # WEL


@pytest.mark.parametrize("mcu, crystal, m, words, mhz", [
    (F4, 25, 8, "output to 525 MHz, outside its range of 24 MHz to 168", 525),
    (F4, 8, 21, "input to 381 KHz", 64),
    (F2, 8, 8, "output to 168 MHz, outside its range of 24 MHz to 120", 168),
], ids=str)
def test_a_pll_out_of_range_warns_once_and_runs(start, mcu, crystal, m, words,
                                                mhz):
    board = start(mcu, f",hse-frequency={crystal * MHZ}")
    board.write_all([(r.PLLCFGR, r.pllcfgr(m, 336, 2)),
                     (mcu.cr, r.HSEON | r.PLLON), (mcu.cfgr, r.SW_PLL)])
    [warning] = board.stderr.splitlines()
    assert words in warning and f"hse-frequency={crystal * MHZ}" in warning
    assert r.cpu_hz(board) == mhz * MHZ


def test_hse_frequency_suits_the_board_to_the_firmware(start):
    board = start(F4, ",hse-frequency=8000000")
    board.write_all(OLIMEX.full_speed())
    assert (r.cpu_hz(board), board.stderr) == (168 * MHZ, "")
    refusal = board.qmp("qom-set", path="/machine", property="hse-frequency",
                        value=25 * MHZ)
    assert "give it with -machine" in refusal["error"]["desc"]


@pytest.mark.parametrize("value", [0, 8, 50 * MHZ + 1])
def test_an_impossible_crystal_is_refused(start, value):
    with pytest.raises(VMLaunchFailure) as failure:
        start(F4, f",hse-frequency={value}")
    assert "hse-frequency is in Hz" in failure.value.output


@pytest.mark.parametrize("m, n", [(0, 336), (25, 0)])
def test_a_pll_with_a_factor_of_0_never_locks(start, m, n):
    board = start(F4)
    board.write_all([(r.PLLCFGR, r.pllcfgr(m, n, 2)),
                     (F4.cr, r.HSEON | r.PLLON), (F4.cfgr, r.SW_PLL)])
    assert not board.readl(F4.cr) & r.PLLRDY
    assert r.cpu_hz(board) == F4.hsi
    assert "It never locks" in board.stderr


def test_the_fastest_pll_does_not_hang_systick(start):
    board = start(F4, ",hse-frequency=50000000")
    board.write_all([(r.PLLCFGR, r.pllcfgr(1, 511, 2)),
                     (F4.cr, r.HSEON | r.PLLON), (F4.cfgr, r.SW_PLL),
                     (r.SYST_RVR, 1),
                     (r.SYST_CSR, r.SYST_FROM_CPU | r.SYST_ENABLE)])
    board.step(us=10)
    assert board.readl(r.SYST_CSR) & 1 << 16
