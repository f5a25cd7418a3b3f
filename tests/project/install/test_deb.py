# SPDX-License-Identifier: GPL-2.0-or-later
"""What is in the Debian package, and what it says of itself."""

import re

from support import QEMU_SOURCE, ROOT
from support.files import run

QEMU_VERSION = (QEMU_SOURCE / "VERSION").read_text().strip()


def field(deb, name):
    return run("dpkg-deb", "--field", deb, name).stdout.strip()


def files(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*")
            if not path.is_dir()}


def test_it_holds_the_installation(unpacked, prefix):
    assert {name.removesuffix(".gz") for name in files(unpacked / "usr")} == (
        files(prefix) | {"share/doc/qemu-adesto-flash/changelog"})


def test_every_file_is_named_after_us(unpacked):
    """So none can clash with the distribution's QEMU."""
    assert [name for name in files(unpacked) if "adesto" not in name
            and not name.startswith("DEBIAN/")] == []


def test_files_are_roots_and_readable(deb):
    listing = run("dpkg-deb", "--contents", deb).stdout.splitlines()
    assert {tuple(line.split()[:2]) for line in listing} == {
        (mode, "root/root")
        for mode in ("drwxr-xr-x", "-rwxr-xr-x", "-rw-r--r--", "lrwxrwxrwx")}


def test_checksums_hold(unpacked):
    check = run("md5sum", "--check", "DEBIAN/md5sums", cwd=unpacked)
    assert check.returncode == 0, check.stdout


def test_name_and_version(deb):
    assert field(deb, "Package") == "qemu-adesto-flash"
    assert field(deb, "Version").endswith(f"+qemu{QEMU_VERSION}")
    assert deb.name.startswith(f"qemu-adesto-flash_{field(deb, 'Version')}_")


def test_recommends_what_the_sweep_and_captures_can_use(deb):
    assert field(deb, "Recommends") == "binutils, gdb-multiarch, sigrok-cli"


def test_depends_has_the_libraries_and_python(deb):
    depends = {entry.split()[0].removesuffix("t64")
               for entry in field(deb, "Depends").split(",")}
    assert depends >= {"libc6", "libfdt1", "libglib2.0-0", "libpixman-1-0",
                       "libslirp0", "python3", "zlib1g"}


def test_copyright_credits_qemu_and_the_roms(unpacked):
    text = (unpacked / "usr/share/doc/qemu-adesto-flash/copyright").read_text()
    for credit in (f"QEMU {QEMU_VERSION}", "Fabrice Bellard",
                   (QEMU_SOURCE / "LICENSE").read_text(),
                   (QEMU_SOURCE / "pc-bios/README").read_text()):
        assert credit in text
    if (QEMU_SOURCE / "debian").exists():
        assert re.findall(r"==== Debian's package (\S+)", text) == [
            "ipxe-qemu", "opensbi", "qemu-system-data"]


def test_nothing_names_the_checkout(unpacked):
    found = run("grep", "-rlF", f"{ROOT}/", unpacked)
    assert (found.returncode, found.stdout) == (1, "")


def test_stripped_programs_boot_the_demo(unpacked, tmp_path):
    demo = run(unpacked / "usr/bin/adesto-demo", "--folder", tmp_path,
               "AT25DN256")
    assert demo.returncode == 0, demo.stderr
    assert demo.stdout.count("Booted from AT25DN256") == 2
    assert (tmp_path / "flash.img").stat().st_size == 32 * 1024
