# SPDX-License-Identifier: GPL-2.0-or-later
"""Register writes that abort or hang an unpatched QEMU.

Each must leave a controller that reads the chip's ID after a reset.
"""

import pytest

from support.parts import AT25DN256

MSS_CONTROL, MSS_RECEIVE, MSS_TRANSMIT = 0x40001000, 0x40001010, 0x40001014
BIG_FIFO = 1 << 29

QSPI = 0xFF0F0000
QSPI_DMA = 0xFF0F0800
GQSPI_ON = (QSPI + 0x144, 1)
GQSPI_COMMAND = QSPI + 0x140
SEND, RECEIVE, EXPONENT = 0x15500, 0x25500, 0x200
BOTH_BUSES, STRIPE = 0xC000, 0x40000
GQSPI_TRANSMIT = QSPI + 0x11C
GQSPI_GIVE_UP = [(QSPI + 0x15C, 0), (QSPI + 0x14C, 7)]  # resets the FIFOs

OSPI = 0xF1010000
OSPI_ON = (OSPI, 0x3801)
STIG_TO_MEMORY_BANK = 0x9F800005


def mss_id(board):
    board.write_all([(MSS_CONTROL + 4, 8), (MSS_CONTROL, 0x04000403)])
    board.write_all((MSS_TRANSMIT, byte) for byte in (0x9F, 0, 0, 0))
    return bytes(board.readl(MSS_RECEIVE) for _ in range(4))[1:]


def gqspi_id(board):
    board.write_all([GQSPI_ON, (GQSPI_COMMAND, 0x1549F),
                     (GQSPI_COMMAND, RECEIVE | 3)])
    return board.readl(QSPI + 0x120).to_bytes(4, "little")[:3]


def ospi_id(board):
    board.write_all([OSPI_ON, (OSPI + 0x90, 0x9FA00001)])
    return board.readl(OSPI + 0xA0).to_bytes(4, "little")[:3]


MSS = ("emcraft-sf2", "/machine/soc/spi[0]", mss_id)
ZYNQMP = ("xlnx-zcu102", "/machine/soc/qspi/spi0", gqspi_id)
VERSAL = ("xlnx-versal-virt,ospi-flash=m25p05", "spi0", ospi_id)

MISTAKES = {
    "mss transmit FIFO shrinks": (MSS, [
        (MSS_CONTROL, BIG_FIFO), *5 * [(MSS_TRANSMIT, 0)],
        (MSS_CONTROL, 0), *32 * [(MSS_TRANSMIT, 0)]]),
    "mss receive FIFO shrinks": (MSS, [
        (MSS_CONTROL, BIG_FIFO | 0x103), *5 * [(MSS_TRANSMIT, 0)],
        (MSS_CONTROL, 0x103), *32 * [(MSS_TRANSMIT, 0)]]),
    "qspi stripes into one free byte": (ZYNQMP, [
        (QSPI + 0xA0, 3 << 29), (QSPI, 0x7801), (QSPI + 0xC0, 1 << 15),
        (QSPI + 0x80, 0x03), *130 * [(QSPI + 0x1C, 0)]]),
    "gqspi receive FIFO is reset in mid-word": (ZYNQMP, [
        GQSPI_ON, (GQSPI_TRANSMIT, 0),
        (GQSPI_COMMAND, SEND | RECEIVE | STRIPE | 3), *GQSPI_GIVE_UP,
        (GQSPI_COMMAND, RECEIVE | EXPONENT | 8)]),
    "gqspi transmit FIFO is reset in mid-word": (ZYNQMP, [
        GQSPI_ON, (GQSPI_COMMAND, RECEIVE | 4), *32 * [(GQSPI_TRANSMIT, 0)],
        (GQSPI_COMMAND, SEND | RECEIVE | BOTH_BUSES | 128), *GQSPI_GIVE_UP,
        (GQSPI_COMMAND, RECEIVE | 4)]),
    "gqspi DMA buffer is too short": (ZYNQMP, [
        GQSPI_ON, (GQSPI_COMMAND, RECEIVE | 64), (QSPI_DMA, 0x1000),
        (QSPI_DMA + 4, 4), (QSPI + 0x100, 2 << 30)]),
    "ospi memory bank of a reserved length": (VERSAL, [
        OSPI_ON, (OSPI + 0x8C, 7 << 16), (OSPI + 0x90, STIG_TO_MEMORY_BANK)]),
    "ospi memory bank with write data": (VERSAL, [
        OSPI_ON, (OSPI + 0x90, STIG_TO_MEMORY_BANK | 1 << 15)]),
    "ospi indirect read wraps": (VERSAL, [
        OSPI_ON, (OSPI + 0x68, 0xFFFFF000), (OSPI + 0x6C, 0x2000),
        (OSPI + 0x60, 1)]),
    "ospi page of no bytes": (VERSAL, [
        OSPI_ON, (OSPI + 0x14, 2), (OSPI + 0x7C, 4), (OSPI + 0x70, 1),
        (0xC0000000, 0)]),
    "ospi block larger than the flash": (VERSAL, [
        (0xF1060504, 3), (OSPI, 0x3881), (OSPI + 0x14, 31 << 16 | 0x1002),
        (OSPI + 0x58, 2), (0xC0001000, 0)]),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_qemu_survives(name, start_board):
    (machine, bus, read_id), writes = MISTAKES[name]
    board = start_board(f"-M {machine} -device {AT25DN256.device},bus={bus}")
    board.write_all(writes)
    board.reset()
    assert read_id(board) == AT25DN256.jedec_id[:3]
