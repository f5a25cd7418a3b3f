# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32s' SPI controllers, driven by polling and by interrupts."""

import pytest
from boards import stm32_spi as r
from boards.stm32_spi import F1, F2, F4, FAMILIES, ID, L4, PATTERN, Rig

every_family = pytest.mark.parametrize("family", FAMILIES, ids=str)
both_designs = pytest.mark.parametrize("family", [F4, L4], ids=str)


@every_family
def test_reset_values(start_board, family):
    rig = Rig(start_board, family).set_up(cr2=r.TXEIE)
    rig.write(0)
    rig.board.reset()
    assert [rig.board.readl(rig.base + offset) for offset in range(0, 0x1C, 4)
            ] == [0, 0x700 if family == L4 else 0, 2, 0, 7, 0, 0]
    assert rig.irqs() == []


@pytest.mark.parametrize(("family", "bits"), [
    (F1, 0xE7), (F2, 0xF7), (F4, 0xF7), (L4, 0x7FFF)], ids=str)
def test_the_bits_of_cr2(start_board, family, bits):
    rig = Rig(start_board, family)
    rig.board.writel(rig.base + r.CR2, 0xFFFFFFFF)
    assert rig.board.readl(rig.base + r.CR2) == bits


@pytest.mark.parametrize(("family", "spi"), [
    (family, spi) for family in FAMILIES for spi in range(3)
    if (family, spi) != (F1, 2)], ids=str)
def test_txe_and_rxne_interrupts(start_board, family, spi):
    rig = Rig(start_board, family, spi).set_up(cr2=r.TXEIE)
    assert rig.irqs() == [rig.irq]
    rig.control(cr2=r.RXNEIE)
    rig.select()
    for sent, expected in [(0x9F, 0xFF), (0, ID[0]), (0, ID[1])]:
        assert rig.irqs() == []
        rig.write(sent)
        assert rig.irqs() == [rig.irq]
        assert rig.read() == expected
    assert rig.board.stderr == ""


@pytest.mark.parametrize("wait_for_txe", [False, True])
@pytest.mark.parametrize(("family", "depth"), [(F1, 1), (F4, 1), (L4, 4)],
                         ids=str)
def test_overrun_keeps_the_old_data_until_dr_and_sr_are_read(
        start_board, family, depth, wait_for_txe):
    rig = Rig(start_board, family).set_up(cr2=r.ERRIE)
    rig.begin_reading(PATTERN[:8])
    for _ in range(depth + 1):
        assert rig.irqs() == []
        if wait_for_txe:
            rig.wait(r.TXE)
        rig.write(0)
    assert rig.wait(r.BSY, False) & 0xFF == r.OVR | r.TXE | r.RXNE
    assert rig.status() & r.OVR
    assert bytes(rig.read() for _ in range(depth)) == PATTERN[:depth]
    assert rig.irqs() == [rig.irq]
    rig.status()
    assert (rig.status(), rig.irqs()) == (r.TXE, [])
    assert rig.exchange(b"\0")[0] == PATTERN[depth + 1]


def test_writing_a_frame_ahead_loses_nothing(start_board):
    """RM0090's procedure for full duplex, in 28.3.5."""
    rig = Rig(start_board, F4).set_up(cr2=r.ERRIE)
    rig.select()
    rig.write(0x9F)
    received = []
    for frames_left in range(len(ID), -1, -1):
        if frames_left:
            rig.wait(r.TXE)
            rig.write(0)
        assert not rig.wait(r.RXNE) & r.OVR
        received.append(rig.read())
    assert bytes(received[1:]) == ID
    assert (rig.status(), rig.irqs()) == (r.TXE, [])


def test_txe_keeps_waking_a_driver_that_only_sends(start_board):
    rig = Rig(start_board, F4).set_up(cr2=r.TXEIE)
    rig.select()
    for byte in r.WRITE_BUFFER + b"abc":
        assert rig.irqs() == [rig.irq]
        assert rig.status() & r.TXE
        rig.write(byte)
    rig.deselect()
    rig.read()
    assert rig.command(r.READ_BUFFER, 3) == b"abc"


