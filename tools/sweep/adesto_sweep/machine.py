# SPDX-License-Identifier: GPL-2.0-or-later
"""The user's two QEMU commands, and how each boot of a cut is started."""

import functools
import re
import shlex
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from . import SweepError, boot, wire
from .boot import Boot, Rules, Wishes
from .command import QemuCommand
from .images import Images
from .model import Cut
from .names import RESERVED
from .session import Faults, Flash, Session
from .settings import MCU, Settings
from .tears import TEARS


def commands(settings: Settings) -> tuple[QemuCommand, QemuCommand]:
    """The workload, and the boot after the cut."""
    return QemuCommand(settings.qemu), QemuCommand(
        shlex.split(settings.check) if settings.check
        else [*settings.qemu, *shlex.split(settings.check_args or "")])


def _rules(settings: Settings, number: int, marker: str | None,
           *failures: str | None) -> Rules:
    return Rules(number, re.compile(marker) if marker else None,
                 [re.compile(each) for each in failures if each],
                 settings.status, settings.timeout)


class Machine:
    """Boot 1 runs the workload, and boots 2 and 3 the check."""

    def __init__(self, settings: Settings, scratch: Path) -> None:
        self.settings = settings
        self.scratch = scratch
        self.workload, self.check = commands(settings)
        self.files = [*self.workload.files().values(),
                      *self.check.files().values()]
        self.swept = self.workload.choose_flashes(settings.chip)
        chips = [name for name in self.swept if name != MCU]
        self.lone_chip = chips[0] if len(chips) == 1 else None
        self.supplied: dict[object, Path] = {}
        for command in self.workload, self.check:
            self._prepare(command)
        self.images = Images([*self.workload.images(), *self.check.images()],
                             scratch / "start", RESERVED)
        for path in self.files:  # before a rebuild can replace it
            self.images.name_of(path)
        if not self._copies(self.workload.images()) & self._seen_by_check():
            raise SweepError("the boot after the cut would see none of the "
                             "images: name the same files for both boots")
        self.all_rules = [
            _rules(settings, 1, settings.until, settings.fail),
            _rules(settings, 2, settings.check_until or settings.until,
                   settings.fail, settings.check_fail)]
        # Each command's flashes, as its first QEMU has told of them
        self.flashes: dict[bool, Mapping[str, Flash]] = {}
        self.board = ""
        self.writes_mcu = False
        self.keeps_mcu_flash = True

    def _supply(self, key: object, name: str) -> Path:
        if key not in self.supplied:
            self.supplied[key] = Path(tempfile.mkdtemp(dir=self.scratch), name)
            self.supplied[key].touch()
        return self.supplied[key]

    def _prepare(self, command: QemuCommand) -> None:
        for name in command.kept_chips():
            image = command.file_of(name, "drive")
            # Named after the image, where adesto-img looks for it.
            command.supply_nvram(name, functools.partial(
                self._supply,
                Images.identity(image) if image else name,
                f"{image.stem if image else 'flash'}.nv"))
            if self.settings.thorough and name in self.swept:
                command.cut_at_end(name)
        command.supply_mcu_flash(lambda: self._supply(MCU, f"{MCU}.img"))
        command.skip_flushes()

    def _copies(self, paths: Sequence[Path | None]) -> set[str]:
        return {name for path in paths
                if path and (name := self.images.name_of(path))}

    def _seen_by_check(self) -> set[str]:
        return self._copies(list(self.check.files().values()))

    def files_of(self, command: QemuCommand, flash: str) -> set[str]:
        """The names of the copies that hold it."""
        return self._copies([command.file_of(flash, "drive"),
                             command.file_of(flash, "nvram")])

    def check_sees(self, flash: str) -> None:
        image = self.workload.file_of(flash, "drive")
        if not self._copies([image]) <= self._seen_by_check():
            raise SweepError("the boot after the cut would not see what is cut "
                             f"in {flash}: name the same files for both boots")
        if (self.settings.recovery_cuts and flash != MCU
                and not self.check.chip(flash)):
            raise SweepError(f"the boot after the cut has no {flash} to cut: "
                             "give the chip the same id= in --check")

    def label(self, flash: str) -> str:
        """What a cut's name calls it."""
        return "" if flash == self.lone_chip else flash

    def fault_in(self, cut: Cut, number: int) -> tuple[str, int]:
        """The flash and its write that are cut in that boot. 0 for none."""
        if number == cut.last_boot:
            return "", 0
        label, write = ((cut.flash, cut.number) if number == 1
                        else (cut.recovery_flash, cut.recovery or 0))
        return label or self.lone_chip or "", write

    def command(self, number: int) -> QemuCommand:
        return self.workload if number == 1 else self.check

    def rules(self, number: int) -> Rules:
        return self.all_rules[number > 1]

    def expect_endings(self, *boots: Boot) -> None:
        endings = frozenset(each.ending for each in boots)
        self.all_rules = [replace(each, endings=endings)
                          for each in self.all_rules]

    def _properties(self, cut: Cut, number: int,
                    flash: str) -> dict[str, object]:
        tear, (target, write) = cut.tear_in_boot(number), self.fault_in(cut,
                                                                        number)
        fault = "bad-write" if cut.bad_write else "power-cut"
        return {name: value for name, value in (
            (fault, write if flash == target and write else None),
            ("tear", tear.name), ("tear-half", tear.half),
            ("tear-draw", tear.draw),
            ("seed", cut.seed if flash in self.swept else None),
        ) if value is not None}

    def faults(self, cut: Cut, number: int, flash: str) -> Faults:
        """The same as the properties, for the probe."""
        given, tear = self.flashes[number > 1][flash].faults, cut.tear_in_boot(
            number)
        target, write = self.fault_in(cut, number)
        write *= flash == target
        is_swept = flash in self.swept
        return Faults(
            cut.seed if is_swept and cut.seed is not None else given.seed,
            0 if cut.bad_write else write,
            write if cut.bad_write and write else given.bad_write,
            given.cut_at_end or (is_swept and self.settings.thorough),
            TEARS.index(tear.name) if tear.name else given.tear,
            wire.HALVES.index(tear.half) if tear.half else given.tear_half,
            given.tear_draw if tear.draw is None else tear.draw)

    def _template(self, number: int, in_memory: bool) -> QemuCommand:
        """In memory, each boot starts from the first boot's own firmware."""
        command = self.command(number)
        if number == 1 or in_memory or not (command.has_mcu_flash
                                            and self.keeps_mcu_flash):
            return command
        return command.without_programming(self.workload, self.writes_mcu)

    def words(self, cut: Cut, number: int, images: Path, own: Path, *,
              in_memory: bool = False) -> list[str]:
        """The boot uses the copies in images, and own for all else."""
        command = self._template(number, in_memory)
        return command.words(
            functools.partial(self.images.copy_in, images), own,
            {name: self._properties(cut, number, name)
             for name in command.kept_chips()})

    def start(self, cut: Cut, number: int, images: Path, *, in_place: bool,
              in_memory: bool = False) -> Session:
        own = Path(tempfile.mkdtemp(dir=self.scratch))
        if not in_place:
            self.images.copy(images, own)
        session = Session(self.words(cut, number, images if in_place else own,
                                     own, in_memory=in_memory),
                          own, in_memory=in_memory)
        self.flashes.setdefault(number > 1, session.flashes)
        self.board = self.board or session.machine
        return session

    def _boot(self, session: Session, cut: Cut, number: int,
              wishes: Wishes) -> Boot:
        # A chip has its faults on the command line, as a user would give them.
        if MCU in session.flashes:
            session.arm(MCU, self.faults(cut, number, MCU))
        return boot.run(session, self.rules(number), wishes)

    def boot_in_place(self, cut: Cut, number: int, images: Path,
                      wishes: Wishes) -> Boot:
        with self.start(cut, number, images, in_place=True) as session:
            done = self._boot(session, cut, number, wishes)
            session.quit()
            return done

    def boot_on_copies(self, cut: Cut, number: int, images: Path,
                       wishes: Wishes) -> Boot:
        """The images stay as the cut has left them."""
        with self.start(cut, number, images, in_place=False) as session:
            return self._boot(session, cut, number, wishes)

    def check_at_start(self, cut: Cut) -> Boot:
        """The check, on the images as they were before the first boot."""
        with self.start(cut, 2, self.images.folder, in_place=False,
                        in_memory=True) as session:
            return self._boot(session, cut, 2, Wishes())
