# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32s' SPI and DMA, as RM0041, RM0033, RM0090 and RM0351 give them."""

from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass

from boards.board import Board, Writes
from boards.stm32f import NVIC_ICPR, NVIC_ISPR

from support.parts import AT45DB641E

SPI_BASES, SPI_IRQS = (0x40013000, 0x40003800, 0x40003C00), (35, 36, 51)
CR1, CR2, SR, DR, CRCPR = range(0, 0x14, 4)
CPHA, CPOL, MSTR, SPE, LSBFIRST = 1, 2, 4, 1 << 6, 1 << 7
SSI, SSM, RXONLY, DFF = 1 << 8, 1 << 9, 1 << 10, 1 << 11
BIDIOE, BIDIMODE = 1 << 14, 1 << 15
RXDMAEN, TXDMAEN, SSOE, NSSP, _, ERRIE, RXNEIE, TXEIE = (
    1 << n for n in range(8))
DS_8, DS_16, FRXTH, LDMA_RX, LDMA_TX = 0x700, 0xF00, 1 << 12, 1 << 13, 1 << 14
RXNE, TXE, OVR, BSY = 1, 2, 1 << 6, 1 << 7
MASTER = MSTR | SSM | SSI

SRAM = 0x20000000
ID = AT45DB641E.jedec_id
WRITE_BUFFER, READ_BUFFER = b"\x84\0\0\0", b"\xd1\0\0\0"
PATTERN = bytes((7 * n + n // 256 + 1) % 256 for n in range(264))


@dataclass(frozen=True)
class Family:
    machine: str
    port_a: int
    clocks: Writes  # of the GPIO ports, the DMA and the SPI controllers
    pins: tuple[str, ...] = ("a5 a6 a7", "b13 b14 b15", "c10 c11 c12")
    cr2: int = 0  # for 8-bit frames

    def __str__(self) -> str:
        return self.machine


F2_CLOCKS = ((0x40023830, 0x7001FF), (0x40023840, 0xC000), (0x40023844, 0x1000))
F1 = Family("stm32vldiscovery", 0x40010800,
            ((0x40021014, 0x17), (0x40021018, 0x107D), (0x4002101C, 0xC000)))
F2 = Family("netduino2", 0x40020000, F2_CLOCKS)
F4 = Family("netduinoplus2", 0x40020000, F2_CLOCKS)
L4 = Family("b-l475e-iot01a", 0x48000000,
            ((0x40021048, 0x103), (0x4002104C, 0xFF), (0x40021058, 0xC000),
             (0x40021060, 0x1000)), cr2=DS_8 | FRXTH)
FAMILIES = (F1, F2, F4, L4)


class Rig:
    """A DataFlash on one SPI controller, with chip select on a pin."""

    def __init__(self, start_board: Callable[[str], Board], family: Family,
                 spi: int = 0, pin: str = "a4",
                 device: str = AT45DB641E.device, options: str = "",
                 bus: str = "") -> None:
        self.family, self.base, self.irq = family, SPI_BASES[spi], SPI_IRQS[spi]
        self.cs = pin
        self.port = self.locate(pin)[0]
        self.arguments = (
            f"-M {family.machine} -d guest_errors -device {device},id=flash,"
            f"{bus or f'bus=spi{spi + 1}'},cs-gpio=p{pin} {options}")
        self.board = start_board(self.arguments)
        self.board.write_all(family.clocks)
        for signal in family.pins[spi].split():
            self.configure_pin(6 if spi == 2 else 5, signal)

    def locate(self, pin: str) -> tuple[int, int]:
        """The address of its port, and its number."""
        return (self.family.port_a + (ord(pin[0]) - ord("a")) * 0x400,
                int(pin[1:]))

    def set_up(self, cr1: int = MASTER | SPE, cr2: int = 0) -> "Rig":
        self.deselect()
        self.configure_pin()
        self.control(cr1, cr2)
        return self

    def control(self, cr1: int = MASTER | SPE, cr2: int = 0) -> None:
        self.board.writel(self.base + CR2, self.family.cr2 | cr2)
        self.board.writel(self.base + CR1, cr1)

    def _deposit(self, pin: str, offset: int, width: int, value: int) -> None:
        port, number = self.locate(pin)
        address = port + offset + number * width // 32 * 4
        shift = number * width % 32
        others = self.board.readl(address) & ~((1 << width) - 1 << shift)
        self.board.writel(address, others | value << shift)

    def configure_pin(self, function: int | None = None, pin: str = "") -> None:
        """A push-pull output, or the pin of an alternate function."""
        pin = pin or self.cs
        if self.family.port_a == F1.port_a:
            self._deposit(pin, 0x00, 4, 0x3 if function is None else 0xB)
        else:
            self._deposit(pin, 0x20, 4, function or 0)
            self._deposit(pin, 0x00, 2, 1 if function is None else 2)

    def make_input(self, pin: str) -> None:
        if self.family.port_a == F1.port_a:
            self._deposit(pin, 0x00, 4, 0x4)
        else:
            self._deposit(pin, 0x00, 2, 0)

    def drive(self, pin: str, level: int) -> None:
        port, number = self.locate(pin)
        self.board.writel(port + (0x10 if self.family.port_a == F1.port_a
                                  else 0x18), 1 << number + 16 * (not level))

    def sense(self, pin: str) -> int:
        port, number = self.locate(pin)
        idr = 0x08 if self.family.port_a == F1.port_a else 0x10
        return self.board.readl(port + idr) >> number & 1

    def select(self) -> None:
        self.drive(self.cs, 0)

    def deselect(self) -> None:
        self.drive(self.cs, 1)

    def write(self, frame: int, width: str = "b") -> None:
        self.board.request(f"write{width} {self.base + DR:#x} {frame:#x}")

    def read(self, width: str = "b") -> int:
        return int(self.board.request(f"read{width} {self.base + DR:#x}"), 16)

    def status(self) -> int:
        return self.board.readl(self.base + SR)

    def wait(self, flag: int, level: bool = True) -> int:
        """Poll SR until the flag has that level, and return SR."""
        for _ in range(50):
            if bool((status := self.status()) & flag) == level:
                return status
        raise AssertionError(f"SR stays {status:#x}")

    def exchange(self, data: bytes) -> bytes:
        received = []
        for byte in data:
            self.write(byte)
            received.append(self.read())
        return bytes(received)

    def command(self, data: bytes, read: int = 0) -> bytes:
        self.select()
        received = self.exchange(data + bytes(read))
        self.deselect()
        return received[len(data):]

    def begin_reading(self, data: bytes = PATTERN) -> None:
        """Leave the chip selected, about to send data from its buffer."""
        self.command(WRITE_BUFFER + data)
        self.select()
        self.exchange(READ_BUFFER)

    def log(self) -> list[str]:
        return [line for line in self.board.stderr.splitlines()
                if "without -icount" not in line]

    def mistakes(self) -> dict[str, int]:
        counts = self.board.qom_get("stats")["mistakes-by-kind"]
        return {kind: count for kind, count in counts.items() if count}

    def irqs(self) -> list[int]:
        """A line that is still high stays pending when it is cleared."""
        pending = 0
        for word in range(3):
            self.board.writel(NVIC_ICPR + 4 * word, 0xFFFFFFFF)
            pending |= self.board.readl(NVIC_ISPR + 4 * word) << 32 * word
        return [irq for irq in range(96) if pending >> irq & 1]

    def poke(self, address: int, data: bytes) -> None:
        self.board.request(
            f"b64write {address:#x} {len(data)} {b64encode(data).decode()}")


class Stream:
    """A stream of the F2's and F4's DMA."""

    BASES = (0x40026000, 0x40026400)
    IRQS: tuple[tuple[int, ...], ...] = (
        (11, 12, 13, 14, 15, 16, 17, 47), (56, 57, 58, 59, 60, 68, 69, 70))
    TEIE, HTIE, TCIE = 1 << 2, 1 << 3, 1 << 4
    FROM_MEMORY, COPY, CIRC = 1 << 6, 2 << 6, 1 << 8
    PINC, MINC, PSIZE, MSIZE = 1 << 9, 1 << 10, 1 << 11, 1 << 13
    DBM, CT = 1 << 18, 1 << 19
    FLAGS = (("TE", 1 << 3), ("HT", 1 << 4), ("TC", 1 << 5))
    ALL_FLAGS = 0x3D

    def __init__(self, rig: Rig, dma: int, number: int,
                 selection: int = 0) -> None:
        self.rig, self.selection = rig, selection
        self.irq = self.IRQS[dma - 1][number]
        self.isr = self.BASES[dma - 1] + number // 4 * 4
        self.ifcr = self.isr + 8
        self.shift = (0, 6, 16, 22)[number % 4]
        self.cr = self.BASES[dma - 1] + 0x10 + 0x18 * number

    def _select(self) -> int:
        return self.selection << 25

    def start(self, bits: int, memory: int, count: int,
              peripheral: int | None = None) -> None:
        bits |= self._select()
        self.rig.board.write_all([
            (self.cr, 0), (self.ifcr, self.ALL_FLAGS << self.shift),
            (self.cr + 4, count),
            (self.cr + 8, self.rig.base + DR if peripheral is None
             else peripheral),
            (self.cr + 12, memory), (self.cr, bits), (self.cr, bits | 1)])

    def receive(self, memory: int, count: int, bits: int = 0) -> None:
        self.start(bits | self.MINC, memory, count)

    def send(self, memory: int, count: int, bits: int = 0) -> None:
        self.start(bits | self.MINC | self.FROM_MEMORY, memory, count)

    def copy(self, source: int, destination: int, count: int,
             bits: int) -> None:
        self.start(bits | self.COPY, destination, count, source)

    def flags(self) -> set[str]:
        value = self.rig.board.readl(self.isr) >> self.shift
        return {name for name, bit in self.FLAGS if value & bit}

    def clear(self, name: str) -> None:
        self.rig.board.writel(self.ifcr, dict(self.FLAGS)[name] << self.shift)

    def remaining(self) -> int:
        return self.rig.board.readl(self.cr + 4)

    def enabled(self) -> bool:
        return bool(self.rig.board.readl(self.cr) & 1)


class Channel(Stream):
    """A channel of the F1's and L4's DMA."""

    BASES = (0x40020000, 0x40020400)
    IRQS = ((11, 12, 13, 14, 15, 16, 17), (56, 57, 58, 59, 60, 68, 69))
    TCIE, HTIE, TEIE = 1 << 1, 1 << 2, 1 << 3
    FROM_MEMORY, COPY, CIRC = 1 << 4, 1 << 14, 1 << 5
    PINC, MINC, PSIZE, MSIZE = 1 << 6, 1 << 7, 1 << 8, 1 << 10
    FLAGS = (("TC", 1 << 1), ("HT", 1 << 2), ("TE", 1 << 3))
    ALL_FLAGS = 1  # CGIF

    def __init__(self, rig: Rig, dma: int, number: int,
                 selection: int = 0) -> None:
        self.rig, self.selection = rig, selection
        self.irq = self.IRQS[dma - 1][number - 1]
        self.isr = self.BASES[dma - 1]
        self.ifcr = self.isr + 4
        self.shift = 4 * (number - 1)
        self.cr = self.isr + 8 + 0x14 * (number - 1)

    def _select(self) -> int:
        if self.rig.family == L4:
            cselr = self.isr + 0xA8
            others = self.rig.board.readl(cselr) & ~(0xF << self.shift)
            self.rig.board.writel(cselr, others | self.selection << self.shift)
        return 0


def stream(rig: Rig, *where: int) -> Stream:
    return (Stream if rig.family in (F2, F4) else Channel)(rig, *where)


def spi1_streams(rig: Rig) -> list[Stream]:
    """Those that receive and send for SPI1, as CubeMX chooses them."""
    routes = {F1: [(1, 2, 0), (1, 3, 0)], L4: [(1, 2, 1), (1, 3, 1)]}
    return [stream(rig, *route)
            for route in routes.get(rig.family, [(2, 0, 3), (2, 3, 3)])]
