# SPDX-License-Identifier: GPL-2.0-or-later
"""The flashes in the user's QEMU command, and the firmware for the MCU's."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Self

from . import SweepError
from .arguments import Argument, CommandLine, real_path
from .images import Images
from .options import Options
from .settings import MCU

STM32_BOARDS = {"b-l475e-iot01a", "netduino2", "netduinoplus2",
                "olimex-stm32-h405", "stm32", "stm32vldiscovery"}
# The types by which -global can reach a chip, beside its own
CHIP_TYPES = ("adesto-flash", "ssi-peripheral")
SHORT_GLOBAL = re.compile(r"([^.=]+)\.([^=]+)=(.*)", re.DOTALL)
DRIVES = ("drive", "nvram")
PROGRAMMED = "stm32-flash.x-programmed=on"
FMC_CHIP = "fmc0"
SUPPLIED = "sweep-"  # begins the id of a drive that the sweep adds


def chip_name(chip: Options) -> str:
    """What the device calls itself in its messages."""
    return str(chip.values.get("id", chip.values["driver"]))


def _global(text: str) -> tuple[object, object, object]:
    """The driver, the property and the value, from either spelling."""
    if short := SHORT_GLOBAL.fullmatch(text):
        return short[1], short[2], short[3]
    values = Options(text).values
    return values.get("driver"), values.get("property"), values.get("value")


class QemuCommand(CommandLine):
    def __init__(self, words: Sequence[str]) -> None:
        super().__init__(words)
        self.board = self.machine_property("type")
        self.has_mcu_flash = self.board in STM32_BOARDS
        self._take_chip_from_board()
        for chip in self.chips():
            self._take_global_drives(chip)
        # A flash on a read-only drive would forget what the cut has torn.
        for drive in (self.machine_property("flash"), *(
                chip.values.get(each) for chip in self.chips()
                for each in DRIVES)):
            for node in self.nodes(drive):
                node.drop(r"(file\.)*read-?only")

    def chips(self) -> list[Options]:
        return [device for device in self.options("device")
                if str(device.values.get("driver")).startswith("adesto-")]

    def chip(self, name: str) -> Options | None:
        named = [chip for chip in self.chips() if chip_name(chip) == name]
        kept = [chip for chip in named if chip.values.get("drive")]
        return next(iter(kept or named), None)

    def kept_chips(self) -> list[str]:
        return [chip_name(chip) for chip in self.chips()
                if chip.values.get("drive")]

    def kept_flashes(self) -> list[str]:
        return [*self.kept_chips(), *[MCU] * self.has_mcu_flash]

    def _take_chip_from_board(self) -> None:
        """A chip that fmc-model= makes has no properties of its own.

        So its drive goes to a -device, which replaces the board's empty chip.
        """
        model = self.machine_property("fmc-model") or ""
        drives = [drive.values for drive in self.options("drive")
                  if drive.values.get("if") == "mtd"]
        if not model.startswith("adesto-"):
            return
        for number, drive in enumerate(drives):
            if not drive.keys() & {"index", "unit"}:
                drive["index"] = str(number)
            if drive.get("index", drive.get("unit")) == "0":
                for key in "index", "unit", "bus":
                    drive.pop(key, None)
                drive["if"] = "none"
                self.add("device", {
                    "driver": model, "id": FMC_CHIP, "cs": 0,
                    "bus": "/machine/soc/fmc",
                    "drive": drive.setdefault("id", "mtd0")}, first=True)

    def _globals(self, chip: Options,
                 name: str) -> Iterator[tuple[Argument, object]]:
        for argument in list(self.arguments):
            if argument.name == "global":
                driver, setting, value = _global(str(argument.value))
                if (driver in (chip.values["driver"], *CHIP_TYPES)
                        and setting == name):
                    yield argument, value

    def setting(self, chip: Options, name: str) -> object:
        """A chip's own property outranks a -global, and the last the others."""
        values = [value for _, value in self._globals(chip, name)]
        return chip.values.get(name, values[-1] if values else None)

    def _take_global_drives(self, chip: Options) -> None:
        """Only one chip can have a drive."""
        for name in DRIVES:
            if value := self.setting(chip, name):
                chip.values[name] = value
            for argument, _ in self._globals(chip, name):
                self.arguments.remove(argument)

    def file_of(self, flash: str, drive: str) -> Path | None:
        """The file behind the "drive" or the "nvram" of that flash."""
        if flash == MCU:
            return self.file_behind(drive == "drive"
                                    and self.machine_property("flash"))
        chip = self.chip(flash)
        return self.file_behind(chip and chip.values.get(drive))

    def make_of(self, flash: str) -> object:
        """What decides how a flash takes its files."""
        if flash == MCU:
            return self.board, self.machine_property("mcu")
        chip = self.chip(flash)
        return chip and [str(self.setting(chip, name))
                         for name in ("driver", "page-size", "seed")]

    def _supply_drive(self, name: str, file: Path) -> str:
        self.add("drive", {"if": "none", "id": SUPPLIED + name, "format": "raw",
                           "file": str(file)})
        return SUPPLIED + name

    def supply_nvram(self, name: str, file: Callable[[], Path]) -> None:
        """Without one, the next boot would forget weak bits and registers."""
        chip = self.chip(name)
        if chip and not chip.values.get("nvram"):
            chip.values["nvram"] = self._supply_drive(f"nvram-{name}", file())

    def supply_mcu_flash(self, file: Callable[[], Path]) -> None:
        if self.has_mcu_flash and not self.machine_property("flash"):
            self.add("M", {"flash": self._supply_drive(MCU, file())})

    def cut_at_end(self, name: str) -> None:
        if chip := self.chip(name):
            chip.values["power-cut-at"] = "end"
            # A chip that is never busy would hide a driver that does not wait.
            if self.setting(chip, "timing") == "instant":
                chip.values["timing"] = "quick"

    def _firmware(self) -> Iterator[tuple[Argument, object]]:
        """The options that may program the MCU's flash, and with what."""
        for argument in self.arguments:
            value = argument.value
            if argument.name == "kernel":
                yield argument, (Images.identity(real_path(str(value))), None)
            elif (isinstance(value, Options) and "file" in value.values
                  and value.values.get("driver") == "loader"):
                path = real_path(value.values["file"])
                yield argument, (Images.identity(path),
                                 value.values.get("addr"))

    def firmware(self) -> set[object]:
        return {each for _, each in self._firmware()}

    def without_programming(self, earlier: Self, was_written: bool) -> Self:
        """The firmware that the earlier command has put into the MCU's flash
        must not be put there again, over what a cut has left."""
        twin, known = self.copy(), earlier.firmware()
        if self.firmware() <= known:
            twin.arguments.append(Argument("global", PROGRAMMED))
        elif was_written:
            for argument, firmware in list(twin._firmware()):
                if firmware in known:
                    twin.arguments.remove(argument)
        return twin

    def foreign_device(self) -> str | None:
        drivers = (str(device.values.get("driver"))
                   for device in self.options("device"))
        return next((driver for driver in drivers
                     if not re.match("loader$|adesto-", driver)), None)

    def words(self, copy_of: Callable[[Path], Path | None], scratch: Path,
              properties: Mapping[str, Mapping[str, object]]) -> list[str]:
        """The command for one boot, with properties for each chip so named."""
        command = self.copy()
        command.turn_to(copy_of, scratch)
        for chip in command.chips():
            chip.values["power-cut"] = 0
            if chip.values.get("drive"):
                chip.values.update(properties[chip_name(chip)])
        return command.as_typed()

    def choose_flashes(self, wanted: str | None) -> list[str]:
        names, kept = list(map(chip_name, self.chips())), self.kept_flashes()
        if not names and not kept:
            raise SweepError("the command has no -device adesto-PART, no "
                             "fmc-model=adesto-PART with -drive if=mtd, and no "
                             "STM32: give QEMU's own command line, not a "
                             "script")
        if MCU in names:
            raise SweepError(f"{MCU} is the name of an MCU's own flash: give "
                             "the chip another id=")
        for name in kept:
            if kept.count(name) > 1:
                raise SweepError(f"several chips are called {name}: give each "
                                 "an id=")
        if wanted is not None and wanted not in (*names, *kept):
            raise SweepError("choose the flash to cut with --chip, from: "
                             + ", ".join(dict.fromkeys((*names, *kept))))
        if not kept or (wanted is not None and wanted not in kept):
            raise SweepError(f"{wanted or names[0]} would be blank at each "
                             "boot: give it an image with drive=")
        return [wanted] if wanted else kept
