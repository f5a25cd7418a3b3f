# SPDX-License-Identifier: GPL-2.0-or-later
"""What adesto-img does to spare users' files and memory."""

import os
import resource
import subprocess
from pathlib import Path

import pytest
from img_tool import FF, PROGRAM, image, read, refusal, run, write

CREATE = "create --part at25dn256"


def limited(kind, limit):
    return lambda: resource.setrlimit(kind, (limit, limit))


@pytest.mark.parametrize("name", ["a.img", "a.nv"])
def test_nothing_is_overwritten_unasked(name):
    write(name, "precious")
    assert f"{name} exists already" in refusal(f"{CREATE} a.img")
    run(f"{CREATE} --force a.img")
    assert read(name) != b"precious"
    assert sorted(os.listdir()) == ["a.img", "a.nv"]


@pytest.mark.parametrize("arguments", [
    "app.hex", "new.elf", "fw.bin", "fw", "fw.bin app.hex", "app.bin",
    "--nvram app.nv fw.bin", "--raw app.img fw.bin",
])
@pytest.mark.parametrize("force", ["", "--force"])
def test_forgetting_the_images_name_spares_the_firmware(arguments, force):
    run(f"{CREATE} app.img")
    for name in "app.hex", "app.bin", "fw.bin", "fw":
        write(name, "precious")
    message = refusal(f"{CREATE} {force} {arguments}")
    assert "given as the image" in message and "--force" not in message


def test_no_other_output_lands_on_the_firmware():
    run("create -p at25cy042 a.img")
    write("fw.bin", "precious")
    convert = "convert --page-size 264 --force a.img"
    assert "given as the image" in refusal(f"{convert} fw.bin")
    assert "given as the nvram" in refusal(f"{convert} b --out-nvram fw.bin")
    assert "given as the nvram" in refusal(f"{CREATE} -f b --nvram fw.bin")


@pytest.mark.parametrize("files", [
    {"a.bin": b""}, {"a.bin": bytes(32768)}, {"a.bin": b"boot", "a.nv": b""},
], ids=["empty", "full", "with-nvram"])
def test_image_of_any_name_can_be_replaced(files):
    for name, content in files.items():
        write(name, content)
    run(f"{CREATE} --force a.bin")
    assert read("a.bin") == FF * 32768


@pytest.mark.parametrize("words, name", [
    (f"{CREATE} --force a.img", "a.img"),
    (f"{CREATE} --force a.img", "a.nv"),
    ("write a.img data", "a.img"),
    ("read --force a.img data", "data"),
])
def test_read_only_file_is_kept_and_its_permissions_named(words, name):
    run(f"{CREATE} a.img")
    write("data", "x")
    os.chmod(name, 0o444)
    assert f"{name}: it is read-only, with permissions 0444" in refusal(words)


def test_failed_write_keeps_both_old_files():
    run(f"{CREATE} a.img")
    # The nvram fits under this limit; the image, written after it, does not.
    assert "cannot write a.img: File too large" in refusal(
        f"{CREATE} --force --otp 00 a.img",
        preexec_fn=limited(resource.RLIMIT_FSIZE, 20000))


@pytest.mark.parametrize("name, message", [
    ("folder", "not a regular file"),
    ("pipe", "not a regular file"),
    ("dangling", "not a regular file"),
    ("nowhere/a.img", "No such file"),
    ("", "a file name is empty"),
])
def test_unfit_place_for_an_image(name, message):
    os.mkdir("folder")
    os.mkfifo("pipe")
    os.symlink("nowhere", "dangling")
    assert message in refusal(f"{CREATE} --force --nvram a.nv", name)


def test_replacing_keeps_links_and_mode():
    write("real", "old")
    os.chmod("real", 0o600)
    os.symlink("real", "a.img")
    run(f"{CREATE} --force a.img", umask=0o027)
    assert Path("a.img").is_symlink() and read("real") == FF * 32768
    assert [os.stat(name).st_mode & 0o777
            for name in ("real", "a.nv")] == [0o600, 0o640]


def test_image_can_be_its_own_input():
    write("a.img", "short")
    run(f"{CREATE} --force a.img a.img")
    assert read("a.img") == image(32768, {0: b"short"})


@pytest.mark.parametrize("words, message", [
    (f"{CREATE} a.img huge", "1099511627776 bytes at 0x0 do not fit"),
    (f"{CREATE} a.img huge.hex", "1099511627776 bytes, which is too long"),
    (f"{CREATE} a.img /dev/zero", "do not fit"),
    ("info --part at45db641e huge", "too long for an AT45DB641E"),
    ("info --nvram huge /dev/null", "too long to be an nvram"),
])
def test_huge_file_is_refused_in_little_memory(words, message):
    for name in "huge", "huge.hex":
        write(name, b"")
        os.truncate(name, 1 << 40)
    assert message in refusal(
        words, preexec_fn=limited(resource.RLIMIT_AS, 32 << 20))


def test_full_standard_output_is_an_error():
    write("a.img", FF * 32768)
    with open("/dev/full", "w") as full:
        result = subprocess.run([PROGRAM, "map", "a.img"], stdout=full,
                                stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1
    assert "cannot write to standard output" in result.stderr
