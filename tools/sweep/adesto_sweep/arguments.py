# SPDX-License-Identifier: GPL-2.0-or-later
"""A QEMU command line: its options, and the files that they name."""

import copy
import itertools
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from . import SweepError
from .options import Options, escape

# QEMU's options that take no value.
FLAGS = {
    "S", "daemonize", "enable-kvm", "enable-sync-profile", "full-screen",
    "help", "jitdump", "mem-prealloc", "no-fd-bootchk", "no-reboot",
    "no-shutdown", "no-user-config", "nodefaults", "nographic", "old-param",
    "only-migratable", "perfmap", "preconfig", "s", "semihosting", "snapshot",
    "usb", "version", "win2k-hack", "xen-attach", "xen-domid-restrict",
}
# Those that are parsed, and the key that their first value may leave out.
FIRST_KEYS = {"device": "driver", "blockdev": "driver", "drive": None,
              "chardev": "backend", "trace": "enable"}
# Those whose value is a disk image. One with no option before it has "".
IMAGE_OPTIONS = {"", "fda", "fdb", "hda", "hdb", "hdc", "hdd", "mtdblock",
                 "pflash", "sd"}
CHARACTER_OPTIONS = {"debugcon", "gdb", "monitor", "parallel", "qmp",
                     "qmp-pretty", "serial"}
# Without these, a boot keeps its writes, logs to the sweep and can end.
DROPPED = {"D", "daemonize", "no-shutdown", "pidfile", "snapshot"}
REFUSED = {"add-fd", "readconfig", "set"}
# Those whose value is a file that QEMU only reads.
INPUT_OPTIONS = {"bios", "cdrom", "dtb", "initrd", "kernel"}
# With these the guest keeps state in places that the sweep does not copy.
SHARING_OPTIONS = {"fsdev", "incoming", "loadvm", "mem-path", "virtfs"}

# With these it talks to something that has a state of its own, or waits for it.
OUTSIDE_OPTIONS = {"S", "net", "netdev", "nic", "plugin", "s", "tpmdev",
                   "usbdevice", "vnc"}
PLAIN_CONSOLE = re.compile(
    r"(mon:)?(none|null|stdio|vc.*|file|file:.*|chardev:.*)")


@dataclass
class Argument:
    name: str
    value: str | Options | None

    def words(self) -> list[str]:
        words = [f"-{self.name}"] if self.name else []
        return words if self.value is None else [*words, str(self.value)]


def _parse_arguments(words: Iterator[str]) -> Iterator[Argument]:
    for word in words:
        name = word.lstrip("-")
        if name == word:
            yield Argument("", word)
        elif name in REFUSED:
            raise SweepError(f"{word} may name files that the sweep cannot "
                             "see: use -drive, -blockdev and -device instead")
        elif name in FLAGS:
            yield Argument(name, None)
        elif (value := next(words, None)) is None:
            raise SweepError(f"QEMU's option {word} needs a value")
        elif name in FIRST_KEYS:
            yield Argument(name, Options(value, FIRST_KEYS[name]))
        else:
            yield Argument(name, value)


def _program_length(words: Sequence[str]) -> int:
    """QEMU may come after a wrapper, such as nice or valgrind."""
    for index, word in enumerate(words):
        if os.path.basename(word).startswith("qemu-system-"):
            return index + 1
    return 1


def real_path(name: str) -> Path:
    return Path(name.removeprefix("file:")).absolute()


