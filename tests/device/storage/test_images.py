# SPDX-License-Identifier: GPL-2.0-or-later
"""Images as users bring them."""

import shlex
import subprocess

import pytest

from flashing import (BINARY_PAGES, FULL_PAGES, as_qcow2, drive, failed,
                      file_with, messages, noise, nvram_file, page_size,
                      program, qcow2_content, read, refusal, run)
from support import BIN
from support.parts import (AT25CY042, AT25DN256, AT25PE80, AT45DB161E,
                           AT45DB641E, AT45DB642D, GEOMETRIES, address,
                           geometries)

PART = AT25CY042
LARGE_PAGES = geometries((AT45DB161E, AT45DB642D))
HEX = ":0400000001020304F2\n:00000001FF\n"
S_RECORD = "S107000001020304EE\nS9030000FC\n"


@pytest.fixture
def image(tmp_path):
    return tmp_path / "flash.img"


@pytest.fixture
def nvram(tmp_path):
    return file_with(tmp_path / "flash.nv")


def padded(content, size):
    return content.ljust(PART.size(size), b"\xff")


@pytest.mark.parametrize("part, size", GEOMETRIES + LARGE_PAGES)
def test_a_full_image_is_pages_end_to_end(start_chip, image, part, size):
    content = bytearray(noise(part.size(size)))
    last = part.pages - 1
    content[last * size + 5:last * size + 7] = b"\xff\xff"
    chip = start_chip(part, drive=file_with(image, content))

    assert read(chip, last - 1, 0, 2 * size, size) == content[-2 * size:]
    if part.is_dataflash:
        # Through the buffer, since the D series has no 02h.
        run(chip, b"\x53" + address(last, 0, size))
        run(chip, b"\x82" + address(last, 5, size) + b"hi")
    else:
        for command in ("06", "01 00", "06"):
            run(chip, command)
        program(chip, last, 5, b"hi", size)

    content[last * size + 5:last * size + 7] = b"hi"
    assert image.read_bytes() == content
    assert not any("flash.img" in line for line in messages(chip))


@pytest.mark.parametrize("stored, asked, layout, in_force", [
    (256, 264, 264, 256), (264, 256, 256, 264),
    (None, 256, 264, 256), (None, 264, 256, 264),
    (None, None, 256, 256), (None, None, 264, 264),
])
def test_which_page_size_is_in_force(start_chip, image, nvram, stored, asked,
                                     layout, in_force):
    content = noise(PART.size(layout))
    if stored:
        nvram.write_bytes(nvram_file(PART, stored))
    chip = start_chip(PART, drive=file_with(image, content), nvram=nvram,
                      **({"page_size": asked} if asked else {}))

    assert page_size(chip) == in_force
    assert read(chip, 9, 0, 256, in_force) == content[9 * layout:][:256]
    warnings = messages(chip)
    assert len(warnings) == (in_force != layout)
    assert all(f"uses {in_force}-byte pages" in line and
               f"holds {layout}-byte pages" in line for line in warnings)


@pytest.mark.parametrize("part", [AT45DB641E, AT25PE80])
def test_the_factory_decides_for_an_empty_image(start_chip, image, part):
    chip = start_chip(part, drive=file_with(image))
    assert page_size(chip) == {AT45DB641E: 264, AT25PE80: 256}[part]


def test_spare_bytes_of_a_256_layout_live_in_nvram(start_chip, image, nvram):
    file_with(image, padded(b"", 256))
    chip = start_chip(PART, drive=image, nvram=nvram, page_size=264)
    program(chip, 1, 254, b"abSPARE---", 264)
    chip.kill()

    assert image.read_bytes() == padded(b"\xff" * 510 + b"ab", 256)
    chip = start_chip(PART, drive=image, nvram=nvram)
    assert read(chip, 1, 254, 11, 264) == b"abSPARE---\xff"


