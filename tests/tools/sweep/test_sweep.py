# SPDX-License-Identifier: GPL-2.0-or-later
"""adesto-sweep's verdicts and reports, with QEMU and the example firmware."""

import os
import pty
import re
import shlex
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import BIN
from support.files import run, snapshot, write_files
from support.parts import AT25CY042, AT25DN256
from support.sweep import (
    BOARD,
    SWEEP,
    failed_cuts,
    firmware,
    qemu,
    sweep,
    verdict,
)

ONE_FAILS = 1, "1 cut: 0 survived, 1 failed"
ONE_SURVIVES = 0, "1 cut: 1 survived, 0 failed"


def cases(report):
    return {case.get("name"): [child.tag for child in case]
            for case in ElementTree.parse(report).iter("testcase")}


def test_journal_survives_on_nor_as_it_changes_units():
    """A boot programs the newest record again, and erases the other unit."""
    command = qemu(firmware("journal"), AT25DN256)
    for _ in range(2):
        assert run(*command).returncode == 0
    result = sweep("--cuts", "1-4", "--verbose", *command)
    assert verdict(result) == (0, "4 cuts: 4 survived, 0 failed")
    assert "power cut 2 tore 20h Block Erase" in result.stdout
    assert os.listdir() == ["flash.img"]


def test_odd_names_originals_and_the_repeat_command(tmp_path):
    folder = tmp_path / "it's $(here), <&>"
    folder.mkdir()
    image = firmware("naive", str(folder / "a:b,c=\"é\" \udcff.img"))
    nvram = folder / "repeat"  # the name of the sweep's own script
    nvram.touch()
    image.chmod(0o444)
    before = snapshot(folder)
    output = Path("-out put,'1'")
    result = subprocess.run(
        [SWEEP, "--cuts", "4", f"--output={output}", "--junit", "in/new.xml",
         *qemu(image, nvram=nvram), "-snapshot", "-D", folder / "log"],
        capture_output=True, text=True, errors="replace")
    assert verdict(result) == ONE_FAILS
    left = output / "cut-4"
    assert sorted(os.listdir(left)) == sorted(
        [image.name, "other-repeat", "cut.log", "check.log", "repeat", "debug",
         "before", "start", "torn.txt", "cut.json"])
    assert cases("in/new.xml") == {"cut 4": ["failure", "system-out"]}

    repeat, = re.findall("repeat: (.*)", result.stdout)
    again = run("sh", "-c", repeat)
    assert verdict(again) == ONE_FAILS
    assert "LOST revision 1" in again.stdout
    for name in image.name, "other-repeat":
        assert (Path("sweep-1/cut-4") / name).read_bytes() == (
            left / name).read_bytes()
    assert snapshot(folder) == before


def test_kept_image_is_as_the_cut_left_it():
    """The next boot goes on to write. The judge fails the cut all the same,
    though it prints the line that tells of a power cut."""
    firmware("journal")
    write_files(Path(), {"judge": '#!/bin/sh\n! grep tore "$1/cut.log"\n'})
    assert verdict(sweep("--cuts", "3", "--judge", "./judge", "-o", "kept",
                         *qemu(Path("flash.img")))) == ONE_FAILS
    assert run(*qemu(Path("flash.img"), power_cut=3)).returncode == 3
    assert Path("kept/cut-3/flash.img").read_bytes() == (
        Path("flash.img").read_bytes())


