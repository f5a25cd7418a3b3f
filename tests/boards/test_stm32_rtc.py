# SPDX-License-Identifier: GPL-2.0-or-later
"""The RTC and the rest of the backup domain."""

import datetime
import random

import pytest
from boards import stm32_system as r
from boards.stm32_system import CALENDARS, F1, F2, F4, FAMILIES, L4
from boards.stm32f import DBP, PWR_CR, PWR_CSR
from boards.test_stm32_snapshots import load, save

ALARM_IRQ, WAKEUP_IRQ, F1_RTC_IRQ = 41, 3, 3
BKPSRAM = 0x40024000
ANY_DAY, ANY_HOUR, ANY_MINUTE, ANY_SECOND = (0x80 << n for n in (24, 16, 8, 0))


@pytest.fixture
def start(start_board):
    def start_rtc(mcu, writes=()):
        board = start_board(f"-M {mcu.machine} -d guest_errors")
        board.write_all([*mcu.start_rtc(), *writes])
        return board

    return start_rtc


def now(board):
    return board.readl(r.TR), board.readl(r.DR)


def encode(moment):
    return (int(f"{moment:%H%M%S}", 16),
            int(f"{moment:%y%m%d}", 16) | moment.isoweekday() << 13)


def counter(board):
    return board.readl(r.CNTH) << 16 | board.readl(r.CNTL)


def hear(mcu, line):
    return [(mcu.exti + r.IMR, 1 << line), (mcu.exti + r.RTSR, 1 << line)]


@pytest.mark.parametrize("mcu", CALENDARS, ids=str)
def test_without_a_clock_nothing_is_ready(start_board, mcu):
    board = start_board(f"-M {mcu.machine}")
    assert [board.readl(at) for at in (r.TR, r.DR, r.CR, r.ISR, r.PRER, r.WUTR)
            ] == [0, 0x2101, 0, 7, 0x7F00FF, 0xFFFF]
    board.write_all([*mcu.enable(), (PWR_CR, DBP), *r.UNLOCK, (r.ISR, r.INIT)])
    board.step(s=2)
    assert board.readl(r.ISR) == r.INIT | 7
    board.writel(mcu.bdcr, r.LSE_FOR_RTC)
    assert board.readl(r.ISR) == r.INIT | r.INITF | 7


@pytest.mark.parametrize("mcu", CALENDARS, ids=str)
def test_the_calendar_agrees_with_pythons(start, mcu):
    moment = datetime.datetime(2023, 12, 31, 23, 59, 58)
    board = start(mcu, r.set_calendar(*encode(moment)))
    assert board.readl(r.ISR) == r.RSF | r.INITS | 7
    board.step(ms=500)
    dice = random.Random(1)
    for seconds in [1, 1, 59 * 86400, 86400,
                    *(dice.randrange(10 ** n) for n in range(1, 10))]:
        board.step(s=seconds)
        moment += datetime.timedelta(seconds=seconds)
        assert now(board) == encode(moment)
    assert board.stderr == ""


@pytest.mark.parametrize("cr, before, after", [
    (0, (0x235959, 0x99F231), (0x000000, 0x002101)),
    (0, (0x235959, 0x252228), (0x000000, 0x254301)),
    (r.FMT, (0x115959, 0x242101), (0x520000, 0x242101)),
    (r.FMT, (0x525959, 0x242101), (0x410000, 0x242101)),
    (r.FMT, (0x515959, 0x242101), (0x120000, 0x244102))])
def test_carries(start, cr, before, after):
    board = start(F4, r.set_calendar(*before, cr))
    board.step(ms=999)
    assert now(board) == before
    board.step(ms=1)
    assert now(board) == after


def test_subseconds_prescalers_shifts_and_summer_time(start):
    board = start(F4, [*r.UNLOCK, (r.ISR, r.INIT), (r.PRER, 31 << 16 | 1023),
                       *r.set_calendar(0x020000, 0x242101, r.BYPSHAD)])
    board.step(ms=250)
    assert (board.readl(r.SSR), board.readl(r.ISR) & r.RSF) == (767, 0)
    board.writel(r.SHIFTR, 1 << 31 | 512)
    assert (board.readl(r.SSR), board.readl(r.TR)) == (1279, 0x020001)
    for hour in 3, 2, 1, 0, 0:
        board.writel(r.CR, r.BYPSHAD | (r.ADD1H if hour == 3 else r.SUB1H))
        assert now(board) == (hour << 16 | 1, 0x242101)


def test_the_shadows_wait_for_a_read_of_the_date(start):
    board = start(L4, r.set_calendar(0x235959, 0x242101))
    board.readl(r.SSR)
    board.step(s=2)
    assert now(board) == (0x235959, 0x242101)
    assert now(board) == (0x000001, 0x244102)


