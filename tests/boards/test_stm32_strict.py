# SPDX-License-Identifier: GPL-2.0-or-later
"""strict=on by registers: the mistakes that need no time to show.

Each is made with and without strict=on, and its right twin with it.
"""

from dataclasses import replace

import pytest
from boards import stm32_spi as r
from boards import stm32f
from boards.stm32_spi import F1, F4, ID, L4, PATTERN, SRAM, Rig

MODF = 1 << 5
STRICT = "-machine strict=on"
OTHER = "-device adesto-at45db041e,id=other,bus=spi1,cs=1,cs-gpio=pb0"
MANUALS = {F1: "RM0041", F4: "RM0090", L4: "RM0351"}
APB2ENR = {F1: 0x40021018, F4: 0x40023844, L4: 0x40021060}


def start(start_board, family, options=STRICT, **others):
    rig = Rig(start_board, family, options=options, **others)
    rig.board.step(ms=20)
    return rig


def read_id(rig):
    return rig.command(b"\x9f", 3)


# Each sets up the controller, and says whether to make its mistake.

def no_clock(rig, wrong):
    if wrong:
        enables = rig.board.readl(APB2ENR[rig.family])
        rig.board.writel(APB2ENR[rig.family], enables & ~(1 << 12))
    rig.set_up()


def pin_in_another_function(pin):
    def set_up(rig, wrong):
        if wrong:
            rig.configure_pin(None if rig.family == F1 else 6, pin)
        rig.set_up()
    return set_up


def control(wrong_cr1, right_cr1=r.MASTER | r.SPE):
    return lambda rig, wrong: rig.set_up(wrong_cr1 if wrong else right_cr1)


def mode_set_after_select(rig, wrong):
    rig.set_up(r.MASTER)
    if wrong:
        rig.select()
    rig.control(r.MASTER | r.CPOL | r.CPHA)
    rig.control(r.MASTER | r.CPOL | r.CPHA | r.SPE)


ON = r.MASTER | r.SPE
MODE_3 = ON | r.CPOL | r.CPHA
# The set-up, the kind of mistake, and words of its line
MISTAKES = {
    "clock": (no_clock, "unclocked", "clock is not enabled"),
    "SCK": (pin_in_another_function("a5"), "miswired", "SCK is on no pin"),
    "MISO": (pin_in_another_function("a6"), "miswired", "MISO is on no pin"),
    "MOSI": (pin_in_another_function("a7"), "miswired", "MOSI is on no pin"),
    "SPE": (control(r.MASTER), "misconfigured", "SPE is clear"),
    "MSTR": (control(ON & ~r.MSTR), "misconfigured", "MSTR is clear"),
    "SSI": (control(ON & ~r.SSI), "misconfigured", "SSM is set without SSI"),
    "SSM": (control(r.MSTR | r.SPE), "misconfigured", "NSS input is low"),
    "mode 1": (control(ON | r.CPHA, MODE_3), "misclocked", "SPI mode 1"),
    "mode 2": (control(ON | r.CPOL, MODE_3), "misclocked", "SPI mode 2"),
    "order": (control(ON | r.LSBFIRST), "misclocked", "LSB first"),
    "CPOL": (mode_set_after_select, "misclocked", "CPOL changes while"),
}
# These have always counted.
ALWAYS_COUNTED = ("mode 1", "mode 2", "order")


@pytest.mark.parametrize("family", MANUALS, ids=str)
@pytest.mark.parametrize("name", MISTAKES)
def test_twins(start_board, name, family):
    set_up, kind, words = MISTAKES[name]
    right, wrong, forgiven = (start(start_board, family, options)
                              for options in (STRICT, STRICT, ""))
    for rig in (right, wrong, forgiven):
        set_up(rig, rig is not right)

    assert (read_id(right), right.log(), right.mistakes()) == (ID[:3], [], {})

    assert read_id(wrong) != ID[:3]
    assert kind in wrong.mistakes()
    [line] = [line for line in wrong.log() if words in line]
    assert "a board" in line
    assert MANUALS[family] in line

    assert [read_id(forgiven) for _ in range(2)] == [ID[:3]] * 2
    assert forgiven.log() == [line]
    assert forgiven.mistakes() == ({kind: 1} if name in ALWAYS_COUNTED else {})


def test_it_says_once_that_frames_take_no_time(start_board):
    rig = start(start_board, F4).set_up()
    rig.board.reset()
    assert rig.board.stderr.count("without -icount") == 1


def test_the_log_names_the_pins_that_would_do(start_board):
    rig = start(start_board, F4).set_up()
    rig.make_input("a5")
    read_id(rig)
    assert "set up PA5 or PB3 in AF5" in rig.log()[0]
    rig.configure_pin(5, "b3")
    assert read_id(rig) == ID[:3]


