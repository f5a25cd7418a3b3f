# SPDX-License-Identifier: GPL-2.0-or-later
"""What a failed cut's folder tells, and that it works on another computer."""

import os
import re
import shutil
import tarfile
from pathlib import Path

from support import BIN, BUILD
from support.files import run, snapshot, write_files
from support.parts import AT25DF321A
from support.sweep import BOARD, COUNTER, firmware, qemu, store, sweep, verdict

ONE_FAILS = 1, "1 cut: 0 survived, 1 failed"
RECORD = 0x7ff00  # where the naive store keeps it: the chip's last page


def test_torn_bytes_are_those_that_differ_from_before():
    assert verdict(sweep("--cuts", "5", "--tears", "early",
                         *qemu(firmware("naive")))) == ONE_FAILS
    folder = Path("sweep-1/cut-5-early")
    before, after = ((each / "flash.img").read_bytes()
                     for each in (folder / "before", folder))
    assert before[RECORD:] == b"\xff" * 256
    changed = [at for at in range(len(after)) if before[at] != after[at]]
    rows = re.findall(r"0x(\w+) to 0x(\w+), .*: (?:torn|finished)",
                      (folder / "torn.txt").read_text())
    assert 1 <= len(changed) <= 2
    assert sorted({int(end, 16) for row in rows for end in row}) == changed


def test_supplied_nvram_keeps_the_weak_bits():
    sweep("--cuts", "5", "--tears", "weak-late", *qemu(firmware("naive")))
    folder = Path("sweep-1/cut-5-weak-late")
    assert re.search("and [12] weak", (folder / "torn.txt").read_text())
    infos = [run(BIN / "adesto-img", "info", each / "flash.img").stdout.lower()
             for each in (folder / "before", folder)]
    assert [bool(re.search(r"^weak.*\b2047\b", info, re.MULTILINE))
            for info in infos] == [False, True]
    assert not Path("flash.nv").exists()


def test_moved_folder_repeats_and_debugs(tmp_path, monkeypatch):
    """The programs, the firmware and the judge were all in the CI's folder."""
    ci = write_files(tmp_path / "ci",
                     {"judge": '#!/bin/sh\n! grep -w tore "$1/cut.log"\n'})
    monkeypatch.chdir(ci)
    shutil.copy(BIN / "adesto-sweep", ci)
    shutil.copy(BUILD / "examples/stores.elf", ci)
    (ci / "qemu-system-aarch64").symlink_to(BIN / "qemu-system-aarch64")
    command = store("sound")[1:]
    run(BIN / "qemu-img", "convert", "-O", "qcow2", "flash.img", "base.qcow2")
    run(BIN / "qemu-img", "create", "-f", "qcow2", "-F", "qcow2", "-b",
        "base.qcow2", "flash.img", "512k")
    assert verdict(run(
        "./adesto-sweep", "--cuts", "4", "--judge", "./judge",
        "./qemu-system-aarch64", "-kernel", "stores.elf",
        *(word.replace("=raw", "=qcow2") for word in command))) == ONE_FAILS

    monkeypatch.chdir(tmp_path)
    moved = Path(shutil.copytree(ci / "sweep-1/cut-4", "my laptop, here"))
    shutil.rmtree(ci)
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")
    before = snapshot(moved)
    again = run(moved / "repeat")
    assert verdict(again) == ONE_FAILS
    assert "the judge exited with status 1" in again.stdout
    assert Path("sweep-1/cut-4/torn.txt").read_text() == (
        moved / "torn.txt").read_text()

    gdb = run(moved / "debug", "-batch", "-ex", "info symbol $pc", "-ex",
              "continue")
    assert "_start in section" in gdb.stdout and "found 2" in gdb.stdout
    assert snapshot(moved) == before


def test_folder_of_the_first_version_repeats_and_debugs(monkeypatch):
    fixture = Path(__file__).with_name("fixtures") / "folder-1.tar.gz"
    with tarfile.open(fixture) as old:
        old.extractall()
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")
    assert verdict(run("cut-5-late/repeat")) == ONE_FAILS
    for name in "flash.img", "flash.nv", "torn.txt", "before/flash.img":
        assert Path("sweep-1/cut-5-late", name).read_bytes() == (
            Path("cut-5-late", name).read_bytes())
    assert "LOST revision 1" in run("cut-5-late/debug", "-batch", "-ex",
                                    "continue").stdout


def test_later_folders_hold_only_what_differs():
    image = firmware("naive")
    image.write_bytes(image.read_bytes().ljust(AT25DF321A.size(), b"\xff"))
    command = qemu(image, AT25DF321A)
    assert sweep("--cuts", "4-8", "-j1", *command).returncode == 1
    folder = Path("sweep-1/cut-8")
    assert sum(path.stat().st_size for path in folder.rglob("*")
               if path.is_file() and path.stat().st_nlink == 1) < 100_000
    assert "LOST revision 2" in run(folder / "debug", "-batch", "-ex",
                                    "continue").stdout
    assert run(folder / "unpack").returncode == 0
    assert run(*command[:-1], f"{command[-1]},power-cut=8").returncode == 3
    assert (folder / "flash.img").read_bytes() == image.read_bytes()
    assert (folder / "before/flash.img").read_bytes() != image.read_bytes()


def test_recovery_cut_repeats():
    result = sweep("--cuts", "3", "--recovery-cuts", "1", *COUNTER,
                   *store("repairs-in-place"))
    assert verdict(result) == (1, "2 cuts: 1 survived, 1 failed")
    again = run("sweep-1/cut-3-then-1/repeat")
    assert verdict(again) == ONE_FAILS
    assert "found 0, but 1 had been saved" in again.stdout


def test_other_folder_is_refused():
    result = sweep("--repeat", ".")
    assert result.returncode == 2
    assert "is not the folder of a failed cut" in result.stderr


def test_chip_made_by_the_board():
    result = sweep("--cuts", "3-5", *BOARD, "-M", "fmc-model=adesto-at25cy042",
                   "-serial", "stdio", "-semihosting", "-drive",
                   f"if=mtd,format=raw,file={firmware('naive')}",
                   "-global", "adesto-at25cy042.timing=instant")
    assert verdict(result) == (1, "3 cuts: 1 survived, 2 failed")
    assert verdict(run("sweep-1/cut-4/repeat")) == ONE_FAILS


def test_line_that_fails_only_the_boot_after_the_cut():
    """A new chip has nothing to find, but a chip that was written has."""
    result = sweep("--cuts", "3-4", "--check-fail", "^Found revision 0",
                   *qemu(firmware("journal")))
    assert verdict(result) == (0, "2 cuts: 2 survived, 0 failed")
    result = sweep("--cuts", "2", "--check-fail", "^Found revision 0",
                   *qemu(firmware("journal")))
    assert verdict(result) == ONE_FAILS
