# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32s' ADCs, as RM0008, RM0033, RM0090 and RM0351 give them."""

import struct

import pytest
from boards.stm32_io import (
    F1,
    F2,
    F4,
    F429,
    FAMILIES,
    L4,
    SRAM,
    Dma,
    raised_irqs,
)
from boards.stm32f import CR2, TIM3, start_timer

ADC_IRQ = 18
PIN, HALF_SCALE = 3, 2048

every_family = pytest.mark.parametrize("mcu", FAMILIES, ids=str)


class F4Adc:
    BASE, CCR, DR, JDR1 = 0x40012000, 0x40012304, 0x4C, 0x3C
    EOC, END_OF_INJECTED, WATCHDOG = 2, 4, 1
    TEMPERATURE, VREFINT = 16, 17
    ON, START, START_INJECTED = 1, 1 << 30, 1 << 22
    ON_TIM3 = 1 << 28 | 8 << 24
    ALWAYS_DMA = 3 << 8

    def __init__(self, board, mcu):
        self.board, self.mcu = board, mcu

    def __getitem__(self, offset):
        return self.board.readl(self.BASE + offset)

    def __setitem__(self, offset, value):
        self.board.writel(self.BASE + offset, value)

    def power_sensors(self):
        self.board.writel(self.CCR, 1 << 23)

    def start(self, channels, *, continuous=False, dma=False, interrupt=False,
              on_tim3=False, left=False):
        self[0x34] = sum(channel << 5 * rank
                         for rank, channel in enumerate(channels))
        self[0x2C] = len(channels) - 1 << 20
        self[0x04] |= 1 << 8 | interrupt << 5
        cr2 = (self[0x08] | self.ON | continuous << 1 | dma * self.ALWAYS_DMA
               | left << 11)
        if on_tim3:
            self[0x08] = cr2 & ~self.START | self.ON_TIM3
        else:
            self[0x08] = cr2 | self.START

    def inject(self, channels):
        self[0x38] = len(channels) - 1 << 20 | sum(
            channel << 5 * field
            for field, channel in enumerate(channels, 4 - len(channels)))
        self[0x04] = 1 << 8
        self[0x08] |= self.ON | self.START_INJECTED

    def watch(self, low, high):
        self[0x24], self[0x28], self[0x04] = high, low, 1 << 23

    def convert(self, channel, **options):
        self.start([channel], **options)
        assert self[0] & self.EOC
        return self[self.DR]

    def dma(self):
        return Dma(self.mcu, 1 if self.mcu in (F1, L4) else 0)

    def start_dma(self, count, **options):
        self.dma().start(self.board, self.BASE + self.DR, count, size=2,
                         **options)

    def memory(self, count):
        return list(struct.unpack(f"<{count}H",
                                  self.board.read_memory(SRAM, 2 * count)))


class F1Adc(F4Adc):
    BASE = 0x40012400
    START, START_INJECTED = 1 << 22 | 0xF << 17, 1 << 21 | 0xF << 12
    ON_TIM3 = 1 << 20 | 4 << 17
    ALWAYS_DMA = 1 << 8

    def power_sensors(self):
        self[0x08] |= 1 << 23


class L4Adc(F4Adc):
    BASE, CCR, DR, JDR1 = 0x50040000, 0x50040308, 0x40, 0x80
    EOC, END_OF_INJECTED, WATCHDOG = 4, 1 << 6, 1 << 7
    TEMPERATURE, VREFINT = 17, 0
    ADVREGEN, ADEN, ADSTART, JADSTART = 1 << 28, 1, 4, 8

    def power_sensors(self):
        self.board.writel(self.CCR, 7 << 22)

    def command(self, bits):
        self[0x08] = self.ADVREGEN | self.ADEN
        self[0x08] = self.ADVREGEN | bits

    def start(self, channels, *, continuous=False, dma=False, interrupt=False,
              on_tim3=False, left=False):
        self[0x30] = len(channels) - 1 | sum(
            channel << 6 * rank for rank, channel in enumerate(channels, 1))
        self[0x04] = interrupt * self.EOC
        self[0x0C] |= (continuous << 13 | dma * 3 | left << 5
                       | on_tim3 * (1 << 10 | 4 << 6))
        self.command(self.ADSTART)

    def inject(self, channels):
        self[0x4C] = len(channels) - 1 | sum(
            channel << 8 + 6 * rank for rank, channel in enumerate(channels))
        self.command(self.JADSTART)

    def watch(self, low, high):
        self[0x20], self[0x0C] = high << 16 | low, 1 << 23