def test_the_f1s_pins_follow_the_remap(start_board):
    rig = start(start_board, F1).set_up()
    rig.board.writel(0x40010004, 2 << 24 | 1)
    assert read_id(rig) != ID[:3]
    for pin in ("b3", "b5"):
        rig.configure_pin(0, pin)
    assert read_id(rig) == ID[:3]


@pytest.mark.parametrize("options", [STRICT, ""])
@pytest.mark.parametrize("swj_cfg", [0, 1, 2, 4, 7])
def test_the_f1s_jtag_keeps_pa15(start_board, options, swj_cfg):
    """Only 2 and 4 release it (RM0008, "Debug port mapping")."""
    rig = start(start_board, F1, options, pin="a15").set_up()
    rig.board.writel(0x40010004, swj_cfg << 24)
    is_free = swj_cfg in (2, 4)
    assert (read_id(rig) == ID[:3]) == (is_free or not options)
    assert any("PA15 is still a JTAG pin" in line for line in rig.log()
               ) != is_free


def test_i2s_needs_no_spe(start_board):
    rig = start(start_board, F4)
    rig.board.writel(rig.base + 0x1C, 0xE00)
    rig.write(0x1234, "w")
    rig.board.step(s=1)
    assert (rig.status(), rig.log()) == (r.TXE, [])


def test_clearing_dma_flags_needs_no_clock(start_board):
    """ChibiOS does so as it starts."""
    rig = start(start_board, F4)
    rig.board.write_all([(0x40023830, 1), (0x40026408, 0xFFFFFFFF)])
    assert (rig.log(), rig.mistakes()) == ([], {})


def test_a_driver_that_only_sends_needs_no_miso(start_board):
    rig = start(start_board, F4).set_up()
    rig.make_input("a6")
    rig.command(r.WRITE_BUFFER + b"abc")
    assert (rig.log(), rig.mistakes()) == ([], {})


def bits_of(data):
    return "".join(f"{byte:08b}" for byte in data)


def test_wrong_modes_give_the_bits_that_a_chip_would_see(start_board):
    rig = start(start_board, F4).set_up(ON | r.LSBFIRST)
    assert bits_of(rig.command(b"\xf9", 1)) == bits_of(ID[:1])[::-1]

    rig.control(r.MASTER | r.CPOL)
    rig.control(ON | r.CPOL)
    assert bits_of(rig.command(b"\x9f", 2)) == "1" + bits_of(ID[:2])[:-1]

    # The chip gets the last bit of the frame before, and then seven of this.
    rig.control(r.MASTER | r.CPHA)
    rig.control(ON | r.CPHA)
    rig.command(b"\x01")
    assert rig.command(b"\x3f", 2) == ID[:2]


def test_a_mode_fault_and_how_it_is_cleared(start_board):
    """RM0090, "Error flags"."""
    rig = start(start_board, F4).set_up(ON & ~r.SSI, r.ERRIE)
    rig.control(ON, r.ERRIE)
    assert rig.board.readl(rig.base + r.CR1) == r.SSM | r.SSI
    assert (rig.irqs(), rig.status()) == ([rig.irq], r.TXE | MODF)
    rig.control(ON, r.ERRIE)
    assert (rig.irqs(), rig.status(), read_id(rig)) == ([], r.TXE, ID[:3])


@pytest.mark.parametrize("wrong", [False, True])
def test_dff_while_enabled(start_board, wrong):
    rig = start(start_board, F4).set_up(ON if wrong else r.MASTER)
    rig.control(ON | r.DFF)
    assert ["DFF changes while SPE" in line for line in rig.log()
            ] == [True] * wrong


@pytest.mark.parametrize("wrong", [False, True])
def test_l4_waits_for_one_frame_without_frxth(start_board, wrong):
    rig = start(start_board, replace(L4, cr2=r.DS_8) if wrong else L4).set_up()
    rig.select()
    rig.write(0x9F)
    assert {rig.status() & r.RXNE for _ in range(40)} == {not wrong}
    assert ["FRXTH is clear" in line for line in rig.log()] == [True] * wrong


def test_frames_that_are_no_whole_bytes_add_up(start_board):
    rig = start(start_board, replace(L4, cr2=0x300 | r.FRXTH)).set_up()
    rig.select()
    assert rig.exchange(b"\x09\x0f\0\0")[2:] == bytes(divmod(ID[0], 16))


