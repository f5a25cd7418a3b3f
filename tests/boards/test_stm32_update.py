# SPDX-License-Identifier: GPL-2.0-or-later
"""examples/stm32-update: a boot loader installs an update with ST's HAL."""

import re
import subprocess
from functools import cache

import pytest
from boards.stm32_littlefs import EXAMPLE

from support import BUILD, ROOT
from support.command_line import QEMU, chip_arguments
from support.files import run
from support.guest import run_guest
from support.parts import AT25CY042, AT25DF321A

SLOT = 0x4000


@cache
def firmware_folder():
    folder = BUILD / "examples/stm32-update"
    subprocess.run([EXAMPLE / "build-firmware", folder,
                    ROOT / "examples/stm32-update/Makefile"], check=True)
    return folder


def image(version):
    return (firmware_folder() / f"version-{version}.img").read_bytes()


def board(folder, part=AT25CY042, options=""):
    return [QEMU, "-M", f"stm32,mcu=stm32f407vg,flash=mcu{options}",
            "-display", "none", "-serial", "stdio", "-semihosting",
            "-icount", "shift=6,sleep=off",
            "-drive", f"if=none,id=mcu,format=raw,file={folder}/mcu.img",
            *chip_arguments(part, drive=folder / "chip.img", bus="spi1",
                            cs_gpio="pa4", on_mistake="exit", timing="quick")]


def update_command(folder, part=AT25CY042, options=""):
    """A board that has left the factory with version 1, and has 2 waiting."""
    built = firmware_folder()
    (folder / "mcu.img").touch()
    (folder / "chip.img").touch()
    factory = run_guest([
        *board(folder, part, options), "-kernel", built / "boot-loader.elf",
        "-device", f"loader,file={built}/version-1.img,addr=0x08004000"])
    assert (factory.console, factory.status) == ("Running version 1\n", 0)
    (folder / "chip.img").write_bytes(image(2))
    return board(folder, part, options)


@pytest.mark.parametrize("options", ["", ",strict=on"])
@pytest.mark.parametrize("part", [AT25CY042, AT25DF321A], ids=str)
def test_the_new_version_runs_after_a_restart(tmp_path, part, options):
    command = [*update_command(tmp_path, part, options), "-d", "guest_errors"]
    update = run_guest(command)
    assert update.console == "Installing version 2\nRunning version 2\n"
    assert [line for line in update.stderr.splitlines()
            if "has grown" not in line] == []
    assert (tmp_path / "mcu.img").read_bytes()[SLOT:].startswith(image(2))
    assert (tmp_path / "chip.img").read_bytes().startswith(b"\xff" * 256)

    restart = run_guest(command)
    assert (restart.console, restart.status) == ("Running version 2\n", 0)


def test_a_damaged_update_is_not_installed(tmp_path):
    command = update_command(tmp_path)
    (tmp_path / "chip.img").write_bytes(image(2)[:-200])
    assert run_guest(command).console == "Running version 1\n"


def test_commands_of_its_page_work(tmp_path):
    firmware_folder()
    (tmp_path / "build").symlink_to(BUILD)
    page = (ROOT / "docs/stm32-update.md").read_text()
    commands = "".join(re.findall(r"(?ms)^```sh\n(.*?)^```", page))
    result = run("bash", "-ec", commands, cwd=tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.startswith(
        "Running version 1\nInstalling version 2\n" + "Running version 2\n" * 2)
    assert " survived, 0 failed" in result.stdout
