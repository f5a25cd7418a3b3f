# SPDX-License-Identifier: GPL-2.0-or-later
"""-M stm32,mcu=CODE: each MCU as its datasheet's first page describes it."""

import subprocess
from dataclasses import dataclass

import pytest
from boards import stm32f as r
from boards.stm32f import MHZ

from support.command_line import QEMU

KIB = 1024
SPI_BASES = (0x40013000, 0x40003800, 0x40003C00, 0x40013400, 0x40015000,
             0x40015400)
SPI_CRCPR = 0x10
DBGMCU_IDCODE = 0xE0042000
CPUID = 0xE000ED00
FLASH_SIZE_AT = {"F1": 0x1FFFF7E0, "F2": 0x1FFF7A22, "F4": 0x1FFF7A22,
                 "L4": 0x1FFF75E0}


@dataclass
class Mcu:
    code: str
    flash: int
    sram: int
    second_sram: int
    mhz: int
    spis: int
    device_id: int

    def __str__(self):
        return self.code

    @property
    def family(self):
        return self.code[5:7]


MCUS = [
    Mcu("STM32F100C6", 32, 4, 0, 24, 1, 0x420),
    Mcu("STM32F100RB", 128, 8, 0, 24, 2, 0x420),
    Mcu("STM32F100ZE", 512, 32, 0, 24, 3, 0x428),
    Mcu("STM32F103C6", 32, 10, 0, 72, 1, 0x412),
    Mcu("STM32F103C8", 64, 20, 0, 72, 2, 0x410),
    Mcu("STM32F103RC", 256, 48, 0, 72, 3, 0x414),
    Mcu("STM32F103ZG", 1024, 96, 0, 72, 3, 0x430),
    Mcu("STM32F205RB", 128, 64, 0, 120, 3, 0x411),
    Mcu("STM32F207ZG", 1024, 128, 0, 120, 3, 0x411),
    Mcu("STM32F401CC", 256, 64, 0, 84, 4, 0x423),
    Mcu("STM32F401RE", 512, 96, 0, 84, 4, 0x433),
    Mcu("STM32F405RG", 1024, 128, 64, 168, 3, 0x413),
    Mcu("STM32F407VE", 512, 128, 64, 168, 3, 0x413),
    Mcu("STM32F411CE", 512, 128, 0, 100, 5, 0x431),
    Mcu("STM32F429ZI", 2048, 192, 64, 180, 6, 0x419),
    Mcu("STM32F446RE", 512, 128, 0, 180, 4, 0x421),
    Mcu("STM32L475VG", 1024, 96, 32, 80, 3, 0x415),
    Mcu("STM32L476RE", 512, 96, 32, 80, 3, 0x415),
]


def refusal(*arguments):
    run = subprocess.run([QEMU, "-display", "none", "-S", *arguments],
                         capture_output=True, text=True, timeout=60)
    assert run.returncode == 1
    return run.stderr


def ram_size(board, base):
    """In KiB, by looking for the first place that forgets a word."""
    size = 0
    while True:
        board.writel(base + size * KIB + KIB - 4, 0x600DF00D)
        if board.readl(base + size * KIB + KIB - 4) != 0x600DF00D:
            return size
        size += 1


