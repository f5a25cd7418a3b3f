# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32s' USART, as RM0008, RM0033, RM0090 and RM0351 give it."""

import fcntl
import socket
import struct
import termios
import time
from base64 import b64encode

import pytest
from boards.stm32_io import F1, F4, FAMILIES, L4, SRAM, Dma, raised_irqs

from support.chip import TIMEOUT

IDLE, RXNE, TC, TXE = 1 << 4, 1 << 5, 1 << 6, 1 << 7
RTOF, CMF, TEACK, REACK = 1 << 11, 1 << 17, 1 << 21, 1 << 22
RE, TE, IDLEIE, RXNEIE, TCIE, TXEIE = (1 << n for n in range(2, 8))
CMIE, RTOIE, RTOEN = 1 << 14, 1 << 26, 1 << 23
DMAR, DMAT = 1 << 6, 1 << 7
USART1_IRQ = 37

F_OFFSETS = {"sr": 0, "rdr": 4, "tdr": 4, "brr": 8, "cr1": 12, "cr2": 16,
             "cr3": 20}
L4_OFFSETS = {"cr1": 0, "cr2": 4, "cr3": 8, "brr": 12, "rtor": 0x14,
              "rqr": 0x18, "sr": 0x1C, "icr": 0x20, "rdr": 0x24, "tdr": 0x28}

BAUD, FRAME_US = 10_000, 1000

every_family = pytest.mark.parametrize("mcu", FAMILIES, ids=str)


class Usart1:
    def __init__(self, start_board, mcu, folder, arguments=""):
        self.mcu = mcu
        self.board = mcu.start(
            start_board, f"-serial unix:{folder}/tty,server=on,wait=off "
            + arguments)
        self.host = socket.socket(socket.AF_UNIX)
        self.host.settimeout(TIMEOUT)
        self.host.connect(f"{folder}/tty")
        self.wait_until(lambda: not any(
            "disconnected" in chardev["filename"]
            for chardev in self.board.cmd("query-chardev")))

    def wait_until(self, condition):
        deadline = time.monotonic() + TIMEOUT
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.001)

    def address(self, name):
        base = 0x40013800 if self.mcu in (F1, L4) else 0x40011000
        return base + (L4_OFFSETS if self.mcu == L4 else F_OFFSETS)[name]

    def __getitem__(self, name):
        return self.board.readl(self.address(name))

    def __setitem__(self, name, value):
        self.board.writel(self.address(name), value)

    def enable(self, bits=0):
        self["brr"] = self.mcu.hz // BAUD
        self["cr1"] = bits | RE | TE | (1 if self.mcu == L4 else 1 << 13)
        return self

    def flags(self):
        return self["sr"] & ~(TEACK | REACK | TXE | TC)

    def clear(self, flags):
        if self.mcu == L4:
            self["icr"] = flags
        else:
            self["sr"] = ~flags & 0xFFFF

    def type(self, data):
        """Return once QEMU has taken the data, or all that it has room for."""
        self.host.sendall(data)
        self.wait_until(lambda: len(data) > 4096 or not struct.unpack(
            "i", fcntl.ioctl(self.host, termios.TIOCOUTQ, bytes(4)))[0])

    def poll(self, count):
        received = bytearray()
        while len(received) < count:
            self.wait_until(lambda: any(self["sr"] & RXNE for _ in range(4)))
            received.append(self["rdr"])
        return received

    def output(self, count):
        return self.host.recv(count, socket.MSG_WAITALL)

    def dma(self, sends):
        if self.mcu in (F1, L4):
            return Dma(self.mcu, 4 if sends else 5, 2)
        return Dma(self.mcu, 7 if sends else 2, 4)


@pytest.fixture
def usart(start_board, mcu, tmp_path):
    usart = Usart1(start_board, mcu, tmp_path)
    with usart.host:
        yield usart


@every_family
def test_sending(usart):
    assert usart["sr"] == TXE | TC
    usart.enable()
    usart.clear(TC)
    assert usart["sr"] & (TXE | TC) == TXE
    for width, frame in (("b", 0x41), ("w", 0x42), ("l", 0xFFFFFFE9)):
        usart.board.request(f"write{width} {usart.address('tdr'):#x} {frame}")
    assert usart["sr"] & (TXE | TC) == TXE | TC
    assert (usart.output(3), usart.board.stderr) == (b"AB\xe9", "")


