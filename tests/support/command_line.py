# SPDX-License-Identifier: GPL-2.0-or-later
"""The board of most tests: a chip on the AST2500's flash controller."""

from pathlib import Path

from support import BIN
from support.parts import Part

QEMU = BIN / "qemu-system-aarch64"
BOARD = ("-M", "ast2500-evb,execute-in-place=on", "-nodefaults")

# For firmware built on examples/common.
FIRMWARE_BOARD = (*BOARD, "-display", "none", "-serial", "stdio",
                  "-semihosting")

# What the board says at every start, whichever firmware and chip it has.
BOARD_NOISE = ("has no peer", "Timer does not support pulse mode")


def complaints(stderr: str) -> list[str]:
    return [line for line in stderr.splitlines()
            if not line.endswith(BOARD_NOISE)]


def option_value(value: object) -> str:
    """Spell a value for a QEMU option, where a comma is written twice."""
    if isinstance(value, bool):
        return "on" if value else "off"
    return str(value).replace(",", ",,")


def chip_arguments(part: Part, **properties: object) -> list[str]:
    """-device for a chip named "flash".

    Write page_size for page-size. A Path, as the value of drive or nvram,
    becomes a raw -drive; any other value passes as it is.
    """
    arguments = []
    device = part.device
    wiring: dict[str, object] = {"id": "flash", "bus": "ssi.0", "cs": 0}
    for name, value in (wiring | properties).items():
        if isinstance(value, Path):
            file = option_value(value)
            arguments += ["-drive", f"if=none,id={name},format=raw,file={file}"]
            value = name
        device += f",{name.replace('_', '-')}={option_value(value)}"
    return [*arguments, "-device", device]
