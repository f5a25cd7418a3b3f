# SPDX-License-Identifier: GPL-2.0-or-later
"""A miniature project and a miniature QEMU, around the real scripts."""

import shutil

import pytest

from support import ROOT
from support.files import write_files

# Its "program" is the two sources end to end.
CONFIGURE = """#!/bin/sh
printf '%s\\n' "$@" > arguments
cat > build.ninja <<'END'
rule cat
  command = cat $in > $out
build program: cat ../src/a.c ../src/b.c ../src/hw/block/adesto/chip.c
END
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    folder = write_files(tmp_path / "the project", {
        "hw/block/adesto/chip.c": "chip\n",
        "hw/ssi/wiring.c": "wiring\n",
        "include/hw/block/adesto/chip.h": "header\n",
        "tools/common/text.c": "text\n",
        "tests/qtest/driver.c": "driver\n",
        "tools/play/player.c": "player\n",
        "patches/0001-a.patch":
            "--- a/a.c\n+++ b/a.c\n@@ -1 +1 @@\n-a\n+patched a\n",
        "patches/0002-b.patch":
            "--- a/b.c\n+++ b/b.c\n@@ -1 +1 @@\n-b\n+patched b\n",
    })
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    return folder


@pytest.fixture
def tree(tmp_path):
    """Like a release, it has its own Meson and ROMs, so nothing is fetched."""
    return write_files(tmp_path / "my qemu", {
        "VERSION": "10.0.2\n",
        "qemu-options.hx": "",
        "configure": CONFIGURE,
        "a.c": "a\n",
        "b.c": "b\n",
        "hw/block/m25p80.c": "m25p80\n",
        "hw/ssi/ssi.c": "ssi\n",
        "pc-bios/skiboot.lid": "rom\n",
        "pc-bios/meson.build": "    'edk2-arm-code.fd',\n",
        "subprojects/keycodemapdb/README": "",
        "python/wheels/meson-1.5.0-py3-none-any.whl": "",
    })


@pytest.fixture
def newer_tree(project, tree):
    """QEMU 11.1, with a twin, a patch left out and a patch of its own."""
    write_files(project, {
        "patches/11.1/a.patch":
            "--- a/a.c\n+++ b/a.c\n@@ -1 +1 @@\n-newer a\n+twin a\n",
        "patches/11.1/left-out.txt": "b.patch\n",
        "patches/11.1/own.patch":
            "--- a/b.c\n+++ b/b.c\n@@ -1 +1 @@\n-b\n+own b\n",
        "scripts/install-packages": "#!/bin/sh\n",
    })
    return write_files(tree, {"VERSION": "11.1.4\n", "a.c": "newer a\n"})
