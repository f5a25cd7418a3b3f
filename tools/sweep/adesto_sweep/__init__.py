# SPDX-License-Identifier: GPL-2.0-or-later
"""Cut the power in each write of a firmware, and see whether it recovers."""

import os
import pkgutil
import sys

PROGRAM = "adesto-sweep"
PROGRAM_PATH = os.path.abspath(sys.argv[0])


class SweepError(Exception):
    """The sweep cannot be made. The text gives the cause and the fix."""


def describe(error: Exception) -> str:
    if not isinstance(error, OSError):
        return str(error)
    place = f"{error.filename}: " if error.filename else ""
    return f"{place}{error.strerror or error}"


def packed(name: str) -> bytes:
    """A file that pack.py has put into the program."""
    return pkgutil.get_data(__name__, name) or b""


def version() -> str:
    return packed("version").decode()
