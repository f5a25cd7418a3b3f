# SPDX-License-Identifier: GPL-2.0-or-later
"""examples/stm32-littlefs: ST's HAL, CubeMX's clock code and littlefs."""

import re
import struct
from functools import partial
from tempfile import NamedTemporaryFile

import pytest
from boards.stm32_littlefs import EXAMPLE, firmware_folder, qemu

from support import BIN, BUILD, ROOT
from support.files import run
from support.guest import run_guest
from support.parts import ALL_GEOMETRIES, AT25DF321A, AT25DN256, AT45DB641E

METHODS = {"polled": "polling", "interrupts": "interrupts", "dma": "DMA"}


@pytest.fixture
def image(tmp_path):
    (tmp_path / "flash.img").touch()
    return tmp_path / "flash.img"


def boot(program, part, board="strict=off", **chip):
    """The console of a boot that has worked, and drawn no complaint."""
    command = qemu(program, part, strict=True, power_up_delay=True, **chip)
    with NamedTemporaryFile("r") as log:
        guest = run_guest([*command, "-M", board, "-d", "guest_errors",
                           "-D", log.name])
        assert (guest.status, log.read()) == (0, ""), guest
    return guest.console


def found(console):
    return int(re.search(r"Found boot count (\d+)", console)[1])


def blocks_in_superblock(image):
    """Their size and number, where littlefs's SPEC.md puts them."""
    magic, size, count = struct.unpack_from("<8x8s8xII", image.read_bytes())
    assert magic == b"littlefs"
    return size, count


@pytest.mark.parametrize("page_size", [264, 256])
@pytest.mark.parametrize("method", METHODS)
def test_count_goes_up_at_each_boot(method, page_size, image):
    for count in range(3):
        assert boot(method, AT45DB641E, "strict=on", drive=image,
                    page_size=page_size) == (
            f"STM32F4 at 25 MHz, SPI by {METHODS[method]}\n"
            f"DataFlash with 32768 pages of {page_size} bytes\n"
            + "No file system yet: formatting\n" * (count == 0) +
            f"Found boot count {count}\nSaved boot count {count + 1}\nDone\n")
    assert blocks_in_superblock(image) == (8 * page_size, 4096)


@pytest.mark.parametrize(("part", "page_size"), ALL_GEOMETRIES, ids=str)
def test_geometry_comes_from_the_chip(part, page_size, image):
    """Twenty saves fill a block, so littlefs has to move on to another."""
    chip = {"drive": image, "page_size": page_size, "timing": "instant"}
    assert (f" with {part.pages} pages of {page_size} bytes\n"
            in boot("sweep", part, **chip))
    assert found(boot("polled", part, **chip)) == 20
    size, count = blocks_in_superblock(image)
    assert size * count == part.size(page_size)


@pytest.mark.parametrize("part", [AT45DB641E, AT25DF321A], ids=str)
def test_time_outs_outlast_the_slowest_chip(part):
    assert found(boot("interrupts", part, timing="max")) == 0


def test_hal_delay_keeps_time_with_the_chip():
    """HAL_Delay(20) waits for 21 ticks, and then the driver reads the ID."""
    guest = run_guest([*qemu("polled", AT25DN256, timing="instant"),
                       "-trace", "adesto_transaction"])
    first = re.search(r"@(\d+) ns: (\w+)", guest.stderr)
    assert first[2] == "9Fh"
    assert 20e6 < int(first[1]) < 22e6


@pytest.mark.parametrize("part", [AT45DB641E, AT25DF321A], ids=str)
def test_failed_write_reaches_littlefs(part):
    guest = run_guest(qemu("polled", part, bad_pages="0-31", timing="instant"))
    assert guest.status == 1
    assert "Cannot format" in guest.console


def test_chip_on_another_pin_is_not_found():
    guest = run_guest(qemu("polled", AT45DB641E, pin=3))
    assert guest.status == 1
    assert guest.console.endswith(
        "No Adesto flash on SPI1 with chip select on PA4\n")


def test_without_semihosting_it_stops_after_its_last_line():
    command = qemu("polled", AT45DB641E, timing="instant")
    command.remove("-semihosting")
    assert found(run_guest(command, until="^Done$").console) == 0


@pytest.fixture
def run_stm32(tmp_path):
    """What ./run stm32 runs after its build, with chips of the test's own."""
    build = tmp_path / "a build, moved"
    (build / "examples").mkdir(parents=True)
    (build / "examples/stm32-littlefs").symlink_to(firmware_folder())
    (build / "bin").symlink_to(BIN)
    return partial(run, "env", f"ADESTO_BUILD_DIR={build}", EXAMPLE / "boot")


def test_one_command_keeps_a_chip_for_each_part(run_stm32):
    commands = ["", "dma", "at25df321a,timing=instant interrupts", "-no-reboot"]
    consoles = [run_stm32(*command.split()).stdout for command in commands]
    assert list(map(found, consoles)) == [0, 1, 0, 2]
    assert "SPI by DMA" in consoles[1]
    assert "NOR flash" in consoles[2]


def test_one_command_names_its_choices(run_stm32):
    result = run_stm32("irq")
    assert result.returncode == 1
    assert "no part or method named irq" in result.stderr
    assert "at45db641e" in result.stderr


def test_commands_of_its_page_work(tmp_path):
    firmware_folder()
    (tmp_path / "build").symlink_to(BUILD)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    page = (ROOT / "docs/stm32-littlefs.md").read_text()
    commands = "".join(re.findall(r"(?ms)^```sh\n(.*?)^```", page))
    result = run("bash", "-ec", commands, cwd=tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "4 cuts: 4 survived, 0 failed" in result.stdout
    assert (tmp_path / "my-firmware/dma.elf").exists()
