# SPDX-License-Identifier: GPL-2.0-or-later
"""A script can start from the user's files, and leaves them as they were."""

import re
import subprocess

import pytest

from support import BIN

ONE_CHIP = ("--part", "at25pe80", "--page-size", "256")

SCRIPT = """
    03 @0 -> 41 42 ff
    81 @0; wait ready
    restart
    03 @0 -> ff ff
    chip
    03 @0 -> 41 42
"""


def passed(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return re.findall(r"ok .*\((\w+, \d+)", result.stdout)


def create(tmp_path, *arguments):
    (tmp_path / "data.bin").write_bytes(b"AB")
    subprocess.run(
        [BIN / "adesto-img", "create", *arguments, "my.img", "data.bin"],
        cwd=tmp_path,
        check=True,
    )


def test_the_files_choose_the_chip_and_stay_as_they_are(play, tmp_path):
    create(tmp_path, "--part", "at45db161d", "--page-size", "512")

    def files():
        return [(file.read_bytes(), file.stat().st_mtime_ns)
                for file in (tmp_path / "my.img", tmp_path / "my.nv")]

    before = files()
    assert passed(play(SCRIPT, "--image", "my.img")) == ["at45db161d, 512"]
    assert files() == before


def test_the_nvram_reaches_the_chip(play, tmp_path):
    create(tmp_path, "--part", "at25pe80", "--protect", "1")
    result = play("image my.img\n32 xx*3 -> 00 ff 00")
    assert passed(result) == ["at25pe80, 256"]


def test_a_dump_is_known_by_its_length(play, tmp_path):
    (tmp_path / "dump").write_bytes(b"AB".ljust(8192 * 528, b"\xff"))
    assert passed(play(SCRIPT, "-j1", "--image", "dump")) == [
        "at45db321e, 528",
        "at45db321d, 528",
    ]


def test_an_at25sf_is_known_by_its_nvram_but_not_by_a_length(play, tmp_path):
    create(tmp_path, "--part", "at25sf161")
    script = "image my.img\n03 @0 -> 41 42"
    assert passed(play(script)) == ["at25sf161, 256"]
    (tmp_path / "my.nv").unlink()
    assert passed(play(script, "-j1")) == ["at45db161e, 512", "at45db161d, 512"]


def test_a_scripts_image_lies_beside_it(run_player, tmp_path):
    folder = tmp_path / "tests, mine"
    folder.mkdir()
    (folder / "My [1] Image.bin").write_bytes(b"AB")
    (folder / "a.spi").write_text("image  My [1] Image.bin  # short\n" + SCRIPT)
    assert passed(run_player(folder.name, *ONE_CHIP)) == ["at25pe80, 256"]


def test_the_option_outranks_the_script(play, tmp_path):
    (tmp_path / "b").write_bytes(b"AB")
    assert passed(play("image missing\n" + SCRIPT, "-i", "b", *ONE_CHIP))


@pytest.mark.parametrize(
    ("image", "message"),
    [
        ("missing.img", "missing.img: No such file"),
        (".", ".: not a regular file"),
        ("big.img", "big.img: its 2000000 bytes fit no part"),
        ("disk.qcow2", "disk.qcow2: a scenario needs a raw image"),
        ("my.img", "my.nv: it belongs to an at25dn256 with 256-byte pages"),
    ],
)
def test_wrong_image(play, tmp_path, image, message):
    create(tmp_path, "--part", "at25dn256")
    (tmp_path / "big.img").write_bytes(bytes(2_000_000))
    (tmp_path / "disk.qcow2").write_bytes(b"QFI\xfb\0\0\0\3")
    result = play("9f", "--image", image, *ONE_CHIP)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
