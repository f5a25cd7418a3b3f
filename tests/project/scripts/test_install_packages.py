# SPDX-License-Identifier: GPL-2.0-or-later
"""scripts/install-packages, with stand-ins for all that could install."""

import pytest

from support.files import run, write_files

INSTALL = "apt-get install --yes --no-install-recommends absent removed"
DPKG_QUERY = """#!/bin/sh
echo 'installed present, '
echo 'installed other, provided (= 1), more'
echo 'config-files removed, '
"""


@pytest.fixture
def install(project, monkeypatch):
    monkeypatch.setenv("PATH", str(project / "fakes"), prepend=":")

    def install(packages, user, sudo="exit 1"):
        write_files(project, {
            "scripts/packages/some.txt": packages,
            "fakes/dpkg-query": DPKG_QUERY,
            "fakes/id": f"#!/bin/sh\necho {user}\n",
            "fakes/sudo": f"#!/bin/sh\n{sudo}\n",
            "fakes/apt-get": '#!/bin/sh\necho "${BY-}apt-get $*"\n',
        })
        return run(project / "scripts/install-packages", "some")

    return install


def test_nothing_missing_needs_no_root(install):
    result = install("# A comment\npresent # another\n\nprovided\n", user=1000)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_root_installs_just_what_is_missing(install):
    result = install("present\nremoved\nabsent\n", user=0)
    assert result.stdout.splitlines() == ["apt-get update -qq", INSTALL]


def test_others_use_sudo(install):
    result = install("removed\nabsent\n", user=1000, sudo='BY="sudo " "$@"')
    assert result.stdout.splitlines()[-1] == f"sudo {INSTALL}"


def test_without_root_the_command_is_named(install):
    result = install("present\nremoved\nabsent\n", user=1000)
    assert (result.returncode, result.stdout) == (1, "")
    assert "these packages are missing: absent removed" in result.stderr
    assert INSTALL in result.stderr
