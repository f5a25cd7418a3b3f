# SPDX-License-Identifier: GPL-2.0-or-later
"""The four controllers that have a memory window, driven by qtest."""

from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

from boards.board import Board, Writes

# architecture.md: a mapping follows 2,048 reads. One is of 8 bytes at most.
READS_TO_MAP = 2048
ENOUGH_TO_MAP = READS_TO_MAP * 8


class Window(Board):
    """A board whose window reads the flash with 03h, until told otherwise."""

    machine: ClassVar[str]
    bus: ClassVar[str]
    base: ClassVar[int]
    setup: ClassVar[Writes] = ()
    # Other registers that bear on a read: address, odd value, usual value
    oddities: ClassVar[Sequence[tuple[int, int, int]]] = ()

    def __init__(self, arguments: str, folder: Path) -> None:
        super().__init__(
            "aarch64", f"-M {self.machine} -nodefaults {arguments}", folder)

    def set_up(self) -> None:
        self.write_all(self.setup)
        self.read_with(0x03)

    def read_with(self, opcode: int, dummies: int = 0,
                  address_bytes: int = 3) -> None:
        raise NotImplementedError

    def send_command(self, sent: bytes) -> None:
        raise NotImplementedError

    def command(self, *commands: str) -> None:
        """Each in hexadecimal, and of 9 bytes at most."""
        for command in commands:
            self.send_command(bytes.fromhex(command))

    def read(self, offset: int, length: int) -> bytes:
        return self.read_memory(self.base + offset, length)

    def read_enough_to_map(self, offset: int = 0) -> bytes:
        return self.read(offset, ENOUGH_TO_MAP)

    def transactions(self) -> int:
        """It rises with every read that reaches the chip, served or not."""
        stats = self.qom_get("stats")
        return int(stats["commands"] + stats["mistakes"])

    def is_mapped(self, offset: int = 0) -> bool:
        before = self.transactions()
        self.read(offset, 4)
        return self.transactions() == before


class Aspeed(Window):
    machine, bus, base = "ast2500-evb", "ssi.0", 0x20000000
    setup = [(0x1E620000, 0x1002A)]
    oddities = [(0x1E62000C, 0x10, 0),  # no low address byte
                (0x1E620014, 3, 4)]  # the neighbour in user mode

    def read_with(self, opcode: int, dummies: int = 0,
                  address_bytes: int = 3) -> None:
        self._control = opcode << 16 | dummies // 4 << 14 | dummies % 4 << 6 | 5
        self.write_all([(0x1E620004, address_bytes - 3),
                        (0x1E620010, self._control)])

    def send_command(self, sent: bytes) -> None:
        self.writel(0x1E620010, 3)
        self.send(sent)
        self.writel(0x1E620010, self._control)


class Npcm(Window):
    machine, bus, base = "npcm750-evb", "/machine/soc/fiu0", 0x80000000
    oddities = [(0xFB00000C, 0, 0x10000),  # held selected
                (0xFB00000C, 0x100, 0x10000)]  # the neighbour held selected

    def read_with(self, opcode: int, dummies: int = 0,
                  address_bytes: int = 3) -> None:
        self.writel(0xFB000000,
                    (address_bytes - 3) << 16 | dummies << 12 | opcode)

    def send_command(self, sent: bytes) -> None:
        data = int.from_bytes(sent[1:], "little")
        self.write_all([(0xFB000010, sent[0]), (0xFB000020, data % 2**32),
                        (0xFB000024, data >> 32),
                        (0xFB000008, (len(sent) - 1) << 16 | 0x400),
                        (0xFB00000C, 0x10001)])


class Zynq(Window):
    machine, bus, base = "xilinx-zynq-a9", "/machine/qspi/spi0", 0xFC000000
    setup = [(0xE000D000, 0x3801)]
    oddities = [(0xE000D000, 0x7801, 0x3801),  # held selected
                (0xE000D000, 0x3401, 0x3801),  # the board's flash instead
                (0xE000D0C0, 0x4000, 0),  # discard the first bytes
                (0xE000D0A0, 0xE0000003, 0x80000003)]  # two in parallel

    def read_with(self, opcode: int, dummies: int = 0,
                  address_bytes: int = 3) -> None:
        self.writel(0xE000D0A0,
                    1 << 31 | (address_bytes - 3) << 27 | dummies << 8 | opcode)

    def send_command(self, sent: bytes) -> None:
        self.write_all([(0xE000D000, 0x7801),
                        *((0xE000D080, byte) for byte in sent),
                        (0xE000D000, 0x3801)])


class Versal(Window):
    machine, bus = "xlnx-versal-virt,ospi-flash=m25p05", "spi0"
    base = 0xC0000000
    setup = [(0xF1060504, 3), (0xF1010000, 0x3881), (0xF1010024, 0x3000)]
    oddities = [(0xF1060504, 1, 3),  # the window is for indirect access
                (0xF1010000, 0x3801, 0x3881),  # direct access off
                (0xF1010000, 0x3481, 0x3881),  # the board's flash instead
                (0xF1010000, 0x13881, 0x3881),  # addresses remapped
                (0xF1010024, 0x3004, 0x3000)]  # and not by whole pages

    def read_with(self, opcode: int, dummies: int = 0,
                  address_bytes: int = 3) -> None:
        self.write_all([(0xF1010004, dummies * 8 << 24 | opcode),
                        (0xF1010014, 0x1000 | address_bytes - 1)])

    def send_command(self, sent: bytes) -> None:
        data = int.from_bytes(sent[1:], "little")
        write = 0x8000 | (len(sent) - 2) << 12 if sent[1:] else 0
        self.write_all([(0xF10100A8, data % 2**32), (0xF10100AC, data >> 32),
                        (0xF1010090, sent[0] << 24 | write | 1)])


WINDOWS = (Aspeed, Npcm, Zynq, Versal)
