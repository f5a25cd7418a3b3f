# SPDX-License-Identifier: GPL-2.0-or-later
"""What the Python tests share, starting with where things are."""

import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ADESTO_BUILD_DIR", ROOT / "build"))
BIN = BUILD / "bin"
QEMU_SOURCE = BUILD / "qemu/src"

# QEMU's own packages for driving a machine.
sys.path += [str(QEMU_SOURCE / "python"), str(BUILD / "qemu/python")]
