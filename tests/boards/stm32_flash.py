# SPDX-License-Identifier: GPL-2.0-or-later
"""The MCUs' flash interfaces, as PM0075, RM0090 and RM0351 give them."""

import struct
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from boards.board import Board

from support import ROOT
from support.command_line import QEMU
from support.files import run

BASE = 0x08000000
KIB = 1024
ERASED = 0xFFFFFFFF
KEYS = 0x45670123, 0xCDEF89AB
OPTION_KEYS = 0x08192A3B, 0x4C5D6E7F
PG, ERASE, MER = 1, 2, 4
AIRCR, SYSRESETREQ = 0xE000ED0C, 0x05FA0004

END, WRITE, WRITE_16, PRINT, WAIT_WHILE, CALL, SKIP_IF = range(7)
WFI, WFE, SEV = range(7, 10)


class Step(NamedTuple):
    """As in tests/support/firmware/stm32-steps.c."""

    kind: int
    address: int
    value: int = 0
    skipped: int = 0


def writes(address: int, *values: int) -> list[Step]:
    return [Step(WRITE, address, value) for value in values]


@dataclass(frozen=True)
class Interface:
    mcu: str
    size: int
    keyr: int
    start: int
    lock: int
    busy: int

    def __str__(self) -> str:
        return self.mcu

    @property
    def machine(self) -> str:
        return f"-M stm32,mcu={self.mcu}"

    @property
    def optkeyr(self) -> int:
        return self.keyr + 4

    @property
    def sr(self) -> int:
        return self.keyr + 8

    @property
    def cr(self) -> int:
        return self.keyr + 12

    def unlock(self) -> list[Step]:
        return writes(self.keyr, *KEYS)

    def wait(self) -> list[Step]:
        return [Step(WAIT_WHILE, self.sr, self.busy)]

    def program(self, address: int, data: bytes) -> list[Step]:
        """In the widest way that the family has without VPP."""
        if self.mcu.startswith("stm32f1"):
            kind, form, cr = WRITE_16, "<H", PG
        else:
            kind, form = WRITE, "<I"
            cr = PG if self.mcu.startswith("stm32l4") else PG | 2 << 8
        return [*writes(self.cr, cr), *(
            Step(kind, address + n * struct.calcsize(form), value)
            for n, (value,) in enumerate(struct.iter_unpack(form, data)))]

    def erase(self, unit: int) -> list[Step]:
        """The F1 takes an address, and the others the bits from SNB or PNB."""
        if self.mcu.startswith("stm32f1"):
            return [*writes(self.cr, ERASE), *writes(self.cr + 4, unit),
                    *writes(self.cr, ERASE | self.start)]
        cr = ERASE | unit << 3 | (0 if "l4" in self.mcu else 2 << 8)
        return writes(self.cr, cr, cr | self.start)


def f1(mcu: str, kib: int, bank: int = 0) -> Interface:
    keyr = 0x40022004 + 0x40 * bank
    return Interface(mcu, kib * KIB, keyr, 1 << 6, 1 << 7, 1)


def f4(mcu: str, kib: int) -> Interface:
    return Interface(mcu, kib * KIB, 0x40023C04, 1 << 16, 1 << 31, 1 << 16)


def l4(mcu: str, kib: int) -> Interface:
    return Interface(mcu, kib * KIB, 0x40022008, 1 << 16, 1 << 31, 1 << 16)


F1, F2 = f1("stm32f103c8", 64), f4("stm32f205rg", 1024)
F4, L4 = f4("stm32f407vg", 1024), l4("stm32l476rg", 1024)
FAMILIES = F1, F2, F4, L4

# Past the code of stm32-steps.c; and how each family names what holds it
SCRATCH = BASE + 16 * KIB
SCRATCH_UNIT = {F1: SCRATCH, F2: 1, F4: 1, L4: 8}


def play(board: Board, *steps: list[Step]) -> None:
    """Under qtest, where only writes make sense."""
    for step in sum(steps, []):
        letter = {WRITE: "l", WRITE_16: "w"}[step.kind]
        board.request(f"write{letter} {step.address:#x} {step.value:#x}")


def drive(path: Path, options: str = "") -> str:
    """To follow -M's value."""
    return f",flash=mcu -drive if=none,id=mcu,format=raw,file={path}{options}"


def compile_firmware(elf: Path, *arguments: str | Path) -> Path:
    subprocess.run(["arm-none-eabi-gcc", "-mcpu=cortex-m3", "-Os", "-g",
                    "-Wall", "-Werror", "-ffreestanding", "-nostdlib", "-T",
                    ROOT / "examples/stm32-log/firmware.ld", "-o", elf,
                    *arguments], check=True)
    return elf


def compile_steps(elf: Path, *arguments: str) -> Path:
    return compile_firmware(elf, ROOT / "tests/support/firmware/stm32-steps.c",
                            *arguments)


def steps_command(arguments: str, folder: Path,
                  *steps: list[Step]) -> list[str]:
    job = folder / "steps"
    job.write_bytes(b"".join(struct.pack("<4I", *step)
                             for step in [*sum(steps, []), Step(END, 0)]))
    return [str(QEMU), "-display", "none", "-semihosting", *arguments.split(),
            "-device", f"loader,file={job},addr=0x20000000,force-raw=on"]


def run_steps(arguments: str, folder: Path,
              *steps: list[Step]) -> list[int | str]:
    """On the CPU. Returns the numbers and other lines that were printed."""
    result = run(*steps_command(arguments, folder, *steps))
    assert result.returncode == 0, result.stderr
    return [int(line, 16) if len(line) == 8 else line
            for line in result.stderr.splitlines()
            if not line.endswith("no active timers")]
