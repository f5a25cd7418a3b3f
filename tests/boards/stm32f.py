# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32F100, F205 and F405, as RM0041, RM0033 and RM0090 give them."""

from dataclasses import dataclass

from boards.board import Board

MHZ = 1_000_000

HSION, HSIRDY, HSEON, HSERDY = 1 << 0, 1 << 1, 1 << 16, 1 << 17
PLLON, PLLRDY, PLLI2SON, PLLI2SRDY = 1 << 24, 1 << 25, 1 << 26, 1 << 27
SW_HSI, SW_HSE, SW_PLL = range(3)
PLLCFGR = 0x40023804

PWR_CR, PWR_CSR, DBP = 0x40007000, 0x40007004, 1 << 8

SYST_CSR, SYST_RVR, SYST_CVR = 0xE000E010, 0xE000E014, 0xE000E018
SYST_ENABLE, SYST_FROM_CPU = 1, 4
NVIC_ISPR, NVIC_ICPR, AIRCR = 0xE000E200, 0xE000E280, 0xE000ED0C
DEMCR, TRCENA = 0xE000EDFC, 1 << 24
DWT_CTRL, DWT_CYCCNT = 0xE0001000, 0xE0001004

TIM2, TIM3, TIM6 = 0x40000000, 0x40000400, 0x40001000
(CR1, CR2, SMCR, DIER, SR, EGR, CCMR1, CCMR2, CCER, CNT, PSC, ARR, RCR,
 CCR1, CCR2) = range(0, 0x3C, 4)
CEN, UDIS, URS, OPM, DIR, CMS_DOWN, CMS_UP, ARPE = (1 << n for n in range(8))
UPDATE, COMPARE1, COMPARE2 = 1, 2, 4


@dataclass(frozen=True)
class Mcu:
    machine: str
    cr: int
    cfgr: int
    cir: int
    bdcr: int
    csr: int
    flash_acr: int
    tim1: int
    ppre1_shift: int
    hsi: int
    crystal: int
    top_speed: int

    def __str__(self) -> str:
        return self.machine

    def dividers(self, hpre: int = 0, ppre1: int = 0, ppre2: int = 0) -> int:
        """CFGR with these fields."""
        return hpre << 4 | (ppre1 | ppre2 << 3) << self.ppre1_shift

    def full_speed(self, dividers: int = 0) -> list[tuple[int, int]]:
        """The writes that run the CPU at top_speed, from the crystal."""
        if self.machine == "stm32vldiscovery":
            cfgr = dividers | 1 << 16 | 1 << 18  # HSE times 3
            setup = (self.cfgr, cfgr)
        else:
            cfgr = dividers
            setup = (PLLCFGR, pllcfgr(self.crystal // MHZ,
                                      2 * self.top_speed // MHZ, 2))
        return [(self.cr, 0x80 | HSION | HSEON), setup,
                (self.cr, 0x80 | HSION | HSEON | PLLON),
                (self.cfgr, cfgr | SW_PLL)]


def pllcfgr(m: int, n: int, p: int, from_hse: bool = True) -> int:
    return m | n << 6 | (p // 2 - 1) << 16 | from_hse << 22 | 7 << 24


def f2_like(machine: str, crystal: int, top_speed: int) -> Mcu:
    return Mcu(machine, cr=0x40023800, cfgr=0x40023808, cir=0x4002380C,
               bdcr=0x40023870, csr=0x40023874,
               flash_acr=0x40023C00, tim1=0x40010000, ppre1_shift=10,
               hsi=16 * MHZ, crystal=crystal, top_speed=top_speed)


F1 = Mcu("stm32vldiscovery", cr=0x40021000, cfgr=0x40021004, cir=0x40021008,
         bdcr=0x40021020, csr=0x40021024,
         flash_acr=0x40022000, tim1=0x40012C00, ppre1_shift=8,
         hsi=8 * MHZ, crystal=8 * MHZ, top_speed=24 * MHZ)
F2 = f2_like("netduino2", 25 * MHZ, 120 * MHZ)
F4 = f2_like("netduinoplus2", 25 * MHZ, 168 * MHZ)
OLIMEX = f2_like("olimex-stm32-h405", 8 * MHZ, 168 * MHZ)
FAMILIES = (F1, F2, F4)


def start_systick(source: int) -> list[tuple[int, int]]:
    return [(SYST_CSR, 0), (SYST_RVR, 0xFFFFFF), (SYST_CVR, 0),
            (SYST_CSR, source | SYST_ENABLE)]


START_CYCCNT = [(DEMCR, TRCENA), (DWT_CTRL, 1)]


def start_timer(base: int, psc: int = 0, arr: int = 0xFFFFFFFF, cr1: int = 0,
                dier: int = 0) -> list[tuple[int, int]]:
    """From 0, or from arr if counting down, and with no flag set."""
    return [(base + CR1, cr1), (base + PSC, psc), (base + ARR, arr),
            (base + EGR, UPDATE), (base + SR, 0), (base + DIER, dier),
            (base + CR1, cr1 | CEN)]


def change_in(board: Board, address: int, **time: int) -> int:
    before = board.readl(address)
    board.step(**time)
    return board.readl(address) - before


def cpu_hz(board: Board) -> int:
    board.write_all(START_CYCCNT)
    return change_in(board, DWT_CYCCNT, s=1) % 2**32


def raised_irqs(board: Board) -> list[int]:
    """A line that is still high stays pending when it is cleared."""
    pending = 0
    for word in range(2):
        board.writel(NVIC_ICPR + 4 * word, 0xFFFFFFFF)
        pending |= board.readl(NVIC_ISPR + 4 * word) << 32 * word
    return [irq for irq in range(64) if pending >> irq & 1]
