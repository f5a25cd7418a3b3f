# SPDX-License-Identifier: GPL-2.0-or-later
"""One run of QEMU: what it is given, and what is measured and checked."""

import os
import random
import struct
import subprocess
import tempfile
import threading
import time
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from itertools import accumulate
from pathlib import Path

from row import BenchError, Sample

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("ADESTO_BUILD_DIR", ROOT / "build")).resolve()

KIB = 1024
MIB = 1024 * KIB
FLASH_SIZE = 4 * MIB
TIMEOUT = 120
STARTS = 9
LONGEST_START = 3  # seconds; it includes the check of what was written

# Shared with guest/main.c.
WINDOW = 0x20000000
JOB = 0x81000000
DATA = 0x82000000

U_BOOT_OFFSET = 0x105000
U_BOOT_PROMPT = b"\n=> "


class Workload(IntEnum):
    """In the order of workloads[] in guest/main.c; U-Boot is its own guest."""

    IDLE = 0
    RUN_IN_PLACE = 1
    READ_MAPPED = 2
    READ_BETWEEN_COMMANDS = 3
    READ_STREAM = 4
    WRITE = 5
    WRITE_AND_READ_BACK = 6
    U_BOOT = 7


@dataclass(frozen=True)
class Flash:
    """What a workload runs on. Without a device, that is RAM."""

    name: str
    device: str = ""
    arguments: tuple[str, ...] = ()
    size: int = FLASH_SIZE
    answers: bool = True
    timing: str = "instant"

    @property
    def is_adesto(self) -> bool:
        return self.device.startswith("adesto-")


