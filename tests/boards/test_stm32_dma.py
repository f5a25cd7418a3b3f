# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32s' DMA controllers, with SPI and from memory to memory."""

import subprocess

import pytest
from boards import stm32_spi as r
from boards.stm32_spi import F1, F2, F4, ID, L4, PATTERN, SRAM, Rig

from support import BIN, ROOT
from support.guest import run_guest

both_layouts = pytest.mark.parametrize("family", [F1, F4], ids=str)
BOTH_WAYS = r.RXDMAEN | r.TXDMAEN
OUT, IN = SRAM, SRAM + 0x800

F2_ROUTES = [(0, (2, 0, 3), (2, 3, 3)), (0, (2, 2, 3), (2, 5, 3)),
             (1, (1, 3, 0), (1, 4, 0)), (2, (1, 0, 0), (1, 5, 0)),
             (2, (1, 2, 0), (1, 7, 0))]


def read_id(rig, rx, tx):
    rig.poke(OUT, b"\x9f\0\0\0")
    rig.poke(IN, bytes(4))
    rig.select()
    rx.receive(IN, 4)
    tx.send(OUT, 4)
    rig.deselect()
    return rig.board.read_memory(IN + 1, 3)


def copier(rig):
    return r.stream(rig, 1 if rig.family == F1 else 2, 1)


@pytest.mark.parametrize(("family", "spi", "rx", "tx"), [
    (F1, 0, (1, 2), (1, 3)), (F1, 1, (1, 4), (1, 5)),
    (F2, *F2_ROUTES[0]), *[(F4, *route) for route in F2_ROUTES],
    (L4, 0, (1, 2, 1), (1, 3, 1)), (L4, 0, (2, 3, 4), (2, 4, 4)),
    (L4, 1, (1, 4, 1), (1, 5, 1)), (L4, 2, (2, 1, 3), (2, 2, 3))], ids=str)
def test_both_ways_on_every_route(start_board, family, spi, rx, tx):
    rig = Rig(start_board, family, spi).set_up()
    rx, tx = r.stream(rig, *rx), r.stream(rig, *tx)
    rig.poke(OUT, r.WRITE_BUFFER + PATTERN + r.READ_BUFFER)
    for source in (OUT, OUT + 268):
        rig.select()
        rx.receive(IN, 268, rx.TCIE)
        tx.send(source, 268, tx.HTIE)
        assert (tx.remaining(), tx.flags(), rig.irqs()) == (268, set(), [])
        rig.control(cr2=BOTH_WAYS | r.ERRIE)
        assert rig.irqs() == sorted([rx.irq, tx.irq])
        rig.control()
        rig.deselect()
    assert rig.board.read_memory(IN + 4, 265) == PATTERN + b"\0"
    assert rig.status() == r.TXE
    for stream in (rx, tx):
        assert (stream.flags(), stream.remaining()) == ({"HT", "TC"}, 0)
        assert stream.enabled() == (family in (F1, L4))
        stream.clear("HT")
    assert (rx.flags(), rig.irqs()) == ({"TC"}, [rx.irq])
    assert rig.board.stderr == ""


@pytest.mark.parametrize("order", ["rtRTe", "RTert", "eTRtr", "etrTR", "etTrR"])
def test_any_order_of_enabling(start_board, order):
    """The streams (r, t), their requests (R, T) and SPE (e)."""
    rig = Rig(start_board, F4).set_up(r.MASTER)
    rx, tx = r.spi1_streams(rig)
    rig.poke(OUT, b"\x9f")
    rig.select()
    cr1, cr2 = r.MASTER, 0
    for step in order:
        if step == "r":
            rx.receive(IN, 6)
        elif step == "t":
            tx.send(OUT, 6)
        else:
            cr1 |= r.SPE if step == "e" else 0
            cr2 |= {"R": r.RXDMAEN, "T": r.TXDMAEN}.get(step, 0)
            rig.control(cr1, cr2)
    assert (rig.board.read_memory(IN + 1, 5), rig.status()) == (ID, r.TXE)
    assert rig.board.stderr == ""


