# SPDX-License-Identifier: GPL-2.0-or-later
"""usage: pack.py OUTPUT. Make one program of the package beside this file."""

import sys
import zipapp
from pathlib import Path

zipapp.create_archive(
    Path(__file__).parent, sys.argv[1], interpreter="/usr/bin/env python3",
    main="adesto_sweep.main:main",
    filter=lambda path: path.match("adesto_sweep/*.py"))
