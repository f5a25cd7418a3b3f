# SPDX-License-Identifier: GPL-2.0-or-later
"""What ./run linux and ./run u-boot start, with the commands they suggest."""

import subprocess

import pytest

from guest.machine import VIRTUAL_TIME, Machine
from support import BIN, ROOT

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
        linux.run("printf hello >/dev/mtd0")
        linux.enter("exit")
        assert linux.wait() == 0
    assert (build / "linux/at45db641e.img").read_bytes()[:6] == b"hello\xff"


def test_linux_takes_a_part_and_its_properties(build):
    (build / "linux").mkdir()
    (build / "linux/at25cy042.img").write_bytes(b"from an earlier run\n")
    with start(build, "linux", "at25cy042,page-size=264") as linux:
        assert f"{2048 * 264} bytes" in linux.run("mtdinfo /dev/mtd0")
        assert linux.run("head -n 1 /dev/mtd0") == "from an earlier run\n"


def test_linux_names_the_parts():
    run = subprocess.run([ROOT / "examples/linux/boot", "at45db642"],
                         capture_output=True, text=True, timeout=60)
    assert run.returncode == 1
    assert "no part named at45db642" in run.stderr
    assert "at45db641e" in run.stderr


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
