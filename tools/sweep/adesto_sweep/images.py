# SPDX-License-Identifier: GPL-2.0-or-later
"""Copies of the user's disk images, which themselves are only read."""

import os
import shutil
import struct
from collections.abc import Iterable
from pathlib import Path

from . import SweepError

# QEMU's docs/interop/qcow2: magic, version, offset and length of the backing
# file's name, and the incompatible features.
QCOW2_HEADER = struct.Struct(">4sIQI52xQ")
QCOW2_MAGIC = b"QFI\xfb"
QCOW2_NAME_LENGTH_AT = 16
QCOW2_HAS_DATA_FILE = 1 << 2
VMDK_DESCRIPTOR = b"# Disk DescriptorFile"


def _keep_backing_file(original: Path, copy: Path) -> None:
    """A relative name of a backing file would not hold in the copy's folder."""
    with copy.open("r+b") as file:
        header = file.read(QCOW2_HEADER.size).ljust(QCOW2_HEADER.size, b"\0")
        magic, version, offset, length, features = QCOW2_HEADER.unpack(header)
        is_qcow2 = magic == QCOW2_MAGIC
        if header.startswith(VMDK_DESCRIPTOR) or (
                is_qcow2 and version > 2 and features & QCOW2_HAS_DATA_FILE):
            raise SweepError(f"{original} keeps its data in another file: "
                             "make one file of it with qemu-img convert")
        if not is_qcow2 or not offset:
            return
        file.seek(offset)
        backing = original.parent / os.fsdecode(file.read(length))
        if os.path.exists(backing):
            file.seek(offset)
            length = file.write(os.fsencode(backing))
            file.seek(QCOW2_NAME_LENGTH_AT)
            file.write(length.to_bytes(4, "big"))


class Images:
    """The images as they were at the start, whatever a rebuild does later."""

    def __init__(self, originals: Iterable[Path], folder: Path,
                 reserved: Iterable[str]) -> None:
        self.folder = folder
        self.names: dict[Path, str] = {}
        taken = set(reserved)
        folder.mkdir()
        for original in dict.fromkeys(originals):
            if not original.is_file():
                raise SweepError(f"cannot copy {original}: a drive that QEMU "
                                 "may write must be a plain file that exists")
            name = original.name
            while name in taken:
                name = f"other-{name}"
            taken.add(name)
            self.names[original] = name
            shutil.copyfile(original, folder / name)
            _keep_backing_file(original, folder / name)

    def within(self, folder: Path) -> dict[Path, Path]:
        """Where each original has its copy in that folder."""
        return {original: folder.absolute() / name
                for original, name in self.names.items()}

    def copy(self, source: Path, target: Path) -> None:
        target.mkdir()
        for name in self.names.values():
            shutil.copyfile(source / name, target / name)
