# SPDX-License-Identifier: GPL-2.0-or-later
"""What the STM32L4's firmware needs to start, by RM0351."""

import pytest
from boards import stm32f as r
from boards.stm32_spi import ID, L4, Rig
from qemu.machine.machine import VMLaunchFailure

RCC_CR, RCC_ICSCR, RCC_CFGR, RCC_PLLCFGR = range(0x40021000, 0x40021010, 4)
RCC_CSR = 0x40021094
MSION, MSIRDY, MSI_4_MHZ, PLLSAI1ON = 1, 2, 6 << 4, 1 << 26
SW_HSE, SW_PLL = 2, 3
FROM_MSI, FROM_HSE = 1, 3
FLASH_ACR, _, FLASH_KEYR, _, FLASH_SR, FLASH_CR = range(0x40022000,
                                                        0x40022018, 4)
PWR_CR1, _, PWR_CR3, _, _, PWR_SR2 = range(0x40007000, 0x40007018, 4)


def run_from_pll(source, n, dividers=0):
    """The input, times n, over 2."""
    cr = MSION | MSI_4_MHZ | (r.HSEON if source == FROM_HSE else 0)
    return [(RCC_PLLCFGR, 1 << 24 | n << 8 | source), (RCC_CR, cr),
            (RCC_CR, cr | r.PLLON), (RCC_CFGR, dividers | SW_PLL)]


@pytest.fixture
def l4(start_board):
    board = start_board(f"-M {L4.machine} -d guest_errors")
    # The clocks of port A, of PWR and TIM6, and of TIM1
    board.write_all([(0x4002104C, 1), (0x40021058, 1 << 28 | 1 << 4),
                     (0x40021060, 1 << 11)])
    return board


def test_flash_interface_and_pwr(l4):
    registers = [FLASH_ACR, FLASH_SR, FLASH_CR, PWR_CR1, PWR_CR3, PWR_SR2]
    l4.write_all([(FLASH_ACR, 0x704), (FLASH_CR, 0), (PWR_CR1, 0x4500)])
    assert [l4.readl(at) for at in registers] == [
        0x704, 0, 0xC0000000, 0x4500, 0x8000, 0x300]
    l4.write_all([(FLASH_KEYR, 0x45670123), (FLASH_KEYR, 0xCDEF89AB)])
    assert l4.readl(FLASH_CR) == 0x40000000
    l4.reset()
    assert [l4.readl(at) for at in registers] == [
        0x600, 0, 0xC0000000, 0x200, 0x8000, 0]
    assert l4.stderr == ""


def test_signature(l4):
    assert l4.read_memory(0x1FFF7590, 12) not in (bytes(12), b"\xff" * 12)
    assert l4.readl(0x1FFF75E0) & 0xFFFF == 1024
    assert l4.readl(0xE0042000) & 0xFFF == 0x415


def test_rates_follow_the_rcc_and_a_reset(l4):
    l4.writel(RCC_PLLCFGR, 0)
    l4.write_all(run_from_pll(FROM_MSI, 40, dividers=0b101 << 8))
    assert r.cpu_hz(l4) == 80 * r.MHZ
    tim1 = 0x40012C00
    l4.write_all([*r.start_timer(r.TIM6, 39, 999, dier=r.UPDATE),
                  *r.start_timer(tim1, 79)])
    l4.step(ns=999_500)
    assert (l4.readl(tim1 + r.CNT), r.raised_irqs(l4)) == (999, [])
    l4.step(us=1)
    assert r.raised_irqs(l4) == [54]
    l4.writel(RCC_CFGR, 0b1100 << 4 | SW_PLL)
    assert r.cpu_hz(l4) == 80 * r.MHZ // 64
    l4.reset()
    assert r.cpu_hz(l4) == 4 * r.MHZ
    assert l4.stderr == ""


