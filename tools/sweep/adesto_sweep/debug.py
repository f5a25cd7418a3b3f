# SPDX-License-Identifier: GPL-2.0-or-later
"""Stop in gdb at the start of the boot that has failed."""

import os
import shlex
import shutil
import signal
import socket
import subprocess
from collections.abc import Sequence
from pathlib import Path

from . import SweepError
from .machine import Machine, Start
from .names import CHECK_LOG
from .plan import Cut

DEBUGGERS = ("gdb-multiarch", "arm-none-eabi-gdb", "gdb")
ELF_MAGIC = b"\x7fELF"


def _debugger() -> list[str]:
    names = shlex.split(os.environ.get("GDB", ""))
    if names := names or list(filter(shutil.which, DEBUGGERS))[:1]:
        return names
    raise SweepError("there is no gdb in PATH: install gdb-multiarch, or name "
                     "yours in the variable GDB")


def _symbols(words: Sequence[str]) -> list[str]:
    """The firmware, if QEMU is given it as an ELF file."""
    for option, value in zip(words, words[1:], strict=False):
        if option in ("-kernel", "-bios") and os.path.isfile(value):
            with open(value, "rb") as file:
                if file.read(len(ELF_MAGIC)) == ELF_MAGIC:
                    return ["-iex", f"file {shlex.quote(value)}"]
    return []


def debug(machine: Machine, cut: Cut, folder: Path,
          arguments: Sequence[str], cwd: Path) -> int:
    """It runs on copies, so it can be done again. Returns gdb's status."""
    if not (folder / CHECK_LOG).exists():
        raise SweepError(f"{cut} failed before its last boot: run the folder's "
                         "repeat script to see how")
    debugger, own = _debugger(), machine.scratch / "debug"
    machine.images.copy_from_elsewhere(folder, own)
    # It listens before QEMU starts, so gdb need not wait for that.
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(own / ".gdb"))
        listener.listen()
        words = machine.words(Start(cut, cut.last_boot, arguments=[
            "-S", "-gdb", "chardev:sweep-gdb", "-chardev",
            f"socket,id=sweep-gdb,fd={listener.fileno()},server=on,wait=off",
        ]), own, own)
        # In a session of its own, so that Ctrl-C is for gdb alone
        qemu = subprocess.Popen(words, stdin=subprocess.DEVNULL,
                                pass_fds=[listener.fileno()],
                                start_new_session=True)
    try:
        return subprocess.call([*debugger, *_symbols(words), "-ex",
                                f"target remote {own / '.gdb'}", *arguments],
                               cwd=cwd)
    finally:
        if qemu.poll() is None:
            os.killpg(qemu.pid, signal.SIGKILL)
        qemu.wait()
