# SPDX-License-Identifier: GPL-2.0-or-later
"""Dummy bytes that a controller counts for itself, from its registers.

Each path reads with 0, 1 and 2 of them. A byte too many or too few shifts
the data.
"""

import pytest

from support.parts import AT25CY042, AT25DF321A

IMAGE = bytes(range(1, 256)) * 8
AT = 0x104
READS = [(0x03, 0), (0x0B, 1), (0x1B, 2)]  # opcode, dummy bytes

FIU = 0xFB000000
QSPI = 0xE000D000
GQSPI_COMMAND = 0xFF0F0140
OSPI = 0xF1010000
OSPI_MUX = 0xF1060504
OSPI_WINDOW = 0xC0000000


def aspeed_window(board, opcode, dummies):
    board.writel(0x1E620004, 0)
    board.writel(0x1E620010, opcode << 16 | dummies << 6 | 1)
    return board.readl(0x20000000 + AT)


def aspeed_user_mode(board, opcode, dummies):
    sent = bytes([opcode]) + AT.to_bytes(3, "big") + b"\xa5" * dummies
    return int.from_bytes(board.transfer(sent, read=4), "little")


def fiu_window(board, opcode, dummies):
    board.writel(FIU, dummies << 12 | opcode)
    return board.readl(0x80000000 + AT)


def fiu_user_mode(board, opcode, dummies):
    board.write_all([(FIU + 0x10, opcode), (FIU + 0x14, AT),
                     (FIU + 0x08, 4 << 24 | dummies << 21 | 3 << 11 | 0x400),
                     (FIU + 0x0C, 0x10001)])
    return board.readl(FIU + 0x30)


def qspi_window(board, opcode, dummies):
    board.writel(QSPI + 0xA0, 1 << 31 | dummies << 8 | opcode)
    return board.readl(0xFC000000 + AT)


def gqspi(board, opcode, dummies, data_mode=1):
    """As Linux does it: the dummy clocks have the data's number of lanes."""
    header = bytes([opcode]) + AT.to_bytes(3, "big")
    data = 0x5100 | data_mode << 10
    board.writel(0xFF0F0144, 1)
    for command in [0x5400, *(0x15400 | byte for byte in header),
                    data | dummies * 8, data | 0x20000 | 4, 0x4400]:
        board.writel(GQSPI_COMMAND, command)
    return board.readl(0xFF0F0120)


def ospi_stig(board, opcode, dummies):
    board.write_all([(OSPI, 0x3801), (OSPI + 0x94, AT),
                     (OSPI + 0x90, opcode << 24 | 0xBA0001 | dummies << 10)])
    return board.readl(OSPI + 0xA0)


def ospi_read_instruction(opcode, dummies):
    return [(OSPI + 0x04, dummies * 8 << 24 | opcode), (OSPI + 0x14, 0x1002)]


def ospi_indirect(board, opcode, dummies):
    board.write_all([(OSPI, 0x3801), *ospi_read_instruction(opcode, dummies),
                     (OSPI + 0x68, AT), (OSPI + 0x6C, 4), (OSPI + 0x60, 1)])
    return board.readl(OSPI_WINDOW)


def ospi_window(board, opcode, dummies):
    board.write_all([(OSPI_MUX, 3), (OSPI, 0x3881),
                     *ospi_read_instruction(opcode, dummies)])
    return board.readl(OSPI_WINDOW + AT)


ASPEED = ("ast2500-evb", "ssi.0")
NPCM = ("npcm750-evb", "/machine/soc/fiu0")
ZYNQ = ("xilinx-zynq-a9", "/machine/qspi/spi0")
ZYNQMP = ("xlnx-zcu102", "/machine/soc/qspi/spi0")
VERSAL = ("xlnx-versal-virt,ospi-flash=m25p05", "spi0")

PATHS = {
    aspeed_window: ASPEED, aspeed_user_mode: ASPEED,
    fiu_window: NPCM, fiu_user_mode: NPCM,
    qspi_window: ZYNQ, gqspi: ZYNQMP,
    ospi_stig: VERSAL, ospi_indirect: VERSAL, ospi_window: VERSAL,
}
EXPECTED = int.from_bytes(IMAGE[AT:AT + 4], "little")


@pytest.fixture
def start_with_image(start_board, tmp_path):
    def start(place, device, size):
        image = tmp_path / "flash.img"
        image.write_bytes(IMAGE.ljust(size, b"\xff"))
        return start_board(
            f"-M {place[0]} -drive if=none,id=image,format=raw,file={image} "
            f"-device {device},bus={place[1]},drive=image")

    return start


@pytest.mark.parametrize("part", [AT25CY042, AT25DF321A])
@pytest.mark.parametrize("read", PATHS)
def test_counted_dummies(read, part, start_with_image):
    board = start_with_image(PATHS[read], part.device, part.size())
    assert [read(board, *row) for row in READS] == 3 * [EXPECTED]
    assert read(board, 0x0B, 2) == int.from_bytes(IMAGE[AT + 1:AT + 5],
                                                  "little")


def test_gqspi_dual_output_read(start_with_image):
    board = start_with_image(ZYNQMP, AT25DF321A.device, AT25DF321A.size())
    assert gqspi(board, 0x3B, 1, data_mode=2) == EXPECTED


@pytest.mark.parametrize(
    "read", [aspeed_window, aspeed_user_mode, fiu_window, qspi_window, gqspi])
def test_m25p80_still_gets_a_transfer_for_each_clock(read, start_with_image):
    board = start_with_image(PATHS[read], "w25q80bl", 1 << 20)
    assert read(board, 0x0B, 1) == EXPECTED


def test_ospi_programs_a_page_with_one_command(start_with_image):
    """The chip is busy after a program, and would ignore a second."""
    board = start_with_image(VERSAL, AT25CY042.device, AT25CY042.size())
    board.write_all([(OSPI, 0x3801), (OSPI + 0x08, 0x102),
                     (OSPI + 0x14, 0x1002), (OSPI + 0x78, 0x1000),
                     (OSPI + 0x7C, 256), (OSPI + 0x70, 1)])
    board.write_all((OSPI_WINDOW, word) for word in range(64))
    board.step(ms=10)
    board.write_all([(OSPI + 0x04, 0x03), (OSPI + 0x68, 0x1000),
                     (OSPI + 0x6C, 256), (OSPI + 0x60, 1)])
    assert [board.readl(OSPI_WINDOW) for _ in range(64)] == list(range(64))