def test_ready_bits_outlast_a_write_and_msi_can_stop(l4):
    l4.write_all(run_from_pll(FROM_HSE, 20))
    l4.writel(RCC_CR, l4.readl(RCC_CR) & ~MSION | PLLSAI1ON)
    assert l4.readl(RCC_CR) == 0x0F030060
    assert r.cpu_hz(l4) == 80 * r.MHZ
    l4.reset()
    l4.write_all([(RCC_CR, 0x61 | r.HSEON), (RCC_CFGR, SW_HSE),
                  (RCC_CR, 0x60 | r.HSEON)])
    assert l4.readl(RCC_CR) == 0x00030060


def test_the_switch_waits_until_its_source_is_ready(l4):
    l4.writel(RCC_CFGR, SW_HSE)
    assert (l4.readl(RCC_CFGR), r.cpu_hz(l4)) == (SW_HSE, 4 * r.MHZ)
    l4.writel(RCC_CR, MSION | MSI_4_MHZ | r.HSEON)
    assert (l4.readl(RCC_CFGR), r.cpu_hz(l4)) == (SW_HSE << 2 | SW_HSE,
                                                  8 * r.MHZ)


def test_the_fastest_pll_does_not_hang_systick(start_board):
    board = start_board(f"-M {L4.machine},hse-frequency=48000000")
    board.write_all([*run_from_pll(FROM_HSE, 86), (r.SYST_RVR, 1),
                     (r.SYST_CSR, r.SYST_FROM_CPU | r.SYST_ENABLE)])
    board.step(us=10)
    assert board.readl(r.SYST_CSR) & 1 << 16


def test_gpio_and_rcc_take_bytes_and_half_words(l4):
    odr, bsrr = 0x48000014, 0x48000018
    l4.request(f"writew {bsrr:#x} 0x0111")
    l4.request(f"writew {bsrr + 2:#x} 0x0010")
    l4.request(f"writeb {RCC_CR + 2:#x} 1")  # HSEON
    assert (l4.readl(odr), l4.readl(RCC_CR)) == (0x0101, 0x00030063)
    assert l4.read_memory(RCC_CR + 2, 1) == b"\x03"
    assert l4.stderr == ""


def test_slowing_msi_under_the_pll_is_no_mistake(l4):
    """HAL_RCC_DeInit() does so on its way back to MSI."""
    own_range = MSION | 1 << 3
    l4.write_all([(RCC_CR, own_range | 11 << 4),  # 48 MHz / 6 * 20 / 2
                  (RCC_PLLCFGR, 1 << 24 | 20 << 8 | 5 << 4 | FROM_MSI),
                  (RCC_CR, own_range | 11 << 4 | r.PLLON), (RCC_CFGR, SW_PLL)])
    assert r.cpu_hz(l4) == 80 * r.MHZ
    l4.write_all([(RCC_CR, own_range | MSI_4_MHZ | r.PLLON), (RCC_CFGR, 0)])
    assert (r.cpu_hz(l4), l4.stderr) == (4 * r.MHZ, "")


def test_read_only_bits_outlast_a_write(l4):
    calibration = l4.readl(RCC_ICSCR) & 0x00FF00FF
    l4.write_all([(RCC_ICSCR, 0x11000000), (RCC_CSR, 0x601)])
    assert l4.readl(RCC_ICSCR) == 0x11000000 | calibration != 0x11000000
    assert l4.readl(RCC_CSR) == 0x0C000603
    l4.writel(RCC_CSR, 1 << 23 | 0x600)
    assert l4.readl(RCC_CSR) >> 24 == 0


@pytest.mark.parametrize("crystal", [
    ",hse-frequency=16000000",
    " -global stm32l4x5-rcc.hse_frequency=16000000"])
def test_another_crystal(start_board, crystal):
    board = start_board(f"-M {L4.machine}{crystal}")
    board.write_all(run_from_pll(FROM_HSE, 20))
    assert r.cpu_hz(board) == 160 * r.MHZ
    assert board.stderr.count("give -machine hse-frequency") == 1


