# SPDX-License-Identifier: GPL-2.0-or-later
"""What a cut's folder holds beside the images."""

LOGS = CUT_LOG, CHECK_LOG, JUDGE_LOG = "cut.log", "check.log", "judge.log"
SCRIPTS = REPEAT, DEBUG = "repeat", "debug"
BEFORE, START = "before", "start"
TORN = "torn.txt"
RECIPE = "cut.json"

RESERVED = (*LOGS, *SCRIPTS, BEFORE, START, TORN, RECIPE)
