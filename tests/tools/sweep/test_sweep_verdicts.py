# SPDX-License-Identifier: GPL-2.0-or-later
"""Firmware and commands for which "survived" is easy to say, and untrue."""

import os
import re
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest

from support import BIN
from support.files import run, write_files
from support.parts import AT45DB041D
from support.sweep import (
    BOARD,
    COUNTER,
    KEYS,
    STEADY,
    SWEEP,
    failed_cuts,
    in_ram,
    quirks,
    store,
    sweep,
    verdict,
)

ALL_FAIL = 1, "5 cuts: 0 survived, 5 failed"
THREE_FAIL = 1, "3 cuts: 0 survived, 3 failed"
BOTH_WAYS = pytest.mark.parametrize("way", [[], ["--plain"]], ids=str)


def test_line_after_a_flood_is_heard():
    result = sweep("--cuts", "1-3", "--fail", "CORRUPT",
                   *quirks("floods-and-complains"))
    assert verdict(result) == THREE_FAIL
    assert Path("sweep-1/cut-1/check.log").read_text().count("scanning") == 4000


def test_sound_firmware_may_log_a_lot():
    result = sweep(*COUNTER, *quirks(voice="chatty", saves=60))
    assert verdict(result) == (0, "60 cuts: 60 survived, 0 failed")


def test_guest_s_line_is_never_taken_for_qemu_s():
    result = sweep("--fail", "settings lost", *quirks("complains-like-a-trace"))
    assert verdict(result) == ALL_FAIL


def test_qemu_s_line_is_never_taken_for_the_guest_s():
    result = sweep("--until", "Program", *quirks(), "-trace", "adesto_*")
    assert result.returncode == 2
    assert 'exited with status 0 without printing "Program"' in result.stderr


def test_output_by_semihosting_is_the_guest_s():
    result = sweep(*COUNTER, "--until", "^saved 05$|^done",
                   *quirks("forgets-one-more", voice="semihosting"))
    assert verdict(result) == (1, "5 cuts: 1 survived, 4 failed")


@BOTH_WAYS
def test_number_that_was_never_saved(way):
    result = sweep(*way, "--cuts", "1-3", "--found", r"found (\d+)", "--saved",
                   r"saved (\d+)", *quirks("trusts-it"))
    assert verdict(result) == THREE_FAIL
    assert "but nothing above 5 was ever saved" in result.stdout


@pytest.mark.parametrize("workload_tells", [True, False])
def test_what_the_image_held_is_a_promise(workload_tells):
    command = quirks("forgets-all")
    run(*command).check_returncode()
    options = [*COUNTER]
    if not workload_tells:
        check = quirks("forgets-all", voice="hexadecimal")
        run(*command).check_returncode()
        options = ["--saved", r"saved (\w+)", "--found", r"found (0x\w+)",
                   "--check", shlex.join(check)]
    result = sweep("--cuts", "1", *options, *command)
    assert verdict(result) == (1, "1 cut: 0 survived, 1 failed")
    assert "found 0, but 5 had been there at the start" in result.stdout


def test_hexadecimal_after_a_prefix_outside_the_group():
    result = sweep("--cuts", "10-12", "--saved", "saved 0x([0-9a-f]+)",
                   "--found",
                   "found 0x([0-9a-f]+)",
                   *quirks("forgets-one-more", voice="hexadecimal", saves=12))
    assert verdict(result) == THREE_FAIL
    assert "found 10, but 11 had been saved" in (
        run("sweep-1/cut-12/repeat").stdout)


def test_capture_that_is_no_number_is_refused():
    result = sweep("--saved", r"saved (\w+)", "--found", r"found (\w+)",
                   *quirks(voice="keys-and-values"))
    assert result.returncode == 2
    assert '--saved captures "key1", which is no number' in result.stderr


