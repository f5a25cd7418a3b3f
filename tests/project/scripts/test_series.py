# SPDX-License-Identifier: GPL-2.0-or-later
"""The rules for patches/, and scripts/edit-patches."""

from pathlib import Path

import pytest

from support import ROOT
from support.files import run, write_files


@pytest.fixture(params=["10.0.0", "11.1.0"])
def series(request, tmp_path):
    tree = write_files(tmp_path, {"VERSION": request.param})
    return [Path(line) for line in
            run(ROOT / "scripts/list-patches", tree).stdout.splitlines()]


def changes(patch):
    """(file, sign, line) for each line that the patch adds or removes."""
    for part in patch.read_text().split("\ndiff --git ")[1:]:
        header, _, hunks = part.partition("\n@@")
        for line in hunks.splitlines()[1:]:
            if line[:1] in ("+", "-"):
                yield header.split()[0], line[0], line[1:]


def test_patches_only_change_files_that_qemu_has(series):
    assert series
    assert [patch.name for patch in series
            if "\n--- /dev/null" in patch.read_text()] == []


def test_no_patch_mends_an_earlier_one(series):
    """Lines as common as "break;" cannot be told from QEMU's own."""
    added = {}
    for patch in series:
        lines = [change for change in changes(patch)
                 if len(change[2].strip()) > 24]
        assert [(patch.name, added[file, line], line)
                for file, sign, line in lines
                if sign == "-" and (file, line) in added] == []
        added |= {(file, line): patch.name
                  for file, sign, line in lines if sign == "+"}
    assert added


def test_what_is_left_out_is_a_patch_and_has_no_twin():
    titles = {path.name[5:] for path in ROOT.glob("patches/*.patch")}
    twins = {path.name for path in ROOT.glob("patches/11.1/*.patch")}
    left_out = set((ROOT / "patches/11.1/left-out.txt").read_text().split())
    assert left_out
    assert left_out <= titles - twins


def mail(subject, file):
    return (f"From: A <a@example.org>\nDate: 1 Jan 2026 00:00 +0000\n"
            f"Subject: [PATCH] {subject}\n\n---\n--- a/{file}.c\n"
            f"+++ b/{file}.c\n@@ -1 +1 @@\n-{file}\n+patched {file}\n")


@pytest.fixture
def edit(project, tree, monkeypatch):
    """Runs edit-patches on an open series of two, with a gap between them."""
    for role in "AUTHOR", "COMMITTER":
        monkeypatch.setenv(f"GIT_{role}_NAME", "A")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "a@example.org")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", "/dev/null")
    (project / "patches/0002-b.patch").unlink()
    write_files(project, {"patches/0001-a.patch": mail("a", "a"),
                          "patches/0007-b.patch": mail("b", "b")})

    def edit(*arguments, status=0):
        result = run(project / "scripts/edit-patches", *arguments)
        assert result.returncode == status, result.stderr
        return result.stdout + result.stderr

    edit("open", tree)
    return edit


def patches(project):
    return {path.name: path.read_text() for path in
            project.glob("patches/*.patch")}


def test_edit_goes_into_the_patch_named(project, edit):
    write_files(project / "build/series", {"a.c": "better a\n"})
    edit("save", "--into", "1")
    assert "\n-a\n+better a\n" in patches(project)["0001-a.patch"]
    assert patches(project)["0007-b.patch"] == mail("b", "b")


def test_new_commit_follows_and_gaps_can_be_closed(project, edit):
    series = write_files(project / "build/series", {"hw/ssi/ssi.c": "new\n"})
    run("git", "commit", "--all", "--message", "c", cwd=series)
    assert edit("save") == "patches/0008-c.patch\n"
    edit("save", "--renumber")
    assert sorted(patches(project)) == [
        "0001-a.patch", "0002-b.patch", "0003-c.patch"]


def test_gaps_between_groups_stay(project, edit):
    (project / "patches/0007-b.patch").rename(project / "patches/0207-b.patch")
    edit("open")
    edit("save", "--renumber")
    assert sorted(patches(project)) == ["0001-a.patch", "0201-b.patch"]


def test_newer_series_saves_only_what_differs(project, tree, edit):
    def saved():
        edit("save")
        return {path.name: path.read_text()
                for path in project.glob("patches/11.1/*")}

    before = patches(project)
    edit("open", write_files(tree, {"VERSION": "11.1.4\n"}))
    assert saved() == {"left-out.txt": ""}

    series = write_files(project / "build/series", {"a.c": "newer a\n"})
    edit("save", "--into", "1")
    assert sorted(saved()) == ["a.patch", "left-out.txt"]
    assert "\n-a\n+newer a\n" in saved()["a.patch"]

    run("git", "reset", "--hard", "HEAD~", cwd=series)
    assert saved()["left-out.txt"] == "b.patch\n"
    assert patches(project) == before


@pytest.mark.parametrize("committed", [False, True])
def test_unsaved_work_is_not_dropped(project, tree, edit, committed):
    series = write_files(project / "build/series", {"a.c": "better a\n"})
    if committed:
        run("git", "commit", "--all", "--message", "c", cwd=series)
    else:
        assert "in no commit" in edit("save", status=1)
    assert "not in patches/" in edit("open", tree, status=1)
    assert (series / "a.c").read_text() == "better a\n"


def test_patch_that_changed_meanwhile_is_not_overwritten(project, edit):
    theirs = mail("a", "a").replace("+patched", "+their")
    write_files(project, {"patches/0001-a.patch": theirs})
    write_files(project / "build/series", {"a.c": "better a\n"})
    assert "0001-a.patch has changed" in edit("save", "--into", "1", status=1)
    assert patches(project)["0001-a.patch"] == theirs
