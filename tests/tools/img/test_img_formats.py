# SPDX-License-Identifier: GPL-2.0-or-later
"""Each kind of file is read, or refused or warned about by its name."""

import bz2
import gzip
import io
import lzma
import os
import subprocess
import zipfile

import pytest
from img_firmware import dfuse, elf, uf2, uf2_block, xilinx_bit
from img_tool import FF, image, noise, read, refusal, remarks, run, write

from support import BIN
from support.nvram import Nvram
from support.parts import AT25DF321A, AT25DN256

SMALL = "create --part at25dn256 flash.img"
PIECES = {0x10: b"ABCD", 0x100: b"efgh"}
SEGMENTS = [(0x10, 0x20000000, b"ABCD"), (0x100, 0x100, b"efgh"),
            (0x20001000, 0x20001000, b"")]

READ_AS = {
    "elf32-le": ("ELF", elf(*SEGMENTS)),
    "elf32-be": ("ELF", elf(*SEGMENTS, order=">")),
    "elf64-le": ("ELF", elf(*SEGMENTS, bits=64)),
    "elf64-be": ("ELF", elf(*SEGMENTS, bits=64, order=">")),
    "elf-without-load-addresses": (
        "ELF", elf((0, 0x10, b"ABCD"), (0, 0x100, b"efgh"))),
    "uf2": ("UF2", uf2(PIECES)),
    "uf2-shuffled-with-a-comment": (
        "UF2", uf2_block(0x100, b"efgh", 2, 3) + uf2_block(0, b"x", 1, 3, 1)
        + uf2_block(0x10, b"ABCD", 0, 3)),
    "uf2-joined": ("UF2", uf2({0x10: b"AB", 0x12: b"CD"})
                   + uf2({0x100: b"efgh"})),
    "dfuse": ("DfuSe", dfuse({0x10: b"AB", 0x12: b"CD"}, {0x100: b"efgh"})),
    "ti": ("TI-TXT", "@0010\r\n41 42 \r\n43 44\r\n@100\r\n65 66 67 68\r\nq"),
    "ti-utf-16": ("TI-TXT", "@0010\n41 42 43 44\n@0100\n65 66 67 68\nQ\n"
                  .encode("utf-16")),
    "ti-long-addresses": (
        "TI-TXT", "@00000010\n41 42 43 44\n@00000100\n65 66 67 68\nq\n"),
    "verilog": ("a list of bytes", "/* two\nlines */ @00000010 41 42 43 44// x"
                "\n@00000100\n65\n66\n67\n68\n"),
}


@pytest.mark.parametrize("form", READ_AS)
def test_file_is_read(form):
    name, content = READ_AS[form]
    write("file", content)
    assert (f"file: read as {name}; stored 8 bytes at 0x10-0x13 and "
            "0x100-0x103.\n") in remarks(f"{SMALL} file")
    assert read("flash.img") == image(32768, PIECES)
    run(f"{SMALL} --force file@1")
    assert read("flash.img") == image(32768, {1: b"ABCD", 0xF1: b"efgh"})


def test_list_of_bytes_needs_no_address():
    write("bitstream.hex", "FF\r\n00\r\n7E\r\nAA\r\n")
    run(f"{SMALL} bitstream.hex")
    assert read("flash.img") == image(32768, {0: b"\xff\0\x7e\xaa"})


def test_verilog_that_objcopy_writes():
    data = write("data", noise(30000))
    subprocess.run(["objcopy", "-I", "binary", "-O", "verilog",
                    "--change-addresses", "0x123", "data", "file"], check=True)
    run(f"{SMALL} file")
    assert read("flash.img") == image(32768, {0x123: data})


@pytest.mark.parametrize("base", [1 << 32, 0xFFFFFFFF80000000])
def test_verilog_with_addresses_of_64_bits(base):
    write("file", f"@{base + 5:016X}\r\n41 42\r\n")
    run(f"{SMALL} --base {base} file")
    assert read("flash.img") == image(32768, {5: b"AB"})


PROGRAM = """
    .text; .ascii "code"
    .data; .ascii "data"
    .bss; .space 4096
    .section .note.debug; .ascii "not loaded"
"""
SCRIPT = """SECTIONS {
    .text 0x60004000 : { *(.text) }
    .data 0x20000000 : AT(0x60004004) { *(.data) }
    .bss : { *(.bss) }
    /DISCARD/ : { *(.note.gnu.*) }
}"""