class CommandLine:
    def __init__(self, words: Sequence[str]) -> None:
        length = _program_length(words)
        self.program = list(words[:length])
        self.arguments = [
            argument for argument in _parse_arguments(iter(words[length:]))
            if argument.name not in DROPPED]
        for drive in self.options("drive"):
            drive.drop("snapshot")
        self._name_drives()

    def _name_drives(self) -> None:
        """As QEMU would, after their units, so that we can add others."""
        taken: set[str] = set()
        for values in (drive.values for drive in self.options("drive")):
            if values.get("if") == "none":
                free = next(unit for unit in map(str, itertools.count())
                            if unit not in taken)
                unit = str(values.get("index", values.get("unit", free)))
                taken.add(unit)
                values.setdefault("id", f"none{unit}")

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.arguments = [
            Argument(each.name, each.value.copy()
                     if isinstance(each.value, Options) else each.value)
            for each in self.arguments]
        return twin

    @property
    def name(self) -> str:
        """What QEMU calls itself in its messages."""
        name = Path(self.program[-1]).name
        return name if name.startswith("qemu-system-") else "qemu-system-any"

    def options(self, *names: str) -> list[Options]:
        return [argument.value for argument in self.arguments
                if argument.name in names
                and isinstance(argument.value, Options)]

    def add(self, name: str, values: Mapping[str, object], *,
            first: bool = False) -> None:
        """After the last of its kind, unless it must be the first."""
        options = Options("")
        options.values.update(values)
        places = [index + 1 for index, each in enumerate(self.arguments)
                  if each.name == name and not first]
        self.arguments.insert(max(places, default=0), Argument(name, options))

    def machine_property(self, name: str) -> str | None:
        """Of several, QEMU takes the last."""
        values = {key: value for argument in self.arguments
                  if argument.name in ("M", "machine") for key, value
                  in Options(str(argument.value), "type").values.items()}
        return values.get(name)

    def nodes(self, name: object) -> Iterator[Options]:
        """The drive or block node of that name, and those that it rests on."""
        for node in self.options("drive", "blockdev"):
            names = node.values.get("id"), node.values.get("node-name")
            if name and name in names:
                yield node
                for holder, key in node.find(r"(file\.)*file"):
                    if holder[key] not in names:
                        yield from self.nodes(holder[key])

    def file_behind(self, drive: object) -> Path | None:
        for node in self.nodes(drive):
            for holder, key in self._file_names(node):
                return real_path(holder[key])
        return None

    def skip_flushes(self) -> None:
        """Copies need not survive a crash of the host, so spare its disk."""
        for drive in self.options("drive"):
            drive.values.setdefault("cache.no-flush", "on")

    def _file_names(self, node: Options) -> Iterator[tuple[Any, Any]]:
        yield from node.find(r"(.*\.)?filename")
        if node.values.get("file") and node in self.options("drive"):
            yield node.values, "file"

    def _image_names(self) -> Iterator[tuple[Any, Any]]:
        """The holder and key of each name of a file that QEMU may write."""
        for argument in self.arguments:
            if argument.name in IMAGE_OPTIONS:
                yield vars(argument), "value"
        for node in self.options("drive", "blockdev"):
            if not node.is_on("readonly") and not node.is_on("read-only"):
                yield from self._file_names(node)

    def _all_file_names(self) -> Iterator[tuple[Any, Any]]:
        for argument in self.arguments:
            if argument.name in IMAGE_OPTIONS | INPUT_OPTIONS:
                yield vars(argument), "value"
        for node in self.options("drive", "blockdev"):
            yield from self._file_names(node)
        for device in self.options("device"):
            if device.values.get("driver") == "loader":
                yield from device.find("file")

    def images(self) -> list[Path]:
        return [real_path(holder[key]) for holder, key in self._image_names()]

    def move_files(self, places: Mapping[str, str]) -> None:
        """Turn to other files: places has each by its name in the command."""
        for holder, key in self._all_file_names():
            holder[key] = places.get(holder[key], holder[key])

    def files(self) -> dict[str, Path]:
        """The images, and what QEMU only reads, by their names in here."""
        return {holder[key]: real_path(holder[key])
                for holder, key in self._all_file_names()}

    def keeps_state_outside(self) -> str | None:
        for argument in self.arguments:
            value = str(argument.value)
            if argument.name in SHARING_OPTIONS or (argument.name == "object"
                                                    and "mem-path" in value):
                return "the guest shares files or memory with the host"
            if argument.name == "icount" and re.search("rr=re", value):
                return "QEMU records or replays its run"
        return None

    def talks_to_outside(self) -> str | None:
        for argument in self.arguments:
            name, value = argument.name, argument.value
            if isinstance(value, Options) and name == "chardev":
                backend = str(value.values.get("backend"))
                is_plain = bool(PLAIN_CONSOLE.fullmatch(backend)
                                and "input-path" not in value.values)
            elif name in CHARACTER_OPTIONS:
                is_plain = bool(PLAIN_CONSOLE.fullmatch(str(value)))
            else:
                is_plain = name not in OUTSIDE_OPTIONS or value == "none"
            if not is_plain:
                return f"-{name} may carry something from one boot to the next"
        return None

    def _redirect_output(self, scratch: Path) -> None:
        """Consoles go to the sweep; sockets and other logs move to scratch."""
        for number, argument in enumerate(self.arguments):
            own, value = scratch / f".{number}", argument.value
            if argument.name in CHARACTER_OPTIONS:
                value = re.sub(r"^(mon:)?file:.*", r"\1file:/dev/stdout",
                               str(value))
                if server := re.match(r"((?:mon:)?unix:)[^,]*(.*,server.*)",
                                      value):
                    value = f"{server[1]}{escape(own)}{server[2]}"
                argument.value = value
            elif argument.name == "chardev" and isinstance(value, Options):
                if value.values.get("backend") == "file":
                    value.values["path"] = "/dev/stdout"
                if value.is_on("server") and "path" in value.values:
                    value.values["path"] = str(own)
                if "logfile" in value.values:
                    value.values["logfile"] = f"{own}.log"
            elif argument.name == "trace" and isinstance(value, Options):
                value.drop("file")

    def turn_to(self, copy_of: Callable[[Path], Path | None],
                scratch: Path) -> None:
        """A file that one option may write is a copy in all of them."""
        for holder, key in self._all_file_names():
            if place := copy_of(real_path(holder[key])):
                holder[key] = str(place)
        self._redirect_output(scratch)

    def as_typed(self) -> list[str]:
        return [*self.program, *(word for argument in self.arguments
                                 for word in argument.words())]