def test_output_that_comes_only_at_exit_is_refused():
    result = sweep(*COUNTER, *quirks("forgets-all", voice="only-at-exit"))
    assert result.returncode == 2
    assert "flush its output" in result.stderr


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_check_names_the_image_by_a_link(link):
    """A second drive is common to both commands under one name."""
    Path("card.img").write_bytes(bytes(512))
    command = [*quirks("forgets-all"),
               "-drive", "if=none,format=raw,file=card.img"]
    link("flash.img", "link.img")
    check = shlex.join(command).replace("flash.img", "link.img")
    result = sweep("--cuts", "2-4", *COUNTER, "--check", check, *command)
    assert verdict(result) == THREE_FAIL

    os.unlink("link.img")
    Path("link.img").write_bytes(Path("flash.img").read_bytes())
    result = sweep("--check", check, *command)
    assert result.returncode == 2
    assert "would not see what is cut in flash" in result.stderr


def test_resumed_boot_is_charged_with_its_start():
    """A boot idles for 2 s, and after a cut for 2 s more."""
    result = sweep("--cuts", "2", "--tears", "half,none,early", "--fail-fast",
                   "--timeout", "3.8", *quirks("dawdles", idle_tenths=20),
                   *in_ram("quirks"))
    assert "resume from a snapshot" in result.stdout
    assert result.returncode == 1 and "timed out after 3.8 s" in result.stdout


def qemus_in(folder):
    """Those that a sweep with this TMPDIR has started."""
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            words = path.read_bytes()
        except OSError:
            continue
        if b"x-sweep-probe" in words and os.fsencode(folder) in words:
            found.append(int(path.parent.name))
    return found


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def busy_ticks(pid):
    try:
        return int(Path(f"/proc/{pid}/stat").read_text().split()[13])
    except OSError:
        return 0


@pytest.fixture
def hanging(tmp_path):
    """A sweep, and its QEMU, once the boot after a cut hangs."""
    scratch = tmp_path / "tmp"
    scratch.mkdir()
    with subprocess.Popen(
            ["env", "--default-signal", f"TMPDIR={scratch}", SWEEP, "-j1",
             "--cuts", "1", *quirks("hangs")],
            stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            text=True) as process:
        wait_until(lambda: any(busy_ticks(pid) > 60
                               for pid in qemus_in(scratch)))
        yield process, qemus_in(scratch)[0], scratch
        process.kill()


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_qemu_that_is_killed_from_outside_is_not_judged(hanging, how):
    process, qemu, _ = hanging
    os.kill(qemu, how)
    for line in process.stdout:
        if line.startswith("NOT JUDGED"):
            break
    assert line.startswith("NOT JUDGED cut 1: QEMU")
    assert process.wait() == 2


@pytest.mark.parametrize("how",
                         [signal.SIGKILL, signal.SIGQUIT, signal.SIGTERM])
def test_nothing_outlives_the_sweep(hanging, how):
    process, _, scratch = hanging
    process.send_signal(how)
    assert process.wait() in (130, -signal.SIGKILL)
    wait_until(lambda: not qemus_in(scratch) and not os.listdir(scratch))


def test_sweep_may_be_suspended():
    """For longer than a boot may take, while the firmware logs a lot."""
    with subprocess.Popen([SWEEP, "--timeout", "5", "--until", "^done",
                           *COUNTER,
                           *quirks(voice="chatty", saves=60)],
                          stdout=subprocess.PIPE, text=True) as process:
        while "cut points" not in process.stdout.readline():
            pass
        time.sleep(0.3)
        process.send_signal(signal.SIGSTOP)
        time.sleep(5.5)
        process.send_signal(signal.SIGCONT)
        assert process.stdout.read().endswith(" 60 survived, 0 failed\n")


def test_image_that_cannot_be_written_is_not_the_firmware_s_fault():
    """From the first cut on, QEMU's files are limited as by a full disk."""
    write_files(Path(), {"full": '#!/bin/bash\ntrap "" XFSZ\n'
                                 '[[ $* != *power-cut=[1-9]* ]] || '
                                 'ulimit -f 64\n'
                                 'exec "$@"\n'})
    result = sweep("--cuts", "2", "./full", *quirks(care="gives-up"))
    assert verdict(result) == (2, "1 cut: 0 survived, 0 failed, 1 not judged")
    assert "could not write an image" in result.stdout