def test_a_crystal_out_of_range_is_refused(start_board):
    with pytest.raises(VMLaunchFailure) as failure:
        start_board(f"-M {L4.machine},hse-frequency=2000000")
    assert "hse-frequency is from 4000000 to 48000000" in failure.value.output


def test_the_usart_as_the_hal_uses_it(start_board, tmp_path):
    console = tmp_path / "console"
    board = start_board(f"-M {L4.machine} -serial file:{console} "
                        "-d guest_errors")
    board.write_all([(0x40021060, 1 << 14), (0x40013800, 0x8), (0x4001380C, 35),
                     (0x40013800, 0x9)])
    board.request("writew 0x40013828 0x41")
    assert (console.read_text(), board.stderr) == ("A", "")


def test_chip_select_still_reaches_exti(start_board):
    rig = Rig(start_board, L4).set_up()
    rig.board.write_all([(0x40010400, 1 << 4), (0x4001040C, 1 << 4)])
    assert rig.irqs() == []
    assert rig.command(b"\x9f", 3) == ID[:3]
    assert rig.board.readl(0x40010414) == 1 << 4


@pytest.mark.parametrize("index, khz", enumerate(
    [100, 200, 400, 800, 1000, 2000, 4000, 8000, 16000, 24000, 32000, 48000]))
def test_ranges_of_msi(l4, index, khz):
    l4.writel(RCC_CR, MSION | index << 4)
    assert r.cpu_hz(l4) == 4 * r.MHZ  # until MSIRGSEL, CSR has the range
    l4.writel(RCC_CR, MSION | 1 << 3 | index << 4)
    assert r.cpu_hz(l4) == khz * 1000


def test_hsi_its_interrupt_and_a_pll_without_its_output(l4):
    cier, cifr, cicr = 0x40021018, 0x4002101C, 0x40021020
    hsion, hsirdy, from_hsi = 1 << 8, 1 << 10, 2
    l4.write_all([(cier, 8), (RCC_CR, MSION | MSI_4_MHZ | hsion)])
    assert (l4.readl(RCC_CR) & hsirdy, l4.readl(cifr), r.raised_irqs(l4)
            ) == (hsirdy, 8, [5])
    l4.write_all([(cicr, 8), (RCC_PLLCFGR, 10 << 8 | from_hsi),
                  (RCC_CR, MSION | MSI_4_MHZ | hsion | r.PLLON),
                  (RCC_CFGR, SW_PLL)])
    assert (r.raised_irqs(l4), r.cpu_hz(l4)) == ([], 4 * r.MHZ)
    l4.writel(RCC_PLLCFGR, 1 << 24 | 10 << 8 | from_hsi)
    assert (r.cpu_hz(l4), l4.stderr) == (80 * r.MHZ, "")


def test_a_software_reset_keeps_the_backup_domain(l4):
    bdcr = 0x40021090
    l4.write_all([(PWR_CR1, 0x200 | r.DBP), (bdcr, 0x8101),
                  (RCC_CSR, 1 << 23 | 0x600), (r.AIRCR, 0x05FA0004)])
    l4.event_wait("RESET")
    assert (l4.readl(bdcr), l4.readl(RCC_CSR)) == (0x8103, 0x14000600)
    l4.reset()
    assert (l4.readl(bdcr), l4.readl(RCC_CSR)) == (0, 0x0C000600)


def test_repetition_counter_and_uifremap(l4):
    tim1, uifremap = 0x40012C00, 1 << 11
    l4.write_all([(tim1 + r.RCR, 999),
                  *r.start_timer(tim1, 3, 9, cr1=uifremap)])
    l4.step(us=9993)
    assert l4.readl(tim1 + r.CNT) == 3
    l4.step(us=10)
    assert l4.readl(tim1 + r.CNT) == 1 << 31 | 3
