# SPDX-License-Identifier: GPL-2.0-or-later
"""Build examples/stm32-littlefs, and give the command that boots it."""

import subprocess
from functools import cache
from pathlib import Path

from support import BUILD, ROOT
from support.command_line import QEMU, chip_arguments
from support.parts import Part

EXAMPLE = ROOT / "examples/stm32-littlefs"


@cache
def firmware_folder() -> Path:
    """Meson would build a test's dependency for "meson install" too."""
    folder = BUILD / "examples/stm32-littlefs"
    subprocess.run([EXAMPLE / "build-firmware", folder], check=True)
    return folder


def qemu(program: str, part: Part, pin: int = 4,
         **properties: object) -> list[str | Path]:
    """An instruction takes 32 ns, about a cycle at the firmware's 25 MHz."""
    return [QEMU, "-M", "netduinoplus2", "-display", "none", "-serial", "stdio",
            "-icount", "shift=5,sleep=off", "-semihosting",
            "-kernel", firmware_folder() / f"{program}.elf",
            *chip_arguments(part, bus="/machine/soc/spi[0]", cs_gpio_line=pin,
                            cs_gpio="/machine/soc/gpioa", **properties)]
