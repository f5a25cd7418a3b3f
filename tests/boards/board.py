# SPDX-License-Identifier: GPL-2.0-or-later
"""Any machine under qtest, and byte-wide SPI controllers as register tables."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from support import BIN
from support.chip import TIMEOUT, Chip

Writes = Sequence[tuple[int, int]]


class Board(Chip):
    """A Chip's qtest and QMP, on the machine that the arguments give."""

    def __init__(self, target: str, arguments: str, folder: Path) -> None:
        super(Chip, self).__init__(
            str(BIN / f"qemu-system-{target}"),
            ["-S", "-qtest-log", "none", *shlex.split(arguments)],
            base_temp_dir=str(folder), qmp_timer=TIMEOUT)
        self._stays_paused = False

    def write_all(self, writes: Writes) -> None:
        for address, value in writes:
            self.writel(address, value)

    def properties(self, path: str) -> list[dict[str, str]]:
        return cast(list[dict[str, str]], self.cmd("qom-list", path=path))


@dataclass(frozen=True)
class Spi:
    """A controller that exchanges a frame for each write of a register."""

    machine: str
    wiring: str
    setup: Writes
    select: Writes
    deselect: Writes
    transmit: int
    receive: int
    access: str = "l"  # qtest's letter for the width of those two

    def arguments(self, device: str) -> str:
        return f"-M {self.machine} -device {device},id=flash,{self.wiring}"

    def exchange(self, board: Board, frame: int) -> int:
        board.request(f"write{self.access} {self.transmit:#x} {frame:#x}")
        return int(board.request(f"read{self.access} {self.receive:#x}"), 16)

    def command(self, board: Board, sent: str, read: int = 0) -> bytes:
        board.write_all(self.select)
        for byte in bytes.fromhex(sent):
            self.exchange(board, byte)
        received = bytes(self.exchange(board, 0) for _ in range(read))
        board.write_all(self.deselect)
        return received


def stm32(machine: str, setup: Writes, set_reset: int) -> Spi:
    return Spi(machine, "bus=/machine/soc/spi[0],"
               "cs-gpio=/machine/soc/gpioa,cs-gpio-line=4",
               setup=[(set_reset, 1 << 4), *setup, (0x40013000, 0x44)],
               select=[(set_reset, 1 << 20)], deselect=[(set_reset, 1 << 4)],
               transmit=0x4001300C, receive=0x4001300C)


STM32F1 = stm32("stm32vldiscovery", [(0x40010800, 0x44434444)], 0x40010810)
STM32F2 = stm32("netduino2", [(0x40020000, 1 << 8)], 0x40020018)
STM32F4 = stm32("netduinoplus2", [(0x40020000, 1 << 8)], 0x40020018)

STRONGARM = Spi(
    "collie", "cs-gpio=/machine/gpio,cs-gpio-line=0",
    setup=[(0x90040008, 1), (0x90040004, 1), (0x80070060, 0x87)],
    select=[(0x9004000C, 1)], deselect=[(0x90040008, 1)],
    transmit=0x8007006C, receive=0x8007006C)

PL022 = Spi(
    "lm3s811evb", "cs-gpio=/machine/soc/gpioa,cs-gpio-line=0",
    setup=[(0x40004400, 1), (0x40004004, 1), (0x40008000, 7), (0x40008004, 2)],
    select=[(0x40004004, 0)], deselect=[(0x40004004, 1)],
    transmit=0x40008008, receive=0x40008008)

BCM2835 = Spi(
    "raspi0", "cs-gpio=/machine/soc/peripherals/gpio,cs-gpio-line=8",
    setup=[(0x2020001C, 1 << 8), (0x20200000, 1 << 24), (0x20204000, 0x83)],
    select=[(0x20200028, 1 << 8)], deselect=[(0x2020001C, 1 << 8)],
    transmit=0x20204004, receive=0x20204004)

BCM2838 = Spi(
    "raspi4b", "cs=1", setup=[],
    select=[(0xFE204000, 0x81)], deselect=[(0xFE204000, 0x01)],
    transmit=0xFE204004, receive=0xFE204004)

NPCM_PSPI = Spi(
    "npcm750-evb", "bus=/machine/soc/pspi[0],"
    "cs-gpio=/machine/soc/gpio[0],cs-gpio-line=0",
    setup=[(0xF0010068, 1), (0xF0010070, 1)],
    select=[(0xF001006C, 1)], deselect=[(0xF0010068, 1)],
    transmit=0xF0200000, receive=0xF0200000, access="w")

# The board's own flash is selected by pin 19 of GPIO3.
SABRELITE = Spi(
    "sabrelite", "bus=/machine/soc/spi1,cs=0",
    setup=[(0x020A4000, 1 << 19), (0x020A4004, 1 << 19),
           (0x02008008, 0x7000F9)],
    select=[(0x020A4000, 0)], deselect=[(0x020A4000, 1 << 19)],
    transmit=0x02008004, receive=0x02008000)


def mps(machine: str = "mps2-an385", name: str = "spi[1]",
        base: int = 0x40020000, bit: int = 1, misc: int = 0x4002804C) -> Spi:
    """A PL022 whose chip select is a bit of FPGAIO's MISC register."""
    return Spi(machine, f"bus=/machine/{name},cs=0",
               setup=[(base, 7), (base + 4, 2)],
               select=[(misc, 0x3FF & ~(1 << bit))], deselect=[(misc, 0x3FF)],
               transmit=base + 8, receive=base + 8)


def imx_own_line(line: int) -> Spi:
    return Spi("sabrelite", f"bus=/machine/soc/spi5,cs={line}", setup=[],
               select=[(0x02018008, 0x7000F9 | line << 18)],
               deselect=[(0x02018008, 0)],
               transmit=0x02018004, receive=0x02018000)


def cadence(machine: str, bus: str, base: int, line: int) -> Spi:
    """The SPI of the Zynq and ZynqMP."""
    return Spi(machine, f"bus={bus},cs={line}", setup=[],
               select=[(base, 0x7C01 & ~(0x400 << line))],
               deselect=[(base, 0x7C01)],
               transmit=base + 0x1C, receive=base + 0x20)