@pytest.mark.parametrize("writes, reason", [
    ([(PWR_CR, 0), *r.set_calendar(0x120000, 0x2101)], "PWR_CR.DBP is clear"),
    (r.set_calendar(0x120000, 0x2101)[2:], "has not had the keys"),
    ([*r.UNLOCK, (r.WPR, 0xFF), (r.ISR, r.INIT), (r.TR, 0x120000)],
     "has not had the keys"),
    ([*r.UNLOCK, (r.TR, 0x120000)], "ISR.INITF is clear"),
    ([*r.UNLOCK, (r.CR, r.ALRAE), (r.ALRMAR, 1)], "that alarm is enabled"),
    ([*r.UNLOCK, (r.CR, r.WUTE), (r.WUTR, 1)], "wake-up timer is enabled")])
def test_a_protected_write_is_ignored_and_logged(start, writes, reason):
    board = start(F4, writes)
    assert [board.readl(at) for at in (r.TR, r.ALRMAR, r.WUTR)] == [
        0, 0, 0xFFFF]
    assert reason in board.stderr


@pytest.mark.parametrize("mcu, alarm, subseconds, ms", [
    (F2, 0x31120030, None, 30_000),
    (F4, 0x31120000, None, 60 * 86400_000),  # There is no 31 February.
    (F4, 0x45000000, None, 36 * 3600_000),  # Friday
    (F4, ANY_DAY | 0x115959, None, 86399_000),
    (F4, ANY_DAY | ANY_HOUR | 0x0500, None, 300_000),
    (L4, ANY_DAY | ANY_HOUR | ANY_MINUTE | ANY_SECOND, None, 1000),
    (L4, ANY_DAY | ANY_HOUR | ANY_MINUTE | ANY_SECOND, 6 << 24 | 63, 250),
    (L4, ANY_DAY | 0x120002, 15 << 24 | 127, 2500)], ids=str)
def test_alarm(start, mcu, alarm, subseconds, ms):
    """From noon on Wednesday, 31 January 2024."""
    board = start(mcu, [*r.set_calendar(0x120000, 0x246131), (r.ALRMAR, alarm),
                        *([(r.ALRMASSR, subseconds)] if subseconds else []),
                        (r.CR, r.ALRAE | r.ALRAIE), *hear(mcu, mcu.alarm_line)])
    board.step(ms=ms - 1)
    assert (r.raised(board), board.readl(r.ISR) & 0x707) == ([], 6)
    board.step(ms=1)
    assert (r.raised(board), board.readl(r.ISR) & 0x707) == ([ALARM_IRQ],
                                                             r.ALRAF | 6)
    board.write_all([(r.WPR, 0), (r.ISR, ~r.ALRAF & 0xFF7F),
                     (mcu.exti + r.PR, 1 << mcu.alarm_line)])
    assert (r.raised(board), board.readl(r.ISR) & r.ALRAF) == ([], 0)
    assert board.stderr == ""


def test_a_polled_alarm_and_one_that_cannot_come(start):
    board = start(F4, [*r.UNLOCK, (r.ALRMAR, ANY_DAY | ANY_HOUR | 0x6100),
                       (r.ALRMBR, ANY_DAY | 0x010000), *hear(F4, 17),
                       (r.CR, r.ALRAE | r.ALRAIE | r.ALRBE)])
    board.step(s=100 * 86400)
    assert (board.readl(r.ISR) & 0x700, r.raised(board)) == (r.ALRBF, [])


@pytest.mark.parametrize("mcu, wucksel, wutr, ms", [
    (F2, 0, 2047, 1000), (F4, 3, 4095, 250), (F4, 4, 9, 10_000),
    (L4, 6, 0, 65537_000)], ids=str)
def test_wakeup_timer(start, mcu, wucksel, wutr, ms):
    board = start(mcu, [*r.UNLOCK, (r.WUTR, wutr), *hear(mcu, mcu.wakeup_line),
                        (r.CR, wucksel | r.WUTE | r.WUTIE)])
    for _ in range(2):
        board.step(ms=ms - 1)
        assert r.raised(board) == []
        board.step(ms=1)
        assert r.raised(board) == [WAKEUP_IRQ]
        assert board.readl(r.ISR) & 0x707 == r.WUTF | 3
        board.write_all([(r.ISR, 0), (mcu.exti + r.PR, 1 << mcu.wakeup_line)])


def test_the_f1_counts_seconds(start):
    board = start(F1)
    assert [board.readl(at) for at in (r.CRH, r.CRL, r.DIVL, r.ALRH)] == [
        0, r.RTOFF | r.F1_RSF, 0x8000, 0xFFFF]
    board.write_all([*r.set_counter(prl=0x7FFF, cnt=0xFFFFFFFE),
                     (r.CRH, r.SECF)])
    board.step(ms=750)
    assert (board.readl(r.DIVL), r.raised(board)) == (0x1FFF, [])
    board.step(ms=250)
    assert (counter(board), r.raised(board)) == (0xFFFFFFFF, [F1_RTC_IRQ])
    board.write_all([(r.CRH, r.OWF), (r.CRL, 0)])
    assert r.raised(board) == []
    board.step(s=100_001)
    assert (r.raised(board), counter(board)) == ([F1_RTC_IRQ], 100_000)
    assert board.stderr == ""