def test_line_of_96k_digits():
    result = sweep("--cuts", "1-3", *COUNTER, *quirks("prints-digits"))
    assert verdict(result) == THREE_FAIL
    assert len(result.stdout) < 10_000


DRIVE = "-drive if=none,id=img,format=raw,file=flash.img"
CHIP = "-device adesto-at25cy042,bus=ssi.0,cs=0"


@pytest.mark.parametrize("arguments", [
    f"{DRIVE} {CHIP} -global adesto-at25cy042.drive=img",
    f"{DRIVE} {CHIP} -global driver=adesto-flash,property=drive,value=img",
    f"-drive if=none,format=raw,file=flash.img {CHIP},drive=none0",
    f"{DRIVE} -global adesto-at25cy042.seed=7 -device "
    '{"driver":"adesto-at25cy042","bus":"ssi.0","cs":0,"drive":"img"}',
    # With the first of these, no cut would tear anything.
    f"{DRIVE} {CHIP},drive=img -global adesto-at25cy042.tear=none "
    "-global adesto-at25cy042.tear=half",
])
def test_command_means_what_it_does_to_qemu(arguments):
    job = quirks("forgets-all")[-2:]
    result = sweep("--cuts", "2-4", *COUNTER, *BOARD, "-serial", "stdio",
                   "-semihosting", *job, *arguments.split())
    assert verdict(result) == THREE_FAIL


@BOTH_WAYS
@pytest.mark.parametrize("reaction, failed, words", [
    ("skips-it", [], ""),
    ("forgets-a-key", [2, 3, 4, 5], 'no key "key1", but "value 1" had been'),
    ("forgets-one-more", [5], '"value 1" in key "key1", but "value 4" had'),
    ("trusts-it", [1, 2, 3, 4, 5], "but it had no value"),
    ("trusts-a-second-look", [2, 3, 4, 5], '01" in key "key1", but "value 1"'),
])
def test_each_key_is_judged_by_itself(way, reaction, failed, words):
    result = sweep(*way, *KEYS, *quirks(reaction, voice="keys-and-values"))
    assert sorted(failed_cuts(result.stdout)) == failed
    assert result.returncode == bool(failed) and words in result.stdout


def test_key_may_hold_the_value_that_was_being_saved():
    """After a cut in either of two boots. Weak bits may read as all written."""
    result = sweep("--tears", "weak-late", "--recovery-cuts", "1",
                   "--cuts", "4",
                   "--seeds", "1-4", "-v", *KEYS,
                   *quirks(voice="keys-and-values", saves=4))
    assert re.search(r"power cut 4 tore.*\n.*\n(.*\n)*?found key1=value 4",
                     result.stdout)
    assert "a value that was not saved" not in result.stdout
    assert 'found "value 4" in key' not in result.stdout


@BOTH_WAYS
@pytest.mark.parametrize("care, properties, failed, words", [
    ("ignores", {}, [5], "found 4, but 5 had been saved"),
    ("gives-up", {}, [], ""),
    ("gives-up", {"part": AT45DB041D}, [5], "found 4, but 5 had been saved"),
    ("reads-back", {"part": AT45DB041D}, [], ""),
])
def test_bad_writes(way, care, properties, failed, words):
    """Only the last record has none after it to make up for it."""
    result = sweep(*way, "--bad-writes", "--cuts", "3-5", *COUNTER,
                   *quirks(care=care, **properties))
    assert verdict(result) == (bool(failed), f"3 bad writes: {3 - len(failed)} "
                                             f"survived, {len(failed)} failed")
    assert words in result.stdout
    if failed:
        assert words in run("sweep-1/bad-write-5/repeat").stdout