@pytest.mark.parametrize("errie", [0, r.ERRIE])
@both_layouts
def test_only_sending_overruns(start_board, family, errie):
    rig = Rig(start_board, family).set_up(cr2=r.TXDMAEN | errie)
    _, tx = r.spi1_streams(rig)
    rig.poke(OUT, r.WRITE_BUFFER + b"abc")
    rig.select()
    tx.send(OUT, 7)
    assert rig.irqs() == ([rig.irq] if errie else [])
    assert rig.status() == r.OVR | r.TXE | r.RXNE
    rig.deselect()
    rig.read()
    assert rig.command(r.READ_BUFFER, 3) == b"abc"


@both_layouts
def test_half_flag_and_count_follow_the_frames(start_board, family):
    rig = Rig(start_board, family).set_up()
    rx, _ = r.spi1_streams(rig)
    rig.control(cr2=r.RXDMAEN)
    rx.receive(IN, 4)
    seen = []
    for _ in range(4):
        rig.write(0)
        seen.append((rx.remaining(), rx.flags()))
    assert seen == [(3, set()), (2, {"HT"}), (1, {"HT"}), (0, {"HT", "TC"})]


@both_layouts
def test_16_bit_frames_from_a_fixed_address(start_board, family):
    rig = Rig(start_board, family).set_up()
    rx, tx = r.spi1_streams(rig)
    wide = rx.PSIZE | rx.MSIZE
    rig.poke(OUT, b"ab??")
    rig.select()
    rig.exchange(r.WRITE_BUFFER)
    rig.control(r.MASTER | r.DFF | r.SPE, BOTH_WAYS)
    rx.start(wide, IN, 3)
    tx.start(wide | tx.FROM_MEMORY, OUT, 3)
    rig.deselect()
    rig.control()
    assert rig.command(r.READ_BUFFER, 6) == b"bababa"
    assert rig.board.read_memory(IN, 4) == b"\xff\xff\0\0"


@pytest.mark.parametrize(("family", "fcr", "expected"), [
    (F1, None, b"a\0\0\0b\0\0\0c\0\0\0d\0\0\0"),
    (F4, 0x4, b"abcd" + b"?" * 12), (F4, 0, b"abcd" + b"?" * 12)], ids=str)
def test_bytes_into_words(start_board, family, fcr, expected):
    """A channel pads, a FIFO packs, and direct mode ignores MSIZE."""
    rig = Rig(start_board, family).set_up()
    rx, _ = r.spi1_streams(rig)
    rig.begin_reading(b"abcd")
    rig.poke(IN, b"?" * 16)
    if fcr is not None:
        rig.board.writel(rx.cr + 0x14, fcr)
    rx.receive(IN, 4, 2 * rx.MSIZE)
    rig.control(r.MASTER | r.RXONLY | r.SPE, r.RXDMAEN)
    assert rig.board.read_memory(IN, 16) == expected
    assert bool(rig.board.readl(rx.cr) & 2 * rx.MSIZE) == (fcr != 0)


def test_l4_packs_an_odd_number_of_frames(start_board):
    rig = Rig(start_board, L4).set_up()
    rx, tx = r.spi1_streams(rig)
    rig.begin_reading(b"abcdef")
    rig.board.writel(rig.base + r.CR2,
                     r.DS_8 | BOTH_WAYS | r.LDMA_RX | r.LDMA_TX)
    rx.receive(IN, 3, rx.PSIZE | rx.MSIZE)
    tx.send(OUT, 3, rx.PSIZE | rx.MSIZE)
    rig.control()
    assert rig.board.read_memory(IN, 5) + rig.exchange(b"\0") == b"abcdef"


@pytest.mark.parametrize("duplex", [False, True])
@both_layouts
def test_circular_waits_for_each_half_to_be_taken(start_board, family, duplex):
    rig = Rig(start_board, family).set_up()
    rx, tx = r.spi1_streams(rig)
    rig.begin_reading(PATTERN[:40])
    rx.receive(IN, 8, rx.CIRC | rx.HTIE | rx.TCIE)
    tx.send(OUT, 6, tx.CIRC)
    rig.control(r.MASTER | r.SPE | (0 if duplex else r.RXONLY), BOTH_WAYS)
    received = b""
    for flag, offset in [("HT", 0), ("TC", 4)] * 5:
        rig.board.step(ms=5)
        assert flag in rx.flags()
        received += rig.board.read_memory(IN + offset, 4)
        rx.clear(flag)
    assert received == PATTERN[:40]
    assert rx.enabled()


