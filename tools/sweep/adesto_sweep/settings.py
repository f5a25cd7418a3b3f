# SPDX-License-Identifier: GPL-2.0-or-later
"""What the user has asked for. Each field is the option of its name."""

from dataclasses import dataclass
from pathlib import Path

MCU = "mcu"  # the name of the MCU's own flash

# What a repeat must be told again, by option and by field
REPEATED = {"chip": "chip", "status": "status", "until": "until",
            "pass": "check_until", "fail": "fail", "check-fail": "check_fail",
            "saved": "saved", "found": "found", "timeout": "timeout",
            "check": "check", "check-args": "check_args", "judge": "judge"}


@dataclass(frozen=True)
class Shard:
    number: int = 1
    total: int = 1


@dataclass(frozen=True)
class Span:
    """An item of --cuts, such as 1-20 or mcu:7."""

    flash: str  # empty if it names none
    numbers: range


@dataclass(frozen=True)
class Settings:
    qemu: tuple[str, ...] = ()

    thorough: bool = False
    tears: tuple[str, ...] = ()  # empty for the one in the user's command
    recovery_cuts: int = 0
    bad_writes: bool = False
    chip: str | None = None
    cuts: tuple[Span, ...] = ()
    sample: int | None = None
    seeds: tuple[int, ...] = ()
    shard: Shard = Shard()
    budget: float | None = None
    list_only: bool = False  # --list

    status: int = 0
    until: str | None = None
    check_until: str | None = None  # --pass
    fail: str | None = None
    check_fail: str | None = None
    saved: str | None = None
    found: str | None = None
    timeout: float = 60
    judge: str | None = None
    check_args: str | None = None
    check: str | None = None

    jobs: int = 1
    output: Path | None = None
    elf: tuple[Path, ...] = ()
    junit: Path | None = None
    html: Path | None = None
    json: Path | None = None
    fail_fast: bool = False
    plain: bool = False
    verbose: bool = False

    repeat: Path | None = None
    debug: Path | None = None
    unpack: Path | None = None
