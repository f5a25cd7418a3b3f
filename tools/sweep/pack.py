# SPDX-License-Identifier: GPL-2.0-or-later
"""usage: pack.py OUTPUT DEPFILE VERSION TEARS

Make one program of the package beside this file, and list its files for make.
"""

import compileall
import py_compile
import shutil
import sys
import tempfile
import zipapp
from pathlib import Path

output, depfile, version, tears = sys.argv[1:]
source = Path(__file__).with_name("adesto_sweep")
Path(depfile).write_text(f"{output}: " + " ".join(
    str(path).replace(" ", "\\ ")
    for path in (source, *source.glob("*.*"))) + "\n")
with tempfile.TemporaryDirectory() as folder:
    package = Path(folder, source.name)
    shutil.copytree(source, package,
                    ignore=shutil.ignore_patterns("__pycache__"))
    # Python keeps no cache for an archive. Another version takes the sources.
    compileall.compile_dir(
        package, ddir=package.name, quiet=1, legacy=True,
        invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH)
    (package / "version").write_text(version)
    shutil.copyfile(tears, package / "tears.json")
    # The Python that has compiled it, not a slower shim or another version
    zipapp.create_archive(folder, output, interpreter=sys.executable,
                          main="adesto_sweep.main:main")
