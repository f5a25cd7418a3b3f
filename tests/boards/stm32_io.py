# SPDX-License-Identifier: GPL-2.0-or-later
"""An MCU of each family, with what its USARTs and ADCs need of RCC and DMA."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from boards.board import Board
from boards.stm32f import NVIC_ICPR, NVIC_ISPR
from boards.test_migration import wait_for_migration

SRAM = 0x20000000
CSELR = 0x400200A8


@dataclass(frozen=True)
class Mcu:
    code: str
    rcc_enables: tuple[int, ...]
    hz: int  # after a reset

    def __str__(self) -> str:
        return self.code

    def start(self, start_board: Callable[[str], Board],
              arguments: str = "") -> Board:
        """With all the peripherals' clocks enabled."""
        board = start_board(f"-M stm32,mcu={self.code} -d guest_errors "
                            + arguments)
        board.write_all([(enable, 0xFFFFFFFF) for enable in self.rcc_enables])
        return board

    def move(self, start_board: Callable[[str], Board], board: Board,
             folder: Path, arguments: str = "") -> Board:
        """Go on from a snapshot, in another QEMU."""
        uri = f"file:{folder / 'state'}"
        board.cmd("migrate", uri=uri)
        wait_for_migration(board)
        board = start_board(f"-M stm32,mcu={self.code} -incoming defer "
                            + arguments)
        board.cmd("migrate-incoming", uri=uri)
        wait_for_migration(board)
        return board


F4_ENABLES = (0x40023830, 0x40023834, 0x40023838, 0x40023840, 0x40023844)
F1 = Mcu("STM32F103ZE", (0x40021014, 0x40021018, 0x4002101C), 8_000_000)
F2 = Mcu("STM32F207ZG", F4_ENABLES, 16_000_000)
F4 = Mcu("STM32F407VG", F4_ENABLES, 16_000_000)
F429 = Mcu("STM32F429ZI", F4_ENABLES, 16_000_000)
L4 = Mcu("STM32L476RG", (0x40021048, 0x4002104C, 0x40021050, 0x40021058,
                         0x4002105C, 0x40021060), 4_000_000)
FAMILIES = (F1, F2, F4, L4)


def raised_irqs(board: Board) -> list[int]:
    """A line that is still high stays pending when it is cleared."""
    pending = 0
    for word in range(3):
        board.writel(NVIC_ICPR + 4 * word, 0xFFFFFFFF)
        pending |= board.readl(NVIC_ISPR + 4 * word) << 32 * word
    return [irq for irq in range(96) if pending >> irq & 1]


@dataclass(frozen=True)
class Dma:
    """A channel of the F1's or L4's DMA1, or a stream of the others' DMA2."""

    mcu: Mcu
    number: int
    selection: int = 0

    def start(self, board: Board, peripheral: int, count: int, *,
              size: int = 1, sends: bool = False,
              circular: bool = False, memory: int = SRAM) -> None:
        sizes = size // 2 * 5
        if self.mcu in (F1, L4):
            bits = sends << 4 | circular << 5 | 1 << 7 | sizes << 8
        else:
            bits = (sends << 6 | circular << 8 | 1 << 10 | sizes << 11
                    | self.selection << 25)
        if self.mcu == L4:
            board.writel(CSELR, board.readl(CSELR)
                         | self.selection << 4 * (self.number - 1))
        board.write_all([(self._cr, 0), (self._cr + 4, count),
                         (self._cr + 8, peripheral), (self._cr + 12, memory),
                         (self._cr, bits), (self._cr, bits | 1)])

    def remaining(self, board: Board) -> int:
        return board.readl(self._cr + 4)

    @property
    def _cr(self) -> int:
        if self.mcu in (F1, L4):
            return 0x40020008 + 0x14 * (self.number - 1)
        return 0x40026410 + 0x18 * self.number