@pytest.fixture
def adc(start_board, mcu):
    adc = {F1: F1Adc, L4: L4Adc}.get(mcu, F4Adc)(mcu.start(start_board), mcu)
    adc.power_sensors()
    return adc


def volts(reading):
    return reading * 3.3 / 4095


def halfword(board, address):
    return int(board.request(f"readw {address:#x}"), 16)


@every_family
def test_one_conversion(adc):
    assert adc[0] == 0
    assert adc.convert(PIN) == HALF_SCALE
    adc.board.step(s=1)
    assert not adc[0] & adc.EOC
    assert volts(adc.convert(adc.VREFINT)) == pytest.approx(1.21, abs=0.02)
    assert adc.convert(PIN, left=True) == HALF_SCALE << 4
    assert adc.board.stderr == ""


@pytest.mark.parametrize(("mcu", "vrefint_cal", "ts_cals", "factory_volts"), [
    (F4, 0x1FFF7A2A, (0x1FFF7A2C, 0x1FFF7A2E), 3.3),
    (L4, 0x1FFF75AA, (0x1FFF75A8, 0x1FFF75CA), 3.0)], ids=str)
def test_readings_agree_with_the_calibration_words(adc, vrefint_cal, ts_cals,
                                                   factory_volts):
    supply = (factory_volts * halfword(adc.board, vrefint_cal)
              / adc.convert(adc.VREFINT))
    at_30, at_110 = (halfword(adc.board, address) for address in ts_cals)
    reading = adc.convert(adc.TEMPERATURE) * supply / factory_volts
    assert supply == pytest.approx(3.3, abs=0.01)
    assert 30 + 80 * (reading - at_30) / (at_110 - at_30) == pytest.approx(
        25, abs=0.5)


@pytest.mark.parametrize(("mcu", "ccr", "divider"), [
    (F2, 1 << 22, 2), (F429, 3 << 22, 4), (L4, 1 << 24, 3)], ids=str)
def test_the_battery(adc, ccr, divider):
    adc.board.writel(adc.CCR, 0)
    assert adc.convert(18) == 0
    assert "channel 18 reads 0" in adc.board.stderr
    adc.board.writel(adc.CCR, ccr)
    assert volts(adc.convert(18)) * divider == pytest.approx(3.3, abs=0.01)


@pytest.mark.parametrize("mcu", [F1], ids=str)
def test_the_f1s_calibration_and_its_start_by_adon(adc):
    on = adc[0x08] | adc.ON
    adc[0x34] = adc.TEMPERATURE
    for bit in (0, 1 << 3, 1 << 2):
        adc[0x08] = on | bit
        assert (adc[0x08], adc[0]) == (on, 0)
    adc[0x08] = on
    assert volts(adc[adc.DR]) == pytest.approx(1.43, abs=0.001)


@pytest.mark.parametrize("mcu", [L4], ids=str)
def test_the_l4s_commands(adc):
    assert (adc[0x08], adc[0x0C]) == (0x20000000, 0x80000000)
    adc[0x08] = adc.ADVREGEN | 1 << 31
    assert (adc[0x08], adc[0]) == (adc.ADVREGEN, 0)
    adc.start([PIN], continuous=True)
    assert (adc[0x08] & 0x3F, adc[0] & 0xD) == (adc.ADEN | adc.ADSTART, 0xD)
    adc[0x08] = adc.ADVREGEN | 1 << 4
    assert adc[0x08] & 0x3F == adc.ADEN
    adc[0x08] = adc.ADVREGEN | 2
    assert adc[0x08] & 0x3F == 0


@pytest.mark.parametrize("mcu", [L4], ids=str)
def test_resolution_and_oversampling(adc):
    adc[0x0C] = 2 << 3
    assert adc.convert(PIN) == 128
    adc[0x0C], adc[0x10] = 0, 1 | 5 << 2 | 2 << 5
    assert adc.convert(PIN) == HALF_SCALE * 64 >> 2


