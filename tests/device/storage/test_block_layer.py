# SPDX-License-Identifier: GPL-2.0-or-later
"""The drives while QEMU's monitor works on them: overlays, jobs and more."""

import pytest

from flashing import (FULL_PAGES, busy, content_of, drive, failed, file_with,
                      job_reaches, monitor, page_size, program,
                      qcow2_content, read, run, wait_until)
from support.parts import AT25CY042, address

PART = AT25CY042
LAST = PART.pages - 1
FULL = b"boot".ljust(PART.size(), b"\xff")
BOTH_LENGTHS = pytest.mark.parametrize("content", [FULL, b"boot"],
                                       ids=["full", "short"])


def with_pages(*pages):
    """The full image once each of these pages has had a "!" at offset 4."""
    content = bytearray(FULL)
    for page in pages:
        content[page * 256 + 4] = ord("!")
    return content


def mark(chip, page):
    program(chip, page, 4, b"!")
    assert not busy(chip) and not failed(chip)


@pytest.fixture
def image(tmp_path):
    return tmp_path / "flash.img"


@pytest.fixture
def start(start_chip, image):
    def start(content, options="format=raw", *arguments):
        return start_chip(PART, *arguments,
                          *drive("d", file_with(image, content), options),
                          drive="d")
    return start


def add_overlay(chip, path, name="d"):
    chip.cmd("blockdev-snapshot-sync", device=name, snapshot_file=str(path))
    return path


@BOTH_LENGTHS
def test_an_overlay_survives_sigkill(start, image, tmp_path, content):
    chip = start(content)
    overlay = add_overlay(chip, tmp_path / "top.qcow2")
    mark(chip, LAST)
    mark(chip, 1000)
    chip.kill()

    assert qcow2_content(overlay) == with_pages(1000, LAST)
    assert image.read_bytes() == content


def test_an_overlay_on_the_nvram_survives_sigkill(start_chip, tmp_path):
    chip = start_chip(PART, nvram=file_with(tmp_path / "flash.nv"))
    overlay = add_overlay(chip, tmp_path / "top.qcow2", "nvram")
    run(chip, FULL_PAGES)
    chip.kill()

    options = drive("n", overlay, "format=qcow2")
    assert page_size(start_chip(PART, *options, nvram="n")) == 264


@BOTH_LENGTHS
def test_commit(start, image, tmp_path, content):
    chip = start(content)
    add_overlay(chip, tmp_path / "top.qcow2")
    mark(chip, 1000)
    chip.cmd("block-commit", job_id="job", device="d")
    job_reaches(chip, "ready")
    mark(chip, 1001)
    chip.cmd("job-complete", id="job")
    job_reaches(chip, "concluded")
    mark(chip, 1002)
    chip.kill()

    assert image.read_bytes() == with_pages(1000, 1001, 1002)


@BOTH_LENGTHS
def test_stream(start, image, tmp_path, content):
    chip = start(content)
    overlay = add_overlay(chip, tmp_path / "top.qcow2")
    chip.cmd("block-stream", job_id="job", device="d")
    job_reaches(chip, "concluded")
    mark(chip, 1000)
    chip.kill()

    image.unlink()
    assert qcow2_content(overlay) == with_pages(1000)


def start_mirror(chip, target, image_format="raw", **options):
    chip.cmd("drive-mirror", job_id="job", device="d", target=str(target),
             format=image_format, sync="full", **options)
    job_reaches(chip, "ready")
    return target


@BOTH_LENGTHS
@pytest.mark.parametrize("image_format", ["raw", "qcow2"])
@pytest.mark.parametrize("mode", ["background", "write-blocking"])
def test_mirror_and_pivot(start, image, tmp_path, content, image_format, mode):
    chip = start(content)
    target = start_mirror(chip, tmp_path / "target", image_format,
                          copy_mode=mode)
    mark(chip, 0)
    chip.cmd("job-complete", id="job")
    job_reaches(chip, "concluded")
    mark(chip, 1000)
    chip.kill()

    assert content_of(target, image_format) == with_pages(0, 1000)
    assert image.read_bytes().rstrip(b"\xff") == b"boot!"


def test_a_mirror_leaves_no_padding_in_a_short_image(start, tmp_path):
    chip = start(b"boot")
    target = start_mirror(chip, tmp_path / "target")
    chip.cmd("job-complete", id="job")
    job_reaches(chip, "concluded")
    chip.shutdown()
    assert target.read_bytes().rstrip(b"\xff") == b"boot"


