# SPDX-License-Identifier: GPL-2.0-or-later
"""scripts/build-qemu, from a user's tree or tarball to build/bin."""

import shutil
import sys
import tarfile

import pytest

from support.files import run, snapshot, write_files

PROGRAM = "patched a\npatched b\nchip\n"


def build(project, source, targets="aarch64", *flags):
    return run(project / "scripts/build-qemu", project / "build", source,
               targets, *flags, "--", "program")


def built(project, *arguments):
    result = build(project, *arguments)
    assert result.returncode == 0, result.stderr
    return (project / "build/bin/program").read_text()


def refused(project, source):
    result = build(project, source)
    assert result.returncode == 1
    assert not (project / "build/qemu/obj").exists()
    return result.stderr


def pack(tree):
    tarball = tree.parent / "qemu.tar.xz"
    with tarfile.open(tarball, "w:xz") as archive:
        archive.add(tree, "qemu-x.y")
    return tarball


def written_by_rebuild(project, tree):
    before = snapshot(project / "build/qemu/src")
    built(project, tree)
    after = snapshot(project / "build/qemu/src")
    return {name for name in before | after
            if before.get(name) != after.get(name)}


def test_tree_is_built_and_left_alone(project, tree):
    before = snapshot(tree)
    assert built(project, tree) == PROGRAM
    assert snapshot(tree) == before
    assert (project / "build/share/qemu/skiboot.lid").read_text() == "rom\n"


def test_tarball_is_built(project, tree):
    assert built(project, pack(tree)) == PROGRAM


def test_tarball_is_unpacked_again_only_when_it_changes(project, tree):
    tarball = pack(tree)
    assert "Unpacking" in build(project, tarball).stderr
    assert "Unpacking" not in build(project, tarball).stderr
    write_files(tree, {"b.c": "b\nmore\n"})
    assert "more" in built(project, pack(tree))


@pytest.mark.parametrize("version", ["10.0.0", "10.0.13"])
def test_whole_series_is_accepted(project, tree, version):
    write_files(tree, {"VERSION": f"{version}\n"})
    assert built(project, tree) == PROGRAM


@pytest.mark.parametrize("packed", [False, True])
def test_newer_series_gets_its_own_patches(project, newer_tree, packed):
    source = pack(newer_tree) if packed else newer_tree
    assert built(project, source) == "twin a\nown b\nchip\n"


def test_change_of_series_configures_anew(project, newer_tree):
    built(project, newer_tree, "microblazeel")
    assert "--target-list=microblaze-softmmu\n" in (
        project / "build/qemu/obj/arguments").read_text()
    built(project, newer_tree)
    write_files(newer_tree, {"VERSION": "10.0.2\n", "a.c": "a\n"})
    assert "Configuring QEMU 10.0.2" in build(project, newer_tree).stderr
    assert built(project, newer_tree) == PROGRAM


def offer_in_backports(project, tree):
    write_files(project, {"scripts/trixie": f"""#!/bin/sh
[ "$*" = "--backports source qemu" ] && echo '{tree}'
"""})


def test_newer_series_comes_from_backports(project, newer_tree):
    offer_in_backports(project, newer_tree)
    assert built(project, "11.1").startswith("twin a")


def test_backports_that_has_moved_on_asks_for_a_tarball(project, newer_tree):
    offer_in_backports(project, write_files(newer_tree, {"VERSION": "11.2.1"}))
    message = refused(project, "11.1")
    assert "moved on from QEMU 11.1 to 11.2.1" in message
    assert "qemu-11.1.4.tar.xz" in message
    assert "-Dqemu_source=PATH" in message


@pytest.mark.parametrize("version", ["9.2.4", "10.1.0", "10.0.50", "110.0.1",
                                     "11.0.2", "11.1.50", "11.2.0"])
@pytest.mark.parametrize("packed", [False, True])
def test_wrong_version_is_named_first(project, tree, version, packed):
    write_files(tree, {"VERSION": f"{version}\n"})
    source = pack(tree) if packed else tree
    assert (f"{source} is QEMU {version}, but the device needs QEMU 10.0.x"
            in refused(project, source))


