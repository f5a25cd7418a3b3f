# SPDX-License-Identifier: GPL-2.0-or-later
"""The nvram file: what it keeps, its format, and what is refused."""

import lzma

import pytest

from flashing import (BINARY_PAGES, FIXTURES, FULL_PAGES, drive, file_with,
                      messages, nvram_file, nvram_record, page_size, program,
                      read, refusal, run)
from support.parts import AT25CY042, AT25DF321A, AT25DN256, AT25PE80

PART = AT25CY042
GOOD = nvram_file(PART, 256)


@pytest.fixture
def nvram(tmp_path):
    return file_with(tmp_path / "flash.nv")


def dataflash_security(chip):
    return chip.transfer("77 00 00 00", read=128)


def nor_security(chip):
    return chip.transfer("77 00 00 00 00 00", read=128)


def test_a_dataflash_is_written_as_documented(start_chip, nvram):
    chip = start_chip(PART, nvram=nvram)
    factory = dataflash_security(chip)[64:]
    for command in (FULL_PAGES, "81 00 50 00", "82 00 50 00" + " 5a" * 264,
                    "3d 2a 7f cf", "3d 2a 7f fc c0 00 ff 00 00 00 00 00",
                    "3d 2a 7f 30 02 00 00", "34 55 aa 40", "9b 00 00 00 42",
                    "3d 2a 81 66"):
        run(chip, command)

    assert nvram.read_bytes() == nvram_file(
        PART, 264, flags=0b0111, protection=b"\xc0\0\xff", lockdown=b"\0\xff",
        security=b"\x42" + b"\xff" * 63 + factory, version=2, cycles=(1, 1),
        pages={40: (2, 2, b"\x5a" * 8)})


def test_a_nor_part_is_written_as_documented(start_chip, nvram):
    chip = start_chip(AT25DN256, nvram=nvram)
    for command in ("06", "81 00 7f 00", "06", "01 04"):
        run(chip, command)

    assert nvram.read_bytes() == nvram_file(
        AT25DN256, 256, flags=0b1000, security=nor_security(chip),
        pages={127: (1, 0, b"")})


def test_version_1_of_a_dataflash_opens_whole(start_chip, nvram):
    nvram.write_bytes(
        lzma.decompress((FIXTURES / "nvram-1-at25cy042.xz").read_bytes()))
    chip = start_chip(PART, nvram=nvram, endurance=1000)

    assert chip.transfer("d7", read=2) == b"\x9c\x80"  # 264, frozen
    assert chip.transfer("3f", read=1) == b"\x88"
    assert chip.transfer("32 00 00 00", read=3) == b"\xc0\0\xff"
    assert chip.transfer("35 00 00 00", read=3) == b"\0\xff\0"
    assert read(chip, 2047, 256, 8, 264) == b"SPARE---"
    run(chip, "9b 00 00 00 00 00")
    assert dataflash_security(chip) == bytes(range(128))
    # Page 2047 has had 999 erases.
    for status in (0x80, 0xa0):
        run(chip, "81 0f fe 00")
        assert chip.transfer("d7", read=2)[1] == status


def test_version_1_of_a_nor_part_opens_whole(start_chip, nvram):
    nvram.write_bytes(
        lzma.decompress((FIXTURES / "nvram-1-at25dn256.xz").read_bytes()))
    chip = start_chip(AT25DN256, nvram=nvram, endurance=1000)

    assert chip.transfer("05", read=1) == b"\x14"  # BP0
    assert nor_security(chip) == bytes(range(128))
    # Page 127 has had 1000 erases.
    for command in ("06", "01 00", "06", "81 00 7f 00"):
        run(chip, command)
    assert chip.transfer("05", read=1) == b"\x30"


def test_the_first_start_fixes_the_factory_id(start_chip, nvram):
    first = start_chip(PART, nvram=nvram, seed=1)
    identity = dataflash_security(first)
    first.kill()

    assert dataflash_security(start_chip(PART, seed=2)) != identity
    assert dataflash_security(start_chip(PART, nvram=nvram, seed=2)) == identity


