# SPDX-License-Identifier: GPL-2.0-or-later
"""Files that QEMU reaches through a descriptor or an NBD server."""

import os
import threading
from contextlib import contextmanager

import pytest

from flashing import (SMALL_BOARD, as_qcow2, failed, file_with, job_reaches,
                      monitor, program, read, refusal)
from support import chip as fmc
from support.command_line import QEMU
from support.parts import AT25CY042, AT25DN256

from qemu.machine import QEMUMachine  # isort: skip

PART = AT25CY042
LENGTHS = pytest.mark.parametrize("length", [4, 511, 512, 1000])


@pytest.fixture
def serve(tmp_path):
    """serve(path) exports a file from another QEMU, and gives its URL."""
    with QEMUMachine(str(QEMU), ["-M", "none", "-S"],
                     base_temp_dir=str(tmp_path),
                     qmp_timer=fmc.TIMEOUT) as server:
        def serve(path):
            socket = f"{server.temp_dir}/nbd"
            server.launch()
            server.cmd("blockdev-add", driver="file", node_name="f",
                       filename=str(path))
            server.cmd("nbd-server-start",
                       addr={"type": "unix", "data": {"path": socket}})
            server.cmd("nbd-server-add", device="f", writable=True)
            return f"nbd+unix:///f?socket={socket}"
        yield serve


def url_drive(url, image_format="raw"):
    return ["-drive",
            f"if=none,id=d,node-name=top,format={image_format},file={url}"]


def assert_ends_after(chip, length):
    assert read(chip, *divmod(length - 1, 256), 3) == b"\0\xff\xff"


@LENGTHS
def test_a_short_image_through_a_descriptor(start_chip, tmp_path, length):
    image = file_with(tmp_path / "flash.img", bytes(length))
    with image.open("r+b") as file:
        os.set_inheritable(file.fileno(), True)
        chip = start_chip(PART, "-add-fd", f"fd={file.fileno()},set=1",
                          *url_drive("/dev/fdset/1,auto-read-only=off"),
                          drive="d")
    assert_ends_after(chip, length)
    program(chip, *divmod(length, 256), b"!")
    assert image.read_bytes() == (bytes(length) + b"!").ljust(PART.size(),
                                                              b"\xff")


@LENGTHS
def test_a_short_image_through_nbd(start_chip, serve, tmp_path, length):
    image = file_with(tmp_path / "flash.img", bytes(length))
    assert_ends_after(start_chip(PART, *url_drive(serve(image)), drive="d"),
                      length)


def test_nbd_takes_what_fits_and_cannot_grow(start_chip, serve, tmp_path):
    image = file_with(tmp_path / "flash.img", b"boot")
    chip = start_chip(PART, *url_drive(serve(image)), drive="d")
    program(chip, 0, 0, b"B")
    assert not failed(chip) and image.read_bytes() == b"Boot"
    program(chip, 1, 0, b"!")
    assert not failed(chip)
    assert image.read_bytes() == (b"Boot".ljust(256, b"\xff") +
                                  b"!".ljust(256, b"\xff"))
    program(chip, 2, 0, b"!")
    assert failed(chip) and "cannot grow" in chip.stderr


def test_no_advice_to_truncate_a_url(start_chip, serve, tmp_path):
    image = file_with(tmp_path / "flash.img", b"\xff" * 40960)
    options = url_drive(serve(image))
    message = refusal(start_chip, AT25DN256, *options, drive="d")
    assert "size=32768" in message and "truncate -s" not in message


@contextmanager
def programming_without_pause(chip):
    """So that QEMU is mostly within a write, waiting for the server."""
    commands = (f"writel {fmc.FMC_CE0_CONTROL} {fmc.CONTROL_USER_MODE}\n"
                f"write {fmc.CE0_WINDOW} 5 0x0200010000\n"
                f"writel {fmc.FMC_CE0_CONTROL} "
                f"{fmc.CONTROL_USER_MODE | fmc.CONTROL_DESELECT}\n") * 30
    socket = chip._qtest._sock
    begun, done = threading.Event(), threading.Event()

    def send():
        with socket.makefile() as answers:
            socket.sendall(commands.encode())
            while True:
                last = done.is_set()
                if not last:
                    socket.sendall(commands.encode())
                for _ in commands.splitlines():
                    answers.readline()
                begun.set()
                if last:
                    return

    sender = threading.Thread(target=send, daemon=True)
    sender.start()
    assert begun.wait(fmc.TIMEOUT)
    yield
    done.set()
    sender.join(fmc.TIMEOUT)


def test_snapshot_jobs_wait_for_a_write(start_chip, serve, tmp_path):
    image = as_qcow2(file_with(tmp_path / "flash.img", b"\xff" * PART.size()))
    os.truncate(image, 64 << 20)  # room for the snapshots
    chip = start_chip(PART, *SMALL_BOARD, *url_drive(serve(image), "qcow2"),
                      drive="d", timing="instant")
    program(chip, 0, 0, b"old")
    monitor(chip, "savevm old")
    program(chip, 0, 3, b"new")

    with programming_without_pause(chip):
        for job, tag in (("snapshot-save", "new"), ("snapshot-load", "old")):
            chip.cmd(job, job_id="job", tag=tag, vmstate="top", devices=["top"])
            job_reaches(chip, "concluded")
            chip.cmd("job-dismiss", id="job")
    chip.deselect()
    assert read(chip, 0, 0, 4) == b"old\xff"
    monitor(chip, "loadvm new")
    chip.deselect()
    assert read(chip, 0, 0, 6) == b"oldnew"
