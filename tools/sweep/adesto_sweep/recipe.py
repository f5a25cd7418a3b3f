# SPDX-License-Identifier: GPL-2.0-or-later
"""A kept folder's cut.json: all that it takes to try its cut again."""

import contextlib
import json
import os
import shlex
import shutil
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from . import PROGRAM_PATH, SweepError, cli, packing
from .command import QemuCommand
from .model import Cut, Tear
from .names import RECIPE, START
from .settings import REPEATED, Settings

VERSION = 2  # the first had no number


def save(folder: Path, cut: Cut, settings: Settings, places: Mapping[str, str],
         packed: Mapping[str, str | None]) -> None:
    """places and packed name files in start/: inputs, and images' bases."""
    options = [f"--{option}={value}" for option, field in REPEATED.items()
               if (value := getattr(settings, field)) is not None]
    options += ["--thorough"] * settings.thorough
    options += ["--bad-writes"] * settings.bad_writes
    (folder / RECIPE).write_text(json.dumps({
        "version": VERSION, "cut": asdict(cut), "qemu": settings.qemu,
        "cwd": os.getcwd(), "options": options, "files": places,
        "elf": [places[str(path)] for path in settings.elf],
        "packed": packed}, indent=2) + "\n")


def _find_program(word: str, is_old: bool) -> str:
    """On another computer, QEMU is beside the sweep or in PATH.

    So it is for an older sweep's folder, whose QEMU has no probe.
    """
    name = Path(word).name.removesuffix("-adesto")
    if shutil.which(word) and not (is_old and name.startswith("qemu-system-")):
        return word
    beside = Path(PROGRAM_PATH).resolve().with_name(name)
    return str(next(filter(shutil.which, (str(beside), f"{name}-adesto", word)),
                    name))


def _moved(words: Sequence[str], places: Mapping[str, str],
           is_old: bool) -> list[str]:
    command = QemuCommand(words)
    command.move_files(places)
    *wrapper, qemu = command.program
    if wrapper and not shutil.which(wrapper[0]):
        wrapper = []
    command.program = [*wrapper, _find_program(qemu, is_old)]
    return command.as_typed()


@dataclass(frozen=True)
class Recipe:
    folder: Path
    cut: Cut
    typed: Settings
    cwd: str
    places: Mapping[str, str]
    packed: Mapping[str, Path]
    is_old: bool

    def enter(self, arguments: Sequence[str]) -> Settings:
        """The settings that try the cut again, on the folder's files.

        This goes to the folder that the sweep ran in, if that still exists,
        for relative paths that the sweep does not know to be paths.
        """
        with contextlib.suppress(OSError):
            os.chdir(self.cwd)
        typed, places, is_old = self.typed, self.places, self.is_old
        return replace(
            typed, plain=True, verbose=True, recovery_cuts=0, jobs=1,
            qemu=(*_moved(typed.qemu, places, is_old), *arguments),
            check=typed.check and shlex.join(
                _moved(shlex.split(typed.check), places, is_old)),
            check_args=typed.check_args and shlex.join(_moved(
                ["qemu-system-", *shlex.split(typed.check_args)], places,
                is_old)[1:]),
            # The original, while it exists: it may need the files around it.
            judge=typed.judge and shlex.join(
                word if os.path.exists(word) else places.get(word, word)
                for word in shlex.split(typed.judge)))

    def unpack(self, target: Path) -> list[Path]:
        """Write the packed images out in that folder."""
        for name, base in self.packed.items():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            packed = packing.packed_name(self.folder / name)
            try:
                packing.unpack(packed, base, target / name)
            except zlib.error as error:
                (target / name).unlink()
                raise SweepError(f"{packed} is damaged: {error}") from None
        return [target / name for name in self.packed]


def _inside(name: str) -> str:
    if Path(name).is_absolute() or ".." in Path(name).parts:
        raise ValueError(name)
    return name


def load(folder: Path) -> Recipe:
    start = folder.resolve() / START
    try:
        data = json.loads((folder / RECIPE).read_text())
        if data.get("version", 1) > VERSION:
            raise SweepError(
                f"{folder} was kept by a newer sweep: use that one")
        typed = cli.parse([*data["options"], "--", *data["qemu"]])
        return Recipe(
            folder.resolve(),
            Cut(**data["cut"] | {"tear": Tear(**data["cut"]["tear"])}),
            replace(typed, elf=tuple(start / name
                                     for name in data.get("elf", ()))),
            data["cwd"],
            {word: str(start / name) for word, name in data["files"].items()},
            {_inside(name): start / base if base else Path(os.devnull)
             for name, base in data.get("packed", {}).items()},
            "version" not in data)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        raise SweepError(f"{folder} is not the folder of a failed cut: its "
                         f"{RECIPE} is missing or damaged") from None
