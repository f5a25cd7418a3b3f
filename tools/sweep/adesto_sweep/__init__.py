# SPDX-License-Identifier: GPL-2.0-or-later
"""Cut the power in each write of a firmware, and see whether it recovers."""

PROGRAM = "adesto-sweep"


class SweepError(Exception):
    """The sweep cannot be made. The text gives the cause and the fix."""