@pytest.mark.parametrize("content", [
    b"", bytes(100), bytes(1 << 20),
    nvram_file(PART, 0)[:512], nvram_file(PART, 0)[:4096],
], ids=["empty", "some-zeros", "many-zeros", "just-begun", "half-made"])
def test_a_blank_file_is_a_new_chip(start_chip, nvram, content):
    chip = start_chip(PART, nvram=file_with(nvram, content))
    assert chip.transfer("d7", read=2) == b"\x9d\x88"
    run(chip, FULL_PAGES)
    chip.kill()

    assert page_size(start_chip(PART, nvram=nvram)) == 264


def flipped(offset):
    return GOOD[:offset] + bytes([GOOD[offset] ^ 1]) + GOOD[offset + 1:]


REFUSED = {
    "header": (flipped(40), "damaged: the header fails its checksum"),
    "record": (flipped(5000), "damaged: record 9 fails its checksum"),
    "truncated": (GOOD[:-1], f"ends after {len(GOOD) - 1} of {len(GOOD)}"),
    "setting": (nvram_file(PART, 512), "a setting that no AT25CY042 has"),
    "flag": (nvram_file(PART, 256, flags=16), "a setting that no"),
    "newer": (nvram_file(PART, 256, version=3), "version 3, which needs a new"),
    "foreign": (nvram_file(AT25PE80, 256), "an AT25PE80, not an AT25CY042"),
    "unknown": (nvram_record(0, GOOD[:16] + b"at45\ndb321e"), r"at45\ndb321e"),
    "an-image": (b"\xff" * PART.size(), "not an nvram file"),
    "huge": (bytes(17 << 20), "far too long"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_file_is_refused_and_left_alone(start_chip, nvram, case):
    content, cause = REFUSED[case]
    message = refusal(start_chip, PART, nvram=file_with(nvram, content))

    assert cause in message and "flash.nv" in message
    assert "restore a copy" in message
    assert nvram.read_bytes() == content


def test_a_refused_image_leaves_a_new_nvram_blank(start_chip, tmp_path, nvram):
    image = file_with(tmp_path / "flash.img", bytes(1 << 20))
    refusal(start_chip, PART, drive=image, nvram=nvram)
    assert nvram.read_bytes() == b""


@pytest.mark.parametrize("part, properties, commands", [
    (PART, {}, ["3d 2a 7f cf"]),
    (PART, {}, ["9b 00 00 00 42"]),
    (PART, {}, ["3d 2a 81 66"]),
    (PART, {"page_size": 264}, ["02 00 01 00 42"]),
    (PART, {"endurance": 10}, ["81 00 00 00"]),
    (AT25DF321A, {}, ["06", "31 08", "06", "33 00 00 00 d0"]),
    (AT25DN256, {}, ["06", "01 04"]),
])
def test_one_warning_without_nvram(start_chip, tmp_path, part, properties,
                                   commands):
    image = file_with(tmp_path / "flash.img", b"\xff" * part.size(256))
    chip = start_chip(part, drive=image, **properties)
    for command in commands * 2:
        run(chip, command)

    [warning] = [line for line in messages(chip) if "will be lost" in line]
    assert "nvram=nv" in warning


def test_no_warning_while_nothing_is_lost(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", b"\xff" * PART.size(256))
    chip = start_chip(PART, drive=image)
    for command in (BINARY_PAGES, "3d 2a 7f a9", "81 00 00 00"):
        run(chip, command)
    program(chip, 0, 0, b"data")
    assert messages(chip) == []


def test_a_count_alone_is_stored_and_leaves_the_image_short(start_chip,
                                                            tmp_path, nvram):
    image = file_with(tmp_path / "flash.img", b"boot")
    chip = start_chip(PART, drive=image, nvram=file_with(nvram, GOOD))
    assert nvram.read_bytes() == GOOD
    run(chip, BINARY_PAGES)

    assert nvram.read_bytes() == nvram_file(PART, 256, version=2, cycles=(0, 1))
    assert (image.read_bytes(), messages(chip)) == (b"boot", [])


def test_changes_to_a_read_only_nvram_stay_in_ram(start_chip, nvram):
    options = drive("n", file_with(nvram, GOOD), "format=raw,readonly=on")
    chip = start_chip(PART, *options, nvram="n")
    run(chip, FULL_PAGES)
    run(chip, "81 00 00 00")

    assert page_size(chip) == 264
    [warning] = messages(chip)
    assert "flash.nv' is read-only" in warning
    assert nvram.read_bytes() == GOOD
