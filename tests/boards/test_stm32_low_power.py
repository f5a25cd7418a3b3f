# SPDX-License-Identifier: GPL-2.0-or-later
"""The PWR, and Stop, Standby and Shutdown on a running CPU."""

import shlex
import time

import pytest
from boards import stm32_flash as f
from boards import stm32_system as r
from boards import test_stm32_lptim as lptim
from boards.board import Board
from boards.stm32_flash import (PRINT, SKIP_IF, WAIT_WHILE, WRITE, Step,
                                compile_steps, steps_command)
from boards.stm32_system import F1, F4, FAMILIES, L4
from boards.stm32f import DBP, PWR_CR, PWR_CSR, SYST_CSR, SYST_CVR, SYST_RVR
from boards.test_migration import wait_for_migration

from support.chip import TIMEOUT
from support.guest import run_guest

SCR, SLEEPONEXIT, SLEEPDEEP, SEVONPEND = 0xE000ED10, 2, 4, 16
NMIPENDSET = 1 << 31
ISER1, ICER1, ICSR, PENDSTSET = 0xE000E104, 0xE000E184, 0xE000ED04, 1 << 26
PDDS, CWUF, WUF, SBF, EWUP, BRE = 2, 4, 1, 2, 1 << 8, 1 << 9
L4_CR3, L4_SR1 = 0x40007008, 0x40007010
SRAM, SRAM2, BKPSRAM, MARK = 0x20002000, 0x10000000, 0x40024000, 0xC0FFEE
FIVE_HOURS = {True: 5 * 3600, False: 0x050000}
SYSTICK = [(SYST_RVR, 99_999), (SYST_CVR, 0), (SYST_CSR, 7)]
WFI, WFE, SEV = (Step(kind, 0) for kind in (f.WFI, f.WFE, f.SEV))


@pytest.fixture(scope="module")
def firmware(tmp_path_factory):
    return compile_steps(tmp_path_factory.mktemp("firmware") / "steps.elf")


@pytest.fixture
def command(firmware, tmp_path):
    """A step may also be a pair of an address and a value to write."""

    def make(mcu, steps, arguments):
        return steps_command(
            f"-M {mcu.machine} -kernel {firmware} {arguments} -chardev "
            f"file,id=shown,path={tmp_path}/shown -semihosting-config "
            "chardev=shown", tmp_path,
            [step if len(step) > 2 else Step(WRITE, *step) for step in steps])

    return make


@pytest.fixture
def run(command, tmp_path):
    """Gives the words that the steps show, and what QEMU says."""

    def run_steps(mcu, steps, arguments=""):
        result = run_guest(command(mcu, steps, "-M strict=on -d guest_errors "
                                   f"-icount shift=3,sleep=off {arguments}"))
        assert result.status == 0, result.stderr
        return shown(tmp_path), result.stderr

    return run_steps


@pytest.fixture
def start(start_board, command, monkeypatch):
    """Gives a Board whose CPU takes the steps."""
    usual = Board._base_args.fget
    monkeypatch.setattr(Board, "_base_args", property(
        lambda board: ["-accel", "tcg", *usual(board)]))
    return lambda mcu, steps, arguments="": start_board(
        shlex.join(command(mcu, steps, arguments)[1:]))


def shown(folder):
    return [int(word, 16) for word in (folder / "shown").read_text().split()]


def show(address, mask=0xFFFFFFFF):
    return Step(PRINT, address, mask ^ 0xFFFFFFFF)


def wait_until_told(board, text):
    deadline = time.monotonic() + TIMEOUT
    while text not in board.stderr:
        assert time.monotonic() < deadline, board.stderr
        time.sleep(0.01)


def alarm_in_five_hours(mcu):
    if mcu is F1:
        return [*mcu.start_rtc(), *r.set_counter(prl=0x7FFF, alr=5 * 3600)]
    return [*mcu.start_rtc(), *r.UNLOCK, (r.ALRMAR, 0x80050000),
            (r.CR, r.ALRAE | r.ALRAIE)]


def show_time(mcu):
    return show(r.CNTL if mcu is F1 else r.TR)


def hear_alarm(mcu, mask):
    return [(mcu.exti + reg, 1 << mcu.alarm_line) for reg in (mask, r.RTSR)]


def standby(mcu, lpms=3):
    mode = lpms if mcu is L4 else PDDS
    return [(PWR_CR, DBP | mode), (SCR, SLEEPDEEP), WFI]


def show_flags(mcu):
    return show(L4_SR1) if mcu is L4 else show(PWR_CSR, WUF | SBF)


def two_boots(mcu, first, second):
    first = [*mcu.start_rtc(), (mcu.backup, 1), *first, show(mcu.backup)]
    return [*mcu.enable(), Step(SKIP_IF, mcu.backup, 1, len(first)), *first,
            *second]


