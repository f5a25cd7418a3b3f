# SPDX-License-Identifier: GPL-2.0-or-later
"""adesto-img when it is killed, overtaken, or run by another user."""

import itertools
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from img_tool import PROGRAM, attempt, image, noise, read, refusal, run, write

from support import BIN

CREATE = "create --part at45db021e a.img"
REFLOW = "convert --page-size 256 --reflow --force a.img a.img"


@pytest.fixture(scope="module")
def mishap(tmp_path_factory):
    """mishap(NAME=VALUE) is an environment for mishaps.c."""
    library = tmp_path_factory.mktemp("preload") / "mishaps.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library,
                    Path(__file__).with_name("mishaps.c")], check=True)
    return lambda **settings: os.environ | {"LD_PRELOAD": str(library)} | {
        name: str(value) for name, value in settings.items()}


def files():
    return {name: read(name) for name in os.listdir()}


def restore(state):
    for name in os.listdir():
        os.unlink(name)
    for name, content in state.items():
        write(name, content)


def each_kill(words, start, mishap, **settings):
    """Leaves the folder as each possible kill does, one after the other."""
    for step in itertools.count(1):
        restore(start)
        result = attempt(words, env=mishap(KILL_AT=step, **settings))
        if result.returncode != -signal.SIGKILL:
            assert result.returncode == 0 and step > 3, result.stderr
            return
        yield


def before_and_after(words):
    write("data", noise(3000))
    run(f"{CREATE} --otp 1234 data")
    before = files()
    run(words)
    assert files() != before
    return before, files()


@pytest.mark.parametrize("settings", [{}, {"LIKE_NFS": 1}], ids=["", "nfs"])
@pytest.mark.parametrize("words", [
    REFLOW, "convert --page-size 256 --discard --force a.img a.img",
    f"{CREATE} --force --page-size 256", "write a.img data@7",
    "convert --page-size 256 --reflow --force a.img b.img",
])
def test_running_it_again_mends_a_killed_run(words, settings, mishap):
    before, after = before_and_after(words)
    for _ in each_kill(words, before, mishap, **settings):
        run(words)
        assert files() == after


def test_any_command_finds_the_old_pair_or_the_new(mishap):
    before, after = before_and_after(REFLOW)
    outcomes = set()
    for _ in each_kill(REFLOW, before, mishap):
        info = attempt("info a.img")
        assert info.returncode == 0 and files() in (before, after)
        outcomes.add((files() == after, info.stderr.rpartition(" ")[2]))
    assert outcomes == {(False, ""), (False, "undone\n"), (True, "complete\n"),
                        (True, "")}


def test_killed_create_needs_no_force_to_be_run_again(mishap):
    run(CREATE)
    whole = files()
    for _ in each_kill(CREATE, {}, mishap):
        attempt(CREATE)
        assert files() == whole


def test_kill_while_the_data_is_written_leaves_no_file(mishap):
    before, _ = before_and_after(REFLOW)
    for _ in itertools.islice(each_kill(REFLOW, before, mishap), 4):
        assert files() == before


def test_half_replaced_nvram_serves_nobody_else(mishap):
    before, after = before_and_after(REFLOW)
    next(True for _ in each_kill(REFLOW, before, mishap)
         if read("a.nv") not in (before["a.nv"], after["a.nv"]))
    shutil.copy("a.img", "other.img")
    assert "its own image, a.img" in refusal("info --nvram a.nv other.img")
    qemu = subprocess.run(
        [BIN / "qemu-system-aarch64", "-M", "ast2500-evb", "-nodefaults",
         "-display", "none", "-drive", "if=none,id=nv,format=raw,file=a.nv",
         "-device", "adesto-at45db021e,bus=ssi.0,cs=0,nvram=nv"],
        capture_output=True, text=True, timeout=60)
    assert qemu.returncode == 1
    assert "adesto-img info --nvram a.nv IMAGE" in qemu.stderr


def test_write_that_is_overtaken_keeps_the_others_data(mishap):
    run("create --part at25dn256 a.img")
    write("one", "1")
    write("two", "2")
    with subprocess.Popen([PROGRAM, "write", "a.img", "one@1"],
                          env=mishap(STOP_AFTER_OPENING="a.img")) as slow:
        try:
            assert os.WIFSTOPPED(os.waitpid(slow.pid, os.WUNTRACED)[1])
            run("write a.img two@2")
        finally:
            slow.send_signal(signal.SIGCONT)
    assert slow.returncode == 0
    assert read("a.img") == image(32768, {1: b"12"})


def test_of_many_writes_at_once_none_is_lost_in_silence():
    run("create --part at25dn256 a.img")
    write("x", "x")
    runs = [subprocess.Popen([PROGRAM, "write", "a.img", f"x@{address}"])
            for address in range(8)]
    stored = {address: b"x" for address, process in enumerate(runs)
              if process.wait() == 0}
    assert stored and read("a.img") == image(32768, stored)


@pytest.mark.parametrize("words", ["write a.img data", REFLOW,
                                   f"{CREATE} --force"])
def test_files_keep_their_owner(words):
    run(CREATE)
    write("data", "x")
    # Only root can give a file away; others can change its group at most.
    owner = ((12345, 54321) if os.geteuid() == 0
             else (os.geteuid(), [os.getegid(), *os.getgroups()][-1]))
    for name in "a.img", "a.nv":
        os.chown(name, *owner)
    inode = os.stat("a.img").st_ino
    run(words)
    assert os.stat("a.img").st_ino != inode
    assert {(os.stat(name).st_uid, os.stat(name).st_gid)
            for name in ("a.img", "a.nv")} == {owner}
