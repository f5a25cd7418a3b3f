# SPDX-License-Identifier: GPL-2.0-or-later
"""A frame of more than 8 bits reaches the chip as bytes, high byte first.

The Power10's four-byte frames are covered by the scenarios, which are played
on its controller 0.
"""

from dataclasses import replace

import pytest
from boards.board import PL022, STM32F4, STRONGARM, Spi

from support.parts import AT45DB641E


def widened(spi, register, value):
    return replace(spi, setup=[*spi.setup, (register, value)])


def mss(bits):
    return Spi("emcraft-sf2", "bus=/machine/soc/spi[0]",
               setup=[(0x40001004, bits)],
               select=[(0x40001000, 0x04000003 | 96 // bits << 8)], deselect=[],
               transmit=0x40001014, receive=0x40001010)


def exchange(spi, board, width, sent):
    board.write_all(spi.select)
    received = b"".join(
        spi.exchange(board, int.from_bytes(sent[i:i + width], "big"))
        .to_bytes(width, "big") for i in range(0, len(sent), width))
    board.write_all(spi.deselect)
    return received


@pytest.mark.parametrize(("spi", "width"), [
    (widened(STRONGARM, 0x80070060, 0x8F), 2),
    (widened(PL022, 0x40008000, 0x0F), 2),
    (widened(STM32F4, 0x40013000, 0x844), 2),
    (mss(16), 2), (mss(24), 3), (mss(32), 4),
])
def test_buffer_write_and_read(spi, width, start_spi):
    board = start_spi(spi, AT45DB641E.device)
    data = bytes(range(1, 9))
    exchange(spi, board, width, bytes.fromhex("84 000000") + data)
    read = exchange(spi, board, width, bytes.fromhex("d1 000000") + bytes(8))
    assert read[4:] == data


def test_frame_of_odd_width_is_logged(start_spi):
    spi = widened(PL022, 0x40008000, 0x0B)
    board = start_spi(spi, AT45DB641E.device, "-d unimp")
    exchange(spi, board, 2, b"\x09\xf0")
    assert "12-bit frame sent as whole bytes" in board.stderr
