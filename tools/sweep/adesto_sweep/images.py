# SPDX-License-Identifier: GPL-2.0-or-later
"""Copies of the user's disk images, which themselves are only read."""

import contextlib
import functools
import os
import shutil
import struct
from collections.abc import Container, Iterable
from pathlib import Path

from . import SweepError

# QEMU's docs/interop/qcow2: magic, version, offset and length of the backing
# file's name, and the incompatible features.
QCOW2_HEADER = struct.Struct(">4sIQI52xQ")
QCOW2_MAGIC = b"QFI\xfb"
QCOW2_NAME_LENGTH_AT = 16
QCOW2_HAS_DATA_FILE = 1 << 2
VMDK_DESCRIPTOR = b"# Disk DescriptorFile"


def _backing_file(original: Path) -> Path | None:
    with original.open("rb") as file:
        header = file.read(QCOW2_HEADER.size).ljust(QCOW2_HEADER.size, b"\0")
        magic, version, offset, length, features = QCOW2_HEADER.unpack(header)
        is_qcow2 = magic == QCOW2_MAGIC
        if header.startswith(VMDK_DESCRIPTOR) or (
                is_qcow2 and version > 2 and features & QCOW2_HAS_DATA_FILE):
            raise SweepError(f"{original} keeps its data in another file: "
                             "make one file of it with qemu-img convert")
        if not is_qcow2 or not offset:
            return None
        file.seek(offset)
        backing = original.parent / os.fsdecode(file.read(length))
        return backing if os.path.exists(backing) else None


def _set_backing_file(copy: Path, name: str | Path) -> None:
    with copy.open("r+b") as file:
        file.seek(QCOW2_HEADER.unpack(file.read(QCOW2_HEADER.size))[2])
        length = file.write(os.fsencode(name))
        file.seek(QCOW2_NAME_LENGTH_AT)
        file.write(length.to_bytes(4, "big"))


def _free_name(name: str, taken: Container[str]) -> str:
    while name in taken:
        name = f"other-{name}"
    return name


def copy_with_backing_files(original: Path, folder: Path) -> Path:
    """A read-only copy that needs nothing outside the folder."""
    copy = folder / _free_name(original.name, os.listdir(folder))
    shutil.copyfile(original, copy)
    with contextlib.suppress(SweepError):
        if backing := _backing_file(original):
            _set_backing_file(copy,
                              copy_with_backing_files(backing, folder).name)
    copy.chmod(original.stat().st_mode & 0o555)
    return copy


class Images:
    """The images as they were at the start, whatever a rebuild does later."""

    def __init__(self, originals: Iterable[Path], folder: Path,
                 reserved: Iterable[str]) -> None:
        self.folder = folder
        self.names: list[str] = []
        self.by_identity: dict[object, str] = {}
        self.name_of = functools.cache(self._name_of)
        folder.mkdir()
        for original in originals:
            if not original.is_file():
                raise SweepError(f"cannot copy {original}: a drive that QEMU "
                                 "may write must be a plain file that exists")
            if self.identity(original) not in self.by_identity:
                self._add(original,
                          _free_name(original.name, [*reserved, *self.names]))
            self.name_of(original)

    @staticmethod
    def identity(path: Path) -> object:
        """The same for each of a file's names and links."""
        try:
            status = path.stat()
        except OSError:
            return path
        return status.st_dev, status.st_ino

    def _add(self, original: Path, name: str) -> None:
        self.names.append(name)
        self.by_identity[self.identity(original)] = name
        shutil.copyfile(original, self.folder / name)
        # A relative name would not hold in the copy's folder.
        if backing := _backing_file(original):
            _set_backing_file(self.folder / name, backing)

    def _name_of(self, path: Path) -> str | None:
        """That of its copies, if it is an image."""
        return self.by_identity.get(self.identity(path))

    def copy_in(self, folder: Path, path: Path) -> Path | None:
        name = self.name_of(path)
        return folder.absolute() / name if name else None

    def copy(self, source: Path, target: Path,
             names: Iterable[str] | None = None) -> None:
        target.mkdir(exist_ok=True)
        for name in self.names if names is None else names:
            shutil.copyfile(source / name, target / name)

    def copy_from_elsewhere(self, source: Path, target: Path) -> None:
        """Those in source may name backing files of another computer."""
        self.copy(source, target)
        for name in self.names:
            if backing := _backing_file(self.folder / name):
                _set_backing_file(target / name, backing)
