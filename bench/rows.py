# SPDX-License-Identifier: GPL-2.0-or-later
"""What the benchmark compares, and what each comparison should come to."""

from dataclasses import dataclass, replace
from enum import Enum

from trial import KIB, MIB, Flash, Trial, Workload

NOR = "adesto-at25df321a"

ADESTO = Flash("Adesto", NOR)
M25P80 = Flash("m25p80", "at25df321a")
RAM = Flash("RAM")
NO_FLASH = Flash("no flash", size=0)
# With HOLD# asserted, which the guest does, the chip returns at once.
DO_NOTHING = Flash(
    "a do-nothing peripheral",
    f"{NOR},undriven=0,hold-gpio=/machine/soc/gpio,hold-gpio-line=0",
    answers=False)
UNMAPPED = Flash("direct-map=off", f"{NOR},direct-map=off")
LARGEST = Flash("AT45DB641E", "adesto-at45db641e", size=32768 * 264)
LARGE_M25P80 = Flash("m25p80, 8 MiB", "w25q64", size=8 * MIB)
WATCHED = Flash(
    "faults armed and logged",
    f"{NOR},strict=on,endurance=100000,power-cut=1000000000",
    ("-d", "guest_errors", "-D", "/dev/null"))
TRACED = Flash("every command traced", NOR,
               ("-trace", "adesto_*", "-D", "/dev/null"))


class Figure(Enum):
    SPEED = "x"  # work in a second, as a multiple of the other's
    EXTRA_TIME = "ms"
    EXTRA_MEMORY = "MiB"  # apart from the arrays


@dataclass(frozen=True)
class Row:
    group: str
    title: str
    ours: Trial
    other: Trial
    figure: Figure = Figure.SPEED
    target: float | None = None  # the least speed, or the most of an extra
    aim: float | None = None

    @property
    def other_name(self) -> str:
        if self.other.flash == self.ours.flash:
            return "a tenth of the work"
        return self.other.flash.name


def against(other: Flash, group: str, title: str, ours: Trial,
            figure: Figure = Figure.SPEED, target: float | None = None,
            aim: float | None = None) -> Row:
    return Row(group, title, ours, replace(ours, flash=other), figure, target,
               aim)


def tenfold(title: str, trial: Trial) -> list[Row]:
    ours = replace(trial, passes=10 * trial.passes)
    return [Row("scale", title, ours, trial, figure)
            for figure in (Figure.SPEED, Figure.EXTRA_MEMORY)]


SHORT_CODE = Trial(Workload.RUN_IN_PLACE, ADESTO, 16 * KIB)
LONG_CODE = Trial(Workload.RUN_IN_PLACE, ADESTO, 4 * MIB, passes=2)
MAPPED = Trial(Workload.READ_MAPPED, ADESTO, 4 * MIB, passes=8)
STREAM = Trial(Workload.READ_STREAM, ADESTO, 4 * MIB)
WRITE = Trial(Workload.WRITE, ADESTO, 4 * MIB)
READ_BACK = Trial(Workload.WRITE_AND_READ_BACK, ADESTO, 4 * MIB)
START = Trial(Workload.IDLE, LARGEST)
U_BOOT = Trial(Workload.U_BOOT, ADESTO)
# The worst case: a command ends each mapping as soon as it has been made.
ALTERNATE = Trial(Workload.READ_BETWEEN_COMMANDS, ADESTO, 8 * KIB + 4, 256)

ROWS = [
    against(M25P80, "code", "Code in place, CRC of 16 KiB", SHORT_CODE,
            target=20),
    against(RAM, "code", "Code in place, CRC of 8 MiB", LONG_CODE, aim=0.9),
    against(M25P80, "mapped", "Mapped read, 32 MiB", MAPPED, target=15),
    against(RAM, "mapped", "Mapped read, 32 MiB", MAPPED, aim=0.9),
    against(UNMAPPED, "mapped", "A command after each mapping", ALTERNATE),
    against(M25P80, "mapped", "A command after each mapping", ALTERNATE),
    against(M25P80, "stream", "Streaming read, 4 MiB", STREAM, target=1.2),
    against(DO_NOTHING, "stream", "Streaming read, 4 MiB", STREAM, aim=0.95),
    against(M25P80, "write", "Erase and program 4 MiB", WRITE,
            target=1, aim=1.5),
    against(M25P80, "write", "The same, each page read back", READ_BACK,
            target=1, aim=1.5),
    against(LARGE_M25P80, "start", "Start-up, 8 MiB part", START,
            Figure.EXTRA_TIME, target=20),
    against(NO_FLASH, "start", "Start-up, 8 MiB part", START,
            Figure.EXTRA_TIME, target=20),
    against(NO_FLASH, "start", "Memory beyond the array", START,
            Figure.EXTRA_MEMORY, target=2),
    against(M25P80, "u-boot", "U-Boot, to its prompt", U_BOOT),
    against(WATCHED, "faults", "The same, each page read back", READ_BACK),
    against(TRACED, "faults", "The same, each page read back", READ_BACK),
    *tenfold("Mapped read, 320 MiB", MAPPED),
    *tenfold("Streaming read, 10 MiB", replace(STREAM, length=MIB)),
    *tenfold("Erase and program 10 MiB", replace(WRITE, length=MIB)),
]
