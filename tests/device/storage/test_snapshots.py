# SPDX-License-Identifier: GPL-2.0-or-later
"""savevm, loadvm and migration carry the whole chip."""

import lzma
from itertools import groupby

import pytest

from flashing import (FIXTURES, FULL_PAGES, SMALL_BOARD, as_qcow2, content_of,
                      drive, file_with, in_format, job_reaches, messages,
                      monitor, page_size, program, qcow2_content, read, run,
                      wait_until)
from support import BUILD
from support.command_line import FIRMWARE_BOARD, QEMU, chip_arguments
from support.guest import run_guest
from support.parts import AT25CY042, AT25DF321A, AT25PE80
from support.series import loadable

PART = AT25CY042


def status(chip):
    return chip.transfer("d7", read=2)


# Each state is a generator: it sets the chip up, and is sent the chip that has
# taken its place.

def in_mid_read(chip):
    program(chip, 1, 0, b"abcd")
    chip.select()
    chip.send("03 00 01 00")
    assert chip.receive(2) == b"ab"
    chip = yield
    assert chip.receive(3) == b"cd\xff"


def in_mid_address(chip):
    chip.select()
    chip.send("82 00")
    chip = yield
    chip.send("02 00 78")
    chip.deselect()
    chip.step(ms=15)
    assert read(chip, 2, 0, 1) == b"x"


def in_mid_erase(chip):
    program(chip, 256, 0, b"old")
    chip.transfer("7c 01 00 00")
    chip.step(ms=300)
    chip = yield
    chip.step(ns=400_000_000 - 1)  # tSE is 0.7 s
    assert status(chip) == b"\x1d\x08"
    chip.step(ns=1)
    assert status(chip) == b"\x9d\x88"
    assert read(chip, 256, 0, 3) == b"\xff\xff\xff"


def suspended_twice(chip):
    program(chip, 256, 0, b"old")
    for command in ("87 00 00 00 32", "7c 01 00 00", "b0"):
        chip.transfer(command)
    chip.step(us=20)
    for command in ("84 00 00 00" + " 31" * 256, "88 00 05 00", "b0"):
        chip.transfer(command)
    chip.step(us=8)
    chip = yield
    assert status(chip) == b"\x9d\x8b"
    assert chip.transfer("d3 00 00 00", read=1) == b"2"
    run(chip, "d0")
    run(chip, "d0")
    assert read(chip, 5, 0, 256) == b"1" * 256
    assert read(chip, 256, 0, 3) == b"\xff\xff\xff"


def asleep(chip):
    for command in (FULL_PAGES, "9b 00 00 00 42", "84 00 01 07 31",
                    "87 00 01 07 32", "3d 2a 7f a9", "60 00 00 00", "b9"):
        run(chip, command)
    chip = yield
    assert status(chip) == b"\xff\xff"
    run(chip, "ab")
    assert status(chip) == b"\xde\x88"  # COMP, PROTECT, 264-byte pages
    assert chip.transfer("d1 00 01 07", read=1) == b"1"
    assert chip.transfer("d3 00 01 07", read=1) == b"2"
    assert chip.transfer("77 00 00 00", read=2) == b"\x42\xff"


def nor_registers(chip):
    for command in ("06", "39 01 00 00", "06", "31 18", "06", "01 f0", "06"):
        chip.transfer(command)
    chip.pin("WP#", 0)
    chip.select()
    chip.send("02 01 00 00 78")
    chip = yield
    chip.send("79")
    chip.deselect()
    chip.step(ms=1)
    assert chip.transfer("05", read=2) == b"\x84\x18"
    assert read(chip, 256, 0, 3) == b"xy\xff"


STATES = [(PART, in_mid_read), (PART, in_mid_address), (PART, in_mid_erase),
          (PART, suspended_twice), (PART, asleep), (AT25DF321A, nor_registers)]


def carry(state, chip, move):
    steps = state(chip)
    next(steps)
    with pytest.raises(StopIteration):
        steps.send(move())


