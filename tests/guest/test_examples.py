# SPDX-License-Identifier: GPL-2.0-or-later
"""The examples as users start them, with the commands that they suggest."""

import os
import re
import subprocess

import pytest

from guest.machine import TIMEOUT, VIRTUAL_TIME, Machine
from support import BIN, ROOT
from support.parts import ALL_PARTS

U_BOOT_OFFSET = 0x105000
FIT_MAGIC = bytes.fromhex("d00dfeed")


@pytest.fixture
def build(tmp_path):
    """A build folder of its own, so that the user's chips stay untouched."""
    folder = tmp_path / "a, b"
    folder.mkdir()
    (folder / "bin").symlink_to(BIN)
    return folder


def start(build, example, *arguments):
    return Machine([ROOT / "examples" / example / "boot", *arguments,
                    *VIRTUAL_TIME], {"ADESTO_BUILD_DIR": str(build)})


def test_linux_keeps_its_flash(build):
    with start(build, "linux") as linux:
        assert "8650752 bytes" in linux.run("mtdinfo /dev/mtd0")
        linux.run("mount -t jffs2 mtd0 /mnt && echo hello >/mnt/greeting")
        linux.enter("exit")
        assert linux.wait() == 0
    image = (build / "linux/at45db641e.img").read_bytes()
    assert b"greeting" in image and b"hello\n" in image


def test_linux_takes_a_part_and_its_properties(build):
    (build / "linux").mkdir()
    (build / "linux/at45db161d.img").write_bytes(b"from an earlier run\n")
    with start(build, "linux", "AT45DB161D,page-size=512") as linux:
        assert f"{4096 * 512} bytes" in linux.run("mtdinfo /dev/mtd0")
        assert linux.run("head -n 1 /dev/mtd0") == "from an earlier run\n"


@pytest.mark.parametrize("name, nearest", [
    ("at45db642", ["at45db642d"]),
    ("AT45DB161E-SHD-T,page-size=512", ["at45db161e"]),
    ("w25q128", []),
])
def test_linux_names_the_parts(name, nearest):
    run = subprocess.run([ROOT / "examples/linux/boot", name],
                         capture_output=True, text=True, timeout=60)
    assert run.returncode == 1
    assert "there is no part named" in run.stderr
    assert re.findall(r"Did you mean (\w+)\?", run.stderr) == nearest
    listed = run.stderr.partition("These are the parts:")[2].split()
    assert sorted(listed) == sorted(part.name for part in ALL_PARTS)


def test_jffs2_survives_a_power_cut(build):
    run = subprocess.run(
        [ROOT / "examples/linux/sweep-jffs2", "at45db641e", "--sample", "1"],
        env={**os.environ, "ADESTO_BUILD_DIR": str(build)}, cwd=build,
        capture_output=True, text=True, timeout=2 * TIMEOUT)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "1 survived, 0 failed" in run.stdout


@pytest.mark.parametrize("before, after, status", [
    ("found 0\nstored 1\nstored 2\n", "found 2\nstored 3\nfound 3\n", 0),
    ("found 0\nstored 1\nstored 2\n", "found 3\n", 0),
    ("found 0\n", "found 0\n", 0),
    ("found 0\nstored 1\nstored 2\n", "found 1\nstored 2\nfound 2\n", 1),
    ("found 0\n", "", 1),
])
def test_jffs2_judge_notices_a_lost_generation(tmp_path, before, after, status):
    (tmp_path / "cut.log").write_text(before, newline="\r\n")
    (tmp_path / "check.log").write_text(after, newline="\r\n")
    judge = ROOT / "examples/linux/jffs2-judge"
    assert subprocess.call([judge, tmp_path], timeout=60) == status


def test_u_boot_starts_from_flash_and_keeps_its_environment(build):
    with start(build, "u-boot") as u_boot:
        u_boot.expect("Trying to boot from SPI")
        assert "Detected at25df321a" in u_boot.run("sf probe")
        assert "Test passed" in u_boot.run("sf test 0 10000")
        u_boot.run("setenv greeting hello; saveenv")
        assert not u_boot.mistakes("flash")
    image = (build / "u-boot/at25df321a.img").read_bytes()
    assert image.startswith(FIT_MAGIC, U_BOOT_OFFSET)

    with start(build, "u-boot") as u_boot:
        assert u_boot.run("printenv greeting") == "greeting=hello\n"