@pytest.mark.parametrize("code, cr", [
    ("stm32f401re", 0x8000), ("stm32f411ce", 0x8000), ("stm32f429zi", 0xC000),
    ("stm32f446re", 0xC000)])
def test_voltage_scales_and_overdrive(start_board, code, cr):
    board = start_board(f"-M stm32,mcu={code}")
    assert board.readl(PWR_CR) == cr
    for enabled in 1 << 16, 3 << 16:
        board.writel(PWR_CR, 0xC000 | enabled)
        ready = enabled if cr == 0xC000 else 0
        assert board.readl(PWR_CSR) == 1 << 14 | ready


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_stop_outlasts_systick_and_ends_at_the_alarm(run, mcu):
    assert run(mcu, [
        *alarm_in_five_hours(mcu), *hear_alarm(mcu, r.IMR), (ISER1, 1 << 9),
        (SRAM, MARK), *SYSTICK, (SCR, SLEEPDEEP), WFI,
        show_time(mcu), show(SRAM), show(ICSR, PENDSTSET),
        (SCR, 0), (ICER1, 1 << 9), WFI, show(ICSR, PENDSTSET),
    ]) == ([FIVE_HOURS[mcu is F1], MARK, 0, PENDSTSET], "")


@pytest.mark.parametrize("mcu, mask, scr", [
    (F1, r.EMR, 0), (L4, r.EMR, 0), (F4, r.IMR, SEVONPEND)], ids=str)
def test_wfe_takes_the_event_of_sev_and_then_stops(run, mcu, mask, scr):
    assert run(mcu, [
        *alarm_in_five_hours(mcu), *hear_alarm(mcu, mask),
        (SCR, SLEEPDEEP | scr), SEV, WFE, show(mcu.exti + r.PR), WFE,
        show_time(mcu),
    ]) == ([0, FIVE_HOURS[mcu is F1]], "")


def test_stop_ends_on_the_hsi(run):
    cr, cfgr = 0x40023800, 0x40023808
    assert run(F4, [
        *alarm_in_five_hours(F4), *hear_alarm(F4, r.EMR), (cr, 0x01010081),
        (cfgr, 1), show(cfgr), (SCR, SLEEPDEEP), WFE, show(cfgr),
        show(cr, 0x03030003)]) == ([0b0101, 0, 3], "")


def test_lptim_ends_stop_2(run):
    assert run(L4, [
        *lptim.count(lptim.LSE, 7 << 9, top=256 * 20, ier=lptim.ARRM),
        (ISER1 + 4, 1 << 1), (PWR_CR, DBP | 2), (SCR, SLEEPDEEP), WFI,
        show(r.TR),
    ]) == ([0x20], "")


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_standby_ends_at_the_alarm_without_the_sram(run, mcu):
    (when, flags, word), log = run(mcu, two_boots(
        mcu, [*alarm_in_five_hours(mcu), (SRAM, MARK), *SYSTICK, *standby(mcu)],
        [show_time(mcu), show_flags(mcu), show(SRAM)]), "-no-reboot")
    assert (when, flags, log) == (FIVE_HOURS[mcu is F1],
                                  0x8100 if mcu is L4 else WUF | SBF, "")
    assert word != MARK


@pytest.mark.parametrize("mcu, memory, setting, lpms, is_kept", [
    (F4, BKPSRAM, (PWR_CSR, BRE), 0, True),
    (F4, BKPSRAM, (PWR_CSR, 0), 0, False),
    (L4, SRAM2, (L4_CR3, 0x8100), 3, True),
    (L4, SRAM2, (L4_CR3, 0x8000), 3, False),
    (L4, SRAM2, (L4_CR3, 0x8100), 4, False)], ids=str)
def test_what_a_regulator_keeps(run, mcu, memory, setting, lpms, is_kept):
    [word], _ = run(mcu, two_boots(
        mcu, [*alarm_in_five_hours(mcu), (memory, MARK), setting,
              *standby(mcu, lpms)], [show(memory)]))
    assert (word == MARK) == is_kept


def test_shutdown_stops_the_iwdg_and_ends_like_a_brown_out(run):
    assert run(L4, two_boots(
        L4, [*alarm_in_five_hours(L4), (L4.csr, 1 << 23), *r.start_iwdg(0, 99),
             *standby(L4, 4)],
        [show(r.TR), show(L4_SR1, 0x100), show(L4.csr, 0xFB000000)],
    )) == ([0x050000, 0, 1 << 27], "")


@pytest.mark.parametrize("sleep, flags", [
    (standby(F4), SBF), ([(SCR, SLEEPDEEP), WFI], 0)])
