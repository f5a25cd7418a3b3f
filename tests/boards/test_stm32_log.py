# SPDX-License-Identifier: GPL-2.0-or-later
"""examples/stm32-log, on the CPU of netduinoplus2."""

import struct

import pytest

from support import BUILD
from support.command_line import QEMU, chip_arguments
from support.guest import run_guest
from support.parts import AT25DF321A, AT25PE80, AT45DB641E

FIRMWARE = BUILD / "examples/stm32-log/stm32-log.elf"


def boot(part, pin=4, **properties):
    return run_guest([
        QEMU, "-M", "netduinoplus2", "-display", "none", "-serial", "stdio",
        "-semihosting", "-kernel", FIRMWARE,
        *chip_arguments(part, bus="/machine/soc/spi[0]", cs_gpio_line=pin,
                        cs_gpio="/machine/soc/gpioa", **properties)])


def record(number):
    body = struct.pack("<I24s", number, b"power on")
    check = 2166136261
    for byte in body:
        check = (check ^ byte) * 16777619 % (1 << 32)
    return body + struct.pack("<I", check)


def numbers(run):
    assert run.status == 0, run.console + run.stderr
    return [int(line.split()[0]) for line in run.console.splitlines()[1:]]


@pytest.mark.parametrize("page_size", [264, 256])
def test_log_grows_with_each_boot(page_size, tmp_path):
    image = tmp_path / "flash.img"
    image.touch()
    for _ in range(3):
        run = boot(AT45DB641E, drive=image, page_size=page_size, strict=True)
    assert run.console == ("Log in the AT45DB641E:\n"
                           "1 power on\n2 power on\n3 power on\n")
    assert image.read_bytes()[:128] == (record(1) + record(2) + record(3) +
                                        b"\xff" * 32)


def test_full_log_drops_its_oldest_page(tmp_path):
    image = tmp_path / "flash.img"
    image.write_bytes(b"".join(map(record, range(1, 33))))
    assert numbers(boot(AT25PE80, drive=image)) == list(range(9, 34))


def test_torn_record_is_passed_over(tmp_path):
    image = tmp_path / "flash.img"
    image.write_bytes(record(1) + bytes(32))
    assert numbers(boot(AT25PE80, drive=image)) == [1, 2]
    assert image.read_bytes()[64:96] == record(2)


@pytest.mark.parametrize(("part", "pin"), [(AT45DB641E, 3), (AT25DF321A, 4)])
def test_no_dataflash_on_pa4(part, pin):
    run = boot(part, pin)
    assert (run.status, run.console) == (
        1, "No DataFlash on SPI1 with chip select on PA4\n")