@pytest.fixture
def drained(start, tmp_path):
    """A mirror that awaits job-finalize keeps its source drained."""
    chip = start(FULL)
    start_mirror(chip, tmp_path / "target", auto_finalize=False)
    chip.cmd("job-complete", id="job")
    job_reaches(chip, "pending")
    program(chip, 1000, 4, b"!")
    assert busy(chip)
    return chip


def test_the_chip_is_busy_while_its_drive_is_drained(drained, tmp_path):
    drained.cmd("job-finalize", id="job")
    wait_until(lambda: not busy(drained))
    assert not failed(drained)
    assert (tmp_path / "target").read_bytes() == with_pages(1000)


def test_quit_while_drained_finishes_the_write(drained, image):
    drained.shutdown()
    assert image.read_bytes() == with_pages(1000)
    assert "flash:" not in drained.stderr


def test_the_chip_is_busy_while_its_drive_is_inactive(start, image):
    chip = start(FULL)
    chip.cmd("blockdev-set-active", active=False)
    program(chip, 1000, 4, b"!")
    assert busy(chip) and image.read_bytes() == FULL

    chip.cmd("blockdev-set-active", active=True)
    wait_until(lambda: not busy(chip))
    assert image.read_bytes() == with_pages(1000)


def start_backup(chip, target):
    chip.cmd("drive-backup", job_id="job", device="d", target=str(target),
             format="raw", sync="full", auto_finalize=False)
    job_reaches(chip, "pending")
    return target


def test_a_backup_keeps_the_state_at_its_start(start, image, tmp_path):
    chip = start(FULL)
    backup = start_backup(chip, tmp_path / "backup")
    mark(chip, 1000)
    assert (backup.read_bytes(), image.read_bytes()) == (FULL, with_pages(1000))


def start_export(chip, tmp_path):
    chip.cmd("nbd-server-start", addr={
        "type": "unix", "data": {"path": f"{chip.temp_dir}/nbd"}})
    chip.cmd("nbd-server-add", device="d")


FIXERS_OF_THE_LENGTH = {
    "backup": lambda chip, folder: start_backup(chip, folder / "backup"),
    "mirror": lambda chip, folder: start_mirror(chip, folder / "target"),
    "export": start_export,
}


@pytest.mark.parametrize("user", FIXERS_OF_THE_LENGTH)
def test_a_short_image_cannot_grow_under_another_user(start, image, tmp_path,
                                                      user):
    chip = start(b"boot")
    FIXERS_OF_THE_LENGTH[user](chip, tmp_path)
    mark(chip, 0)
    assert image.read_bytes().rstrip(b"\xff") == b"boot!"

    program(chip, 1000, 4, b"!")
    assert failed(chip)
    assert f"flash.img' cannot grow to {PART.size()} bytes" in chip.stderr

    chip.shutdown()
    assert image.read_bytes() == with_pages(0, 1000)


def test_a_short_image_grows_once_the_job_is_over(start, image, tmp_path):
    chip = start(b"boot")
    start_backup(chip, tmp_path / "backup")
    chip.cmd("job-finalize", id="job")
    job_reaches(chip, "concluded")
    mark(chip, 1000)
    assert image.read_bytes() == with_pages(1000)

    start_mirror(chip, tmp_path / "target")


def test_a_short_image_cannot_grow_under_a_backups_filter(start_chip, image):
    file_with(image, b"boot")
    chip = start_chip(
        PART, "-blockdev", f"file,node-name=f,filename={image}",
        "-blockdev", "null-co,node-name=to,size=512",
        "-blockdev", "copy-before-write,node-name=d,file=f,target=to",
        drive="d")
    program(chip, 1000, 4, b"!")
    assert failed(chip) and "it is being backed up" in chip.stderr


def test_growing_marks_a_dirty_bitmap(start, image):
    chip = start(b"boot")
    chip.cmd("block-dirty-bitmap-add", node="d", name="changes")
    mark(chip, 1000)

    [bitmap] = chip.cmd("query-block")[0]["inserted"]["dirty-bitmaps"]
    assert bitmap["count"] == PART.size()
    assert image.read_bytes() == with_pages(1000)


