# SPDX-License-Identifier: GPL-2.0-or-later
"""Bad wiring ends QEMU at start, and the message says what to type."""

import re
import shlex
import subprocess

import pytest

from support.command_line import QEMU

CHIP = "-device adesto-at45db641e"
NOR = "-device adesto-at25df321a"
GPIOA = "/machine/soc/gpioa"
STM32 = f"-M stm32,mcu=stm32f103c8 {CHIP}"
BITBANG = "cs-gpio=pa4,sck-gpio=pa5,miso-gpio=pa6"


def refusal(arguments):
    run = subprocess.run(
        [QEMU, "-display", "none", "-S", "-monitor", "stdio",
         *shlex.split(arguments)],
        input="quit\n", capture_output=True, text=True, timeout=60)
    assert run.returncode == 1, run.stderr
    return run.stderr


CASES = {
    "no bus at all": (
        f"-M virt {CHIP}", "This machine has no 'SSI' bus"),
    "unknown bus": (
        f"-M ast2500-evb {CHIP},bus=help",
        "Bus 'help' not found", "bus=/machine/soc/fmc/ssi.0"),
    "unknown path": (
        f"-M sabrelite {CHIP},bus=/machine/soc/spi9",
        "Bus '/machine/soc/spi9' not found", "bus=/machine/soc/spi5/spi"),
    "controller with two buses": (
        f"-M xilinx-zynq-a9 {CHIP},bus=/machine/qspi",
        "bus=/machine/qspi/spi0", "bus=/machine/qspi/spi1"),
    "bus of another kind": (
        f"-M ast2500-evb {CHIP},bus=aspeed.i2c.bus.0", "can't go on i2c-bus"),
    "no bus given": (
        f"-M ast2500-evb {CHIP}", "bus= is needed",
        "bus=/machine/soc/fmc/ssi.0", "bus=/machine/soc/spi[1]/ssi.2"),
    "path through a type": (
        f"-M sabrelite {CHIP},bus=/imx.spi/spi", "fits several controllers"),
    "no chip select": (
        f"-M collie {CHIP}", "nothing drives chip select",
        "cs-gpio-line=N", "cs-gpio=/machine/gpio"),
    "no such chip select and no GPIO": (
        f"-M emcraft-sf2 {CHIP},bus=/machine/soc/spi[1],cs=1",
        "cs=1 is out of range", "no GPIO block"),
    "second chip on an MPS2's bus": (
        f"-M mps2-an385 {CHIP},bus=/machine/spi[0],cs=1",
        "cs=1 is out of range", "cs-gpio=/machine/fpgaio"),
    "cs out of range": (
        f"-M cubieboard {CHIP},cs=4", "cs=4 is out of range", "0 to 3"),
    "cs of another -device": (
        f"-M ast2500-evb {NOR},bus=ssi.0 {CHIP},bus=ssi.0",
        "in use by a adesto-at25df321a", "first free index is cs=1."),
    "cs of something that is no flash": (
        f"-M lm3s6965evb {CHIP}",
        "in use by a ssi-sd", "cs=2, which needs cs-gpio"),
    "cs of a flash with a drive": (
        "-M sabrelite -drive if=mtd,driver=null-co,size=2M "
        f"{CHIP},bus=/machine/soc/spi1",
        "in use by a sst25vf016b", "drive 'mtd0'", "if=none"),
    "line without a block": (
        f"-M collie {CHIP},cs-gpio-line=3",
        "cs-gpio-line needs cs-gpio", "cs-gpio=/machine/gpio"),
    "unknown block": (
        f"-M lm3s811evb {CHIP},cs-gpio=help",
        "cs-gpio=help is not a GPIO block", f"cs-gpio={GPIOA}"),
    "block without outputs": (
        f"-M lm3s811evb {CHIP},cs-gpio=/machine", "is not a GPIO block"),
    "line out of range": (
        f"-M lm3s811evb {CHIP},cs-gpio={GPIOA},cs-gpio-line=8",
        "cs-gpio-line=8 is out of range", "0 to 7"),
    "line that is only an input": (
        f"-M ast2500-evb {CHIP},bus=ssi.0,"
        "cs-gpio=/machine/soc/gpio,cs-gpio-line=176",  # W0
        "has lines 0 to 175, 192 to 219, 224 to 231"),
    "empty block": (
        f"-M lm3s811evb {CHIP},cs-gpio=", "cs-gpio= is not a GPIO block"),
    "line of the board": (
        f"-M sabrelite {CHIP},bus=/machine/soc/spi2,"
        "cs-gpio=/machine/soc/gpio3,cs-gpio-line=19",
        "cs-gpio-line=19 is taken"),
    "line of another chip": (
        f"-M lm3s811evb {NOR},id=first,cs-gpio={GPIOA} "
        f"{CHIP},cs=1,cs-gpio={GPIOA}",
        "cs-gpio-line=0 is taken", "/machine/peripheral/first"),
    "one line for two pins": (
        f"-M lm3s811evb {CHIP},cs-gpio={GPIOA},wp-gpio={GPIOA}",
        "wp-gpio-line=0 is taken"),
    "reset line out of range": (
        f"-M lm3s811evb {CHIP},cs-gpio={GPIOA},"
        f"reset-gpio={GPIOA},reset-gpio-line=4294967295",
        "reset-gpio-line=4294967295 is out of range"),
    "unknown hold block": (
        f"-M lm3s811evb {NOR},cs-gpio={GPIOA},hold-gpio=/nowhere",
        "hold-gpio=/nowhere is not a GPIO block", f"hold-gpio={GPIOA}"),
    "STM32 without a bus": (
        STM32, "bus= is needed", "  bus=spi1\n  bus=spi2\nIf", "sck-gpio"),
    "controller that this STM32 lacks": (
        f"{STM32},bus=spi3", "Bus 'spi3' not found", "bus=spi2"),
    "STM32 without a chip select": (
        f"{STM32},bus=spi2", "spi2 has no such line", "cs-gpio=pa4"),
    "port that this STM32 lacks": (
        f"{STM32},bus=spi1,cs-gpio=PZ1", "cs-gpio=PZ1 is not a pin",
        "The ports are a, b, c, d"),
    "pin out of range": (
        f"{STM32},bus=spi1,cs-gpio=pa16", "is not a pin", "pins 0 to 15"),
    "pin and another line": (
        f"{STM32},bus=spi1,cs-gpio=pa4,cs-gpio-line=5",
        "leave out cs-gpio-line"),
    "one pin twice": (
        f"{STM32},bus=spi1,cs-gpio=pa4,wp-gpio=PA4", "wp-gpio=PA4 is taken"),
    "bit-banged without MOSI": (
        f"{STM32},{BITBANG}", "mosi-gpio is missing"),
    "bit-banged and on a bus": (
        f"{STM32},{BITBANG},mosi-gpio=pa7,bus=spi1",
        "take the place of bus=spi1"),
    "SCK and MOSI on one pin": (
        f"{STM32},{BITBANG},mosi-gpio=pa5", "sck-gpio needs a pin of its own"),
    "MOSI and chip select on one pin": (
        f"{STM32},{BITBANG},mosi-gpio=pa4", "cs-gpio=pa4 is taken"),
    "bit-banged flash of QEMU's": (
        "-M netduino2 -device m25p05,sck-gpio=pa5", "only in the -device of"),
}