def run_pll(board, mcu, mhz):
    """From the crystal of 8 MHz, with both APBs divided by 4."""
    if mcu.family == "F1":
        cfgr = r.F1.dividers(ppre1=5, ppre2=5) | 1 << 16 | (mhz // 8 - 2) << 18
        cr, cfgr_at, on, switch = r.F1.cr, r.F1.cfgr, 1, 2
        pll = (r.F1.cfgr, cfgr)
    elif mcu.family == "L4":
        cfgr = 0b101101 << 8
        cr, cfgr_at, on, switch = 0x40021000, 0x40021008, 0x61, 3
        pll = (0x4002100C, 1 << 24 | mhz // 2 << 8 | 1 << 4 | 3)
    else:
        cfgr = r.F4.dividers(ppre1=5, ppre2=5)
        cr, cfgr_at, on, switch = r.F4.cr, r.F4.cfgr, 1, 2
        pll = (r.PLLCFGR, r.pllcfgr(8, 2 * mhz, 2))
    board.write_all([(cr, on | r.HSEON), pll, (cr, on | r.HSEON | r.PLLON),
                     (cfgr_at, cfgr | switch)])


@pytest.mark.parametrize("mcu", MCUS, ids=str)
def test_memories_identity_and_controllers(start_board, mcu):
    board = start_board(f"-M stm32,mcu={mcu.code}")
    last_word = 0x08000000 + mcu.flash * KIB - 4

    assert ram_size(board, 0x20000000) == mcu.sram
    assert ram_size(board, 0x10000000) == mcu.second_sram
    assert [board.readl(last_word), board.readl(last_word + 4)
            ] == [0xFFFFFFFF, 0]
    assert int(board.request(f"readw {FLASH_SIZE_AT[mcu.family]}"),
               16) == mcu.flash
    assert board.readl(DBGMCU_IDCODE) & 0xFFF == mcu.device_id
    assert board.readl(CPUID) >> 4 & 0xFFF == (
        0xC23 if mcu.family in ("F1", "F2") else 0xC24)
    assert [board.readl(base + SPI_CRCPR) == 7 for base in SPI_BASES] == [
        n < mcu.spis for n in range(6)]


@pytest.mark.parametrize("mcu", MCUS, ids=str)
def test_top_speed(start_board, mcu):
    board = start_board(f"-M stm32,mcu={mcu.code}")
    assert r.cpu_hz(board) == {"F1": 8, "L4": 4}.get(mcu.family, 16) * MHZ
    run_pll(board, mcu, mcu.mhz)
    assert r.cpu_hz(board) == mcu.mhz * MHZ
    assert board.stderr == ""

    board.reset()
    run_pll(board, mcu, mcu.mhz + 8)
    assert f"output to {mcu.mhz + 8} MHz, outside its range" in board.stderr


def test_a_bus_that_is_too_fast_is_logged_once_it_is_used(start_board):
    board = start_board("-M stm32,mcu=STM32F407VG -d guest_errors")
    run_pll(board, MCUS[12], 168)
    board.writel(r.F4.cfgr, r.F4.dividers(ppre1=4, ppre2=4) | r.SW_PLL)
    board.writel(0x40023844, 1 << 12)
    assert board.stderr == ""
    board.writel(0x40023840, 1 << 14)
    assert ("spi2: Its bus runs at 84 MHz, and the datasheet allows 42 MHz"
            in board.stderr)


@pytest.mark.parametrize("timpre, mhz", [(0, 50), (1, 100)])
def test_timpre(start_board, timpre, mhz):
    board = start_board("-M stm32,mcu=STM32F411CE")
    run_pll(board, Mcu("STM32F411CE", *[0] * 6), 100)
    board.write_all([(0x4002388C, timpre << 24), *r.start_timer(r.TIM2)])
    assert r.change_in(board, r.TIM2 + r.CNT, us=10) == 10 * mhz


def test_the_f446_runs_from_the_plls_output_r(start_board):
    board = start_board("-M stm32,mcu=STM32F446RE")
    board.write_all([(r.PLLCFGR, 3 << 28 | r.pllcfgr(8, 192, 2, False)),
                     (r.F4.cr, r.HSION | r.PLLON), (r.F4.cfgr, 3)])
    assert (board.readl(r.F4.cfgr), r.cpu_hz(board)) == (0xF, 128 * MHZ)


@pytest.mark.parametrize("code", ["STM32F407VGT6", "stm32f407vg",
                                  "Stm32F407VGTx", "STM32F407VGT6TR"])
def test_ways_to_write_a_code(start_board, code):
    board = start_board(f"-M stm32,mcu={code}")
    assert board.cmd("qom-get", path="/machine", property="mcu"
                     ) == "STM32F407VG"


@pytest.mark.parametrize("code, nearest", [
    ("STM32F417VGT6", "STM32F407VG"), ("STM32F415RG", "STM32F405RG"),
    ("STM32F427ZI", "STM32F429ZI"), ("stm32f103c9", "STM32F103C8"),
    ("STM32L486RG", "STM32L476RG"), ("f411ce", "STM32F411CE"),
    ("STM32F407", "STM32F407IG"), ("STM32F217VE", "STM32F207VE"),
])
def test_an_unknown_code_gets_the_nearest(code, nearest):
    assert f"The nearest is {nearest}." in refusal("-M", f"stm32,mcu={code}")


@pytest.mark.parametrize("arguments, advice", [
    ("-M stm32", "Give -M stm32,mcu="),
    ("-M stm32,mcu=", "mcu=help lists them"),
    ("-M stm32,mcu=é" + "x" * 300, "mcu=help lists them"),
    ("-M stm32,mcu=STM32F103C8 -cpu cortex-m4", "leave out -cpu"),
    ("-M stm32,mcu=STM32F411CE,console=usart3", "usart1 usart2 usart6\n"),
    ("-M stm32,mcu=STM32F411CE,console=spi1", "not a serial port"),
    ("-M netduino2,mcu=STM32F411CE", "not writable"),
])
def test_refusals(arguments, advice):
    assert advice in refusal(*arguments.split())


def test_help_lists_every_line():
    listing = subprocess.run([QEMU, "-M", "stm32,mcu=help"], text=True,
                             capture_output=True, check=True).stdout
    rows = {line.split()[0]: line.split()[1:] for line in listing.splitlines()}
    assert {code[5:9] for code in rows if code != "MCU"} == {
        mcu.code[5:9] for mcu in MCUS}
    assert " ".join(rows["STM32F429ZI"]) == "2048 KiB 192 + 64 KiB 180 MHz"


@pytest.mark.parametrize("machine, ports", [
    ("stm32,mcu=STM32F411CE", [0x40011000, 0x40004400, 0x40011400]),
    ("stm32,mcu=STM32F411CE,console=USART6",
     [0x40011400, 0x40011000, 0x40004400]),
    ("netduinoplus2", [0x40011000, 0x40004400, 0x40004800, 0x40004C00,
                       0x40005000, 0x40011400, 0x40007800]),
    ("stm32vldiscovery,console=usart2", [0x40004400, 0x40013800, 0x40004800]),
])
def test_order_of_the_serial_ports(start_board, tmp_path, machine, ports):
    files = [tmp_path / f"serial-{n}" for n in range(len(ports))]
    board = start_board(f"-M {machine} "
                        + " ".join(f"-serial file:{file}" for file in files))
    for number, base in enumerate(ports):
        board.write_all([(base + 0x0C, 0x2008), (base + 4, ord("0") + number)])
    assert [file.read_text() for file in files] == [
        str(n) for n in range(len(ports))]


@pytest.mark.parametrize("strict, arr", [("off", 5), ("on", 0)])
def test_a_block_without_its_clock(start_board, strict, arr):
    board = start_board(f"-M stm32,mcu=STM32F103C8,strict={strict} "
                        "-d guest_errors")
    board.write_all([(r.TIM3 + r.ARR, 4), (r.TIM3 + r.ARR, 5)])
    assert board.readl(r.TIM3 + r.ARR) == arr
    assert board.stderr.count("First set bit 1 of RCC_APB1ENR") == 1
    board.writel(0x4002101C, 2)
    assert board.readl(r.TIM3 + r.ARR) == (arr or 0xFFFF)


def test_a_strict_timer_stops_with_its_clock(start_board):
    board = start_board("-M stm32,mcu=STM32F103C8,strict=on")
    board.write_all([(0x4002101C, 2), *r.start_timer(r.TIM3)])
    board.step(us=10)
    board.writel(0x4002101C, 0)
    board.step(us=10)
    board.writel(0x4002101C, 2)
    assert board.readl(r.TIM3 + r.CNT) == 80


def test_registers_are_traced_by_name(start_board):
    board = start_board("-M stm32,mcu=STM32F103C8 -trace stm32_write "
                        "-trace stm32_read")
    board.writel(r.TIM3 + r.PSC, 71)
    board.readl(r.TIM3 + r.PSC)
    assert "tim3 PSC gets 0x00000047" in board.stderr
    assert "tim3 PSC is 0x00000047" in board.stderr
