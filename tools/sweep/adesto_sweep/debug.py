# SPDX-License-Identifier: GPL-2.0-or-later
"""Stop in gdb at the start of the boot that has failed."""

import shlex
import shutil
import socket
import subprocess
from collections.abc import Sequence
from pathlib import Path

from . import SweepError, children, elf
from .gdb import debuggers
from .machine import Machine
from .names import CHECK_LOG
from .recipe import Recipe


def _symbols(files: Sequence[Path]) -> list[str]:
    """The firmware, if the sweep was given it as ELF files."""
    words = []
    for index, each in enumerate(elf.among(files)):
        command = "add-symbol-file" if index else "file"
        name = shlex.quote(str(each.path))
        words += ["-iex", f"with confirm off -- {command} {name}"]
    return words


def debug(kept: Recipe, arguments: Sequence[str], scratch: Path) -> int:
    """It runs on copies, so it can be done again. Returns gdb's status."""
    cut, here = kept.cut, Path.cwd()
    if not (kept.folder / CHECK_LOG).exists():
        raise SweepError(f"{cut} failed before its last boot: run the folder's "
                         "repeat script to see how")
    if not (debugger := next(iter(debuggers()), None)):
        raise SweepError("there is no gdb in PATH: install gdb-multiarch, or "
                         "name yours in the variable GDB")
    machine = Machine(kept.enter([]), scratch)
    left, own = scratch / "left", scratch / "debug"
    left.mkdir()
    kept.unpack(left)
    for name in machine.images.names:
        if name not in kept.packed and (kept.folder / name).exists():
            shutil.copyfile(kept.folder / name, left / name)
        elif name not in kept.packed:  # an older sweep has not kept it
            shutil.copyfile(machine.images.folder / name, left / name)
            machine.keeps_mcu_flash = False
    machine.images.copy_from_elsewhere(left, own)
    # It listens before QEMU starts, so gdb need not wait for that.
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(own / ".gdb"))
        listener.listen()
        qemu = children.start([
            *machine.words(cut, cut.last_boot, own, own),
            "-S", "-gdb", "chardev:sweep-gdb", "-chardev",
            f"socket,id=sweep-gdb,fd={listener.fileno()},server=on,wait=off",
        ], None, [listener.fileno()])
    try:
        return subprocess.call(
            [*debugger, *_symbols([*machine.settings.elf, *machine.files]),
             "-ex", f"target remote {own / '.gdb'}", *arguments], cwd=here)
    finally:
        children.kill(qemu)