def test_a_264_layout_keeps_its_spare_bytes_at_256(start_chip, image):
    content = bytearray(padded(b"\xff" * 256 + b"SPARE---", 264))
    chip = start_chip(PART, drive=file_with(image, content), page_size=256)
    program(chip, 0, 255, b"a")
    program(chip, 1, 0, b"b")

    content[255], content[264] = b"ab"
    assert image.read_bytes() == content


def test_a_switch_never_changes_the_layout(start_chip, image, nvram):
    chip = start_chip(PART, drive=file_with(image, b"boot"), nvram=nvram)
    for command in (FULL_PAGES, BINARY_PAGES, FULL_PAGES):
        run(chip, command)

    assert image.read_bytes() == padded(b"boot", 256)
    assert sum("keeps its page and offset" in m for m in messages(chip)) == 1


@pytest.mark.parametrize("size", [256, 264])
@pytest.mark.parametrize("length", [0, 1, 511, 512, 1000, -1])
def test_a_short_image_grows_at_the_first_change(start_chip, image, size,
                                                 length):
    length %= PART.size(size)
    content = bytes(length)  # zeros, just like QEMU's padding
    before = file_with(image, content).stat().st_mtime_ns
    chip = start_chip(PART, drive=image, page_size=size)

    start = max(length - 1, 0)
    assert (read(chip, *divmod(start, size), 2, size) ==
            padded(content, size)[start:start + 2])
    run(chip, "84 00 00 00 12")
    assert (image.stat().st_mtime_ns, messages(chip)) == (before, [])

    program(chip, 100, 0, b"\0", size)
    program(chip, 100, 1, b"\0", size)
    expected = bytearray(padded(content, size))
    expected[100 * size:100 * size + 2] = b"\0\0"
    assert image.read_bytes() == expected
    [warning] = messages(chip)
    assert f"grown from {length} to {PART.size(size)} bytes" in warning


@pytest.mark.parametrize("part, size", LARGE_PAGES)
def test_a_short_image_grows_with_large_pages(start_chip, image, part, size):
    content = noise(3 * size + 5)
    chip = start_chip(part, drive=file_with(image, content), page_size=size)
    assert read(chip, 3, 0, 6, size) == content[-5:] + b"\xff"
    run(chip, b"\x82" + address(part.pages - 1, 0, size) + b"!" * size)

    assert image.read_bytes() == (
        content.ljust(part.size(size) - size, b"\xff") + b"!" * size)


def test_a_short_image_outlives_a_run_untouched(start_chip, image, nvram):
    start_chip(PART, drive=file_with(image, b"boot"), nvram=nvram).shutdown()
    assert image.read_bytes() == b"boot"


@pytest.mark.filterwarnings("ignore")
def test_an_image_whose_format_is_guessed(start_chip, image):
    file_with(image, b"boot")
    chip = start_chip(PART, "-drive", f"if=none,id=d,file={image}", drive="d")
    program(chip, 0, 4, b"!")
    assert image.read_bytes() == padded(b"boot!", 256)


def test_blockdev(start_chip, image):
    file_with(image, b"boot")
    chip = start_chip(PART, "-blockdev", f"file,node-name=d,filename={image}",
                      drive="d")
    program(chip, 0, 4, b"!")
    assert image.read_bytes() == padded(b"boot!", 256)


@pytest.mark.parametrize("part, length, sizes", [
    (PART, 540673, "524288 bytes with 256-byte pages or 540672 with 264"),
    (PART, 524289, "page-size=264"),
    (AT25DN256, 1 << 40, "holds 32768 bytes"),
])
def test_a_long_image_is_refused(start_chip, tmp_path, part, length, sizes):
    image = tmp_path / "it's long.img"
    with image.open("wb") as file:
        file.truncate(length)

    message = refusal(start_chip, part, drive=image)
    assert f"has {length} bytes, but an {part.name.upper()} holds" in message
    assert sizes in message
    assert image.stat().st_size == length

    subprocess.run(shlex.split(message.splitlines()[-1]), check=True)
    assert read(start_chip(part, drive=image), 0, 0, 1) == b"\0"