@every_family
def test_no_write_clears_txe(usart):
    usart.enable(TXEIE)
    usart.clear(0xFFFFFFFF)
    assert (usart["sr"] & TXE, raised_irqs(usart.board)) == (TXE, [USART1_IRQ])
    usart.enable()
    assert raised_irqs(usart.board) == []


@every_family
def test_tc_that_is_cleared_during_a_frame_comes_after_it(usart):
    usart.enable()
    usart["tdr"] = 1
    usart.clear(TC)
    usart.enable(TCIE)
    assert raised_irqs(usart.board) == []
    usart.board.step(us=FRAME_US)
    assert raised_irqs(usart.board) == [USART1_IRQ]
    usart.clear(TC)
    usart.board.step(s=1)
    assert raised_irqs(usart.board) == []


@pytest.mark.parametrize("mcu", [F4], ids=str)
@pytest.mark.parametrize(("bits", "at_once"), [(TCIE, TC), (TCIE | TXEIE, 0)])
def test_tc_comes_late_only_where_it_marks_the_end(usart, bits, at_once):
    usart.enable(bits)["tdr"] = 1
    assert usart["sr"] & TC == at_once
    usart.board.step(us=FRAME_US)
    assert usart["sr"] & TC


@pytest.mark.parametrize("mcu", [L4], ids=str)
def test_the_hal_returns_before_its_transmission_by_interrupt_ends(usart):
    usart.enable(TXEIE)["tdr"] = 1
    usart["sr"]
    assert raised_irqs(usart.enable(TCIE).board) == []
    usart.board.step(us=FRAME_US)
    assert raised_irqs(usart.board) == [USART1_IRQ]


@pytest.mark.parametrize("mcu", [F4, L4], ids=str)
@pytest.mark.parametrize(("strict", "sent"), [("off", b"ab"), ("on", b"b")])
def test_sending_while_disabled(start_board, mcu, tmp_path, strict, sent):
    console = tmp_path / "console"
    board = mcu.start(start_board, f"-M strict={strict} -serial file:{console}")
    cr1, enabled, tdr = ((0x40013800, 1, 0x40013828) if mcu == L4
                         else (0x4001100C, 1 << 13, 0x40011004))
    board.write_all([(tdr, ord("a")), (cr1, enabled | TE), (tdr, ord("b"))])
    assert console.read_bytes() == sent
    assert board.stderr.count("UE or TE is clear") == 1


@pytest.mark.parametrize("mcu", [F4, L4], ids=str)
def test_polled_input_takes_no_time_and_loses_nothing(usart):
    data = bytes(n * 7 % 251 + 1 for n in range(4200))
    usart.type(data)
    assert usart.enable().poll(len(data)) == data
    assert usart.flags() == 0


@every_family
def test_interrupts_come_at_the_baud_rate_and_then_idle(usart):
    usart.enable(RXNEIE | IDLEIE).type(b"abc")
    for byte in b"abc":
        usart.board.step(us=FRAME_US - 1)
        assert (usart.flags(), raised_irqs(usart.board)) == (0, [])
        usart.board.step(us=1)
        assert (usart.flags(), raised_irqs(usart.board)) == (RXNE, [USART1_IRQ])
        assert usart["rdr"] == byte
    usart.board.step(us=FRAME_US)
    usart["rdr"]
    assert (usart.flags(), raised_irqs(usart.board)) == (IDLE, [USART1_IRQ])
    if usart.mcu == L4:
        usart.clear(IDLE)
    usart["rdr"]
    usart.board.step(s=1)
    assert (usart.flags(), raised_irqs(usart.board)) == (0, [])


@every_family
def test_dma_in_both_directions(usart):
    board, rx, tx = usart.board, usart.dma(False), usart.dma(True)
    usart.enable(IDLEIE)
    rx.start(board, usart.address("rdr"), 8, circular=True)
    usart["cr3"] = DMAR
    usart.type(b"0123456789")
    board.step(us=10 * FRAME_US)
    assert (rx.remaining(board), usart.flags()) == (6, 0)
    board.step(us=FRAME_US)
    assert (board.read_memory(SRAM, 8), usart.flags()) == (b"89234567", IDLE)

    data = bytes(range(250)) * 4
    board.request(f"b64write {SRAM} {len(data)} {b64encode(data).decode()}")
    usart.clear(TC)
    tx.start(board, usart.address("tdr"), len(data), sends=True)
    usart["cr3"] = DMAT
    assert (usart.output(len(data)), usart["sr"] & TC) == (data, TC)
    assert board.stderr == ""


