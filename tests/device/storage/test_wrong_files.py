# SPDX-License-Identifier: GPL-2.0-or-later
"""Files that are no image or no nvram, or that belong to another chip."""

import gzip
import os
import shlex
import struct
import subprocess

import pytest

from flashing import (as_qcow2, drive, file_with, in_format, messages, noise,
                      nvram_file, page_size, read, refusal)
from support import BIN, BUILD
from support.command_line import BOARD, QEMU, chip_arguments
from support.parts import (AT25CY042, AT25DN256, AT25PE80, AT45DB161E,
                           AT45DB641E)

PART = AT25CY042
HEX = b":0400000001020304F2\n:00000001FF\n"
UF2 = (struct.pack("<8I", 0x0A324655, 0x9E5D5157, 0, 0, 4, 0, 1, 0) +
       b"ABCD".ljust(476, b"\0") + struct.pack("<I", 0x0AB16F30))


def elf():
    return (BUILD / "examples/demo.elf").read_bytes()


def disk(folder, image_format, length):
    raw = file_with(folder / "inside", noise(length))
    return in_format(raw, image_format).read_bytes()


REFUSED = {
    "qcow2": (lambda folder: disk(folder, "qcow2", 512), "format=qcow2"),
    "long-qcow2": (lambda folder: disk(folder, "qcow2", 1 << 20), "a qcow2"),
    "nvram": (lambda _: nvram_file(PART, 256), "is an nvram file"),
    "commented-hex": (lambda _: b"; built today\n" + HEX, "is Intel HEX text"),
    "long-hex": (lambda _: HEX[:20] * 40000, "is Intel HEX text"),
    "byte-list": (lambda _: b"41\n42\n43\n44\n", "a list of bytes"),
    "long-elf": (lambda _: elf().ljust(1 << 20, b"\0"), "is an ELF file"),
    "long-gzip": (lambda _: gzip.compress(noise(1 << 20)), "gzip -dc"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_cannot_be_meant_is_refused_by_name(start_chip, tmp_path, case):
    make, words = REFUSED[case]
    content = make(tmp_path)
    image = file_with(tmp_path / "flash.img", content)
    message = refusal(start_chip, PART, drive=image)

    assert words in message and "truncate -s" not in message
    assert image.read_bytes() == content


@pytest.mark.parametrize("make, name, remedy", [
    (elf, "an ELF file", "adesto-img create"),
    (lambda: UF2, "a UF2 file", "adesto-img create"),
    (lambda: gzip.compress(b"kernel"), "gzip-compressed data", "gzip -dc"),
], ids=["elf", "uf2", "gzip"])
def test_what_a_boot_loader_may_read_gets_a_warning(start_chip, tmp_path, make,
                                                    name, remedy):
    content = make()
    chip = start_chip(PART, drive=file_with(tmp_path / "firmware", content))

    assert read(chip, 0, 0, 8) == content[:8]
    assert "warning: flash: " in chip.stderr
    assert f"firmware' is {name}" in chip.stderr and remedy in chip.stderr
    assert "writes will change the file" in chip.stderr


@pytest.mark.parametrize("start", [b"QFI\xfb\0\0\0\3", b"\x7fELF", b"ADESTONV"])
def test_a_full_image_may_hold_anything(start_chip, tmp_path, start):
    image = file_with(tmp_path / "flash.img", start.ljust(PART.size(), b"\xff"))
    chip = start_chip(PART, drive=image)
    assert (read(chip, 0, 0, len(start)), messages(chip)) == (start, [])


@pytest.mark.parametrize("make, words", [
    (lambda folder: as_qcow2(file_with(folder / "empty")).read_bytes(),
     "it is a qcow2 file"),
    (lambda _: elf(), "it is an ELF file"),
    (lambda _: elf().ljust(17 << 20, b"\0"), "it is an ELF file"),
    (lambda _: bytes(4096) + b"data", "it is not an nvram file"),
    (lambda _: noise(PART.size(264)), "has the size of an image of"),
], ids=["qcow2", "elf", "long-elf", "zeros-first", "image"])
def test_no_other_file_is_taken_as_the_nvram(start_chip, tmp_path, make, words):
    content = make(tmp_path)
    nvram = file_with(tmp_path / "flash.nv", content)
    assert words in refusal(start_chip, PART, nvram=nvram)
    assert nvram.read_bytes() == content


def test_a_larger_parts_image_is_named_first(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", b"\xff" * AT25PE80.size(264))
    message = refusal(start_chip, PART, drive=image)
    assert (message.index("AT25PE80") < message.index("264-byte pages. If") <
            message.index("truncate"))


@pytest.mark.parametrize("size", AT45DB161E.page_sizes)
def test_a_smaller_parts_image_gets_a_warning(start_chip, tmp_path, size):
    image = file_with(tmp_path / "flash.img", b"\xff" * AT45DB161E.size(size))
    [warning] = messages(start_chip(AT45DB641E, drive=image))
    assert "AT45DB161E" in warning and f"with {size}-byte pages" in warning
    assert "the start of an AT45DB641E" in warning


def test_no_advice_to_truncate_a_file_that_holds_more(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", noise(50176))
    message = refusal(start_chip, AT25DN256,
                      *drive("d", image, "format=raw,offset=1024"), drive="d")
    assert "size=32768" in message and "truncate -s" not in message

    options = drive("d", image, "format=raw,offset=1024,size=32768")
    chip = start_chip(AT25DN256, *options, drive="d")
    assert read(chip, 0, 0, 4) == noise(50176)[1024:1028]


def test_the_remedy_for_a_qcow2_works(start_chip, tmp_path):
    qcow2 = as_qcow2(file_with(tmp_path / "it's", b"boot".ljust(512, b"\xff")))
    message = refusal(start_chip, PART, drive=qcow2)
    name, *arguments = shlex.split(message.splitlines()[-1])
    subprocess.run([BIN / name, *arguments], check=True)
    chip = start_chip(PART, drive=tmp_path / arguments[-1])
    assert read(chip, 0, 0, 5) == b"boot\xff"


@pytest.mark.parametrize("with_image", [False, True])
def test_a_note_when_the_nvram_outranks_page_size(start_chip, tmp_path,
                                                  with_image):
    files = {"nvram": file_with(tmp_path / "flash.nv", nvram_file(PART, 256))}
    if with_image:
        files["drive"] = file_with(tmp_path / "image", noise(PART.size(264)))
    chip = start_chip(PART, page_size=264, **files)

    [note] = messages(chip)
    assert "uses 256-byte pages (its nvram outranks page-size=264)" in note
    assert page_size(chip) == 256


def test_a_note_when_page_size_differs_from_the_dump(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", noise(PART.size(256)))
    [note] = messages(start_chip(PART, drive=image, page_size=264))
    assert "(page-size=264)" in note and "holds 256-byte pages" in note


@pytest.mark.parametrize("name", ["drive", "nvram"])
def test_a_read_only_file_is_named_with_its_permissions(tmp_path, name):
    path = file_with(tmp_path / "file")
    path.chmod(0o444)
    # Root may write to any file.
    as_a_user = [] if os.geteuid() else ["setpriv", "--bounding-set",
                                         "-dac_override"]
    qemu = subprocess.run([*as_a_user, QEMU, *BOARD, "-display", "none",
                           *chip_arguments(PART, **{name: path})],
                          capture_output=True, text=True, timeout=60)

    assert qemu.returncode == 1
    assert "is read-only (permissions 0444)" in qemu.stderr
    assert "chmod u+w" in qemu.stderr and "one chip" not in qemu.stderr