def test_double_buffer(start_board):
    rig = Rig(start_board, F4).set_up()
    rx, _ = r.spi1_streams(rig)
    rig.begin_reading(b"abcdef")
    rig.board.writel(rx.cr + 0x10, IN + 2)
    rx.receive(IN, 2, rx.DBM | rx.TCIE)
    rig.control(r.MASTER | r.RXONLY | r.SPE, r.RXDMAEN)
    rig.board.step(ms=5)
    assert rig.board.readl(rx.cr) & (rx.CT | rx.CIRC) == rx.CT | rx.CIRC
    rig.board.write_all([(rx.cr + 0x0C, IN + 4), (rx.cr + 0x10, OUT)])
    for _ in range(2):
        rx.clear("TC")
        rig.board.step(ms=5)
    assert rig.board.read_memory(IN, 6) == b"abcdef"


@both_layouts
def test_memory_to_memory(start_board, family):
    rig = Rig(start_board, family)
    dma = copier(rig)
    rig.poke(OUT, PATTERN * 5)
    words = 2 * (dma.PSIZE | dma.MSIZE)
    dma.copy(OUT, IN, 330, words | dma.PINC | dma.MINC | dma.TCIE)
    assert rig.board.read_memory(IN, 1321) == PATTERN * 5 + b"\0"
    assert (dma.flags(), rig.irqs()) == ({"HT", "TC"}, [dma.irq])
    dma.copy(OUT, IN, 2, words | dma.MINC)
    assert rig.board.read_memory(IN, 12) == PATTERN[:4] * 2 + PATTERN[8:12]


def test_stream_registers(start_board):
    """Reset values, protection, stopping and restarting (RM0090, 10.5)."""
    rig = Rig(start_board, F4).set_up()
    rx, tx = r.spi1_streams(rig)

    def registers():
        return [rig.board.readl(rx.cr + offset) for offset in range(0, 24, 4)]

    assert registers() == [0, 0, 0, 0, 0, 0x21]
    rx.receive(IN, 4)
    before = registers()
    rig.board.write_all([(rx.cr + at, 0xFFFFFFFF) for at in range(0, 24, 4)])
    assert registers() == [before[0] | 0x1E, *before[1:5], 0xA1]
    rig.board.writel(rx.cr, before[0] & ~1)
    assert (rx.flags(), rx.remaining()) == ({"TC"}, 4)

    rig.control(cr2=BOTH_WAYS)
    assert read_id(rig, rx, tx) == ID[:3]
    rig.board.writel(rx.cr, before[0])
    assert (rx.enabled(), rx.remaining()) == (True, 4)
    rig.board.reset()
    assert (registers(), rx.flags()) == ([0, 0, 0, 0, 0, 0x21], set())


def test_channel_global_flag(start_board):
    rig = Rig(start_board, F1)
    dma = r.Channel(rig, 1, 7)
    dma.copy(OUT, IN, 2, 0)
    assert rig.board.readl(dma.isr) == 0x7 << 24
    rig.board.write_all([(dma.cr + 4, 9), (dma.ifcr, 1 << 24)])
    assert (rig.board.readl(dma.isr), dma.remaining()) == (0, 0)


@pytest.mark.parametrize("family", [F4, L4], ids=str)
def test_another_request_line_moves_nothing(start_board, family):
    rig = Rig(start_board, family).set_up(cr2=BOTH_WAYS)
    rx, tx = r.spi1_streams(rig)
    tx.selection += 1
    assert (read_id(rig, rx, tx), tx.remaining()) == (bytes(3), 4)
    assert "nothing moves" in rig.board.stderr


def test_another_peripheral_address_moves_nothing(start_board):
    rig = Rig(start_board, F4).set_up(cr2=r.TXDMAEN)
    _, tx = r.spi1_streams(rig)
    tx.start(tx.FROM_MEMORY, OUT, 4, peripheral=rig.base)
    assert tx.remaining() == 4
    assert "peripheral address 0x4001300c" in rig.board.stderr


def test_a_stream_of_another_controller_is_told_the_right_ones(start_board):
    rig = Rig(start_board, F4).set_up(cr2=r.TXDMAEN)
    r.stream(rig, 1, 4, 0).send(OUT, 4)
    [line] = rig.board.stderr.splitlines()
    assert line.startswith("dma1: stream 4 does not get this request of spi1")
    assert ("use dma2 stream 3 with channel 3 or dma2 stream 5 with channel 3"
            in line)