def test_nobody_else_may_write(start, tmp_path):
    chip = start(FULL)
    start_export(chip, tmp_path)
    answer = chip.qmp("nbd-server-add", device="d", name="rw", writable=True)
    assert "write" in answer["error"]["desc"]


def test_drive_del_makes_writes_fail(start, image):
    chip = start(FULL)
    monitor(chip, "drive_del d")
    program(chip, 1000, 4, b"!")
    assert failed(chip) and "flash.img" in chip.stderr
    chip.cmd("stop")
    chip.cmd("cont")
    chip.shutdown()
    assert (chip.exitcode(), image.read_bytes()) == (0, FULL)


def test_drive_del_under_a_short_image(start, image):
    chip = start(b"boot")
    monitor(chip, "drive_del d")
    program(chip, 1000, 4, b"!")
    assert failed(chip) and "its drive has been deleted" in chip.stderr


def test_an_image_that_was_cut_grows_back(start, image):
    chip = start(FULL)
    mark(chip, 1000)
    chip.cmd("block_resize", device="d", size=512)
    mark(chip, 0)
    assert image.read_bytes() == with_pages(0, 1000)


def test_an_image_that_was_cut_below_a_filter_grows_back(start_chip, image):
    file_with(image, FULL)
    chip = start_chip(
        PART, "-blockdev", f"file,node-name=low,filename={image}",
        "-blockdev", "copy-on-read,node-name=d,file=low", drive="d")
    chip.cmd("block_resize", node_name="low", size=512)
    mark(chip, 1000)
    assert image.read_bytes() == with_pages(1000)


def test_reopen(start_chip, image):
    node = {"driver": "file", "node-name": "d", "filename": str(image)}
    file_with(image, b"boot")
    chip = start_chip(PART, "-blockdev", f"file,node-name=d,filename={image}",
                      drive="d")
    assert "error" in chip.qmp("blockdev-reopen",
                               options=[node | {"read-only": True}])
    chip.cmd("blockdev-reopen", options=[node | {"cache": {"no-flush": True}}])
    mark(chip, 1000)
    assert image.read_bytes() == with_pages(1000)


def test_the_drive_stays_out_of_an_iothread(start, image, tmp_path):
    chip = start(FULL, "format=raw,node-name=top", "-object", "iothread,id=io")
    start_export(chip, tmp_path)
    chip.cmd("block-export-add", type="nbd", id="other", name="other",
             node_name="top", iothread="io")
    assert "error" in chip.qmp("x-blockdev-set-iothread", node_name="top",
                               iothread="io", force=True)
    mark(chip, 1000)
    assert image.read_bytes() == with_pages(1000)


@BOTH_LENGTHS
@pytest.mark.parametrize("options", [
    "cache=writethrough", "cache=unsafe", "detect-zeroes=unmap,discard=unmap",
    "copy-on-read=on", "throttling.iops-total=50",
])
def test_drive_options(start, image, content, options):
    chip = start(content, f"format=raw,{options}")
    for page in (1000, 1001, 1002):
        mark(chip, page)
    assert read(chip, 0, 0, 5) == b"boot\xff"
    chip.kill()
    assert image.read_bytes() == with_pages(1000, 1001, 1002)


def test_a_limit_on_the_clock_that_qtest_steps(start, image):
    chip = start(FULL)
    monitor(chip, "block_set_io_throttle d 0 0 0 1 0 0")
    for page in (1000, 1001, 1002):
        chip.transfer(b"\x02" + address(page, 4) + b"!")
        chip.step(ms=1)
    assert image.read_bytes() == with_pages(1000, 1001, 1002)


@pytest.mark.parametrize("node", [
    "throttle,throttle-group=slow,file", "preallocate,file",
    "blkdebug,align=4096,image"])
def test_filters(start_chip, image, node):
    """blkdebug stands for O_DIRECT on a disk of 4 KiB blocks."""
    file_with(image, b"boot")
    chip = start_chip(
        PART, "-object", "throttle-group,id=slow,x-iops-total=50",
        "-blockdev", f"file,node-name=f,filename={image}",
        "-blockdev", f"{node}=f,node-name=d", drive="d")
    for page in (1000, 1001, 1002):
        mark(chip, page)
    chip.kill()
    assert image.read_bytes() == with_pages(1000, 1001, 1002)
