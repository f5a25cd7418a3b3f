# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32 GPIO ports' registers, by RM0090 (F2, F4) and RM0041 (F1)."""

import pytest
from boards.stm32_spi import F1, F4, ID, L4, Rig

PORT_A, PORT_B, PORT_I = 0x40020000, 0x40020400, 0x40022000
MODER, OTYPER, OSPEEDR, PUPDR, IDR, ODR, BSRR, LCKR, AFRL = range(0, 0x24, 4)

F1_PORT_E = 0x40011800
F1_CRL, F1_CRH, F1_IDR, F1_ODR, F1_BSRR, F1_BRR = range(0, 0x18, 4)


@pytest.fixture
def f4(start_board):
    return start_board("-M netduinoplus2")


def test_reset_values(f4):
    f4.writel(PORT_I + MODER, 0x55)
    f4.reset()
    assert [[f4.readl(port + offset) for offset in (MODER, OSPEEDR, PUPDR)]
            for port in (PORT_A, PORT_B, PORT_I)
            ] == [[0xA8000000, 0x0C000000, 0x64000000],
                  [0x280, 0xC0, 0x100], [0, 0, 0]]


def test_set_wins_over_reset_and_halves_are_written_alone(f4):
    f4.writel(PORT_I + ODR, 0xFFFF00F0)
    f4.writel(PORT_I + BSRR, 0x00310021)
    assert f4.readl(PORT_I + ODR) == 0x00E1
    f4.request(f"writew {PORT_I + BSRR + 2:#x} 0x80")
    f4.request(f"writew {PORT_I + BSRR:#x} 0x8000")
    assert f4.readl(PORT_I + ODR) == 0x8061
    assert f4.readl(PORT_I + BSRR) == 0


def test_input_register_follows_drivers_and_pulls(f4):
    """Pins 0 and 1 push-pull, 2 open drain, 3 pulled up, 4 pulled down."""
    f4.write_all([(PORT_I + MODER, 0x15), (PORT_I + OTYPER, 0x04),
                  (PORT_I + PUPDR, 0x250), (PORT_I + ODR, 0x15)])
    assert f4.readl(PORT_I + IDR) == 0b01101
    for pin, level in enumerate([0, 1, 0, 0, 1]):
        f4.request(f"set_irq_in /machine/soc/gpioi unnamed-gpio-in {pin} "
                   f"{level}")
    assert f4.readl(PORT_I + IDR) == 0b10001


def test_offset_past_the_registers_is_logged(start_board):
    board = start_board("-M netduinoplus2 -d guest_errors")
    board.writel(PORT_A + 0x28, 1)
    assert board.readl(PORT_A + 0x3FC) == 0
    assert board.stderr.count("gpioa: Bad offset") == 2


def test_f1(start_board):
    """Pin 8 push-pull, 9 pulled as ODR says, 10 a floating input."""
    f1 = start_board("-M stm32vldiscovery")
    assert f1.readl(F1_PORT_E + F1_CRL) == 0x44444444
    f1.write_all([(F1_PORT_E + F1_CRH, 0x44444483),
                  (F1_PORT_E + F1_BSRR, 0x700)])
    assert f1.readl(F1_PORT_E + F1_IDR) == 0x300
    f1.writel(F1_PORT_E + F1_BRR, 0x200)
    assert f1.readl(F1_PORT_E + F1_ODR) == 0x500
    assert f1.readl(F1_PORT_E + F1_IDR) == 0x100


@pytest.mark.parametrize("family", [F4, L4], ids=str)
def test_only_a_driven_pin_beats_the_boards_pull_up(start_board, family):
    """PA14 has a weak pull-down after reset. Here it is the chip select."""
    rig = Rig(start_board, family, pin="a14")
    rig.control()
    rig.select()
    assert rig.exchange(b"\x9f\0") == b"\0\0"
    rig.configure_pin()
    assert rig.exchange(b"\x9f\0")[1] == ID[0]
    rig.board.writel(rig.port + MODER, 0)
    assert rig.exchange(b"\0") == b"\0"


def test_a_released_open_drain_pin_has_a_resistor(f4):
    f4.write_all([(PORT_I + MODER, 5), (PORT_I + OTYPER, 3), (PORT_I + ODR, 1)])
    assert f4.readl(PORT_I + IDR) == 1


def test_l4_reset_values(start_board):
    """RM0351, "GPIO registers": ports A, B, C and H."""
    board = start_board(f"-M {L4.machine}")
    assert [[board.readl(L4.port_a + 0x400 * port + offset)
             for offset in (MODER, OSPEEDR, PUPDR, IDR)]
            for port in (0, 1, 2, 7)
            ] == [[0xABFFFFFF, 0x0C000000, 0x64000000, 0xA000],
                  [0xFFFFFEBF, 0, 0x100, 0x10], [0xFFFFFFFF, 0, 0, 0],
                  [0xF, 0, 0, 0]]


def test_l4_brr_and_analog_pins(start_board):
    board = start_board(f"-M {L4.machine}")
    port_c = L4.port_a + 0x800
    board.request("set_irq_in /machine/soc/gpioc unnamed-gpio-in 2 1")
    board.write_all([(port_c + BSRR, 3), (port_c + 0x28, 1)])
    assert (board.readl(port_c + ODR), board.readl(port_c + IDR)) == (2, 0)
    board.writel(port_c + MODER, 0x5)
    assert board.readl(port_c + IDR) == 6


@pytest.mark.parametrize(("keys", "locks"), [
    ((0x10002, 2, 0x10002), True), ((0x10002, 0x10002), False),
    ((0x10002, 3, 0x10002), False), ((2, 0x10002), False)])
@pytest.mark.parametrize(("family", "lckr", "mode", "pin_1"), [
    (F1, 0x18, 0, 0xF0), (F4, LCKR, MODER, 0xC), (L4, LCKR, AFRL, 0xF0)],
    ids=["F1", "F4", "L4"])
def test_the_lock(start_board, family, lckr, mode, pin_1, keys, locks):
    board = start_board(f"-M {family.machine}")
    port = family.port_a + 0x800
    board.writel(port + mode, 0)
    board.write_all((port + lckr, key) for key in keys)
    board.readl(port + lckr)
    assert board.readl(port + lckr) == 2 | locks << 16
    board.write_all([(port + lckr, 0), (port + mode, 0xFFFF)])
    assert board.readl(port + mode) == 0xFFFF & ~(pin_1 * locks)
    board.reset()
    assert board.readl(port + lckr) == 0
