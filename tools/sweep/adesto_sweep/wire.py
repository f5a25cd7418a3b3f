# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands and events of hw/block/adesto/sweep/protocol.h."""

from enum import IntEnum
from struct import Struct

PROBE = "x-sweep-probe"
VERSION = 1

HEAD = Struct("=2I")
NUMBER = Struct("=I")
ARM = Struct("=3Q5I4x")
REPLAY = Struct("=2I")
PEEK = Struct("=3I")
BOOT = Struct("=Q3I4x")
WRITE = Struct("=3?x7I")
WRITE_END = Struct("=2I")
ENDED = Struct("=2QIiI4x")

HALVES = ("seeded", "erase", "between", "program")
ALL_WRITES = 0xffffffff

# Exit statuses of QEMU's that do not come from the firmware
MISTAKE, LOCK_UP = 4, 5


class Do(IntEnum):
    ARM, LOAD, REPLAY, PEEK, STORE, MARK, BOOT, GO_ON, STOP, QUIT = range(10)


class Event(IntEnum):
    (READY, DONE, CONSOLE, MESSAGE, LINE, CPU, WRITE, WRITE_END, UNITS,
     ENDED) = range(10)


class WriteEnd(IntEnum):
    NOW, MISSED, INTERRUPTED = range(3)


class Ending(IntEnum):
    (CUT, STOPPED, EXITED, SHUT_DOWN, RESET, ABORTED, PAUSED, HOST_FAILED,
     REFUSED) = range(9)
