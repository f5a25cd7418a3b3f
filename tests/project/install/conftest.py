# SPDX-License-Identifier: GPL-2.0-or-later
"""An installation that has been moved, and the Debian package."""

import os
import subprocess

import pytest

from support import BUILD, ROOT


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run([ROOT / "packaging/install", BUILD], check=True, cwd=folder,
                   env=os.environ | {"DESTDIR": "destdir"}, umask=0o077)
    [demo] = filter(os.path.islink, folder.glob("destdir/**/bin/adesto-demo"))
    return demo.parents[1].rename(folder / "moved, with a space")


@pytest.fixture(scope="session")
def deb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    subprocess.run([ROOT / "packaging/make-deb", BUILD, folder], check=True,
                   env=os.environ | {"DPKG_DEB_COMPRESSOR_TYPE": "none"},
                   umask=0o077)
    [package] = folder.iterdir()
    return package


@pytest.fixture(scope="session")
def unpacked(deb):
    subprocess.run(["dpkg-deb", "--raw-extract", deb, deb.parent / "unpacked"],
                   check=True)
    return deb.parent / "unpacked"
