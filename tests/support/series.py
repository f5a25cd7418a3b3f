# SPDX-License-Identifier: GPL-2.0-or-later
"""Where the tests must expect something else of QEMU 11.1 than of 10.0."""

import re

from support import QEMU_SOURCE

SERIES = (QEMU_SOURCE / "VERSION").read_text().rpartition(".")[0]
REMOVED_MACHINES = {"10.0": (), "11.1": ("fby35", "highbank")}[SERIES]
# QEMU's own devices on the AST2500 whose state of 10.0 it no longer loads
REFUSED_DEVICES = {"10.0": (), "11.1": (b"aspeed.i2c", b"aspeed.hace")}[SERIES]


def loadable(stream: bytes) -> bytes:
    """A snapshot that QEMU 10.0 made of an AST2500, without those devices."""
    for name in REFUSED_DEVICES:
        header = re.search(b"\x04(....)" + re.escape(bytes([len(name)]) + name),
                           stream, re.DOTALL)
        assert header
        footer = b"\x7e" + header[1]
        end = stream.index(footer, header.end()) + len(footer)
        stream = stream[:header.start()] + stream[end:]
    return stream
