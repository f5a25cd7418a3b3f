# SPDX-License-Identifier: GPL-2.0-or-later
"""The rows for an STM32: reading a chip by SPI, and running in its flash."""

import random
import struct
import zlib
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from row import BenchError, Figure, Row, Sample
from trial import BUILD, MIB, run_qemu, write_anew

FLASH_SIZE = 4 * MIB
LENGTH = MIB
JOB = 0x20000000  # shared with stm32/main.c
WIRING = "bus=/machine/soc/spi[0],cs-gpio=/machine/soc/gpioa,cs-gpio-line=4"


@dataclass(frozen=True)
class Read:
    device: str
    uses_dma: bool = False
    icount_shift: int | None = None  # with it, SCK runs at 21 MHz
    strict: bool = False
    passes: int = 1

    def measure(self, folder: Path) -> Sample:
        data = random.Random(1).randbytes(LENGTH)
        write_anew(folder / "image", data.ljust(FLASH_SIZE, b"\xff"))
        is_timed = self.icount_shift is not None
        icount = ["-icount", f"shift={self.icount_shift}"] if is_timed else []
        machine = "netduinoplus2" + (",strict=on" if self.strict else "")
        write_anew(folder / "job",
                   struct.pack("<3I", self.uses_dma, LENGTH, is_timed))
        console, _ = run_qemu(
            [BUILD / "bin/qemu-system-aarch64", "-M", machine, *icount,
             "-semihosting", "-kernel", BUILD / "bench/stm32/guest.elf",
             "-device", f"loader,file=job,addr={JOB},force-raw=on",
             "-drive", "if=none,id=image,format=raw,file=image",
             "-device", f"{self.device},drive=image,{WIRING}"], folder, b"\n")

        microseconds, total = map(int, console.split())
        words = struct.unpack(f"<{LENGTH // 4}I", data)
        if total != sum(accumulate(words)) % 2**32:
            raise BenchError(f"the guest has read wrong data in {self}")
        return Sample(microseconds / 1e6)


@dataclass(frozen=True)
class Run:
    code: int  # where the guest copies it to, or 0 to leave it in the flash
    data: int
    passes: int = 256

    def measure(self, folder: Path) -> Sample:
        data = random.Random(1).randbytes(MIB // 16)
        write_anew(folder / "data", data)
        write_anew(folder / "job", struct.pack("<4I", self.code, self.data,
                                               len(data), self.passes))
        console, _ = run_qemu(
            [BUILD / "bin/qemu-system-aarch64", "-M", "netduinoplus2",
             "-semihosting", "-kernel", BUILD / "bench/stm32/code.elf",
             "-device", f"loader,file=job,addr={JOB},force-raw=on",
             "-device", f"loader,file=data,addr={self.data},force-raw=on"],
            folder, b"\n")

        microseconds, crc = map(int, console.split())
        if crc != zlib.crc32(data * self.passes):
            raise BenchError(f"the guest has read wrong data in {self}")
        return Sample(microseconds / 1e6)


IN_RAM = Run(code=0x20001000, data=0x20002000)
POLLED = Read("adesto-at25df321a")

ROWS = [
    Row("stm32", "STM32, read 1 MiB by polling", POLLED, Read("at25df321a"),
        "m25p80"),
    Row("stm32", "STM32, read 1 MiB by DMA", Read(POLLED.device, uses_dma=True),
        POLLED, "polling"),
    *[Row("strict", f"STM32, strict, read 1 MiB by {method}, shift={shift}",
          Read(POLLED.device, method == "DMA", shift, strict=True),
          Read(POLLED.device, icount_shift=shift), "lenient polling",
          Figure.TIME)
      for shift in (0, 3) for method in ("polling", "DMA")],
    Row("stm32", "STM32, run in its own flash", Run(0, 0x08010000), IN_RAM,
        "RAM"),
    Row("stm32", "STM32, run newly programmed code",
        Run(0x08004000, 0x08010000), IN_RAM, "RAM"),
]
