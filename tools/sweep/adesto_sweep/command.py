# SPDX-License-Identifier: GPL-2.0-or-later
"""The user's QEMU command line, and the same line turned on copies."""

import copy
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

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
# Without these, a boot keeps its writes, logs into our pipe and can end.
DROPPED = {"D", "daemonize", "no-shutdown", "pidfile", "snapshot"}
REFUSED = {"add-fd", "readconfig", "set"}
# Those whose value is a file that QEMU only reads.
INPUT_OPTIONS = {"bios", "cdrom", "dtb", "initrd", "kernel"}
# With these the guest keeps state in places that the sweep does not copy.
SHARING_OPTIONS = {"fsdev", "incoming", "loadvm", "mem-path", "virtfs"}

FMC_MODEL = re.compile(r"(?:^|,)fmc-model=(adesto-[^,]+)")
GLOBAL = re.compile(r"(adesto-[^.]+)\.([^=]+)=(.*)")
FMC_CHIP = "fmc0"
SUPPLIED_NVRAM = "sweep-nvram"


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


def chip_name(chip: Options) -> str:
    """What the device calls itself in its messages."""
    return str(chip.values.get("id", chip.values["driver"]))


def _real_path(name: str) -> Path:
    return Path(name.removeprefix("file:")).absolute()