def test_the_f1s_alarm_ends_the_second_in_which_it_matches(start):
    board = start(F1, [*r.set_counter(prl=0x7FFF, cnt=10, alr=12),
                       *hear(F1, 17)])
    board.step(us=2_999_960)
    assert r.raised(board) == []
    board.step(us=10)
    assert (r.raised(board), counter(board)) == ([ALARM_IRQ], 12)
    assert board.readl(r.CRL) & r.ALRF


def test_the_f1s_alarm_takes_the_exti_first(start):
    board = start(F1, [*r.set_counter(prl=0x7FFF, alr=0), *hear(F1, 17),
                       (r.CRH, r.ALRF), (0xE000E104, 1 << ALARM_IRQ - 32)])
    board.step(s=1)
    assert r.raised(board) == [ALARM_IRQ]
    board.writel(F1.exti + r.PR, 1 << 17)
    assert r.raised(board) == []
    board.step(ms=1)
    assert r.raised(board) == [F1_RTC_IRQ]


@pytest.mark.parametrize("writes, log", [
    ([(r.CNTL, 5)], "CRL.CNF is clear"),
    ([(PWR_CR, 0), *r.set_counter(cnt=5)], "PWR_CR.DBP is clear"),
    ([(r.CRL, r.CNF), (r.CNTL, 5)], "")])
def test_the_f1s_counter_is_protected(start, writes, log):
    board = start(F1, writes)
    assert counter(board) == 0
    assert log in board.stderr


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
@pytest.mark.parametrize("ending", ["power-on", "BDRST"])
def test_the_domain_outlasts_only_a_system_reset(start, mcu, ending):
    seconds = r.CNTL if mcu is F1 else r.TR
    board = start(mcu, [(mcu.backup, 0x1234),
                        *(r.set_counter(prl=0x7FFF) if mcu is F1 else [])])
    board.step(s=2)
    r.software_reset(board)
    board.step(s=3)
    board.write_all([*mcu.enable(), (mcu.backup, 1)])
    assert (board.readl(mcu.backup), board.readl(seconds)) == (0x1234, 5)
    if ending == "BDRST":
        board.write_all([(PWR_CR, DBP), (mcu.bdcr, r.BDRST), (mcu.bdcr, 0)])
    else:
        board.reset()
        board.write_all(mcu.enable())
    board.step(s=3)
    assert (board.readl(mcu.backup), board.readl(seconds)) == (0, 0)


def test_a_system_reset_clears_the_f1s_control_registers(start):
    board = start(F1, [(r.CRH, r.SECF)])
    board.step(s=2)
    r.software_reset(board)
    assert (board.readl(r.CRH), board.readl(r.CRL) & 7) == (0, 0)


@pytest.mark.parametrize("code, last, beyond", [
    ("stm32f103c8", 0x40006C28, 0x40006C40), (F1.code, 0x40006CBC, 0x40006CC0),
    (F4.code, r.RTC + 0x9C, r.RTC + 0xA0),
    (L4.code, r.RTC + 0xCC, r.RTC + 0xD0)])
def test_the_number_of_backup_registers(start_board, code, last, beyond):
    board = start_board(f"-M stm32,mcu={code}")
    board.write_all([(PWR_CR, DBP), (last, 0x12345), (beyond, 1)])
    assert (board.readl(last), board.readl(beyond)) == (
        0x2345 if "f1" in code else 0x12345, 0)


def test_backup_sram(start):
    board = start(F4, [(BKPSRAM + 0xFFC, 0x11223344), (PWR_CSR, 1 << 9)])
    board.request(f"writeb {BKPSRAM + 0xFFD} 0x55")
    board.write_all([(F4.bdcr, r.BDRST), (F4.bdcr, 0)])
    r.software_reset(board)
    board.write_all([*F4.enable(), (BKPSRAM + 0xFFC, 0)])
    assert board.readl(BKPSRAM + 0xFFC) == 0x11225544
    assert board.readl(PWR_CSR) == 1 << 9 | 1 << 3
    board.reset()
    board.write_all(F4.enable())
    assert board.readl(BKPSRAM + 0xFFC) == 0


@pytest.mark.parametrize("mcu", [F1, L4], ids=str)
def test_an_alarm_goes_on_in_another_qemu(start_board, mcu, tmp_path):
    source = start_board(f"-M {mcu.machine}")
    source.write_all([*mcu.start_rtc(), *hear(mcu, mcu.alarm_line),
                      (mcu.backup, 7),
                      *(r.set_counter(prl=0x7FFF, alr=2) if mcu is F1 else
                        [*r.UNLOCK, (r.ALRMAR, ANY_DAY | 3),
                         (r.CR, r.ALRAE | r.ALRAIE)])])
    source.step(ms=1300)
    board = load(start_board, mcu, save(source, tmp_path / "state"))
    board.step(ms=1699)
    assert r.raised(board) == []
    board.step(ms=1)
    assert (r.raised(board), board.readl(mcu.backup)) == ([ALARM_IRQ], 7)