def test_a_long_qcow2_is_refused(start_chip, image):
    options = drive("d", as_qcow2(file_with(image, bytes(65536))),
                    "format=qcow2")
    message = refusal(start_chip, AT25DN256, *options, drive="d")

    program_name, *arguments = shlex.split(message.splitlines()[-1])
    subprocess.run([BIN / program_name, *arguments], check=True)
    assert read(start_chip(AT25DN256, *options, drive="d"), 0, 0, 1) == b"\0"


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text, name", [(HEX, "Intel HEX"),
                                        (S_RECORD, "S-record")])
def test_text_gets_a_command_that_converts_it(start_chip, tmp_path, text, name,
                                              encoding):
    source = file_with(tmp_path / "firmware.txt", text.encode(encoding))
    message = refusal(start_chip, PART, drive=source)
    assert f"is {name} text" in message

    program_name, *arguments = shlex.split(message.splitlines()[-1])
    subprocess.run([BIN / program_name, *arguments], cwd=tmp_path, check=True,
                   stdout=subprocess.DEVNULL)
    chip = start_chip(PART, drive=tmp_path / "flash.img")
    assert read(chip, 0, 0, 5) == b"\1\2\3\4\xff"


def test_a_full_image_may_begin_with_such_text(start_chip, image):
    chip = start_chip(PART, drive=file_with(image, padded(HEX.encode(), 256)))
    assert read(chip, 0, 0, 3) == b":04"


def test_changes_to_a_read_only_image_stay_in_ram(start_chip, image):
    options = drive("d", file_with(image, b"boot"), "format=raw,readonly=on")
    chip = start_chip(PART, *options, drive="d")
    assert messages(chip) == []
    program(chip, 0, 4, b"!")
    program(chip, 0, 5, b"!")

    assert read(chip, 0, 0, 7) == b"boot!!\xff"
    assert not failed(chip)
    [warning] = messages(chip)
    assert "is read-only, so changes stay in RAM" in warning
    assert image.read_bytes() == b"boot"


@pytest.mark.parametrize("length", [0, 1024, PART.size(264)])
def test_qcow2_holds_both_files(start_chip, image, nvram, length):
    content = b"\xfe" * length
    qcow2 = as_qcow2(file_with(image, content))
    options = [*drive("d", qcow2, "format=qcow2"),
               *drive("n", as_qcow2(nvram), "format=qcow2")]
    chip = start_chip(PART, *options, drive="d", nvram="n", page_size=264)
    program(chip, 0, 0, b"\0", 264)
    run(chip, BINARY_PAGES)
    chip.kill()

    assert qcow2_content(qcow2) == padded(b"\0" + content[1:], 264)
    assert page_size(start_chip(PART, *options, drive="d", nvram="n")) == 256


def test_snapshot_on_leaves_both_files_alone(start_chip, image, nvram):
    options = [*drive("d", file_with(image, b"boot"), "format=raw,snapshot=on"),
               *drive("n", nvram, "format=raw,snapshot=on")]
    chips = [start_chip(PART, *options, drive="d", nvram="n") for _ in "ab"]
    program(chips[0], 0, 5, b"!")

    assert not failed(chips[0])
    assert read(chips[0], 0, 0, 7) == b"boot\xff!\xff"
    assert read(chips[1], 0, 0, 7) == b"boot\xff\xff\xff"
    chips[0].shutdown()
    assert (image.read_bytes(), nvram.read_bytes()) == (b"boot", b"")


@pytest.mark.parametrize("name", ["drive", "nvram"])
def test_a_second_qemu_cannot_have_the_file(start_chip, image, name):
    first = start_chip(PART, **{name: file_with(image)})
    message = refusal(start_chip, PART, **{name: image})

    assert "flash.img" in message and "one chip at a time" in message
    program(first, 0, 0, b"!")
    assert not failed(first)


def test_a_drive_without_a_file_is_refused(start_chip):
    message = refusal(start_chip, PART, "-drive", "if=none,id=d", drive="d")
    assert "has no file" in message and "file=" in message
