# SPDX-License-Identifier: GPL-2.0-or-later
"""What a cut's folder holds beside the images."""

from .model import Cut

LOGS = CUT_LOG, CHECK_LOG, JUDGE_LOG = "cut.log", "check.log", "judge.log"
SCRIPTS = REPEAT, DEBUG, UNPACK = "repeat", "debug", "unpack"
BEFORE, START = "before", "start"
TORN = "torn.txt"
RECIPE = "cut.json"

RESERVED = (*LOGS, *SCRIPTS, BEFORE, START, TORN, RECIPE)


def folder_name(cut: Cut) -> str:
    """With no colon, which many a CI refuses in an artifact."""
    return str(cut).replace(" ", "-").replace(":", "-")
