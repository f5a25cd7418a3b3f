# SPDX-License-Identifier: GPL-2.0-or-later
"""The installed programs work by name, wherever the prefix is moved."""

import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from support import ROOT
from support.files import run, snapshot, write_files

QEMU = "qemu-system-aarch64-adesto"
PRIVATE = "libexec/qemu-adesto-flash"
TOOLS = ["adesto-capture", "adesto-demo", "adesto-img", "adesto-play",
         "adesto-serprog", "adesto-sweep"]


@pytest.fixture(autouse=True)
def as_a_user(prefix, tmp_path, monkeypatch):
    """In an empty folder, with a stock QEMU ahead of ours in PATH."""
    stock = write_files(tmp_path / "stock",
                        {"qemu-system-aarch64": "#!/bin/sh\nexit 99\n"})
    monkeypatch.setenv("PATH", f"{stock}:{prefix}/bin:/usr/bin:/bin")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.delenv("ADESTO_BUILD_DIR", raising=False)
    monkeypatch.chdir(tmp_path)


def output(*command):
    result = run(*command)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def boot_counts(console):
    return re.findall(r"Boot count: (\d+)", console)


def test_demo_boots_twice_and_shows_how_to_go_on(prefix):
    before = snapshot(prefix)
    demo = run("adesto-demo")
    assert demo.returncode == 0, demo.stderr
    assert demo.stdout.count("Booted from AT45DB641E") == 2
    assert boot_counts(demo.stdout) == ["1", "2"]
    assert snapshot(prefix) == before

    again = demo.stderr.splitlines()[0].removeprefix("==> ")
    assert boot_counts(output("bash", "-c", again)) == ["3"]


def test_demo_spares_files_that_are_there():
    before = snapshot(write_files(Path("mine"), {"flash.img": "precious"}))
    demo = run("adesto-demo", "--folder", "mine")
    assert demo.returncode == 2
    assert "name another folder" in demo.stderr
    assert snapshot(Path("mine")) == before


def test_demo_names_the_parts_for_a_wrong_one():
    demo = run("adesto-demo", "at99")
    assert demo.returncode == 1
    assert "at25dn256" in demo.stderr


def test_scenario_plays_by_name(prefix):
    tap = output("adesto-play", "--tap", "--verbose", "--part", "at25dn256",
                 "nor/id")
    assert len(re.findall(r"^ok .*nor/id", tap, re.MULTILINE)) == 1


def test_every_scenario_is_there():
    ours = ROOT / "tests/qtest/scenarios"
    listed = output("adesto-play", "--list").splitlines()
    assert {f"{line.split()[0]}.spi" for line in listed} == {
        str(path.relative_to(ours)) for path in ours.rglob("*.spi")}


@pytest.mark.parametrize("store, status", [("journal", 0), ("naive", 1)])
def test_image_is_made_and_swept(prefix, store, status):
    chip = output("adesto-img", "create", "--part", "at25dn256", "flash.img",
                  prefix / PRIVATE / f"examples/settings-{store}.bin")
    info = json.loads(output("adesto-img", "info", "--json", "flash.img"))
    assert info["image-bytes"] == 32 * 1024

    sweep = run("adesto-sweep", "--cuts", "4-6", QEMU, "-M", "ast2500-evb",
                "-nodefaults", "-display", "none", "-serial", "stdio",
                "-semihosting", *shlex.split(chip.replace("\\\n", "")))
    assert sweep.returncode == status, sweep.stdout + sweep.stderr


def test_serprog_finds_our_qemu():
    Path("flash.img").touch()
    with subprocess.Popen(["adesto-serprog", "at25dn256", "flash.img"],
                          stdout=subprocess.PIPE, text=True) as server:
        first_line = server.stdout.readline()
        server.terminate()
    assert "flashrom -p serprog:ip=127.0.0.1:" in first_line


def test_qemu_has_its_own_roms(prefix):
    folders = output(QEMU, "-L", "help").splitlines()
    assert prefix / PRIVATE / "share/qemu" in [Path(name).resolve()
                                               for name in folders]
    # This board does not start without its boot ROM.
    subprocess.run([QEMU, "-M", "npcm750-evb", "-nodefaults", "-display",
                    "none", "-S", "-monitor", "stdio"], input=b"quit\n",
                   capture_output=True, check=True, timeout=300)


def test_no_link_leads_outside(prefix):
    links = [path for path in prefix.rglob("*") if path.is_symlink()]
    assert {link.name for link in links} >= {QEMU, *TOOLS}
    for link in links:
        assert link.resolve(strict=True).is_relative_to(prefix)


def test_everyone_may_read_it(prefix):
    assert [path for path in prefix.rglob("*")
            if path.stat().st_mode & 0o026 != 0o004] == []


def test_manual_is_whole(prefix):
    installed = prefix / "share/doc/qemu-adesto-flash"
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        copy = installed / page.relative_to(ROOT)
        assert copy.read_text() == page.read_text()


def man_page(prefix, name):
    text = (prefix / f"share/man/man1/{name}.1").read_text()
    fonts_and_spacing = r"\\f(\[..\]|\(..|.)|\\[,/&]"
    return re.sub(fonts_and_spacing, "", text).replace("\\-", "-")


@pytest.mark.parametrize("command", [
    *TOOLS, "adesto-img create", "adesto-img convert", "adesto-img info",
    "adesto-img map", "adesto-img write", "adesto-img read", "adesto-img diff"])
def test_man_page_has_every_option(prefix, command):
    page = man_page(prefix, command.replace(" ", "-"))
    options = set(re.findall(r"--\w[-\w]*", output(*command.split(), "--help")))
    assert options
    assert options <= set(re.findall(r"--\w[-\w]*", page))
    assert ".SH SYNOPSIS" in page
    for name in re.findall(r"^\.BR (\S+) \(1\)", page, re.MULTILINE):
        assert man_page(prefix, name)
    [manual] = re.findall(r"^and (\S+\.md) in", page, re.MULTILINE)
    assert (prefix / "share/doc/qemu-adesto-flash/docs" / manual).exists()


def test_man_page_has_every_property(prefix):
    listing = output(QEMU, "-device", "adesto-at45db641e,help")
    properties = set(re.findall(r"^  ([-\w]+)=<", listing, re.MULTILINE))
    assert "page-size" in properties
    assert properties <= set(re.findall(r"[-\w]+", man_page(prefix, QEMU)))
