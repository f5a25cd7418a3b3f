# SPDX-License-Identifier: GPL-2.0-or-later
"""What the storage tests share: a few driver routines, and files."""

import hashlib
import random
import struct
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import cast

import pytest

from support import BIN
from support.chip import Chip
from support.command_line import complaints
from support.parts import Part, address

from qemu.machine.machine import VMLaunchFailure  # isort: skip

FIXTURES = Path(__file__).parent / "fixtures"
EPE = 0x20
READY = 0x80
SMALL_BOARD = ("-m", "128M")
BINARY_PAGES = "3d 2a 80 a6"
FULL_PAGES = "3d 2a 80 a7"


def noise(length: int, seed: int = 0) -> bytes:
    return random.Random(seed).randbytes(length)


def file_with(path: Path, content: bytes = b"") -> Path:
    path.write_bytes(content)
    return path


def qemu_img(*arguments: str | Path) -> None:
    subprocess.run([BIN / "qemu-img", *arguments], check=True,
                   stdout=subprocess.DEVNULL)


def in_format(path: Path, image_format: str) -> Path:
    if image_format == "raw":
        return path
    converted = path.with_name(f"{path.name}.{image_format}")
    qemu_img("convert", "-f", "raw", "-O", image_format, path, converted)
    return converted


def content_of(path: Path, image_format: str) -> bytes:
    if image_format == "raw":
        return path.read_bytes()
    raw = path.with_suffix(".raw")
    qemu_img("convert", "-f", image_format, "-O", "raw", path, raw)
    return raw.read_bytes()


def as_qcow2(path: Path) -> Path:
    return in_format(path, "qcow2")


def qcow2_content(path: Path) -> bytes:
    return content_of(path, "qcow2")


def drive(name: str, path: Path, options: str = "format=raw") -> list[str]:
    return ["-drive", f"if=none,id={name},file={path},{options}"]


def run(chip: Chip, command: bytes | str) -> None:
    """Send a command, and wait longer than any but a chip erase takes."""
    chip.transfer(command)
    chip.step(s=10)


def page_size(chip: Chip) -> int:
    return 256 if chip.transfer("d7", read=1)[0] & 1 else 264


def read(chip: Chip, page: int, offset: int, length: int,
         size: int = 256) -> bytes:
    return chip.transfer(b"\x03" + address(page, offset, size), read=length)


def program(chip: Chip, page: int, offset: int, data: bytes,
            size: int = 256) -> None:
    """On DataFlash, or on NOR after a write enable."""
    run(chip, b"\x02" + address(page, offset, size) + data)


def failed(chip: Chip) -> bool:
    """DataFlash's EPE."""
    return bool(chip.transfer("d7", read=2)[1] & EPE)


def busy(chip: Chip) -> bool:
    return not chip.transfer("d7", read=1)[0] & READY


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def monitor(chip: Chip, line: str) -> None:
    assert chip.cmd("human-monitor-command", command_line=line) == ""


def job_reaches(chip: Chip, status: str) -> None:
    """For the job called "job", which must not have failed."""
    chip.event_wait("JOB_STATUS_CHANGE",
                    match={"data": {"id": "job", "status": status}})
    jobs = cast(list[dict[str, object]], chip.cmd("query-jobs"))
    assert not any("error" in job for job in jobs)


def messages(chip: Chip) -> list[str]:
    return complaints(chip.stderr)


def refusal(start_chip: Callable[..., Chip], *arguments: object,
            **properties: object) -> str:
    """What QEMU says as it refuses to start."""
    with pytest.raises(VMLaunchFailure) as failure:
        start_chip(*arguments, **properties)
    assert failure.value.exitcode == 1
    return failure.value.output or ""


def nvram_record(number: int, payload: bytes) -> bytes:
    payload = payload.ljust(496, b"\0")
    return payload + hashlib.md5(struct.pack("<I", number) + payload).digest()


def nvram_file(part: Part, size: int, *, version: int = 1, flags: int = 0,
               protection: bytes = b"", lockdown: bytes = b"",
               security: bytes = b"\xff" * 128,
               cycles: tuple[int, int] = (0, 0),
               pages: dict[int, tuple[int, int, bytes]] | None = None) -> bytes:
    """An nvram written from docs/maintainers/nvram-format.md alone.

    pages maps a page's number to (erases, written at, spare bytes).
    """
    header = struct.pack("<8sIHH16s64s64s128s", b"ADESTONV", version, size,
                         flags, part.name.encode(), protection, lockdown,
                         security) + struct.pack("<II", *cycles)
    spare = 8 if part.is_dataflash else 0
    new = (0, 0, b"\xff" * spare)
    entries = [struct.pack(f"<II{spare}s", *(pages or {}).get(page, new))
               for page in range(part.pages)]
    each = 496 // (8 + spare)
    payloads = [header] + [b"".join(entries[first:first + each])
                           for first in range(0, part.pages, each)]
    return b"".join(nvram_record(*record) for record in enumerate(payloads))