@pytest.mark.parametrize("mode", [r.RXONLY, r.BIDIMODE])
@both_designs
def test_receive_only_as_the_hal_does_it(start_board, family, mode):
    rig = Rig(start_board, family).set_up()
    rig.begin_reading(PATTERN[:6])
    received = []
    for _ in range(2):
        rig.control(r.MASTER | mode)
        assert rig.status() == r.TXE
        rig.control(r.MASTER | mode | r.SPE, r.RXNEIE)
        for _ in range(3):
            assert rig.irqs() == [rig.irq]
            assert bool(rig.wait(r.RXNE) & r.BSY) == (mode == r.RXONLY)
            received.append(rig.read())
        rig.control(r.MASTER | mode)
        assert rig.status() == r.TXE
    assert bytes(received) == PATTERN[:6]


def test_receive_only_finishes_the_frame_that_it_has_begun(start_board):
    """RM0090, 28.3.8: disable after the last frame but one."""
    rig = Rig(start_board, F4).set_up()
    rig.begin_reading(PATTERN[:4])
    rig.control(r.MASTER | r.RXONLY | r.SPE)
    rig.wait(r.RXNE)
    rig.control(r.MASTER | r.RXONLY)
    first = rig.read()
    rig.wait(r.RXNE)
    assert bytes([first, rig.read()]) == PATTERN[:2]
    assert {rig.status() for _ in range(20)} == {r.TXE}


def test_sending_on_one_line_receives_nothing(start_board):
    rig = Rig(start_board, F4).set_up(r.MASTER | r.BIDIMODE | r.BIDIOE | r.SPE)
    rig.select()
    rig.write(0x9F)
    rig.write(0)
    assert rig.status() == r.TXE
    rig.control(r.MASTER | r.BIDIMODE | r.SPE)
    assert rig.read() == ID[1]


@pytest.mark.parametrize(("family", "spi", "pin", "function"), [
    (F1, 0, "a4", 0), (F1, 1, "b12", 0), (F2, 0, "a4", 5), (F4, 0, "a4", 5),
    (F4, 0, "a15", 5), (F4, 1, "b9", 5), (F4, 1, "b12", 5), (F4, 1, "i0", 5),
    (F4, 2, "a4", 6), (F4, 2, "a15", 6), (L4, 0, "a4", 5), (L4, 0, "e12", 5),
    (L4, 1, "d0", 5), (L4, 2, "a15", 6)], ids=str)
def test_nss_is_low_while_spe_is_set(start_board, family, spi, pin, function):
    rig = Rig(start_board, family, spi, pin)
    rig.configure_pin(function)
    for _ in range(2):
        rig.control(r.MSTR | r.SPE, r.SSOE)
        assert rig.exchange(b"\x9f\0\0")[1:] == ID[:2]
        assert rig.exchange(b"\0") == ID[2:3]
        rig.control(r.MSTR, r.SSOE)
    assert rig.board.stderr == ""


@pytest.mark.parametrize(("function", "cr1", "cr2"), [
    (6, r.MSTR, r.SSOE), (None, r.MSTR, r.SSOE), (5, r.MSTR, 0),
    (5, r.MASTER, r.SSOE)], ids=["other function", "output", "no SSOE", "SSM"])
def test_nss_does_not_reach_the_pin(start_board, function, cr1, cr2):
    rig = Rig(start_board, F4)
    rig.deselect()
    rig.configure_pin(function)
    rig.control(cr1 | r.SPE, cr2)
    assert rig.exchange(b"\x9f\0") == b"\0\0"
    assert "no chip is selected" in rig.board.stderr


def test_a_frame_written_before_spe_waits_for_it(start_board):
    """Older HALs set TXEIE first."""
    rig = Rig(start_board, F4)
    rig.configure_pin(5)
    rig.control(r.MSTR, r.SSOE | r.TXEIE)
    rig.write(0x9F)
    assert (rig.status(), rig.irqs()) == (0, [])
    rig.control(r.MSTR | r.SPE, r.SSOE | r.TXEIE)
    rig.read()
    assert rig.exchange(bytes(2)) == ID[:2]
    rig.board.step(s=1)
    assert rig.board.stderr == ""


