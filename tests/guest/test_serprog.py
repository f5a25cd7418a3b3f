# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/serprog itself: its clock, its files and its errors."""

import json
import socket
import subprocess

import pytest

from guest.machine import TIMEOUT
from guest.serprog import SERVER, UNKNOWN_TO_FLASHROM, flashrom_name, serprog
from support import BUILD
from support.parts import ALL_PARTS

ACK, NAK = b"\x06", b"\x15"
READY, BINARY_PAGES = 0x80, 0x01


@pytest.fixture
def image(tmp_path):
    path = tmp_path / "a, b.img"
    path.touch()
    return path


def connect(port):
    return socket.create_connection(("127.0.0.1", port), TIMEOUT)


def ask(client, request, length=0):
    client.sendall(request)
    with client.makefile("rb") as reply:
        assert reply.read(1) == ACK
        return reply.read(length)


def transfer(client, sent, read=0):
    data = bytes.fromhex(sent)
    lengths = len(data).to_bytes(3, "little") + read.to_bytes(3, "little")
    return ask(client, b"\x13" + lengths + data, read)


def delay(client, ms):
    ask(client, b"\x0e" + (1000 * ms).to_bytes(4, "little"))
    ask(client, b"\x0f")


def test_delays_move_the_clock(image):
    """The AT25PE80 erases a sector in 0.7 s (section 18.5)."""
    with serprog("at25pe80", image) as port, connect(port) as client:
        transfer(client, "7c 010000")
        delay(client, ms=690)
        assert not transfer(client, "d7", read=1)[0] & READY
        delay(client, ms=10)
        assert transfer(client, "d7", read=1)[0] & READY


def test_properties_and_nvram(image, tmp_path):
    nvram = tmp_path / "nvram"
    nvram.touch()
    chip = "at25cy042,page-size=264,timing=instant"
    arguments = chip, image, "--nvram", nvram
    with serprog(*arguments) as port, connect(port) as client:
        assert not transfer(client, "d7", read=1)[0] & BINARY_PAGES
        transfer(client, "3d2a80a6")
    with serprog(*arguments) as port, connect(port) as client:
        assert transfer(client, "d7", read=1)[0] & BINARY_PAGES


def test_outlives_bad_clients(image):
    with serprog("at25dn256", image) as port:
        with connect(port) as client:
            client.sendall(b"\xfe")
            assert client.recv(1) == NAK
            client.sendall(b"\x13\x04\x00\x00\x00\x00\x00\x9f")  # cut short
        with connect(port) as client:
            assert transfer(client, "") == b""
            assert transfer(client, "9f", read=3) == b"\x1f\x40\x00"


@pytest.mark.parametrize("part", ALL_PARTS)
def test_serves_every_part(image, part):
    """It also says what flashrom calls the part."""
    advice = "" if part in UNKNOWN_TO_FLASHROM else f"-c {flashrom_name(part)}"
    with (serprog(part.name.upper(), image, advice=advice) as port,
          connect(port) as client):
        assert transfer(client, "9f", read=len(part.jedec_id)) == part.jedec_id


def test_version_is_the_projects():
    project = json.loads(
        (BUILD / "meson-info/intro-projectinfo.json").read_text())
    assert subprocess.check_output([SERVER, "--version"], text=True) == \
        f"adesto-serprog {project['version']}\n"


@pytest.mark.parametrize("part, options, message", [
    ("at45db642", [], "Did you mean adesto-at45db642d?"),
    ("AT45DB161E-SHD-T", [], "Did you mean adesto-at45db161e?"),
    ("at25pe80,page-size=512", [], "264"),
    ("at25pe80", ["--nvram", "missing"], "missing does not exist"),
    ("at25pe80", ["--port", "70000"], "--port 70000"),
    ("at25pe80", ["--qemu", "./missing"], "name a QEMU with --qemu"),
    ("at25pe80", ["--", "-for-qemu"], "-for-qemu: invalid option"),
])
def test_errors(image, part, options, message):
    run = subprocess.run([SERVER, part, image, *options], cwd=image.parent,
                         capture_output=True, text=True, timeout=TIMEOUT)
    assert run.returncode != 0
    assert message in run.stderr
    assert "Traceback" not in run.stderr
    assert not run.stdout
