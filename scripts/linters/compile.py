# SPDX-License-Identifier: GPL-2.0-or-later
"""The linters that need to know how a C file is compiled.

usage: compile.py clang-tidy|warnings BUILD CACHE FILE...
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CLANG_TIDY_CONFIG = ROOT / ".clang-tidy"

# Hardening that QEMU asks of GCC, and that clang 14 refuses.
GCC_ONLY = ("-ftrivial-auto-var-init", "-fzero-call-used-regs")


@dataclass
class Compilation:
    directory: Path
    compiler: list[str]
    flags: list[str]
    source: str


def parse(entry: dict[str, str]) -> Compilation:
    """Meson writes: compiler, flags, "-MD", the outputs, the source."""
    words = shlex.split(entry["command"])
    first_flag = next(i for i, word in enumerate(words) if word[0] == "-")
    return Compilation(Path(entry["directory"]), words[:first_flag],
                       words[first_flag:words.index("-MD")], entry["file"])


def read_databases(*folders: Path) -> dict[Path, dict[str, str]]:
    """Entries by their file's real path. The last folder has the last word.

    A fuzzer's flags are for clang alone, and count only if there are no others.
    """
    entries = [
        entry for folder in folders
        for entry in json.loads((folder / "compile_commands.json").read_text())]
    entries.sort(key=lambda entry: "-fsanitize=fuzzer" not in entry["command"])
    return {Path(entry["directory"], entry["file"]).resolve(): entry
            for entry in entries}


def from_flags_file(source: Path) -> Compilation:
    """Firmware has no database entry, but clang's compile_flags.txt."""
    for folder in source.parents:
        flags = folder / "compile_flags.txt"
        if flags.exists():
            return Compilation(folder, ["cc"], flags.read_text().splitlines(),
                               str(source))
    sys.exit(f"{source}: no build compiles it, and it has no compile_flags.txt")


def passes(job: Compilation, command: list[str]) -> bool:
    result = subprocess.run(command, cwd=job.directory, text=True,
                            capture_output=True)
    if result.returncode:
        print(result.stdout + result.stderr, end="")
    return result.returncode == 0


def fingerprint(job: Compilation, checker: bytes) -> str | None:
    """A digest of all that a verdict depends on, in any checkout."""
    whole_text = subprocess.run(
        [*job.compiler, *job.flags, "-E", "-P", "-C", "-dD", job.source],
        cwd=job.directory, capture_output=True)
    if whole_text.returncode:
        return None  # as for firmware, whose flags are for clang alone
    return hashlib.sha256(b"".join([
        checker,
        " ".join(job.flags).replace(str(ROOT), "").encode(),
        (job.directory / job.source).read_bytes(),
        whole_text.stdout,
    ])).hexdigest()


def clang_tidy(job: Compilation) -> bool:
    flags = [flag for flag in job.flags if not flag.startswith(GCC_ONLY)]
    return passes(job, ["clang-tidy", "--quiet",
                        f"--config-file={CLANG_TIDY_CONFIG}",
                        job.source, "--", *flags, "-w"])


def warnings(job: Compilation) -> bool:
    """QEMU is built without -Werror, so that a newer compiler stops no user."""
    return passes(job, [*job.compiler, *job.flags, "-Werror", "-o", os.devnull,
                        "-c", job.source])


def main(linter: str, build: Path, cache: Path, sources: list[Path]) -> int:
    database = read_databases(build, build / "qemu/obj")
    jobs = [parse(database[source]) if source in database
            else from_flags_file(source) for source in sources]
    os.environ["CCACHE_BASEDIR"] = str(build / "qemu")

    if linter == "warnings":
        lint, checker = warnings, subprocess.check_output(["cc", "--version"])
    else:
        lint = clang_tidy
        checker = (subprocess.check_output(["clang-tidy", "--version"])
                   + CLANG_TIDY_CONFIG.read_bytes())

    def check(job: Compilation) -> bool:
        """It takes seconds a file, so the cache remembers what has passed."""
        digest = fingerprint(job, checker)
        if digest and (cache / digest).exists():
            return True
        passed = lint(job)
        if passed and digest:
            cache.mkdir(parents=True, exist_ok=True)
            (cache / digest).touch()
        return passed

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(check, jobs))) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]),
                  [Path(name).resolve() for name in sys.argv[4:]]))
