# SPDX-License-Identifier: GPL-2.0-or-later
"""A failed cut's folder: all that it takes to understand it and repeat it."""

import os
import shlex
import shutil
import threading
from collections import Counter
from collections.abc import Hashable
from pathlib import Path

from . import PROGRAM, PROGRAM_PATH, packing, recipe
from .explain import Inspector
from .images import copy_with_backing_files
from .logs import write_logs
from .machine import Machine, commands
from .model import Cut
from .names import BEFORE, DEBUG, REPEAT, START, TORN, UNPACK, folder_name
from .trial import Trial

# With several tears or recovery cuts, one bug can fail thousands of cuts.
KEPT_FOR_A_FINDING = 10
# Once the folders hold so much in whole images, further ones are packed.
ROOM_FOR_WHOLE_IMAGES = 2 << 20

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
    UNPACK: "Write out the images of {cut}, which are packed to save room.",
}


class Keeper:
    def __init__(self, machine: Machine, output: Path) -> None:
        self.machine = machine
        self.settings = machine.settings
        self.output = output
        self.findings: Counter[Hashable] = Counter()
        self.lock = threading.Lock()
        self.inputs = machine.scratch / "inputs"
        self.places: dict[str, str] = {}  # by the word in the command
        self.bases: dict[str, str] = {}  # by the name of an image's copy
        self.has_inputs = False
        self.whole_bytes = 0

    def folder(self, cut: Cut) -> Path:
        return self.output / folder_name(cut)

    def has_room(self, finding: Hashable) -> bool:
        """Whether a further failure of this finding gets a folder."""
        with self.lock:
            self.findings[finding] += 1
            return (self.findings[finding] <= KEPT_FOR_A_FINDING or not (
                self.settings.tears or self.settings.recovery_cuts))

    def _collect_inputs(self) -> None:
        """Every file that the commands name, as it was at the start."""
        images = self.machine.images
        files = {str(path): path.absolute() for path in self.settings.elf}
        for command in commands(self.settings):
            files |= command.files()
        for word in shlex.split(self.settings.judge or ""):
            files[word] = Path(word).absolute()
        self.inputs.mkdir(exist_ok=True)
        copies: dict[Path, str] = {}
        for word, path in files.items():
            image = images.name_of(path)
            source = images.folder / image if image else path
            if source not in copies and os.path.isfile(source):
                copies[source] = copy_with_backing_files(source,
                                                         self.inputs).name
            if source in copies:
                self.places[word] = copies[source]
                if image:
                    self.bases[image] = copies[source]
        self.has_inputs = True

    def _add_inputs(self, folder: Path) -> None:
        """All the folders share one copy, by hard links."""
        with self.lock:
            if not self.has_inputs:
                self._collect_inputs()
            sources = [*self.output.glob(f"*/{START}")][:1] or [self.inputs]
            try:
                shutil.copytree(sources[0], folder, copy_function=os.link)
            except OSError:
                shutil.rmtree(folder, ignore_errors=True)
                shutil.copytree(self.inputs, folder)

    def _pack(self, folder: Path, place: Path) -> dict[str, str | None]:
        """Those in one place, unless there is still room for them."""
        names = [name for name in self.machine.images.names
                 if (place / name).exists()]
        size = sum((place / name).stat().st_size for name in names)
        with self.lock:
            if (not self.whole_bytes
                    or self.whole_bytes + size <= ROOM_FOR_WHOLE_IMAGES):
                self.whole_bytes += size
                return {}
        for name in names:
            packing.pack(place / name, folder / START / self.bases[name]
                         if name in self.bases else Path(os.devnull))
        return {str((place / name).relative_to(folder)): self.bases.get(name)
                for name in names}

    def _fill(self, folder: Path, trial: Trial, inspector: Inspector,
              torn_bytes: str) -> None:
        write_logs(self.machine, trial, folder)
        if torn_bytes:
            (folder / TORN).write_text(torn_bytes)
        inspector.store_before(trial, folder / BEFORE)
        self._add_inputs(folder / START)
        packed = self._pack(folder, folder)
        packed |= self._pack(folder, folder / BEFORE)
        recipe.save(folder, trial.cut, self.settings, self.places, packed)
        for option, purpose in PURPOSES.items():
            if option != UNPACK or packed:
                (folder / option).write_text(SCRIPT.format(
                    purpose=purpose.format(cut=trial.cut), option=option,
                    program=PROGRAM, sweep=shlex.quote(PROGRAM_PATH)),
                    errors="surrogateescape")
                (folder / option).chmod(0o755)

    def keep(self, trial: Trial, inspector: Inspector, torn_bytes: str) -> Path:
        """Move the trial's images to the cut's own folder, and add the rest."""
        assert trial.folder
        folder = self.folder(trial.cut)
        try:
            shutil.move(trial.folder, folder)
            self._fill(folder, trial, inspector, torn_bytes)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        return folder