@pytest.mark.parametrize("mcu", [F4], ids=str)
def test_the_hal_can_start_dma_anew_without_losing_a_byte(usart):
    """It reads SR and DR first, to clear an overrun."""
    usart.type(b"abcdef")
    usart.enable()
    for frames_late, expected in ((1000, b"abc"), (2, b"def")):
        usart.board.step(us=frames_late * FRAME_US)
        usart.dma(False).start(usart.board, usart.address("rdr"), 3)
        usart["sr"], usart["rdr"]
        usart["cr3"] = DMAR
        usart.board.step(us=3 * FRAME_US)
        usart["cr3"] = 0
        assert usart.board.read_memory(SRAM, 3) == expected


@pytest.mark.parametrize("mcu", [L4], ids=str)
def test_acknowledgements_character_match_and_time_out(usart):
    usart["cr2"], usart["rtor"] = ord("\n") << 24 | RTOEN, 35
    usart.enable(CMIE | RTOIE).type(b"a\n")
    assert usart["sr"] & (TEACK | REACK) == TEACK | REACK
    assert (usart.poll(1), raised_irqs(usart.board)) == (b"a", [])
    assert (usart.poll(1), raised_irqs(usart.board)) == (b"\n", [USART1_IRQ])
    assert usart.flags() == CMF
    usart.clear(CMF)
    usart.board.step(us=3499)
    assert (usart.flags(), raised_irqs(usart.board)) == (IDLE, [])
    usart.board.step(us=1)
    assert (usart.flags(), raised_irqs(usart.board)) == (IDLE | RTOF,
                                                         [USART1_IRQ])
    usart["cr1"] = 0
    assert usart["sr"] == TXE | TC


@every_family
def test_a_snapshot_keeps_registers_and_waiting_input(usart, start_board,
                                                      tmp_path):
    usart.enable(RXNEIE).type(b"abc")
    usart.board.step(us=FRAME_US * 3 // 2)
    before = usart["cr1"], usart["brr"]
    usart.board = usart.mcu.move(start_board, usart.board, tmp_path)
    assert (usart["cr1"], usart["brr"]) == before
    assert (raised_irqs(usart.board), usart["rdr"]) == ([USART1_IRQ], ord("a"))
    usart.board.step(us=FRAME_US // 2 - 1)
    assert usart.flags() == 0
    usart.board.step(us=1)
    assert usart["rdr"] == ord("b")


@pytest.mark.parametrize("mcu", [F4], ids=str)
def test_a_power_on_drops_waiting_input(usart):
    usart.type(b"old")
    usart.board.reset()
    usart.enable().type(b"new")
    assert usart.poll(3) == b"new"


@pytest.mark.parametrize(("arguments", "lines"), [
    ("-serial file:/dev/null", 1), ("-serial none", 1),
    ("-serial file:/dev/null -serial null", 1),
    ("-M console=usart2 -serial file:/dev/null", 0),
    ("-M console=usart2 -serial null", 0)])
def test_printing_to_nowhere_is_logged_once(start_board, arguments, lines):
    board = F4.start(start_board, arguments)
    board.write_all([(0x4000440C, 1 << 13 | TE), *[(0x40004404, 65)] * 3])
    assert [("usart2: " in line, "console=usart2" in line)
            for line in board.stderr.splitlines()] == [(True, True)] * lines


@pytest.mark.parametrize(("name", "base", "irq"), [
    ("usart2", 0x40004400, 38), ("usart3", 0x40004800, 39),
    ("uart4", 0x40004C00, 52), ("uart5", 0x40005000, 53),
    ("lpuart1", 0x40008000, 70)])
def test_the_l4s_other_ports(start_board, tmp_path, name, base, irq):
    console = tmp_path / "console"
    board = L4.start(start_board, f"-M console={name} -serial file:{console}")
    board.write_all([(base, 1 | TE | TXEIE), (base + 0x28, ord("x"))])
    assert (console.read_text(), raised_irqs(board)) == ("x", [irq])


@every_family
def test_dma_sends_from_the_mcus_flash(usart):
    usart.enable().dma(True).start(usart.board, usart.address("tdr"), 2,
                                   sends=True, memory=0x08000100)
    usart["cr3"] = DMAT
    assert (usart.board.stderr, usart.output(2)) == ("", b"\xff\xff")