@pytest.mark.parametrize("name", CASES)
def test_message(name):
    arguments, *fragments = CASES[name]
    message = refusal(arguments)
    for fragment in fragments:
        assert fragment in message


def test_each_bus_offered_for_a_shared_name_works(start_board):
    message = refusal(f"-M sabrelite {CHIP},bus=spi")
    assert "bus=spi fits several controllers" in message
    paths = re.findall(r"^  bus=(.*)", message, re.MULTILINE)
    assert paths == [f"/machine/soc/spi{n}/spi" for n in range(1, 6)]

    board = start_board("-M sabrelite " + " ".join(
        f"-device adesto-at25dn256,id=f{n},bus={path}"
        for n, path in enumerate(paths)))
    for n, path in enumerate(paths):
        assert board.cmd("qom-get", path=f"/machine/peripheral/f{n}",
                         property="parent_bus") == path


def test_each_gpio_block_offered_works(start_board):
    chip = "-device adesto-at25dn256,bus=/machine/soc/spi[0]"
    options = re.findall(r"^  (cs-gpio=.*)",
                         refusal(f"-M netduinoplus2 {chip}"), re.MULTILINE)
    assert options == [f"cs-gpio=/machine/soc/gpio{port}"
                       for port in "abcdefghi"]

    board = start_board("-M netduinoplus2 " + " ".join(
        f"{chip},cs={n},{option}" for n, option in enumerate(options)))
    assert board.stderr == ""