def qcow2_files(folder, content=b""):
    image = as_qcow2(file_with(folder / "flash.img", content))
    nvram = as_qcow2(file_with(folder / "flash.nv"))
    return image, [*SMALL_BOARD, *drive("d", image, "format=qcow2"),
                   *drive("n", nvram, "format=qcow2")]


def wait_for_migration(chip, state="completed"):
    wait_until(lambda: chip.cmd("query-migrate").get("status") == state)


def save(chip, path):
    chip.cmd("migrate", uri=f"file:{path}")
    wait_for_migration(chip)
    return path


def start_waiting(start_chip, part, **properties):
    return start_chip(part, *SMALL_BOARD, "-S", "-incoming", "defer",
                      **properties)


def load(chip, path):
    chip.cmd("migrate-incoming", uri=f"file:{path}")
    wait_for_migration(chip)
    chip.cmd("cont")
    return chip


@pytest.mark.parametrize("part, state", STATES)
def test_loadvm(start_chip, tmp_path, part, state):
    _, options = qcow2_files(tmp_path)
    chip = start_chip(part, *options, drive="d", nvram="n")

    def save_spoil_and_load():
        monitor(chip, "savevm saved")
        chip.deselect()
        chip.reset()
        for command in ("06", "01 00", "06", "02 01 00 00 00"):
            run(chip, command)
        chip.select()
        chip.send("02 00 01 00 00 00")
        monitor(chip, "loadvm saved")
        return chip

    carry(state, chip, save_spoil_and_load)


@pytest.mark.parametrize("part, state", STATES)
def test_live_migration_on_shared_files(start_chip, tmp_path, part, state):
    files = {"drive": file_with(tmp_path / "flash.img"),
             "nvram": file_with(tmp_path / "flash.nv")}
    source = start_chip(part, *SMALL_BOARD, **files)
    target = start_waiting(start_chip, part, **files)

    def move():
        migrate(source, target)
        target.cmd("cont")
        # The files are no longer the source's to write.
        source.qom_set("power", False)
        source.shutdown()
        return target

    carry(state, source, move)
    assert not any("cannot" in line for line in messages(target))


@pytest.mark.parametrize("content", [b"\xff" * 512, b"\xff" * PART.size()],
                         ids=["short", "full"])
def test_after_loadvm_the_files_are_the_snapshots(start_chip, tmp_path,
                                                  content):
    image, options = qcow2_files(tmp_path, content)
    chip = start_chip(PART, *options, drive="d", nvram="n", timing="instant")
    monitor(chip, "savevm saved")
    program(chip, 0, 0, b"later")
    run(chip, "9b 00 00 00 42")
    chip.select()
    chip.send("02 00 02 00 00")
    monitor(chip, "loadvm saved")
    program(chip, 1, 0, b"!")
    chip.kill()

    assert qcow2_content(image) == (b"\xff" * 256 + b"!").ljust(PART.size(),
                                                                b"\xff")
    chip = start_chip(PART, *options, drive="d", nvram="n")
    assert chip.transfer("77 00 00 00", read=1) == b"\xff"


def test_loadvm_in_mid_write_leaves_a_paused_chip_ready(start_chip, tmp_path):
    _, options = qcow2_files(tmp_path)
    chip = start_chip(PART, *options, drive="d", nvram="n")
    monitor(chip, "savevm idle")
    chip.transfer("02 00 00 00 21")
    chip.cmd("stop")
    monitor(chip, "loadvm idle")
    assert status(chip) == b"\x9d\x88"


def test_migration_fills_the_targets_own_files(start_chip, tmp_path):
    source = start_chip(PART, *SMALL_BOARD)
    run(source, FULL_PAGES)
    program(source, 1, 262, b"ab", 264)
    files = {"drive": file_with(tmp_path / "flash.img"),
             "nvram": file_with(tmp_path / "flash.nv")}
    stream = save(source, tmp_path / "stream")
    load(start_waiting(start_chip, PART, **files), stream).kill()

    assert files["drive"].read_bytes() == (b"\xff" * 526 + b"ab").ljust(
        PART.size(264), b"\xff")
    assert page_size(start_chip(PART, nvram=files["nvram"])) == 264