# The linker puts the ELF header in the first segment, at 0x60000000.
@pytest.mark.parametrize("prefix, flags", [
    ("arm-none-eabi-", ["-EL"]), ("arm-none-eabi-", ["-EB"]), ("", [])])
def test_what_a_linker_writes(prefix, flags):
    write("a.s", PROGRAM)
    write("a.ld", SCRIPT)
    subprocess.run([f"{prefix}as", *flags, "-o", "a.o", "a.s"], check=True)
    subprocess.run([f"{prefix}ld", *flags, "-z", "max-page-size=65536", "-T",
                    "a.ld", "-o", "a.elf", "a.o"], check=True)
    subprocess.run([f"{prefix}objcopy", "--only-keep-debug", "a.elf",
                    "a.debug"], check=True)
    for name in "a.o", "a.debug":
        assert "no segment to load" in refusal(f"{SMALL} {name}")
    boot = write("boot", noise(0x4000))
    run(f"{SMALL} --base 0x60000000 boot a.elf")
    assert read("flash.img") == image(32768, {0: boot, 0x4000: b"codedata"})


GAPS = """PHDRS { all PT_LOAD; }
SECTIONS {
    .text 0x100 : { *(.text) } :all
    .settings 0x200 (NOLOAD) : { . += 0x100; } :all
    .data 0x400 : { *(.data) } :all
    .loose 0x800 : { LONG(0x21212121) } :NONE
    /DISCARD/ : { *(.bss) }
}"""


def test_elf_changes_the_same_bytes_as_its_hex_file():
    write("a.s", PROGRAM)
    write("a.ld", GAPS)
    for command in ("as -o a.o a.s", "ld -T a.ld -o a.elf a.o",
                    "objcopy -O ihex a.elf a.hex"):
        subprocess.run(f"arm-none-eabi-{command}".split(), check=True)
    stored = write("stored", noise(0x1000))
    for name in "a.elf", "a.hex":
        run(f"{SMALL} --force stored")
        run(f"write flash.img {name}")
        assert read("flash.img") == image(32768, {
            0: stored, 0x100: b"code", 0x400: b"data", 0x800: b"!!!!"})


BITSTREAM = bytes.fromhex("ffffffff aa995566") + noise(100)


def test_bitstream_is_stored_without_its_header():
    whole = write("file", xilinx_bit(BITSTREAM))
    said = remarks(f"{SMALL} --base 0x90000000 file file@0x200 --raw file@1K")
    assert f"left out the {len(whole) - 108} bytes of its header" in said
    assert read("flash.img") == image(32768, {
        0: BITSTREAM, 0x200: BITSTREAM, 0x400: whole})


STM32F4, STM32L4 = 0x57755A57, 0x00FF6919
MARKER = uf2_block(0x10FFFF00, b"\xef" * 256, 0, 2, 0xA000, 0xE48BFF57)


@pytest.mark.parametrize("total", [1, 2], ids=["joined", "numbered-through"])
def test_one_family_of_several_must_be_chosen(total):
    write("file", uf2_block(0, b"F4", 0, total, family=STM32F4)
          + uf2_block(8, b"L4", total - 1, total, family=STM32L4))
    assert ("2 families: 0x57755a57 (stm32f4), 0x00ff6919 (stm32l4)\n"
            "Choose one with --family.") in refusal(f"{SMALL} file")
    assert "only for 0x57755a57" in refusal(f"{SMALL} --family rp2040 file")
    assert "Write its number" in refusal(f"{SMALL} --family z80 file")
    for family in "0xff6919", "00FF6919", "STM32L4":
        run(f"{SMALL} --force --family {family} file")
        assert read("flash.img") == image(32768, {8: b"L4"})
    run("write flash.img --family 0x57755a57 file")
    assert read("flash.img") == image(32768, {0: b"F4", 8: b"L4"})


def test_another_family_does_not_make_up_for_missing_blocks():
    write("file", uf2(PIECES) + uf2_block(0, b"x", 0, 2, family=STM32F4))
    assert "1 of its 2" in refusal(f"{SMALL} --family stm32f4 file")