class QemuCommand:
    def __init__(self, words: Sequence[str]) -> None:
        length = _program_length(words)
        self.program = list(words[:length])
        self.arguments = [
            argument for argument in _parse_arguments(iter(words[length:]))
            if argument.name not in DROPPED]
        for drive in self._options("drive"):
            drive.drop("snapshot")
        self._take_chip_from_board()
        for chip in self.chips():
            self._take_globals(chip)
            self._make_writable(chip.values.get("drive"))
            self._make_writable(chip.values.get("nvram"))

    def _options(self, *names: str) -> list[Options]:
        return [argument.value for argument in self.arguments
                if argument.name in names
                and isinstance(argument.value, Options)]

    def chips(self) -> list[Options]:
        return [device for device in self._options("device")
                if str(device.values.get("driver")).startswith("adesto-")]

    def chip(self, name: str) -> Options | None:
        return next((chip for chip in self.chips() if chip_name(chip) == name),
                    None)

    def _add(self, name: str, values: Mapping[str, object]) -> None:
        options = Options("")
        options.values.update(values)
        self.arguments.insert(0, Argument(name, options))

    def _take_chip_from_board(self) -> None:
        """A chip that fmc-model= makes has no properties of its own.

        So its drive goes to a -device, which replaces the board's empty chip.
        """
        models = [model[1] for argument in self.arguments
                  if argument.name in ("M", "machine")
                  and (model := FMC_MODEL.search(str(argument.value)))]
        drives = [drive.values for drive in self._options("drive")
                  if drive.values.get("if") == "mtd"]
        if not models:
            return
        for number, drive in enumerate(drives):
            if not drive.keys() & {"index", "unit"}:
                drive["index"] = str(number)
            if drive.get("index", drive.get("unit")) == "0":
                for key in "index", "unit", "bus":
                    drive.pop(key, None)
                drive["if"] = "none"
                self._add("device", {
                    "driver": models[-1], "id": FMC_CHIP, "cs": 0,
                    "bus": "/machine/soc/fmc",
                    "drive": drive.setdefault("id", "mtd0")})

    def _take_globals(self, chip: Options) -> None:
        for argument in list(self.arguments):
            setting = GLOBAL.fullmatch(str(argument.value))
            if (argument.name == "global" and setting
                    and setting[1] in (chip.values["driver"], "adesto-flash")):
                chip.values.setdefault(setting[2], setting[3])
                if setting[2] == "nvram":  # only one chip can have a drive
                    self.arguments.remove(argument)

    def _nodes(self, name: object) -> Iterator[Options]:
        """The drive or block node of that name, and those that it rests on."""
        for node in self._options("drive", "blockdev"):
            names = node.values.get("id"), node.values.get("node-name")
            if name and name in names:
                yield node
                for holder, key in node.find(r"(file\.)*file"):
                    if holder[key] not in names:
                        yield from self._nodes(holder[key])

    def _make_writable(self, name: object) -> None:
        """A chip on a read-only drive would forget what the cut has torn."""
        for node in self._nodes(name):
            node.drop(r"(file\.)*read-?only")

    def file_of(self, name: str, drive: str) -> Path | None:
        """The file behind the "drive" or "nvram" of the chip so named."""
        chip = self.chip(name)
        for node in self._nodes(chip and chip.values.get(drive)):
            for holder, key in self._file_names(node):
                return _real_path(holder[key])
        return None

    def supply_nvram(self, name: str, file: Path) -> None:
        """Without one, the next boot would forget weak bits and registers."""
        chip = self.chip(name)
        if chip and not chip.values.get("nvram"):
            chip.values["nvram"] = SUPPLIED_NVRAM
            self._add("drive", {"if": "none", "id": SUPPLIED_NVRAM,
                                "format": "raw", "file": str(file)})

    def skip_flushes(self) -> None:
        """Copies need not survive a crash of the host, so spare its disk."""
        for drive in self._options("drive"):
            drive.values.setdefault("cache.no-flush", "on")

    def _file_names(self, node: Options) -> Iterator[tuple[Any, Any]]:
        yield from node.find(r"(.*\.)?filename")
        if node.values.get("file") and node in self._options("drive"):
            yield node.values, "file"

    def _image_names(self) -> Iterator[tuple[Any, Any]]:
        """The holder and key of each name of a file that QEMU may write."""
        for argument in self.arguments:
            if argument.name in IMAGE_OPTIONS:
                yield vars(argument), "value"
        for node in self._options("drive", "blockdev"):
            if not node.is_on("readonly") and not node.is_on("read-only"):
                yield from self._file_names(node)

    def _all_file_names(self) -> Iterator[tuple[Any, Any]]:
        for argument in self.arguments:
            if argument.name in IMAGE_OPTIONS | INPUT_OPTIONS:
                yield vars(argument), "value"
        for node in self._options("drive", "blockdev"):
            yield from self._file_names(node)
        for device in self._options("device"):
            if device.values.get("driver") == "loader":
                yield from device.find("file")

    def images(self) -> list[Path]:
        return [_real_path(holder[key]) for holder, key in self._image_names()]

    def move_files(self, places: Mapping[str, str]) -> None:
        """Turn to other files: places has each by its name in the command."""
        for holder, key in self._all_file_names():
            holder[key] = places.get(holder[key], holder[key])

    def files(self) -> dict[str, Path]:
        """The images, and what QEMU only reads, by their names in here."""
        return {holder[key]: _real_path(holder[key])
                for holder, key in self._all_file_names()}

    def shares_with_host(self) -> bool:
        return any(argument.name in SHARING_OPTIONS
                   or (argument.name == "object"
                       and "mem-path" in str(argument.value))
                   for argument in self.arguments)

    def _redirect_output(self, scratch: Path) -> None:
        """Consoles join our pipe; sockets and other logs move to scratch."""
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

    def words(self, copies: Mapping[Path, Path], scratch: Path, name: str,
              properties: Mapping[str, object]) -> list[str]:
        """The command for one boot, with properties for the chip so named."""
        command = copy.deepcopy(self)
        for holder, key in command._image_names():
            holder[key] = str(copies[_real_path(holder[key])])
        command._redirect_output(scratch)
        for chip in command.chips():
            chip.values["power-cut"] = 0
            if chip_name(chip) == name:
                chip.values.update(properties)
        return command.as_typed()

    def as_typed(self) -> list[str]:
        return [*self.program, *(word for argument in self.arguments
                                 for word in argument.words())]

    def choose_chip(self, wanted: str | None) -> str:
        chips = self.chips()
        names = [chip_name(chip) for chip in chips]
        if not chips:
            raise SweepError("the command has no -device adesto-PART, nor "
                             "fmc-model=adesto-PART with -drive if=mtd: give "
                             "QEMU's own command line, not a script")
        if wanted is None and len(chips) == 1:
            wanted = names[0]
        if wanted is None or wanted not in names:
            raise SweepError("choose the chip to cut with --chip, from: "
                             + ", ".join(names))
        if names.count(wanted) > 1:
            raise SweepError(f"several chips are called {wanted}: give each "
                             "an id=, and choose one with --chip")
        if not chips[names.index(wanted)].values.get("drive"):
            raise SweepError(f"{wanted} would be blank at each boot: give it "
                             "an image with drive=")
        return wanted