@every_family
def test_injected_sequence(adc):
    expected = [adc.convert(adc.VREFINT), HALF_SCALE, 0]
    adc.inject([adc.VREFINT, PIN])
    assert adc[0] & adc.END_OF_INJECTED
    assert [adc[adc.JDR1 + 4 * rank] for rank in range(3)] == expected


@pytest.mark.parametrize("mcu", [F4, L4], ids=str)
def test_a_polled_scan_keeps_its_order(adc):
    channels = [adc.VREFINT, PIN, adc.TEMPERATURE]
    expected = [adc.convert(channel) for channel in channels]
    if adc.mcu == F4:
        adc[0x08] |= 1 << 10
    adc.start(channels)
    for value in expected:
        adc.board.step(ms=1)
        assert adc[0] & adc.EOC
        assert adc[adc.DR] == value
    assert not adc[0] & adc.EOC


@every_family
def test_circular_dma_goes_on_in_another_qemu(adc, start_board, tmp_path):
    channels = [adc.VREFINT, PIN, adc.TEMPERATURE]
    expected = [adc.convert(channel) for channel in channels] * 2
    adc.start_dma(6, circular=True)
    adc.start(channels, continuous=True, dma=True)
    adc.board.step(us=100)
    assert (adc.memory(6), adc.board.stderr) == (expected, "")
    adc.board = adc.mcu.move(start_board, adc.board, tmp_path)
    adc.board.request(f"memset {SRAM} 12 0")
    adc.board.step(ms=3)
    assert adc.memory(6) == expected


@pytest.mark.parametrize("mcu", [L4], ids=str)
def test_one_shot_dma_stops_the_l4(adc):
    adc.start_dma(4)
    adc[0x0C] = 1
    adc.start([PIN], continuous=True)
    adc.board.step(ms=1)
    assert adc.memory(5) == [HALF_SCALE] * 4 + [0]
    assert not adc[0x08] & adc.ADSTART


@pytest.mark.parametrize("mcu", [F4], ids=str)
def test_dual_mode(adc):
    vrefint = adc.convert(adc.VREFINT)
    adc.board.writel(adc.CCR, 1 << 23 | 2 << 14 | 1 << 13 | 6)
    adc[0x108] = adc.ON
    adc.dma().start(adc.board, adc.CCR + 4, 1, size=4)
    adc.start([adc.VREFINT])
    adc.board.step(ms=1)
    assert adc.memory(2) == [vrefint, HALF_SCALE]


@every_family
def test_a_timer_triggers_at_its_rate(adc):
    adc.start_dma(1000)
    adc.start([PIN], dma=True, on_tim3=True)
    adc.board.step(ms=10)
    assert adc.dma().remaining(adc.board) == 1000
    adc.board.write_all([(TIM3 + CR2, 2 << 4),
                         *start_timer(TIM3, arr=adc.mcu.hz // 500 - 1)])
    adc.board.step(ms=101)
    assert adc.dma().remaining(adc.board) == 950
    adc.board.writel(TIM3, 0)
    adc.board.step(ms=100)
    assert adc.dma().remaining(adc.board) == 950


@every_family
def test_endless_interrupts_leave_the_cpu_time(adc):
    adc.start([PIN], continuous=True, interrupt=True)
    adc.board.step(ms=10)
    assert (raised_irqs(adc.board), adc[adc.DR]) == ([ADC_IRQ], HALF_SCALE)
    assert (adc[0] & adc.EOC, raised_irqs(adc.board)) == (0, [])
    adc.board.step(ms=1)
    assert raised_irqs(adc.board) == [ADC_IRQ]
    adc.board.reset()
    adc.board.step(ms=10)
    assert (adc[0], raised_irqs(adc.board)) == (0, [])


@every_family
def test_the_analogue_watchdog(adc):
    adc.watch(2000, 2100)
    adc.convert(PIN)
    assert not adc[0] & adc.WATCHDOG
    adc.convert(adc.VREFINT)
    assert adc[0] & adc.WATCHDOG