def test_the_iwdg_ends_either(run, sleep, flags):
    words, log = run(F4, two_boots(
        F4, [*alarm_in_five_hours(F4), *r.start_iwdg(6, 1300), *sleep],
        [show(r.TR), show_flags(F4), show(F4.csr, r.IWDGRSTF)]))
    assert words == [0x10, flags, r.IWDGRSTF]
    [line] = log.splitlines()
    assert "bites 10408.0" in line and "-icount" not in line


def test_an_option_bit_holds_the_l4s_iwdg_still_in_stop(run):
    optr, optstrt, obl_launch, oblrstf = 0x40022020, 1 << 17, 1 << 27, 1 << 25
    program = [*f.L4.unlock(), *f.writes(f.L4.optkeyr, *f.OPTION_KEYS),
               (optr, 0xFFEDF8AA), (f.L4.cr, optstrt),
               Step(WAIT_WHILE, f.L4.sr, f.L4.busy), (f.L4.cr, obl_launch), WFI]
    words, log = run(L4, [
        Step(SKIP_IF, L4.csr, oblrstf, len(program)), *program,
        *two_boots(L4, [*alarm_in_five_hours(L4), *hear_alarm(L4, r.EMR),
                        *r.start_iwdg(6, 300), (SCR, SLEEPDEEP), WFE, (SCR, 0),
                        WFI], [show(r.TR)])])
    assert words == [0x050002]
    assert log.count("the watchdog bites") == 1


def test_standby_ends_at_once_if_wuf_was_left_set(run):
    words, log = run(F4, two_boots(
        F4, [*alarm_in_five_hours(F4), *hear_alarm(F4, r.EMR), (SCR, SLEEPDEEP),
             WFE, (r.ISR, 0), *standby(F4)], [show(r.TR)]))
    assert words == [0x050000]
    assert "wake-up flag was not cleared" in log


@pytest.mark.parametrize("steps, mode", [
    ([(SCR, SLEEPDEEP), WFI], "Stop"),
    ([*alarm_in_five_hours(F4), (ISER1, 1 << 9), (SCR, SLEEPDEEP), WFI],
     "Stop"),
    ([*alarm_in_five_hours(F4), *hear_alarm(F4, r.IMR), (SCR, SLEEPDEEP), WFI],
     "Stop"),
    ([*F4.enable(), *standby(F4)], "Standby")])
def test_a_sleep_without_end_is_told(start, steps, mode):
    board = start(F4, steps)
    wait_until_told(board, "no pin, RTC event or watchdog is set to wake it")
    assert f"has entered {mode} mode in reset" in board.stderr


def test_sleep_on_exit_stops_after_a_handler(start, tmp_path):
    board = start(F4, [(SCR, SLEEPDEEP | SLEEPONEXIT), (ICSR, NMIPENDSET),
                       show(SCR)])
    wait_until_told(board, "has entered Stop mode")
    assert (tmp_path / "shown").read_text() == "nmi\n"


@pytest.mark.parametrize("steps, reason", [
    ([*F4.enable(), (PWR_CR, DBP), *r.UNLOCK], "RCC_BDCR gives no clock"),
    (F4.start_rtc(), "whose write protection")])
def test_a_wait_for_the_rtc_without_end_is_told(start, steps, reason):
    board = start(F4, [*steps, (r.ISR, r.INIT), Step(WAIT_WHILE, r.ISR, 1)])
    wait_until_told(board, reason)


@pytest.mark.parametrize("mcu, steps, flags", [
    (F4, [(F4.exti + r.EMR, 1), (F4.exti + r.RTSR, 1), (SCR, SLEEPDEEP), WFE,
          show_flags(F4)], 0),
    (F1, two_boots(F1, [(PWR_CSR, EWUP), *standby(F1)], [show_flags(F1)]),
     WUF | SBF),
    (L4, two_boots(L4, [(L4_CR3, 1), *standby(L4)], [show_flags(L4)]), 0x101),
], ids=["Stop", "Standby", "L4"])
def test_a_pin_wakes_it_in_another_qemu(start, tmp_path, mcu, steps, flags):
    source = start(mcu, steps)
    wait_until_told(source, "only a change on a pin can wake it")
    source.cmd("migrate", uri=f"file:{tmp_path}/state")
    wait_for_migration(source)
    board = start(mcu, steps, "-incoming defer")
    board.cmd("migrate-incoming", uri=f"file:{tmp_path}/state")
    wait_for_migration(board)
    assert shown(tmp_path) == []
    board.qtest("set_irq_in /machine/soc/gpioa unnamed-gpio-in 0 1")
    assert board._subp.wait(TIMEOUT) == 0
    assert shown(tmp_path) == [flags]
