# SPDX-License-Identifier: GPL-2.0-or-later
"""The RTC, PWR, EXTI and watchdogs, by RM0008, RM0033, RM0090 and RM0351."""

from dataclasses import dataclass

from boards.board import Board
from boards.stm32f import AIRCR, DBP, NVIC_ICPR, NVIC_ISPR, PWR_CR

from support.chip import TIMEOUT

Writes = list[tuple[int, int]]

RTC = 0x40002800
(TR, DR, CR, ISR, PRER, WUTR, _, ALRMAR, ALRMBR, WPR, SSR,
 SHIFTR) = range(RTC, RTC + 0x30, 4)
ALRMASSR, BKP0R = RTC + 0x44, RTC + 0x50
BYPSHAD, FMT, ADD1H, SUB1H = 1 << 5, 1 << 6, 1 << 16, 1 << 17
ALRAE, ALRBE, WUTE, ALRAIE, ALRBIE, WUTIE = (1 << n for n in (8, 9, 10, 12, 13,
                                                              14))
INITS, RSF, INITF, INIT, ALRAF, ALRBF, WUTF = (1 << n for n in range(4, 11))
UNLOCK = [(WPR, 0xCA), (WPR, 0x53)]

# The F1's
(CRH, CRL, PRLH, PRLL, DIVH, DIVL, CNTH, CNTL, ALRH,
 ALRL) = range(RTC, RTC + 0x28, 4)
SECF, ALRF, OWF, F1_RSF, CNF, RTOFF = (1 << n for n in range(6))
BKP_DR1 = 0x40006C04

IMR, EMR, RTSR, FTSR, SWIER, PR = range(0, 0x18, 4)

IWDG_KR, IWDG_PR, IWDG_RLR, IWDG_SR, IWDG_WINR = range(0x40003000,
                                                       0x40003014, 4)
WWDG_CR, WWDG_CFR, WWDG_SR = range(0x40002C00, 0x40002C0C, 4)
SFTRSTF, IWDGRSTF, WWDGRSTF = 1 << 28, 1 << 29, 1 << 30

LSE_FOR_RTC, BDRST = 0x8101, 1 << 16


@dataclass(frozen=True)
class Mcu:
    code: str
    bdcr: int
    apb1enr: int
    apb2enr: int
    ahb1enr: int
    exti: int
    syscfg: int
    backup: int
    alarm_line: int
    wakeup_line: int
    lsi_hz: int
    reset_hz: int

    def __str__(self) -> str:
        return self.code

    @property
    def machine(self) -> str:
        return f"stm32,mcu={self.code}"

    @property
    def csr(self) -> int:
        return self.bdcr + 4

    def enable(self) -> Writes:
        """The clocks of the PWR, BKP, WWDG, SYSCFG and CRC, and more."""
        return [(self.apb1enr, 0x98000800), (self.apb2enr, 0x4005),
                (self.ahb1enr, 0x41055)]

    def start_rtc(self) -> Writes:
        return [*self.enable(), (PWR_CR, DBP), (self.bdcr, LSE_FOR_RTC)]


F1 = Mcu("stm32f103re", 0x40021020, 0x4002101C, 0x40021018, 0x40021014,
         0x40010400, 0x40010000, BKP_DR1, 17, 17, 40_000, 8_000_000)
F2, F4 = (Mcu(code, 0x40023870, 0x40023840, 0x40023844, 0x40023830,
              0x40013C00, 0x40013800, BKP0R, 17, 22, 32_000, 16_000_000)
          for code in ("stm32f205rg", "stm32f407vg"))
L4 = Mcu("stm32l476rg", 0x40021090, 0x40021058, 0x40021060, 0x40021048,
         0x40010400, 0x40010000, BKP0R, 18, 20, 32_000, 4_000_000)
FAMILIES = (F1, F2, F4, L4)
CALENDARS = (F2, F4, L4)


def set_calendar(time: int, date: int, cr: int = 0) -> Writes:
    return [*UNLOCK, (ISR, INIT), (CR, cr), (TR, time), (DR, date), (ISR, 0)]


def set_counter(**values: int) -> Writes:
    """The F1's prl, cnt or alr."""
    pairs = {"prl": PRLH, "cnt": CNTH, "alr": ALRH}
    writes = [(CRL, CNF)]
    for name, value in values.items():
        high = pairs[name]
        writes += [(high, value >> 16), (high + 4, value & 0xFFFF)]
    return [*writes, (CRL, 0)]


def start_iwdg(prescaler: int, reload: int) -> Writes:
    return [(IWDG_KR, 0xCCCC), (IWDG_KR, 0x5555), (IWDG_PR, prescaler),
            (IWDG_RLR, reload), (IWDG_KR, 0xAAAA)]


def software_reset(board: Board) -> None:
    board.writel(AIRCR, 0x05FA0004)
    board.event_wait("RESET", TIMEOUT)


def raised(board: Board) -> list[int]:
    """The interrupts whose lines are high."""
    pending = 0
    for word in range(3):
        board.writel(NVIC_ICPR + 4 * word, 0xFFFFFFFF)
        pending |= board.readl(NVIC_ISPR + 4 * word) << 32 * word
    return [irq for irq in range(96) if pending >> irq & 1]