def test_picotools_marker_is_no_firmware():
    write("file", MARKER + uf2({0x10000000: b"ABCD"}))
    run(f"{SMALL} --base 0x10000000 file")
    assert read("flash.img") == image(32768, {0: b"ABCD"})


@pytest.mark.parametrize("text", [
    "unsigned char a_bin[] = {\n  0x41, 0x42\n};\nunsigned a_bin_len = 2;\n",
    "/* logo */\n#include <stdint.h>\nconst uint8_t a[2] PROGMEM =\n{ 1, 2 };",
    'const uint32_t a[] __attribute__((section(".x"))) = { // 0\n0x12345678U,',
    "  0x41, 0x42, 0x43, 0x44\n",
])
def test_c_array_is_stored_as_text_with_a_warning(text):
    content = write("file", text)
    assert "warning: file is a C array" in remarks(f"{SMALL} file")
    assert read("flash.img") == image(32768, {0: content})


@pytest.mark.parametrize("text", ['{"a": [1, 2], "b": {}}', "1, 2, 3, 4\n"])
def test_other_lists_get_no_warning(text):
    write("file", text)
    assert "warning" not in remarks(f"{SMALL} file")


@pytest.mark.parametrize("content, message", [
    (MARKER, "only picotool's marker block"),
    (MARKER + uf2(PIECES)[:512], "1 of its 2 UF2 blocks"),
    (xilinx_bit(BITSTREAM)[:-1], ".bit file is damaged or cut short"),
    (xilinx_bit(BITSTREAM)[:30], ".bit file is damaged or cut short"),
    (b"@FFFFFFFFFFFFFFFF\n41 42\n", "file:2: the addresses run past 64 bits"),
    (elf(*SEGMENTS)[:40], "ELF header is cut short"),
    (elf(*SEGMENTS)[:100], "table of segments is damaged or cut short"),
    (elf(*SEGMENTS)[:-1], "segment for 0x100 is damaged or cut short"),
    (elf((2**64 - 2, 0, b"ABCD"), bits=64), "is damaged"),
    (uf2(PIECES)[:-1], "last UF2 block is cut short"),
    (uf2(PIECES)[:-4] + bytes(4), "block at offset 512 is damaged"),
    (uf2_block(0, b"x", flags=0x1000), "holds named files"),
    (dfuse(PIECES)[:-1], "fails its checksum"),
    (dfuse(PIECES).replace(b"ABCD", b"ABCE"), "fails its checksum"),
    (b"@0010\n41 42\n43 4G\nq\n", "file:3: '4G' is neither a byte"),
    (b"@0010\n41 42\n@0011\n43\nq\n", "file:4: it overlaps an earlier record"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_damaged_file(content, message):
    write("file", content)
    assert message in refusal(f"{SMALL} file")


@pytest.mark.parametrize("name, content", [
    ("file", ":0400100041424344E2\n"),
    ("file", "S107001041424344DE\n"),
    ("file", "@0010\n41 42 43 44\n"),
    ("file.txt", "@00000010\n41 42 43 44\n"),
    ("file", uf2(PIECES)[:512]),
], ids=["hex", "srec", "ti", "ti-by-name", "uf2"])
def test_missing_end_needs_the_override(name, content):
    write(name, content)
    assert "add --allow-missing-end" in refusal(f"{SMALL} {name}")
    run(f"{SMALL} --allow-missing-end {name}")
    assert read("flash.img") == image(32768, {0x10: b"ABCD"})


LFS = ("version https://git-lfs.github.com/spec/v1\n"
       f"oid sha256:{'4d' * 32}\nsize 12345\n")


@pytest.mark.parametrize("content, name", [
    (LFS, "a Git LFS pointer"),
    ("@00000000\n44434241 48474645\n", "a list of words"),
    ("// rom\n00000013\n0ff00093\n00000013\n0000006f\n", "a list of words"),
    ("00000000: 4142 4344                ABCD\n", "a hex dump"),
    ("00000000  41 42 43 44 45 46 47 48  49   |ABCDEFGHI|\n", "a hex dump"),
    ("4d" * 30 + "\n4d\n", "a plain hex dump"),
    ("/00000404414243441A\n/00000000\n", "Tektronix hex"),
    ("%1662D80000000041424344\n", "extended Tektronix hex"),
    ("\2 $A0000,\n41 42 43 44 \3\n", "ASCII-Hex"),
    (";04000041424344010E\n;0000010001\n", "MOS Technology"),
    ("-- rom\nDEPTH = 4;\nWIDTH = 8;\n", "a memory initialization file"),
    ("memory_initialization_radix = 16;\n", "a Xilinx coefficient file"),
    (bytes(Nvram(AT25DN256)), "an nvram file"),
    (b"KDMV\1\0\0\0", "a VMDK file"),
    (b"<<< QEMU VM".ljust(64, b"\0") + b"\x7f\x10\xda\xbe", "a VDI file"),
], ids=lambda value: value[:20] if isinstance(value, str) else "")
def test_refused_by_name(content, name):
    data = write("file", content)
    assert f"file is {name}" in refusal(f"{SMALL} file")
    assert f"file is {name}" in refusal("info --part at25dn256 file")
    run(f"{SMALL} --raw file")
    assert read("flash.img") == image(32768, {0: data})


# The second has the length of an AT25CY042's image.
@pytest.mark.parametrize("length", [None, 524288])
def test_qcow2_is_refused(length):
    subprocess.run([BIN / "qemu-img", "create", "-qf", "qcow2", "file", "32K"],
                   check=True)
    if length:
        os.truncate("file", length)
    for command in ("create -p at25cy042 flash.img file", "info file",
                    "info -p at25dn256 file"):
        message = refusal(command)
        assert "format=qcow2" in message and "truncate" not in message


def zipped(data):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("firmware.bin", data)
    return archive.getvalue()


@pytest.mark.parametrize("name, content", [
    ("gzip", gzip.compress(b"ABCD")),
    ("xz", lzma.compress(b"ABCD")),
    ("lzma", lzma.compress(b"ABCD", lzma.FORMAT_ALONE)),
    ("bzip2", bz2.compress(b"ABCD")),
    ("a zip", zipped(b"ABCD")),
    ("zstd", bytes.fromhex("28b52ffd 00 58 210000") + b"ABCD"),
    ("lz4", bytes.fromhex("04224d18 604082 04000080") + b"ABCD" + bytes(4)),
], ids=lambda value: value if isinstance(value, str) else "")
def test_compressed_data_is_stored_with_a_warning(name, content):
    write("file", content)
    assert f"warning: file is {name}" in remarks(f"{SMALL} file")
    assert read("flash.img") == image(32768, {0: content})
    assert "warning" not in remarks(f"{SMALL} --force --raw file")
    assert f"warning: file is {name}" in remarks("info -p at25dn256 file")


@pytest.mark.parametrize("name, content", [
    ("file", b"ABCD"), ("file", b"deadbeef\n"), ("file", b"@home\n"),
    ("file", b"0001\n0002\n0003\n0004\n0005\n"),
    ("file", b"[unit]\nS123456789\nname=x\n"),
    ("file", b"\0\0\0\0:00000001FF\n"), ("file", b":00000001FF\xff\xff"),
    ("file", FF * 100 + b":0100000041BE\n:00000001FF\n"),
    ("file", b"]" + bytes(100)), ("dump.mem", noise(100)),
], ids=lambda value: repr(value)[:16])
def test_look_alike_is_raw(name, content):
    write(name, content)
    assert "adesto-img:" not in remarks(f"{SMALL} {name}")
    assert read("flash.img") == image(32768, {0: content})


@pytest.mark.parametrize("start", [
    b":00000001FF\n", elf(*SEGMENTS), gzip.compress(b""), b"ADESTONV",
], ids=["hex", "elf", "gzip", "nvram"])
def test_dump_of_the_whole_chip_may_begin_with_anything(start):
    dump = write("dump", start.ljust(32768, FF))
    assert "adesto-img:" not in remarks(f"{SMALL} dump") + remarks("info dump")
    assert read("flash.img") == dump


def test_firmware_may_have_the_chips_length_by_chance():
    write("file", uf2({256 * n: b"x" * 256 for n in range(64)}))
    run(f"{SMALL} file")
    assert read("flash.img") == image(32768, {0: b"x" * 16384})


def test_elf_may_be_far_longer_than_the_chip():
    write("file", elf(*SEGMENTS) + bytes(3 * AT25DF321A.size()))
    run(f"{SMALL} file")
    assert read("flash.img") == image(32768, PIECES)
