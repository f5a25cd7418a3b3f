# SPDX-License-Identifier: GPL-2.0-or-later
"""What the storage tests share: a few driver routines, and files."""

import hashlib
import random
import struct
import subprocess
from pathlib import Path

import pytest

from support import BIN
from support.command_line import complaints
from support.parts import address

from qemu.machine.machine import VMLaunchFailure  # isort: skip

FIXTURES = Path(__file__).parent / "fixtures"
EPE = 0x20
BINARY_PAGES = "3d 2a 80 a6"
FULL_PAGES = "3d 2a 80 a7"


def noise(length, seed=0):
    return random.Random(seed).randbytes(length)


def file_with(path, content=b""):
    path.write_bytes(content)
    return path


def qemu_img(*arguments):
    subprocess.run([BIN / "qemu-img", *arguments], check=True,
                   stdout=subprocess.DEVNULL)


def as_qcow2(path):
    qcow2 = path.with_name(path.name + ".qcow2")
    qemu_img("convert", "-f", "raw", "-O", "qcow2", path, qcow2)
    return qcow2


def qcow2_content(path):
    raw = path.with_suffix(".raw")
    qemu_img("convert", "-f", "qcow2", "-O", "raw", path, raw)
    return raw.read_bytes()


def drive(name, path, options="format=raw"):
    return ["-drive", f"if=none,id={name},file={path},{options}"]


def run(chip, command):
    """Send a command, and wait longer than any but a chip erase takes."""
    chip.transfer(command)
    chip.step(s=10)


def page_size(chip):
    return 256 if chip.transfer("d7", read=1)[0] & 1 else 264


def read(chip, page, offset, length, size=256):
    return chip.transfer(b"\x03" + address(page, offset, size), read=length)


def program(chip, page, offset, data, size=256):
    """On DataFlash, or on NOR after a write enable."""
    run(chip, b"\x02" + address(page, offset, size) + data)


def failed(chip):
    """DataFlash's EPE."""
    return bool(chip.transfer("d7", read=2)[1] & EPE)


def messages(chip):
    return complaints(chip.stderr)


def refusal(start_chip, *arguments, **properties):
    """What QEMU says as it refuses to start."""
    with pytest.raises(VMLaunchFailure) as failure:
        start_chip(*arguments, **properties)
    assert failure.value.exitcode == 1
    return failure.value.output


def nvram_record(number, payload):
    payload = payload.ljust(496, b"\0")
    return payload + hashlib.md5(struct.pack("<I", number) + payload).digest()


def nvram_file(part, size, *, version=1, flags=0, protection=b"", lockdown=b"",
               security=b"\xff" * 128, pages=None):
    """An nvram written from docs/files.md alone.

    pages maps a page's number to (erases, written at, spare bytes).
    """
    header = struct.pack("<8sIHH16s64s64s128s", b"ADESTONV", version, size,
                         flags, part.name.encode(), protection, lockdown,
                         security)
    spare = 8 if part.is_dataflash else 0
    new = (0, 0, b"\xff" * spare)
    entries = [struct.pack(f"<II{spare}s", *(pages or {}).get(page, new))
               for page in range(part.pages)]
    each = 496 // (8 + spare)
    payloads = [header] + [b"".join(entries[first:first + each])
                           for first in range(0, part.pages, each)]
    return b"".join(nvram_record(*record) for record in enumerate(payloads))