def test_shards_share_the_cuts_out():
    command = qemu(firmware("naive"))
    for shard, status in (1, 0), (2, 1):
        assert sweep("--cuts", "1-4", "--shard", f"{shard}/2", "--junit",
                     f"{shard}.xml", *command).returncode == status
    assert cases("1.xml") == {"cut 1": [], "cut 3": []}
    assert cases("2.xml") == {"cut 2": [], "cut 4": ["failure", "system-out"]}
    suite = ElementTree.parse("2.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert "LOST revision 1" in suite.find("*/failure").get("message")


def test_seeds_tear_differently():
    result = sweep("--cuts", "4", "--seeds", "1-2", *qemu(firmware("naive")))
    assert verdict(result) == (1, "2 cuts: 0 survived, 2 failed")
    assert len({Path(f"sweep-1/cut-4-seed-{seed}/flash.img").read_bytes()
                for seed in (1, 2)}) == 2


def test_judged_by_lines_with_the_trace_on_and_a_progress_bar():
    ours, theirs = pty.openpty()
    result = subprocess.run(
        [SWEEP, "--cuts", "3-4", "--until", "^Done$", "--fail", "^LOST", "-j2",
         *qemu(firmware("naive"), exits=False), "-trace", "adesto_*"],
        stdout=subprocess.PIPE, stderr=theirs, text=True)
    os.close(theirs)
    with open(ours, "rb", buffering=0) as terminal:
        assert b"\r\x1b[K" in terminal.read(4096)
    assert "flash has 18 cut points; trying 2" in result.stdout
    assert failed_cuts(result.stdout) == [4]
    assert 'the next boot printed "LOST revision 1"' in result.stdout


def test_timeout_fails_the_cut():
    """The judge hangs after a cut, and idly, which no firmware here does."""
    write_files(Path(), {"judge": '#!/bin/sh\n! grep -o tore "$1/cut.log" || '
                                  "sleep 600"})
    result = sweep("--cuts", "3", "--judge", "./judge", "--timeout", "10",
                   *qemu(firmware("naive")))
    assert verdict(result) == ONE_FAILS
    assert 'timed out after 10 s; its last line was "tore"' in result.stdout


def test_another_command_checks():
    image = firmware("naive")
    result = sweep("--cuts", "4", "--pass", "^(Found|LOST)", "--check",
                   shlex.join(qemu(image, exits=False)), *qemu(image))
    assert verdict(result) == ONE_SURVIVES


def test_second_chip_and_further_arguments():
    command = [*qemu(firmware("naive")), "-device",
               "adesto-at25dn256,id=spare,bus=ssi.0,cs=1"]
    result = sweep("--chip", "flash", "--cuts", "1-3", "--sample", "1", "-v",
                   "--check-args", "-name 'next boot'", *command)
    assert verdict(result) == ONE_SURVIVES
    assert [line.endswith(" -name 'next boot'") for line
            in result.stdout.splitlines() if line[:1] == "$"] == [False, True]


@pytest.mark.parametrize("cuts, wanted", [
    ("3,18", (2, "2 cuts: 1 survived, 0 failed, 1 not reached")),
    ("4,18", (1, "2 cuts: 0 survived, 1 failed, 1 not reached")),
    ("18", (2, "1 cut: 0 survived, 0 failed, 1 not reached")),
])
def test_cut_that_never_comes_is_no_pass(cuts, wanted):
    """As if the firmware made one write fewer than when it was counted"""
    write_files(Path(), {"wrap": '#!/bin/bash\nexec "${@/cut=18/cut=19}"\n'})
    assert verdict(sweep("--cuts", cuts, "--junit", "report.xml", "./wrap",
                         *qemu(firmware("naive")))) == wanted
    report = cases("report.xml")
    assert report["cut 18"] == ["skipped"]
    assert (["failure", "system-out"] if wanted[0] == 1
            else ["error"]) in report.values()


def test_overlay_as_json_blockdev_and_a_console_in_a_file():
    base = firmware("naive", "base.img")
    base.write_bytes(base.read_bytes().ljust(AT25CY042.size(), b"\xff"))
    run(BIN / "qemu-img", "create", "-f", "qcow2", "-F", "raw", "-b",
        "base.img", "top.qcow2").check_returncode()
    before = snapshot(Path())
    result = sweep(
        "--cuts", "4", "--fail", "LOST", "-o", "out", *BOARD, "-semihosting",
        "-serial", "file:console.txt", "-blockdev",
        "{'driver': 'qcow2', 'node-name': 'img', 'read-only': true,"
        " 'file': {'driver': 'file', 'filename': 'top.qcow2'}}", "-device",
        '{"driver": "adesto-at25cy042", "bus": "ssi.0", "cs": 0,'
        ' "drive": "img", "timing": "instant"}')
    assert verdict(result) == ONE_FAILS
    assert 'printed "LOST revision 1"' in result.stdout
    assert {name: file for name, file in snapshot(Path()).items()
            if not name.startswith("out/")} == before


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_interrupt_leaves_nothing_behind(tmp_path, how):
    command = qemu(firmware("naive"), exits=False)
    Path("tmp").mkdir()
    with subprocess.Popen(
            ["env", "--default-signal", f"TMPDIR={tmp_path}/tmp", SWEEP,
             "--junit", "report.xml", *command],
            stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline().startswith("Booting")
        process.send_signal(how)
        assert process.wait() == 130
    assert sorted(snapshot(Path())) == ["flash.img", "report.xml"]
    assert cases("report.xml") == {"sweep": ["error"]}