def test_waiting_for_an_interrupt_with_spe_clear_is_logged(start_board):
    rig = Rig(start_board, F4).set_up(r.MASTER, r.TXEIE)
    rig.write(0x9F)
    rig.board.step(s=1)
    assert rig.board.stderr.count("SPE is clear") == 1


@pytest.mark.parametrize(("cr1", "words"), [
    (r.MASTER, "SPE is clear"),
    (r.MASTER | r.SPE | r.CPHA, "SPI mode 1"),
    (r.MASTER | r.SPE | r.CPOL, "SPI mode 2"),
    (r.MASTER | r.SPE | r.LSBFIRST, "LSB first"),
    (r.MSTR | r.SSM | r.SPE, "SSM is set without SSI"),
    (r.SSM | r.SPE, "MSTR is clear")])
@both_designs
def test_a_mistake_is_logged_once_and_served(start_board, family, cr1, words):
    rig = Rig(start_board, family).set_up(r.MASTER | r.SPE | r.CPOL | r.CPHA)
    assert rig.command(b"\x9f", 3) == ID[:3]
    rig.control(cr1)
    assert [rig.command(b"\x9f", 3) for _ in range(2)] == [ID[:3]] * 2
    [line] = rig.board.stderr.splitlines()
    assert words in line


@pytest.mark.parametrize(("family", "apb2rstr"), [
    (F1, 0x4002100C), (F4, 0x40023824), (L4, 0x40021040)], ids=str)
def test_the_rcc_resets_the_controller_but_not_the_chip(start_board, family,
                                                        apb2rstr):
    rig = Rig(start_board, family).set_up()
    rig.begin_reading(b"kept")
    rig.write(0)
    rig.board.write_all([(apb2rstr, 1 << 12), (apb2rstr, 0)])
    assert (rig.board.readl(rig.base + r.CR1), rig.status()) == (0, r.TXE)
    rig.control()
    assert rig.exchange(bytes(3)) == b"ept"


def test_l4_fifo_levels_and_threshold(start_board):
    rig = Rig(start_board, L4).set_up()
    rig.board.writel(rig.base + r.CR2, r.DS_8)
    statuses = []
    for _ in range(4):
        rig.write(0)
        statuses.append(rig.status())
    assert statuses == [0x202, 0x403, 0x603, 0x603]
    for _ in range(3):
        rig.read()
    assert rig.status() == 0x202
    rig.control()
    assert rig.status() == 0x203


@pytest.mark.parametrize(("cr2", "order"), [(r.DS_8, "little"),
                                            (r.DS_16, "big")])
def test_l4_wide_access_is_two_short_frames_or_one_long(start_board, cr2,
                                                        order):
    rig = Rig(start_board, L4).set_up()
    rig.board.writel(rig.base + r.CR2, cr2)
    rig.select()
    rig.write(int.from_bytes(b"\x9f\0", order), "w")
    assert rig.status() == 0x403
    rig.write(0, "w")
    received = b"".join(rig.read("w").to_bytes(2, order) for _ in range(2))
    assert (received[1:], rig.status()) == (ID[:3], r.TXE)


def test_l4_data_size_below_four_bits_becomes_eight(start_board):
    rig = Rig(start_board, L4)
    for written, read in [(0x200, 0x700), (0x300, 0x300), (0xFFFF, 0x7FFF)]:
        rig.board.writel(rig.base + r.CR2, written)
        assert rig.board.readl(rig.base + r.CR2) == read


def test_l4_nss_pulse_ends_the_command_after_each_frame(start_board):
    rig = Rig(start_board, L4)
    rig.configure_pin(5)
    rig.control(r.MSTR | r.SPE, r.SSOE | r.NSSP)
    assert rig.exchange(b"\x9f\x9f\x9f") == b"\xff\xff\xff"
    assert rig.board.stderr.count("NSSP is set") == 1


def test_l4_nss_pulse_is_no_mistake_if_software_selects_the_chip(start_board):
    rig = Rig(start_board, L4).set_up(r.MSTR | r.SPE, r.SSOE | r.NSSP)
    assert (rig.command(b"\x9f", 3), rig.board.stderr) == (ID[:3], "")
