# SPDX-License-Identifier: GPL-2.0-or-later
"""Ready means stored: full disks, flushes, and ways to leave QEMU."""

import json
import resource
import signal
import struct

import pytest

from flashing import (FULL_PAGES, busy, content_of, drive, failed, file_with,
                      in_format, messages, nvram_file, program, read, refusal,
                      run)
from support import BUILD
from support.chip import TIMEOUT
from support.command_line import FIRMWARE_BOARD, QEMU, chip_arguments
from support.guest import run_guest
from support.parts import AT25CY042, AT25DN256

PART = AT25CY042
ERASED = b"\xff" * PART.size()
EIO, ENOSPC = 5, 28


def file_node(path):
    return {"driver": "file", "filename": str(path)}


def full_disk(name, path, **rule):
    """A raw file on which writes fail, as the blkdebug rule narrows it."""
    rule |= {"event": "write_aio", "iotype": "write", "errno": ENOSPC}
    return ["-blockdev", json.dumps({
        "driver": "raw", "node-name": name,
        "file": {"driver": "blkdebug", "image": file_node(path),
                 "inject-error": [rule]}})]


def test_a_full_disk_sets_epe_and_is_reported_once(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", ERASED)
    chip = start_chip(PART, *full_disk("d", image, sector=0), drive="d")
    for offset in range(3):
        program(chip, 0, offset, b"!")
        assert failed(chip)

    assert chip.stderr.count("flash.img': No space left on device") == 1
    assert image.read_bytes() == ERASED
    program(chip, 2, 0, b"!")
    assert not failed(chip)
    assert image.read_bytes()[512:514] == b"!\xff"


def test_a_full_disk_sets_epe_on_nor(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", b"\xff" * AT25DN256.size())
    chip = start_chip(AT25DN256, *full_disk("d", image), drive="d")
    run(chip, "06")
    program(chip, 0, 0, b"!")
    assert chip.transfer("05", read=1) == b"\x30"


def test_an_image_that_cannot_grow_keeps_its_length(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", b"boot")
    chip = start_chip(PART, *full_disk("d", image, sector=1000, once=True),
                      drive="d")
    program(chip, 0, 4, b"!")
    assert failed(chip)
    assert image.read_bytes() == b"boot"

    program(chip, 0, 5, b"?")
    assert not failed(chip)
    assert image.read_bytes() == b"boot!?" + ERASED[6:]


@pytest.mark.parametrize("command", [FULL_PAGES, "81 00 00 00"])
def test_a_full_disk_under_the_nvram(start_chip, tmp_path, command):
    content = nvram_file(PART, 256)
    nvram = file_with(tmp_path / "flash.nv", content)
    chip = start_chip(PART, *full_disk("n", nvram), nvram="n")
    run(chip, command)

    assert failed(chip)
    assert "flash.nv': No space left on device" in messages(chip)[0]
    assert nvram.read_bytes() == content


def test_an_nvram_that_could_not_be_made_is_still_blank(start_chip, tmp_path):
    nvram = file_with(tmp_path / "flash.nv")
    message = refusal(start_chip, PART, *full_disk("n", nvram, sector=9),
                      nvram="n")
    assert "No space left on device" in message
    assert start_chip(PART, nvram=nvram).transfer("d7", read=2) == b"\x9d\x88"


def failing_drive(name, path, werror, errno=ENOSPC, once="on"):
    rule = "file.inject-error.0"
    return ["-drive", f"if=none,id={name},format=raw,{werror}"
            f"file.driver=blkdebug,file.image.filename={path},"
            f"{rule}.event=write_aio,{rule}.iotype=write,{rule}.errno={errno},"
            f"{rule}.once={once}"]


def error_action(chip):
    return chip.event_wait("BLOCK_IO_ERROR")["data"]["action"]


@pytest.mark.parametrize("content", [ERASED, b""], ids=["full", "short"])
@pytest.mark.parametrize("werror", ["stop", "enospc"])
def test_werror_stops_until_the_write_is_done(start_chip, tmp_path, werror,
                                              content):
    image = file_with(tmp_path / "flash.img", content)
    chip = start_chip(PART, *failing_drive("d", image, f"werror={werror},"),
                      drive="d")
    program(chip, 0, 0, b"!")
    assert error_action(chip) == "stop"
    chip.event_wait("STOP")
    assert chip.cmd("query-status")["status"] == "io-error"
    assert chip.cmd("query-block")[0]["io-status"] == "nospace"
    assert busy(chip) and image.read_bytes() == content

    chip.cmd("cont")
    assert not busy(chip) and not failed(chip)
    assert image.read_bytes() == b"!" + ERASED[1:]


def test_werror_stops_for_the_nvram_too(start_chip, tmp_path):
    nvram = file_with(tmp_path / "flash.nv")
    start_chip(PART, nvram=nvram).shutdown()
    chip = start_chip(PART, *failing_drive("n", nvram, "werror=stop,"),
                      nvram="n")
    run(chip, FULL_PAGES)
    chip.event_wait("STOP")
    chip.cmd("cont")
    chip.kill()
    assert start_chip(PART, nvram=nvram).transfer("d7", read=1) == b"\x9c"


@pytest.mark.parametrize("event", ["write_aio", "l2_update", "flush_to_disk"])
def test_a_qcow2_grows_at_the_second_try(start_chip, tmp_path, event):
    image = in_format(file_with(tmp_path / "flash.img", ERASED[:512]), "qcow2")
    rule = "file.inject-error.0"
    chip = start_chip(
        PART, "-drive", "if=none,id=d,format=qcow2,werror=stop,"
        f"file.driver=blkdebug,file.image.filename={image},"
        f"{rule}.event={event},{rule}.errno={ENOSPC},{rule}.once=on", drive="d")
    program(chip, PART.pages - 1, 255, b"!")
    chip.event_wait("STOP")
    chip.cmd("cont")
    chip.kill()
    assert content_of(image, "qcow2") == ERASED[1:] + b"!"


@pytest.mark.parametrize("werror, errno, action", [
    ("", ENOSPC, "report"), ("werror=report,", ENOSPC, "report"),
    ("werror=enospc,", EIO, "report"), ("werror=ignore,", ENOSPC, "ignore"),
])
def test_other_error_policies_carry_on(start_chip, tmp_path, werror, errno,
                                       action):
    image = file_with(tmp_path / "flash.img", ERASED)
    chip = start_chip(PART, *failing_drive("d", image, werror, errno),
                      drive="d")
    program(chip, 0, 0, b"!")

    assert error_action(chip) == action
    assert chip.cmd("query-status")["running"] and not busy(chip)
    assert failed(chip) == (action == "report")
    assert "in RAM only" in chip.stderr


@pytest.mark.parametrize("once, kept", [("on", b"!"), ("off", b"\xff")])
def test_quit_after_a_stop_tries_again_or_says_so(start_chip, tmp_path, once,
                                                  kept):
    image = file_with(tmp_path / "flash.img", ERASED)
    chip = start_chip(PART, *failing_drive("d", image, "werror=stop,",
                                           once=once), drive="d")
    program(chip, 0, 0, b"!")
    chip.event_wait("STOP")
    chip.shutdown()

    assert image.read_bytes() == kept + ERASED[1:]
    assert ("last changes are not written" in chip.stderr) == (once == "off")


@pytest.mark.parametrize("image_format", ["raw", "qcow2"])
@pytest.mark.parametrize("more", [0, 100_000, 300_000, 500_000])
def test_death_while_growing_leaves_no_zeros(start_chip, tmp_path, image_format,
                                             more):
    content = b"boot".ljust(1024, b"\xff")
    image = in_format(file_with(tmp_path / "flash.img", content), image_format)
    chip = start_chip(PART, *drive("d", image, f"format={image_format}"),
                      drive="d", page_size=264)
    # QEMU dies of SIGXFSZ as the file passes this length.
    limit = image.stat().st_size + more
    resource.prlimit(chip.get_pid(), resource.RLIMIT_CORE, (0, 0))
    resource.prlimit(chip.get_pid(), resource.RLIMIT_FSIZE, (limit, limit))
    with pytest.raises(ConnectionError):
        program(chip, 0, 4, b"!", 264)
    assert chip._subp.wait(TIMEOUT) == -signal.SIGXFSZ

    assert content_of(image, image_format).rstrip(b"\xff") == b"boot"
    chip = start_chip(PART, *drive("d", image, f"format={image_format}"),
                      drive="d", page_size=264)
    program(chip, 0, 4, b"!", 264)
    chip.kill()
    assert content_of(image, image_format) == b"boot!".ljust(PART.size(264),
                                                             b"\xff")


class LoggedImage:
    """An image behind blklogwrites, which records writes and flushes."""

    def __init__(self, folder, content):
        self.path = file_with(folder / "flash.img", content)
        self.log = file_with(folder / "writes.log")
        self.options = ["-blockdev", json.dumps({
            "driver": "blklogwrites", "node-name": "d",
            "file": file_node(self.path), "log": file_node(self.log)})]

    def requests(self):
        log, offset, requests = self.log.read_bytes(), 512, []
        while offset < len(log):
            _, sectors, flags = struct.unpack_from("<QQQ", log, offset)
            requests.append("flush" if flags & 1 else "write")
            offset += 512 * (1 + sectors)
        return requests


def test_a_pause_flushes(start_chip, tmp_path):
    image = LoggedImage(tmp_path, ERASED)
    chip = start_chip(PART, *image.options, drive="d")
    program(chip, 0, 0, b"!")
    assert image.requests() == ["write"]
    chip.cmd("stop")
    assert image.requests() == ["write", "flush"]


@pytest.mark.parametrize("way", ["quit", "quit-while-paused", "sigterm"])
def test_an_orderly_exit_finishes_and_flushes(start_chip, tmp_path, way):
    image = LoggedImage(tmp_path, ERASED)
    chip = start_chip(PART, *image.options, drive="d")
    chip.transfer("02 00 00 00 21")
    if way == "quit-while-paused":
        chip.cmd("stop")
    if way == "sigterm":
        chip._subp.send_signal(signal.SIGTERM)
        chip.wait()
    else:
        chip.shutdown()

    assert image.path.read_bytes() == b"!" + ERASED[1:]
    assert image.requests()[-2:] == ["write", "flush"]


def test_a_semihosting_exit_loses_nothing(tmp_path):
    firmware = (BUILD / "examples/hasty-exit.bin").read_bytes()
    image = LoggedImage(tmp_path, firmware + ERASED[len(firmware):])
    guest = run_guest([QEMU, *FIRMWARE_BOARD, *image.options,
                       "-icount", "shift=10",
                       *chip_arguments(PART, drive="d")])

    assert guest.status == 0
    pages = [image.path.read_bytes()[page * 256:][:2] for page in range(64, 97)]
    assert pages == [bytes([page, 0xff]) for page in range(64, 97)]
    assert image.requests()[-2:] == ["write", "flush"]


def test_a_write_is_stored_without_a_poll(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", ERASED)
    chip = start_chip(PART, drive=image)
    chip.transfer("02 00 00 00 21")
    chip.step(ns=7999)  # tBP is 8 us
    assert image.read_bytes() == ERASED
    chip.step(ns=1)
    chip.kill()
    assert read(start_chip(PART, drive=image), 0, 0, 2) == b"!\xff"
