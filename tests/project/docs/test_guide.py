# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands of the README and of the guide, run as a reader would."""

import os
import re

import pytest

from support import BUILD, ROOT
from support.files import run
from support.manual import examples, missing_lines, play

README = (ROOT / "README.md").read_text()
GUIDE = (ROOT / "docs/guide.md").read_text()
PAGES = {"readme": examples(README), "guide": examples(GUIDE)}

# What ./run does once all is built, as it is here
RUN = """#!/bin/sh
case $1 in
demo) exec build/bin/adesto-demo --folder demo ;;
sweep) shift; exec build/bin/adesto-sweep "$@" ;;
esac
"""


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    return {page: tmp_path_factory.mktemp(page) for page in PAGES}


@pytest.fixture(scope="module")
def printed(folders):
    for folder in folders.values():
        (folder / "run").write_text(RUN)
        (folder / "run").chmod(0o755)
    (folders["guide"] / "test_log.py").write_text(
        re.search(r"(?s)```python\n(.*?)```", GUIDE)[1])
    with pytest.MonkeyPatch.context() as patch:
        # Debian's python3 has pytest.
        patch.setenv("PATH", "/usr/bin", prepend=os.pathsep)
        patch.setenv("COLUMNS", "80")
        return {page: play(steps, folders[page])
                for page, steps in PAGES.items()}


@pytest.mark.parametrize("page, step", [
    pytest.param(page, step, id=f"{page}-{number}")
    for page, steps in PAGES.items()
    for number, step in enumerate(steps) if step.shown])
def test_output_is_as_shown(printed, page, step):
    assert missing_lines(step.shown, printed[page][step]) == [], \
        printed[page][step]


def test_the_guides_last_boot_makes_no_mistake(printed):
    last = printed["guide"][PAGES["guide"][-1]]
    assert "4 power on" in last and "on-mistake" not in last


def test_the_readmes_sweep_writes_its_report(printed, folders):
    assert "naive.c:25" in (folders["readme"] / "report.html").read_text()


@pytest.mark.parametrize("supply, status", [("", 0), (",power-gpio=pb0", 4)])
def test_the_guides_ci_commands_judge_the_firmware(tmp_path, supply, status):
    """The example never drives PB0, and so talks to a chip that is off."""
    steps = [step.commands for step in PAGES["guide"]]
    script = "".join([*steps[:2], steps[2].split("\n\n")[0], "\nset -e\n",
                      steps[-1]]).replace("cs-gpio=pa4", "cs-gpio=pa4" + supply)
    (tmp_path / "build").symlink_to(BUILD)
    result = run("sh", "-c", script, cwd=tmp_path)
    assert result.returncode == status, result.stdout + result.stderr
    assert ("9 survived" in result.stdout) == (status == 0)