def test_migration_leaves_an_unchanged_image_short(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", b"boot")
    stream = save(start_chip(PART, *SMALL_BOARD, drive=image), tmp_path / "s")
    load(start_waiting(start_chip, PART, drive=image), stream).shutdown()
    assert image.read_bytes() == b"boot"


def migrate(source, target):
    uri = f"unix:{source.temp_dir}/m"
    target.cmd("migrate-incoming", uri=uri)
    source.cmd("migrate", uri=uri)
    wait_for_migration(source)
    wait_for_migration(target)


@pytest.mark.parametrize("image_format", ["raw", "qcow2"])
def test_a_target_that_never_ran_fills_its_own_files(start_chip, tmp_path,
                                                     image_format):
    source = start_chip(PART, *SMALL_BOARD)
    run(source, "9b 00 00 00 42")
    source.transfer("02 00 00 00 21")
    image = in_format(file_with(tmp_path / "flash.img"), image_format)
    nvram = file_with(tmp_path / "flash.nv")
    target = start_chip(PART, *SMALL_BOARD, "-S", "-incoming", "defer",
                        *drive("d", image, f"format={image_format}"),
                        drive="d", nvram=nvram)
    migrate(source, target)
    target.shutdown()

    assert content_of(image, image_format) == b"!".ljust(PART.size(), b"\xff")
    assert start_chip(PART, nvram=nvram).transfer("77 00 00 00", 1) == b"\x42"


@pytest.mark.parametrize("source_quits", [False, True])
def test_a_target_that_never_ran_spares_the_sources_files(start_chip, tmp_path,
                                                          source_quits):
    image = file_with(tmp_path / "flash.img")
    source = start_chip(PART, *SMALL_BOARD, drive=image)
    target = start_waiting(start_chip, PART, drive=image)
    migrate(source, target)
    source.cmd("cont")
    program(source, 0, 0, b"newer")
    if source_quits:
        source.shutdown()
    target.shutdown()

    assert image.read_bytes() == b"newer".ljust(PART.size(), b"\xff")
    assert "the migrated chip is not written to its files" in target.stderr


def test_migration_with_a_mirror_of_the_image(start_chip, tmp_path):
    source = start_chip(PART, *SMALL_BOARD, drive=file_with(
        tmp_path / "source.img", b"\xff" * PART.size()))
    image = file_with(tmp_path / "target.img", bytes(PART.size()))
    target = start_waiting(start_chip, PART, drive=image)
    socket = f"{target.temp_dir}/nbd"
    target.cmd("nbd-server-start",
               addr={"type": "unix", "data": {"path": socket}})
    target.cmd("nbd-server-add", device="drive", writable=True)
    source.cmd("drive-mirror", job_id="job", device="drive", format="raw",
               target=f"nbd+unix:///drive?socket={socket}", mode="existing",
               sync="full")
    job_reaches(source, "ready")
    program(source, 0, 0, b"a")
    migrate(source, target)
    source.cmd("block-job-cancel", device="job")
    job_reaches(source, "concluded")
    target.cmd("nbd-server-stop")
    target.cmd("cont")
    program(target, 0, 1, b"b")

    assert image.read_bytes() == b"ab".ljust(PART.size(), b"\xff")


def test_a_target_that_got_nothing_writes_nothing(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", b"boot")
    nvram = file_with(tmp_path / "flash.nv")
    target = start_waiting(start_chip, PART, drive=image, nvram=nvram)
    target.shutdown()
    assert (image.read_bytes(), nvram.read_bytes()) == (b"boot", b"")
    assert messages(target) == []


def test_a_source_that_carries_on_takes_its_files_back(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img", b"\xff" * PART.size())
    source = start_chip(PART, *SMALL_BOARD, drive=image)
    target = start_waiting(start_chip, PART, drive=image)
    migrate(source, target)
    target.cmd("cont")
    program(target, 1, 0, b"target")
    target.shutdown()
    source.cmd("cont")
    program(source, 0, 0, b"source")

    assert image.read_bytes() == b"source".ljust(PART.size(), b"\xff")


def test_a_source_stores_as_before_when_migration_fails(start_chip, tmp_path):
    image = file_with(tmp_path / "flash.img")
    source = start_chip(PART, *SMALL_BOARD, drive=image)
    source.transfer("02 00 00 00 21")
    source.cmd("migrate-set-capabilities", capabilities=[
        {"capability": "pause-before-switchover", "state": True}])
    source.cmd("migrate", uri=f"file:{tmp_path}/stream")
    wait_for_migration(source, "pre-switchover")
    source.cmd("migrate_cancel")
    wait_until(lambda: source.cmd("query-status")["running"])
    source.step(ms=1)
    program(source, 0, 1, b"?")

    assert image.read_bytes() == b"!?".ljust(PART.size(), b"\xff")


@pytest.fixture
def version_1():
    """A stream saved in the state suspended_twice."""
    return loadable(
        lzma.decompress((FIXTURES / "snapshot-1-at25cy042.xz").read_bytes()))


def test_version_1_opens_whole(start_chip, tmp_path, version_1):
    stream = file_with(tmp_path / "stream", version_1)
    carry(suspended_twice, start_chip(PART),
          lambda: load(start_waiting(start_chip, PART), stream))


def refused_stream(start_chip, tmp_path, part, stream):
    image = file_with(tmp_path / "flash.img", b"boot")
    nvram = file_with(tmp_path / "flash.nv")
    chip = start_waiting(start_chip, part, drive=image, nvram=nvram)
    chip.cmd("migrate-incoming",
             uri=f"file:{file_with(tmp_path / 'stream', stream)}")
    assert chip._subp.wait(60) == 1
    assert (image.read_bytes(), nvram.read_bytes()) == (b"boot", b"")
    return chip.stderr


@pytest.mark.parametrize("landmark, distance", [
    (b"adesto-flash", 28), (b"adesto-flash", 36), (b"adesto-flash", 100),
    (b"1" * 256, 0), (b"old", 0), (b"ADESTONV", 40), (b"ADESTONV", 9000),
], ids=["clock", "sleep", "operation", "data", "array", "registers", "wear"])
def test_a_damaged_stream_is_refused(start_chip, tmp_path, version_1, landmark,
                                     distance):
    stream = bytearray(version_1)
    stream[stream.index(landmark, stream.index(b"adesto-flash")) +
           distance] ^= 1
    assert "damaged" in refused_stream(start_chip, tmp_path, PART, stream)


def test_a_truncated_stream_is_refused(start_chip, tmp_path, version_1):
    stream = version_1[:version_1.index(b"ADESTONV")]
    assert "adesto-flash" in refused_stream(start_chip, tmp_path, PART, stream)


def test_another_parts_stream_is_refused(start_chip, tmp_path, version_1):
    message = refused_stream(start_chip, tmp_path, AT25PE80, version_1)
    assert "saved from another part" in message


def test_runs_under_icount_repeat_exactly(tmp_path):
    firmware = (BUILD / "examples/demo.bin").read_bytes()

    def boot():
        image = file_with(tmp_path / "flash.img", firmware)
        nvram = file_with(tmp_path / "flash.nv")
        guest = run_guest([QEMU, *FIRMWARE_BOARD, "-trace", "adesto_*",
                           "-icount", "shift=10,sleep=off",
                           *chip_arguments(PART, drive=image, nvram=nvram)])
        assert "Boot count: 1" in guest.console
        # If QEMU is disturbed before an instruction has run, it fetches that
        # one again. The two lines are the same, time and all.
        trace = [line for line, same in groupby(guest.stderr.splitlines())
                 for _ in ([line] if "Array Read" in line else same)]
        return "\n".join(trace), image.read_bytes(), nvram.read_bytes()

    first = boot()
    assert first[0].count("Read Status") > 100  # each with its time
    assert boot() == first