def test_bad_write_may_not_lose_a_key_or_hang():
    result = sweep("--bad-writes", *KEYS, *quirks(voice="keys-and-values"))
    assert re.findall(r"FAILED bad write (\d)", result.stdout) == list("345")
    result = sweep("--bad-writes", "--cuts", "2", "--timeout", "2",
                   *quirks(care="waits-for-ever"))
    assert "after the bad write, the first boot timed out" in result.stdout


def two_chips(**job):
    Path("second.img").touch()
    return [*quirks(has_second_chip=True, saves=3, **job), "-drive",
            "if=none,id=second,format=raw,file=second.img", "-device",
            "adesto-at25dn256,id=second,bus=/machine/soc/spi[0],cs=0,"
            "drive=second,timing=max",
            *STEADY]


def test_each_chip_is_cut():
    result = sweep("-v", *two_chips())
    assert result.returncode == 0
    assert re.findall("^== (.*)", result.stdout, re.MULTILINE)[:3] == [
        "cut second:1", "cut flash:1", "cut flash:2"]
    result = sweep("-v", "--chip", "second", *two_chips())
    assert re.findall("^== (.*)", result.stdout, re.MULTILINE)[0] == "cut 1"


@BOTH_WAYS
def test_cut_tears_what_is_under_way_in_another_chip(way):
    write_files(Path(), {"judge": '#!/bin/sh\n! grep -q tore "$1/cut.log" || '
                                  'od -An -tx1 -j256 -N8 "$1/second.img" '
                                  '>>seen\n'})
    result = sweep(*way, "--cuts", "flash:1", "--tears", "half,early,late",
                   "--judge", "./judge", *two_chips())
    assert result.returncode == 0
    seen = {line.strip() for line in Path("seen").read_text().splitlines()}
    assert len(seen) == 3
    assert not seen & {" ".join([byte] * 8) for byte in ("00", "ff")}


def test_budget_reaches_the_rare_write_first():
    """The store changes units once in three saves, and erases nowhere else."""
    result = sweep("--budget", "0.001", "-v", "-j1", *store("sound", saves=300))
    assert verdict(result) == (0,
                               "400 cuts: 1 survived, 0 failed, 399 not tried")
    assert "tore 81h Page Erase" in result.stdout


def test_budget_that_suffices_changes_only_the_order():
    names = [re.findall("^== (.*)", sweep(
        *budget, "-v", "--tears", "half,none", *quirks()).stdout, re.MULTILINE)
        for budget in ([], ["--budget", "1000"])]
    assert names[0] != names[1] and sorted(names[0]) == sorted(names[1])


def test_check_that_never_reads_the_chip_is_refused():
    result = sweep("--pass", "starting", *store("sound", idle_tenths=1),
                   *in_ram("stores"))
    assert result.returncode == 2
    assert "ends before it reads flash" in result.stderr


def test_seeds_that_the_budget_leaves_out_are_counted():
    result = sweep("--budget", "0.001", "--cuts", "2", "--seeds", "1-3",
                   *quirks())
    assert verdict(result) == (0, "3 cuts: 1 survived, 0 failed, 2 not tried")


def test_boot_that_another_power_cut_ends_is_no_pass():
    """The board's own chip is out of the sweep's reach."""
    command = quirks(has_second_chip=True)
    command.remove("-nodefaults")
    result = sweep(*command, "-M", "spi-model=adesto-at25dn256",
                   "-global", "adesto-at25dn256.power-cut=3",
                   "-global", "adesto-at25dn256.timing=instant")
    assert result.returncode == 2
    assert "power cut that the sweep had not planned" in result.stderr


def test_list_cuts_nothing():
    result = sweep("--list", "--tears", "half,late", *quirks("forgets-all"))
    assert result.returncode == 0 and "would make 10 cuts" in result.stdout
    assert os.listdir() == ["flash.img"]


def test_other_qemu_is_named_as_such():
    result = sweep(BIN / "adesto-img", *quirks()[1:])
    assert result.returncode == 2 and "QEMU did not start" in result.stderr