def test_a_channel_that_the_f1_shares_may_serve_another(start_board):
    """USART1 and SPI2 both have channel 4."""
    rig = Rig(start_board, F1, spi=1).set_up(cr2=r.RXDMAEN)
    tx = r.stream(rig, 1, 4)
    tx.start(tx.FROM_MEMORY, OUT, 4, peripheral=0x40013804)
    rig.command(b"\x9f", 1)
    assert (tx.remaining(), rig.board.stderr) == (4, "")


def test_dma_with_spe_clear_waits_and_is_logged(start_board):
    rig = Rig(start_board, F4).set_up(r.MASTER, r.TXDMAEN)
    _, tx = r.spi1_streams(rig)
    tx.send(OUT, 4)
    rig.board.step(s=1)
    assert tx.flags() == set()
    assert rig.board.stderr.count("SPE is clear") == 1


@pytest.mark.parametrize(("family", "address"), [
    (F1, 0x40020008), (F1, 0x4001300C), (F4, 0x40026410), (F4, 0x4001300C),
    (F4, 0x10000000), (F4, 0x2001FFF0), (F4, 0xFFFFFFFC)], ids=str)
def test_memory_out_of_reach_is_a_transfer_error(start_board, family, address):
    """Its own registers, the SPI's, the CCM, and past the end."""
    rig = Rig(start_board, family).set_up(cr2=r.TXDMAEN)
    dma, (rx, tx) = copier(rig), r.spi1_streams(rig)
    dma.copy(OUT, address, 0xFFFF, dma.MINC | dma.CIRC | dma.TEIE)
    tx.send(address, 0xFFFF, tx.CIRC | tx.TEIE)
    rx.receive(address, 0xFFFF, rx.CIRC | rx.TEIE)
    rig.control(r.MASTER | r.RXONLY | r.SPE, r.RXDMAEN)
    for stream in (dma, rx, tx):
        assert (stream.flags(), stream.enabled()) == ({"TE"}, False)
    assert rig.irqs() == sorted([dma.irq, rx.irq, tx.irq])
    assert rig.board.stderr.count("transfer error") == 3


def test_the_l4s_sram2_is_within_reach(start_board):
    """It is where the F405 has its CCM (RM0351, 2.1)."""
    sram2 = 0x10000000
    rig = Rig(start_board, L4).set_up(cr2=BOTH_WAYS)
    rx, tx = r.spi1_streams(rig)
    rig.poke(sram2, b"\x9f")
    rig.select()
    rx.receive(sram2 + 0x7FFC, 4)
    tx.send(sram2, 4)
    assert rig.board.read_memory(sram2 + 0x7FFD, 3) == ID[:3]
    assert rig.board.stderr == ""


def test_only_dma2_copies_memory(start_board):
    rig = Rig(start_board, F4)
    dma = r.Stream(rig, 1, 0)
    dma.copy(OUT, IN, 4, 0)
    assert dma.flags() == {"TE"}
    assert "only DMA2" in rig.board.stderr


@both_layouts
def test_endless_transfers_leave_qemu_running(start_board, family):
    rig = Rig(start_board, family).set_up(cr2=r.TXDMAEN)
    dma, (_, tx) = copier(rig), r.spi1_streams(rig)
    dma.copy(OUT, IN, 1, dma.CIRC)
    tx.start(tx.FROM_MEMORY | tx.CIRC, OUT, 0xFFFF)
    for _ in range(2):
        rig.board.step(ms=200)
        for stream in (dma, tx):
            assert (stream.flags(), stream.enabled()) == ({"HT", "TC"}, True)
            stream.clear("TC")
    assert rig.status() == r.OVR | r.TXE | r.RXNE


@pytest.mark.parametrize(("icount", "order"),
                         [(["-icount", "shift=3"], "mtr."), ([], "trm.")])
def test_order_of_interrupts_on_a_running_cpu(tmp_path, icount, order):
    elf = tmp_path / "order.elf"
    subprocess.run(["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-O2", "-nostdlib",
                    "-T", ROOT / "examples/stm32-log/firmware.ld", "-o", elf,
                    ROOT / "tests/support/firmware/stm32-dma-order.c"],
                   check=True)
    run = run_guest([BIN / "qemu-system-aarch64", "-M", F4.machine, "-display",
                     "none", "-serial", "stdio", *icount, "-kernel", elf],
                    until=r"\.")
    assert run.console == order