@dataclass(frozen=True)
class Trial:
    workload: Workload
    flash: Flash
    length: int = 0
    passes: int = 1

    @property
    def writes(self) -> bool:
        return self.workload in (Workload.WRITE, Workload.WRITE_AND_READ_BACK)

    def measure(self, folder: Path) -> Sample:
        """A start varies by more than a flash adds to it: take the median."""
        runs = STARTS if self.workload == Workload.IDLE else 1
        samples = [measure_once(self, folder) for _ in range(runs)]
        middle = sorted(samples, key=lambda sample: sample.seconds)[runs // 2]
        return Sample(middle.seconds, middle.peak_bytes - self.flash.size)


@cache
def new_data() -> bytes:
    """The guest's own program, so that it can run in place, and then noise."""
    program = (BUILD / "bench/guest.bin").read_bytes()
    return program + random.Random(1).randbytes(FLASH_SIZE - len(program))


@cache
def u_boot() -> Path:
    example = ROOT / "examples/u-boot"
    return Path(subprocess.run(
        [example / "build-guest", example / "sifive_unleashed.config"],
        stdout=subprocess.PIPE, text=True, check=True).stdout.strip())


def first_image(trial: Trial) -> bytes:
    if trial.workload == Workload.U_BOOT:
        payload = (u_boot() / "u-boot.itb").read_bytes()
        # m25p80 takes the dummy byte of this part's 0Bh for the first of data.
        offset = U_BOOT_OFFSET + (not trial.flash.is_adesto)
        return (b"\xff" * offset + payload).ljust(FLASH_SIZE, b"\xff")
    if trial.writes:
        return bytes(FLASH_SIZE)  # so that a missing erase shows
    return new_data().ljust(trial.flash.size, b"\x55")


@cache
def expected_total(trial: Trial) -> int:
    data = new_data()[:trial.length]
    if trial.workload == Workload.RUN_IN_PLACE:
        each = zlib.crc32(data)
    elif trial.flash.answers:
        each = sum(accumulate(struct.unpack(f"<{len(data) // 4}I", data)))
    else:
        each = 0
    return each * trial.passes % 2**32


def write_anew(path: Path, data: bytes) -> None:
    """ext4 sends an overwritten file to disk at once, and so during the run."""
    path.unlink(missing_ok=True)
    path.write_bytes(data)


def flash_arguments(trial: Trial, folder: Path, bus: str) -> list[str]:
    flash = trial.flash
    if not flash.device:
        return []
    write_anew(folder / "image", first_image(trial))
    arguments = ["-drive", "if=none,id=image,format=raw,file=image"]
    device = f"{flash.device},bus={bus},drive=image"
    if flash.is_adesto:
        # It lasts from run to run, as a user's does.
        nvram = flash.device.split(",")[0] + ".nv"
        (folder / nvram).touch()
        arguments += ["-drive", f"if=none,id=nvram,format=raw,file={nvram}"]
        device += f",nvram=nvram,timing={flash.timing}"
    return [*arguments, "-device", device, *flash.arguments]


def bare_metal_command(trial: Trial, folder: Path) -> list[str | Path]:
    base = WINDOW if trial.flash.device else DATA
    job = struct.pack("<4I", trial.workload, base, trial.length, trial.passes)
    write_anew(folder / "job", job)
    command: list[str | Path] = [
        BUILD / "bin/qemu-system-aarch64", "-M", "ast2500-evb", "-nodefaults",
        "-kernel", BUILD / "bench/guest.elf",
        "-device", f"loader,file=job,addr={JOB},force-raw=on",
        *flash_arguments(trial, folder, "ssi.0")]
    if trial.workload != Workload.IDLE:
        write_anew(folder / "data", new_data())
        command += ["-device", f"loader,file=data,addr={DATA},force-raw=on"]
    return command


def u_boot_command(trial: Trial, folder: Path) -> list[str | Path]:
    """The board of examples/u-boot/boot."""
    return [BUILD / "bin/qemu-system-riscv64",
            "-M", "sifive_u,msel=6,memory-backend=ram", "-smp", "2",
            "-object", "memory-backend-ram,id=ram,size=8G,reserve=off",
            "-bios", u_boot() / "u-boot-spl.bin",
            *flash_arguments(trial, folder, "/machine/soc/spi0")]


def run_qemu(command: Sequence[str | Path], folder: Path,
             until: bytes) -> tuple[bytes, Sample]:
    """The console up to until, and the time and the memory that it took."""
    console = b""
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        with subprocess.Popen(
                [*command, "-display", "none", "-serial", "stdio"], cwd=folder,
                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                stderr=errors) as qemu:
            assert qemu.stdout
            watchdog = threading.Timer(TIMEOUT, qemu.kill)
            watchdog.start()
            try:
                while until not in console:
                    chunk = os.read(qemu.stdout.fileno(), 65536)
                    if not chunk:
                        errors.seek(0)
                        output = console + errors.read()
                        raise BenchError("QEMU has ended early:\n"
                                         + output.decode(errors="replace"))
                    console += chunk
                seconds = time.perf_counter() - start
                return console, Sample(seconds, peak_bytes(qemu.pid))
            finally:
                watchdog.cancel()
                qemu.kill()


def peak_bytes(pid: int) -> int:
    """Not from wait4(), whose figure includes the parent's before exec."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * KIB


def measure_once(trial: Trial, folder: Path) -> Sample:
    """Start-up and U-Boot are timed from outside, all else by the guest."""
    if trial.workload == Workload.U_BOOT:
        return run_qemu(u_boot_command(trial, folder), folder, U_BOOT_PROMPT)[1]

    console, sample = run_qemu(bare_metal_command(trial, folder), folder, b"\n")
    microseconds, total = map(int, console.split())
    if total != expected_total(trial):
        raise BenchError(f"the guest has read wrong data in {trial}")
    # QEMU has been killed, so this also shows that ready means stored.
    if (trial.writes and trial.flash.is_adesto and not (folder / "image")
            .read_bytes().startswith(new_data()[:trial.length])):
        raise BenchError(f"the image lacks what was written in {trial}")
    if trial.workload == Workload.IDLE:
        return sample
    if not 0 <= sample.seconds - microseconds / 1e6 < LONGEST_START:
        raise BenchError(f"the guest's clock and the host's differ in {trial}")
    return Sample(microseconds / 1e6, sample.peak_bytes)