@pytest.mark.parametrize("options", [STRICT, ""])
def test_two_chips_at_once(start_board, options):
    """The other is no DataFlash, so it is silent for this command."""
    other = OTHER.replace("at45db041e", "at25dn256")
    rig = start(start_board, F4, f"{options} {other}").set_up()
    rig.drive("b0", 1)
    rig.configure_pin(None, "b0")
    rig.command(r.WRITE_BUFFER + b"\xac")
    assert (rig.command(r.READ_BUFFER, 1), rig.log()) == (b"\xac", [])

    rig.drive("b0", 0)
    assert [rig.command(r.READ_BUFFER, 1) for _ in range(2)] == [b"\xac"] * 2
    [line] = rig.log()
    assert line.startswith("spi1: flash and other are selected at once")
    assert rig.mistakes() == ({"contention": 2} if options else {})


@pytest.mark.parametrize("options", [STRICT, ""])
def test_sck_above_the_commands_limit(start_board, options):
    """An AT45DB161D takes 03h up to 33 MHz, and 0Bh up to 66."""
    rig = start(start_board, F4, options, device="adesto-at45db161d")
    read, fast_read = b"\x03\0\0\0", b"\x0b\0\0\0\0"
    rig.set_up()
    assert rig.command(read, 16) == b"\xff" * 16  # with a stock QEMU's clocks
    rig.board.write_all(stm32f.F4.full_speed(stm32f.F4.dividers(0, 5, 4)))
    before = rig.board.qom_get("stats")["wire-ns"]
    assert rig.command(fast_read, 16) == b"\xff" * 16
    assert rig.board.qom_get("stats")["wire-ns"] - before == pytest.approx(
        21 * 8 / 42e6 * 1e9, abs=1)
    rig.control(ON | 1 << 3)
    assert (rig.command(read, 16), rig.log()) == (b"\xff" * 16, [])

    rig.control(ON)
    assert (rig.command(read, 16) == b"\xff" * 16) == (not options)
    [line] = rig.log()
    assert "33 MHz" in line
    assert rig.mistakes() == ({"too-fast": 1} if options else {})


# Each changes the set-up of the streams for a read of 8 bytes.

def stale_flag(rig, rx, wrong):
    rx.receive(SRAM, 8)
    rig.board.writel(rx.cr, 0)
    if not wrong:
        rx.clear("TC")
    rig.board.writel(rx.cr, 3 << 25 | rx.MINC | 1)


def count_while_enabled(rig, rx, wrong):
    rx.receive(SRAM, 2)
    if wrong:
        rig.board.writel(rx.cr + 4, 8)
    else:
        rx.receive(SRAM, 8)


def burst(rig, rx, wrong):
    rig.board.writel(rx.cr + 0x14, 4 | (0 if wrong else 1))
    rx.receive(SRAM, 8, 2 << 23)


def unaligned(rig, rx, wrong):
    rig.board.writel(rx.cr + 0x14, 4)
    rx.receive(SRAM + 2 * wrong, 8, 2 * rx.MSIZE)


def wrong_selection(rig, rx, wrong):
    rx.selection += wrong
    rx.receive(SRAM, 8)


def backwards(rig, rx, wrong):
    (rx.send if wrong else rx.receive)(SRAM, 8)


def core_coupled(rig, rx, wrong):
    rx.receive(0x10000000 if wrong else SRAM, 8)


def bytes_for_wide_frames(rig, rx, wrong):
    rig.control(r.MASTER)
    rig.control(ON | r.DFF * wrong)
    rx.receive(SRAM, 8)


@pytest.mark.parametrize(("family", "set_up", "words"), [
    (F4, stale_flag, "enabled while TCIF"),
    (F4, count_while_enabled, "still enabled as S0NDTR is written"),
    (F1, count_while_enabled, "still enabled as CNDTR2 is written"),
    (F4, burst, "no whole number of bursts"),
    (F4, unaligned, "align the buffer"),
    (F4, wrong_selection, "use dma2 stream 0 with channel 3"),
    (L4, wrong_selection, "use dma1 channel 2 with request 1"),
    (F1, backwards, "make the direction to memory"),
    (F4, core_coupled, "transfer error"),
    (F4, bytes_for_wide_frames, "DMA moves bytes")],
    ids=lambda value: getattr(value, "__name__", str(value)))
@pytest.mark.parametrize("wrong", [False, True])
def test_dma_twins(start_board, family, set_up, words, wrong):
    rig = start(start_board, family).set_up()
    rx, tx = r.spi1_streams(rig)
    rig.begin_reading(PATTERN[:16])
    set_up(rig, rx, wrong)
    tx.send(SRAM + 0x100, 8)
    rig.board.writel(rig.base + r.CR2, family.cr2 | r.RXDMAEN | r.TXDMAEN)

    address = SRAM + 2 * (wrong and set_up is unaligned)
    assert (rig.board.read_memory(address, 8) != PATTERN[:8]) == wrong
    assert [words in line and MANUALS[family] in line for line in rig.log()
            ] == [True] * wrong
    assert list(rig.mistakes()) == ["misconfigured"] * wrong