@pytest.mark.parametrize("name, message", [
    ("nothing", "there is no QEMU tree or tarball at"),
    ("pc-bios", "is not QEMU's source"),
    ("configure", "is not a tarball"),
])
def test_other_things_are_refused(project, tree, name, message):
    assert message in refused(project, tree / name)


def test_git_checkout_without_subprojects_is_told_so(project, tree):
    (tree / "subprojects/keycodemapdb/README").unlink()
    assert "meson subprojects download" in refused(project, tree)


def test_stripped_edk2_images_get_a_stand_in(project, tree):
    image = "pc-bios/edk2-arm-code.fd.bz2"
    built(project, tree)
    assert (project / "build/qemu/src" / image).read_text() == ""
    built(project, write_files(tree, {image: "real"}))
    assert (project / "build/qemu/src" / image).read_text() == "real"


def test_failing_patch_is_named(project, tree):
    write_files(tree, {"b.c": "something else\n"})
    assert "patches/0002-b.patch does not apply" in refused(project, tree)


def test_failing_configure_is_shown_and_tried_again(project, tree):
    good = (tree / "configure").read_text()
    write_files(tree, {"configure": "#!/bin/sh\necho no pixman; exit 1\n"})
    result = build(project, tree)
    assert result.returncode == 1
    assert "no pixman" in result.stderr
    write_files(tree, {"configure": good})
    assert built(project, tree) == PROGRAM


def test_rebuild_writes_only_what_has_changed(project, tree):
    built(project, tree)
    assert written_by_rebuild(project, tree) == set()

    patch = project / "patches/0002-b.patch"
    patch.write_text(patch.read_text().replace("+patched b", "+mended b"))
    assert written_by_rebuild(project, tree) == {"b.c"}

    patch.unlink()
    assert written_by_rebuild(project, tree) == {"b.c"}
    assert built(project, tree) == "patched a\nb\nchip\n"


def test_change_to_the_device_reaches_the_program(project, tree):
    built(project, tree)
    write_files(project, {"hw/block/adesto/chip.c": "new chip\n"})
    assert built(project, tree).endswith("new chip\n")


def test_our_files_come_and_go_without_a_list(project, tree):
    folder = project / "build/qemu/src/hw/ssi"
    built(project, tree)
    (project / "hw/ssi/wiring.c").rename(project / "hw/ssi/pins.c")
    built(project, tree)
    assert {file.name: file.read_text() for file in folder.iterdir()} == {
        "ssi.c": "ssi\n", "pins.c": "wiring\n"}


def test_generated_code_is_the_same_in_each_build(project, tree, monkeypatch):
    """Or else the compiler's cache misses in every new checkout."""
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    generator = f"{sys.executable} -c 'print(hash(__name__))'"
    configure = (tree / "configure").read_text().replace("cat $in", generator)
    first = built(project, write_files(tree, {"configure": configure}))
    shutil.rmtree(project / "build")
    assert int(built(project, tree)) == int(first)


def test_targets_and_flags_configure_anew(project, tree):
    built(project, tree)
    assert "Configuring" not in build(project, tree).stderr
    built(project, tree, "aarch64,arm", "--extra-cflags=-O1 -g")
    arguments = (project / "build/qemu/obj/arguments").read_text().splitlines()
    assert "--target-list=aarch64-softmmu,arm-softmmu" in arguments
    assert arguments[-1] == "--extra-cflags=-O1 -g"


def test_release_is_the_last_resort(project, tree, monkeypatch):
    write_files(project, {
        "scripts/trixie": "#!/bin/sh\nexit 1\n",
        "scripts/install-packages": "#!/bin/sh\n",
        "fakes/curl": f"#!/bin/sh\ncp '{pack(tree)}' release.tar.xz\n",
    })
    monkeypatch.setenv("PATH", str(project / "fakes"), prepend=":")
    assert built(project, "") == PROGRAM
