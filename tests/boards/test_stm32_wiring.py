# SPDX-License-Identifier: GPL-2.0-or-later
"""The schematic's words, bit-banged SPI, and a chip on the wrong pins."""

import pytest
from boards import stm32_spi as r
from boards.stm32_spi import F1, F4, ID, L4, Rig
from boards.test_stm32_snapshots import save
from boards.test_stm32_spi_snapshots import move

from support.parts import AT25DN256

BITBANGED = "sck-gpio=pb13,miso-gpio=PB14,mosi-gpio=pb15"


class Bitbang:
    """The driver for those pins."""

    def __init__(self, rig, mode=0):
        self.rig, self.idle = rig, mode == 3
        rig.drive("b13", self.idle)
        rig.deselect()
        for pin in ("b13", "b15", rig.cs):
            rig.configure_pin(None, pin)
        rig.make_input("b14")

    def bits(self, value, count=8):
        received = 0
        for bit in reversed(range(count)):
            self.rig.drive("b13", 0)
            self.rig.drive("b15", value >> bit & 1)
            early = self.rig.sense("b14")
            self.rig.drive("b13", 1)
            assert self.rig.sense("b14") == early
            received = received << 1 | early
        self.rig.drive("b13", self.idle)
        return received

    def command(self, data, read=0):
        self.rig.select()
        received = bytes(self.bits(byte) for byte in data + bytes(read))
        self.rig.deselect()
        return received[len(data):]


@pytest.mark.parametrize("wiring", [
    "bus=SPI2,cs-gpio=PB12", "bus=Spi2,cs-gpio=pB12,cs-gpio-line=12",
    "bus=/machine/soc/spi[1],cs-gpio=/machine/soc/gpiob,cs-gpio-line=12"])
def test_the_names_of_one_wiring(start_board, wiring):
    rig = Rig(lambda _: start_board(
        f"-M {F4.machine} -device adesto-at45db641e,{wiring}"), F4, 1, "b12")
    assert rig.set_up().command(b"\x9f", 3) == ID[:3]


def test_every_pin_takes_the_words(start_board):
    rig = Rig(start_board, F4, device="adesto-at45db641e,reset-gpio=PC7")
    rig.set_up().configure_pin(None, "c7")
    assert rig.command(b"\x9f", 1) == b"\xff"
    rig.drive("c7", 1)
    assert rig.command(b"\x9f", 3) == ID[:3]


@pytest.mark.parametrize("mode", [0, 3])
@pytest.mark.parametrize("family", [F1, F4, L4], ids=str)
def test_bit_banging(start_board, family, mode):
    rig = Rig(start_board, family, bus=BITBANGED, options="-machine strict=on")
    rig.board.step(ms=20)
    driver = Bitbang(rig, mode)
    assert driver.command(b"\x9f", 3) == ID[:3]
    driver.command(b"\x82\0\0\0ab")
    rig.board.step(ms=100)
    assert driver.command(b"\x03\0\0\0", 2) == b"ab"
    assert rig.board.qom_get("stats")["bytes-read"] == 2
    assert (rig.log(), rig.mistakes()) == ([], {})


def test_a_read_may_end_at_any_bit_but_a_write_may_not(start_board):
    rig = Rig(start_board, F4, bus=BITBANGED, device=AT25DN256.device)
    rig.board.step(ms=20)
    driver = Bitbang(rig)
    rig.select()
    driver.bits(0x05 << 3, 11)
    rig.deselect()
    assert rig.log() == []

    rig.select()
    driver.bits(0x06 << 1, 9)
    rig.deselect()
    assert "chip select rises in the middle of a byte" in rig.log()[0]
    assert not driver.command(b"\x05", 1)[0] & 2
    driver.command(b"\x06")
    assert driver.command(b"\x05", 1)[0] & 2


def test_two_chips_share_the_pins(start_board):
    rig = Rig(start_board, F4, bus=BITBANGED, options=(
        f"-device {AT25DN256.device},{BITBANGED},cs=1,cs-gpio=pb0"))
    assert Bitbang(rig).command(b"\x9f", 3) == ID[:3]
    rig.cs = "b0"
    assert Bitbang(rig).command(b"\x9f", 3) == AT25DN256.jedec_id[:3]


