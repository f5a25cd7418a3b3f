# SPDX-License-Identifier: GPL-2.0-or-later
"""scripts/add-to-qemu, for people with a QEMU tree of their own."""

import os
import re
import shutil
from pathlib import Path

from support import ROOT
from support.files import run, snapshot, write_files


def add(project, tree):
    return run(project / "scripts/add-to-qemu", tree)


def refused(project, tree):
    before = snapshot(tree), sorted(tree.rglob("*"))
    result = add(project, tree)
    assert result.returncode == 1
    assert (snapshot(tree), sorted(tree.rglob("*"))) == before
    return result.stderr


def contents(folder):
    return {name: data for name, (data, _) in snapshot(folder).items()}


def test_tree_stands_without_the_project(project, tree):
    before = contents(tree)
    assert add(project, tree).returncode == 0
    shutil.rmtree(project)
    assert contents(tree) == before | {
        "a.c": b"patched a\n",
        "b.c": b"patched b\n",
        "hw/ssi/wiring.c": b"wiring\n",
        "hw/block/adesto/chip.c": b"chip\n",
        "include/hw/block/adesto/chip.h": b"header\n",
        "tests/qtest/adesto/driver.c": b"driver\n",
        "tests/qtest/adesto-play/player.c": b"player\n",
        "tests/qtest/adesto-common/text.c": b"text\n",
    }


def test_newer_series_is_recognised(project, newer_tree):
    assert add(project, newer_tree).returncode == 0
    assert [contents(newer_tree)[name] for name in ("a.c", "b.c")] == [
        b"twin a\n", b"own b\n"]


def test_failing_patch_is_named_and_nothing_changes(project, tree):
    write_files(tree, {"b.c": "their own b\n"})
    assert "patches/0002-b.patch does not apply" in refused(project, tree)


def test_their_file_is_not_overwritten_by_a_new_one(project, tree):
    write_files(tree, {"hw/ssi/wiring.c": "their own\n"})
    assert "already has hw/ssi/wiring.c" in refused(project, tree)


def test_wrong_version_is_named(project, tree):
    write_files(tree, {"VERSION": "10.2.0\n"})
    assert "is QEMU 10.2.0" in refused(project, tree)


def test_second_time_is_refused(project, tree):
    assert add(project, tree).returncode == 0
    assert "already has" in refused(project, tree)


def test_real_series_gives_what_git_am_gives(tmp_path):
    source = run(ROOT / "scripts/qemu-source",
                 os.environ.get("ADESTO_QEMU_SOURCE", "")).stdout.rstrip("\n")
    patches = [Path(line) for line in
               run(ROOT / "scripts/list-patches", source).stdout.splitlines()]
    names = {name for patch in patches for name in
             re.findall(r"^--- a/(\S+)", patch.read_text(), re.MULTILINE)}
    files = {name: Path(source, name).read_text()
             for name in names | {"VERSION", "qemu-options.hx"}}
    ours = write_files(tmp_path / "ours", files)
    theirs = write_files(tmp_path / "git", files)

    assert add(ROOT, ours).returncode == 0
    for step in (["init"], ["add", "."], ["commit", "-m", "QEMU"],
                 ["am", *patches]):
        result = run("git", "-c", "user.name=test", "-c", "user.email=test",
                     "-c", "commit.gpgsign=false", *step, cwd=theirs)
        assert result.returncode == 0, result.stdout + result.stderr
    shutil.rmtree(theirs / ".git")

    assert names
    assert contents(theirs).items() < contents(ours).items()
