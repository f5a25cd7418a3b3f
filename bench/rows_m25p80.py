# SPDX-License-Identifier: GPL-2.0-or-later
"""Reads, writes and starts on an Aspeed board, mostly against m25p80."""

from dataclasses import replace

from row import Figure, Row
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
LARGEST = Flash("AT45DB641E", "adesto-at45db641e", size=32768 * 264)
LARGE_M25P80 = Flash("m25p80, 8 MiB", "w25q64", size=8 * MIB)
WATCHED = Flash(
    "faults armed and logged",
    f"{NOR},strict=on,endurance=100000,power-cut=1000000000",
    ("-d", "guest_errors", "-D", "/dev/null"))
TRACED = Flash("every command traced", NOR,
               ("-trace", "adesto_*", "-D", "/dev/null"))


def against(other: Flash, group: str, title: str, ours: Trial,
            figure: Figure = Figure.SPEED) -> Row:
    return Row(group, title, ours, replace(ours, flash=other), other.name,
               figure)


def tenfold(title: str, trial: Trial) -> list[Row]:
    ours = replace(trial, passes=10 * trial.passes)
    return [Row("scale", title, ours, trial, "a tenth of the work", figure)
            for figure in (Figure.SPEED, Figure.EXTRA_MEMORY)]


SHORT_CODE = Trial(Workload.RUN_IN_PLACE, ADESTO, 16 * KIB)
LONG_CODE = Trial(Workload.RUN_IN_PLACE, ADESTO, 4 * MIB, passes=2)
MAPPED = Trial(Workload.READ_MAPPED, ADESTO, 4 * MIB, passes=8)
STREAM = Trial(Workload.READ_STREAM, ADESTO, 4 * MIB)
WRITE = Trial(Workload.WRITE, ADESTO, 4 * MIB)
READ_BACK = Trial(Workload.WRITE_AND_READ_BACK, ADESTO, 4 * MIB)
START = Trial(Workload.IDLE, LARGEST)
U_BOOT = Trial(Workload.U_BOOT, ADESTO)
# The worst cases: a command follows just enough reads to earn a mapping, while
# mappings are made on trust and after that.
SHORT_RUNS = Trial(Workload.READ_BETWEEN_COMMANDS, ADESTO, 8 * KIB + 4, 256)
LONG_RUNS = Trial(Workload.READ_BETWEEN_COMMANDS, ADESTO, 64 * KIB + 4, 34)

ROWS = [
    against(M25P80, "code", "Code in place, CRC of 16 KiB", SHORT_CODE),
    against(RAM, "code", "Code in place, CRC of 8 MiB", LONG_CODE),
    against(M25P80, "mapped", "Mapped read, 32 MiB", MAPPED),
    against(RAM, "mapped", "Mapped read, 32 MiB", MAPPED),
    against(M25P80, "mixed", "A command after each 8 KiB read", SHORT_RUNS),
    against(M25P80, "mixed", "A command after each 64 KiB read", LONG_RUNS),
    against(M25P80, "stream", "Streaming read, 4 MiB", STREAM),
    against(DO_NOTHING, "stream", "Streaming read, 4 MiB", STREAM),
    against(M25P80, "write", "Erase and program 4 MiB", WRITE),
    against(M25P80, "write", "The same, each page read back", READ_BACK),
    against(LARGE_M25P80, "start", "Start-up, 8 MiB part", START,
            Figure.EXTRA_TIME),
    against(NO_FLASH, "start", "Start-up, 8 MiB part", START,
            Figure.EXTRA_TIME),
    against(NO_FLASH, "start", "Memory beyond the array", START,
            Figure.EXTRA_MEMORY),
    against(M25P80, "u-boot", "U-Boot, to its prompt", U_BOOT),
    against(WATCHED, "faults", "The same, each page read back", READ_BACK),
    against(TRACED, "faults", "The same, each page read back", READ_BACK),
    *tenfold("Mapped read, 320 MiB", MAPPED),
    *tenfold("Streaming read, 10 MiB", replace(STREAM, length=MIB)),
    *tenfold("Erase and program 10 MiB", replace(WRITE, length=MIB)),
]