def test_a_snapshot_in_the_middle_of_a_byte(start_board, tmp_path):
    rig = Rig(start_board, F4, bus=BITBANGED, device=AT25DN256.device)
    driver = Bitbang(rig)
    rig.select()
    high = driver.bits(0x9F << 4, 12) & 0xF
    move(rig, start_board, save(rig.board, tmp_path / "state"))
    assert bytes([high << 4 | driver.bits(0, 4), driver.bits(0)]
                 ) == AT25DN256.jedec_id[:2]


def test_bit_banging_on_another_boards_port(start_board):
    """A PL061's data register is masked by its address."""
    data, direction = 0x400043FC, 0x40004400
    cs, sck, miso, mosi = 1, 2, 4, 8
    board = start_board(
        f"-M lm3s811evb -device {AT25DN256.device},cs-gpio=pa0,sck-gpio=pa1,"
        "miso-gpio=/machine/soc/gpioa,miso-gpio-line=2,mosi-gpio=pa3")
    board.write_all([(direction, cs | sck | mosi), (data, cs)])
    received = 0
    for bit in f"{0x9F0000:024b}":
        level = mosi * int(bit)
        board.write_all([(data, level), (data, level | sck)])
        received = received << 1 | bool(board.readl(data) & miso)
    assert received.to_bytes(3, "big")[1:] == AT25DN256.jedec_id[:2]


def advice(rig):
    return [line for line in rig.log() if "the firmware sends" in line]


@pytest.mark.parametrize(("chip", "spi", "pin"), [
    ("bus=spi1", 1, "b12"), ("bus=spi1", 1, "a4"), ("bus=spi1", 0, "c3"),
    (BITBANGED.lower(), 0, "a4")])
def test_the_log_has_the_controller_and_pin_in_use(start_board, chip, spi, pin):
    rig = Rig(start_board, F4, spi, bus=chip)
    rig.configure_pin(None, "d12")  # an LED, which is off
    rig.cs = pin
    rig.set_up()
    for _ in range(2):
        rig.command(b"\x9f", 3)
    [line] = advice(rig)
    assert line.startswith(
        f"flash: the firmware sends 9Fh on bus=spi{spi + 1},cs-gpio=p{pin}, "
        f"but the chip is on {chip},cs-gpio=pa4")


@pytest.mark.parametrize("chips_pin", ["a4", "d13", "c1"])
def test_chip_select_and_leds_start_low_as_cubemx_leaves_them(start_board,
                                                              chips_pin):
    rig = Rig(start_board, F4, pin=chips_pin)
    rig.cs = "c1"
    for pin in ("c1", "d13"):
        rig.configure_pin(None, pin)
    rig.control()
    for _ in range(2):
        rig.command(b"\xd7", 1)
    assert ["D7h on bus=spi1,cs-gpio=pc1," in line for line in advice(rig)
            ] == [True] * (chips_pin != "c1")


@pytest.mark.parametrize("mode", [0, 3])
@pytest.mark.parametrize("chip", ["bus=spi1", BITBANGED.replace("15", "9")])
def test_the_log_has_the_pins_that_are_bit_banged(start_board, chip, mode):
    rig = Rig(start_board, F4, bus=chip)
    Bitbang(rig, mode).command(b"\xd7", 1)
    [line] = advice(rig)
    assert "D7h on sck-gpio=pb13,mosi-gpio=pb15,cs-gpio=pa4 (bit-b" in line


@pytest.mark.parametrize("is_found", [False, True])
def test_another_device_is_no_sign_of_wrong_wiring(start_board, is_found):
    """Either it is no flash, or the chip has been reached already."""
    rig = Rig(start_board, F4).set_up()
    if is_found:
        rig.command(b"\x9f", 3)
    rig.base, rig.cs = r.SPI_BASES[1], "b12"
    rig.set_up().command(b"\x9f" if is_found else b"\xae\x9f", 3)
    assert rig.log() == []
