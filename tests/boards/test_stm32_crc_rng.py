# SPDX-License-Identifier: GPL-2.0-or-later
"""The CRC unit and the random number generator."""

import zlib

import pytest
from boards import stm32_system as r
from boards.stm32_system import F4, FAMILIES, L4
from boards.test_stm32_snapshots import load, save

DR, IDR, CR, _, INIT, POL = range(0x40023000, 0x40023018, 4)
REV_BYTES, REV_WORDS, REV_OUT = 1 << 5, 3 << 5, 1 << 7
RNG_CR, RNG_SR, RNG_DR = range(0x50060800, 0x5006080C, 4)
RNGEN, IE, DRDY, CLOCK_ERROR = 4, 8, 1, 0x22


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_crc_of_words(start_board, mcu):
    board = start_board(f"-M {mcu.machine}")
    board.write_all([(IDR, 0x1A5), (DR, 0x12345678)])
    assert board.readl(DR) == 0xDF8A8A2B
    board.writel(DR, 0xDF8A8A2B)
    assert board.readl(DR) == 0
    board.writel(CR, 1)
    assert [board.readl(at) for at in (DR, IDR, CR)] == [0xFFFFFFFF, 0xA5, 0]


@pytest.mark.parametrize("cr, polynomial, initial, check", [
    (0, 0x04C11DB7, 0xFFFFFFFF, 0x0376E6E7),  # CRC-32/MPEG-2
    (1 << 3, 0x1021, 0xFFFF, 0x29B1),  # CRC-16/CCITT-FALSE
    (1 << 3 | REV_BYTES | REV_OUT, 0x8005, 0xFFFF, 0x4B37),  # CRC-16/MODBUS
    (2 << 3, 0x07, 0, 0xF4),  # CRC-8/SMBUS
    (3 << 3, 0x09, 0, 0x75)])  # CRC-7/MMC
def test_the_l4s_crc_gives_the_standard_check_values(
        start_board, cr, polynomial, initial, check):
    board = start_board(f"-M {L4.machine}")
    board.write_all([(POL, polynomial), (CR, cr), (INIT, initial)])
    for size, text in ("l", b"1234"), ("w", b"56"), ("w", b"78"), ("b", b"9"):
        board.request(f"write{size} {DR} 0x{text.hex()}")
    assert board.readl(DR) == check


def test_the_l4s_crc_can_be_zlibs(start_board):
    board = start_board(f"-M {L4.machine}")
    board.write_all([(CR, REV_WORDS | REV_OUT),
                     (DR, int.from_bytes(b"flas", "little"))])
    board.request(f"writeb {DR} {ord('h')}")
    assert board.readl(DR) ^ 0xFFFFFFFF == zlib.crc32(b"flash")


def draw(board, count=50):
    board.writel(RNG_CR, RNGEN)
    return [board.readl(RNG_DR) for _ in range(count)]


@pytest.mark.parametrize("mcu", [F4, L4], ids=str)
def test_rng_repeats_only_after_a_power_on(start_board, mcu):
    board = start_board(f"-M {mcu.machine}")
    assert (board.readl(RNG_SR), board.readl(RNG_DR)) == (0, 0)
    first = draw(board)
    assert board.readl(RNG_SR) == DRDY
    assert 700 < sum(number.bit_count() for number in first) < 900
    board.writel(RNG_CR, RNGEN | IE)
    assert r.raised(board) == [80]
    r.software_reset(board)
    assert len({*first, *draw(board)}) == 100
    board.reset()
    assert draw(board) == first


def test_rng_follows_the_seed_and_a_snapshot(start_board, tmp_path):
    one, again, two = (start_board(f"-M {F4.machine} -seed {seed}")
                       for seed in (1, 1, 2))
    assert draw(one) == draw(again) != draw(two)
    board = load(start_board, F4, save(one, tmp_path / "state"))
    assert draw(board) == draw(again)


def test_a_strict_rng_needs_the_pll(start_board):
    board = start_board(f"-M {F4.machine},strict=on")
    board.write_all([(0x40023834, 1 << 6), (RNG_CR, RNGEN)])
    assert board.readl(RNG_SR) == CLOCK_ERROR
    board.write_all([(0x40023800, 1 << 24 | 1), (RNG_SR, 0)])
    assert board.readl(RNG_SR) == DRDY
