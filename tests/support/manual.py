# SPDX-License-Identifier: GPL-2.0-or-later
"""Run the shell examples of a page, and compare them with what it shows."""

import re
from dataclasses import dataclass
from pathlib import Path

from support import BUILD
from support.files import run


@dataclass(frozen=True)
class Example:
    commands: str
    shown: str  # the plain block right after the commands, if there is one


def examples(page: str) -> list[Example]:
    return [Example(*blocks) for blocks in re.findall(
        r"^```sh\n(.*?)```\n(?:\n```\n(.*?)```)?", page,
        re.DOTALL | re.MULTILINE)]


def play(steps: list[Example], folder: Path) -> dict[Example, str]:
    """What each prints, when one shell runs them all as in a checkout."""
    (folder / "build").symlink_to(BUILD)
    run("sh", "-c", "".join(f"{{\n{step.commands}}} >{number}.out 2>&1\n"
                            for number, step in enumerate(steps)), cwd=folder)
    return {step: (folder / f"{number}.out").read_text()
            for number, step in enumerate(steps)}


def missing_lines(shown: str, found: str) -> list[str]:
    """A page may leave lines out, and a trace's times differ in each run."""
    wanted, printed = (re.sub(r"@\d+", "@", text).splitlines()
                       for text in (shown, found))
    remaining = iter(printed)
    return [line for line in wanted
            if line not in ("", "...") and line not in remaining]
