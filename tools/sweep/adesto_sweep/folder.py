# SPDX-License-Identifier: GPL-2.0-or-later
"""A failed cut's folder: all that it takes to understand it and repeat it."""

import argparse
import contextlib
import json
import os
import shlex
import shutil
import threading
from collections import Counter
from dataclasses import asdict
from pathlib import Path

from . import PROGRAM, PROGRAM_PATH, SweepError, cli
from .command import QemuCommand
from .derive import NOT_BEGUN, Deriver, Moment
from .images import copy_with_backing_files
from .machine import Machine, commands
from .names import BEFORE, DEBUG, RECIPE, REPEAT, START, TORN
from .plain import Trial
from .plan import Cut, Tear

# With several tears or recovery cuts, one bug can fail thousands of cuts.
KEPT_FOR_A_CAUSE = 10

# What a repeat must be told again.
REPEATED = ("chip", "status", "until", "pass", "fail", "check-fail", "saved",
            "found", "timeout", "check", "check-args", "judge")

SCRIPT = """\
#!/bin/sh
# {purpose}
sweep={sweep}
[ -x "$sweep" ] || sweep={program}
exec "$sweep" --{option} "$(dirname -- "$0")/." -- "$@"
"""
PURPOSES = {
    REPEAT: "Try {cut} again. Arguments go to QEMU.",
    DEBUG: "Stop in gdb at the start of the boot that failed after {cut}.\n"
           "# Arguments, such as your ELF file, go to gdb.",
}


class Keeper:
    def __init__(self, machine: Machine, output: Path) -> None:
        self.machine = machine
        self.settings = machine.settings
        self.output = output
        self.deriver = Deriver(machine.scratch)
        self.causes: Counter[str] = Counter()
        self.lock = threading.Lock()
        self.inputs = machine.scratch / "inputs"
        self.places: dict[str, str] = {}

    def folder(self, cut: Cut) -> Path:
        return self.output / str(cut).replace(" ", "-")

    def has_room(self, cause: str) -> bool:
        """Whether a further failure of this cause gets a folder."""
        with self.lock:
            self.causes[cause] += 1
            return (self.causes[cause] <= KEPT_FOR_A_CAUSE or not (
                self.settings.tears or self.settings.recovery_cuts))

    def _collect_inputs(self) -> None:
        """Every file that the commands name, as it was at the start."""
        images = self.machine.images
        files: dict[str, Path] = {}
        for command in commands(self.settings):
            files |= command.files()
        for word in shlex.split(self.settings.judge or ""):
            files[word] = Path(word).absolute()
        self.inputs.mkdir()
        starts = images.within(images.folder)
        copies = {path: copy_with_backing_files(starts.get(path, path),
                                                self.inputs)
                  for path in set(files.values()) if os.path.isfile(path)}
        self.places = {word: copies[path].name for word, path in files.items()
                       if path in copies}

    def _add_inputs(self, folder: Path) -> None:
        """All the folders share one copy, by hard links."""
        with self.lock:
            if not self.places:
                self._collect_inputs()
            try:
                shutil.copytree(self.inputs, folder, copy_function=os.link)
            except OSError:
                shutil.copytree(self.inputs, folder, dirs_exist_ok=True)
                if not self.settings.fail_fast:  # which may remove a folder
                    self.inputs = folder

    def _add_before(self, moment: Moment, folder: Path) -> None:
        machine = self.machine
        names = machine.images.names
        image = names.get(machine.image or Path(), "flash.img")
        nvram = names.get(machine.nvram or Path(), "flash.nv")
        before = folder / BEFORE
        before.mkdir()
        if not self.deriver.write_files(
                Moment(moment.record, moment.number, NOT_BEGUN), before / image,
                before / nvram):
            shutil.rmtree(before)
        elif len({os.path.getsize(each / image) for each in (folder, before)
                  if (each / image).exists()}) > 1:
            (before / image).rename(before / f"{image}.raw")

    def _add_recipe(self, cut: Cut, folder: Path) -> None:
        options = {name: getattr(self.settings, name.replace("-", "_"))
                   for name in REPEATED}
        recipe = {
            "cut": asdict(cut), "qemu": self.settings.qemu, "cwd": os.getcwd(),
            "options": [f"--{name}={value}" for name, value in options.items()
                        if value is not None]
                       + ["--thorough"] * self.settings.thorough,
            "files": self.places}
        (folder / RECIPE).write_text(json.dumps(recipe, indent=2) + "\n")
        for option, purpose in PURPOSES.items():
            (folder / option).write_text(SCRIPT.format(
                purpose=purpose.format(cut=cut), option=option, program=PROGRAM,
                sweep=shlex.quote(PROGRAM_PATH)),
                errors="surrogateescape")
            (folder / option).chmod(0o755)

    def keep(self, cut: Cut, trial: Trial, source: Path) -> Path:
        """Move the images and logs in source to the cut's own folder."""
        folder = self.folder(cut)
        shutil.move(source, folder)
        if trial.torn:
            self._add_before(trial.moments[-1], folder)
            if texts := list(filter(None, map(self.deriver.explain,
                                              trial.moments))):
                (folder / TORN).write_text("\n".join(texts))
        self._add_inputs(folder / START)
        self._add_recipe(cut, folder)
        return folder


def _find_program(word: str) -> str:
    """On another computer, QEMU is beside the sweep or in PATH."""
    if shutil.which(word):
        return word
    name = Path(word).name.removesuffix("-adesto")
    beside = Path(PROGRAM_PATH).resolve().with_name(name)
    return str(next(filter(shutil.which, (str(beside), f"{name}-adesto")),
                    name))


def _moved(words: list[str], places: dict[str, str]) -> list[str]:
    command = QemuCommand(words)
    command.move_files(places)
    *wrapper, qemu = command.program
    if wrapper and not shutil.which(wrapper[0]):
        wrapper = []
    command.program = [*wrapper, _find_program(qemu)]
    return command.as_typed()


def load_recipe(folder: Path,
                arguments: list[str]) -> tuple[argparse.Namespace, Cut]:
    """The settings that try the folder's cut again, on the folder's files.

    This goes to the folder that the sweep ran in, if that still exists.
    """
    try:
        recipe = json.loads((folder / RECIPE).read_text())
        cut = Cut(**recipe["cut"] | {"tear": Tear(**recipe["cut"]["tear"])})
        places = {word: str(folder.resolve() / START / name)
                  for word, name in recipe["files"].items()}
        settings = cli.parse([*recipe["options"], "--", *recipe["qemu"]])
        # For relative paths that the sweep does not know to be paths
        with contextlib.suppress(OSError):
            os.chdir(recipe["cwd"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        raise SweepError(f"{folder} is not the folder of a failed cut: its "
                         f"{RECIPE} is missing or damaged") from None
    settings.qemu = [*_moved(settings.qemu, places), *arguments]
    if settings.check:
        settings.check = shlex.join(_moved(shlex.split(settings.check), places))
    if settings.check_args:
        settings.check_args = shlex.join(_moved(
            ["qemu-system-", *shlex.split(settings.check_args)], places)[1:])
    if settings.judge:
        # The original, while it exists: it may need the files around it.
        settings.judge = shlex.join(
            word if os.path.exists(word) else places.get(word, word)
            for word in shlex.split(settings.judge))
    settings.plain = settings.verbose = True
    settings.recovery_cuts = 0
    return settings, cut
