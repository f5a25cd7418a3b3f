# SPDX-License-Identifier: GPL-2.0-or-later
"""Which way of making cuts is the cheapest that is sound for this firmware."""

from dataclasses import dataclass, replace

from .boot import Boot, Wishes
from .contents import Contents
from .machine import Machine
from .model import Cut
from .quick import Quick, SharedBoots
from .session import Trouble
from .stage import Pause, Stage, Unsound, Way
from .verdict import Referee

# On these, tests show that nothing outlasts a return to power-on.
REWINDABLE_BOARDS = ("ast2500-evb",)
# A boot that first uses an array this late is worth resuming.
SLOW_START_SECONDS = 0.4
SLOW_START_OF_AN_STM32 = 0.015  # whose devices all save their whole state
# So long a boot gets one trial, and is always recorded for a spot check's sake.
SLOW_BOOT_SECONDS = 3
PATIENCE = 10  # times as long as a new QEMU took, for a trial

DESCRIPTIONS = {
    Way.PLAIN: "Running the firmware anew for each cut",
    Way.FRESH: "Starting a new QEMU for each boot",
    Way.RESUMED: "The boots after the cuts resume from a snapshot",
}


@dataclass(frozen=True)
class Choice:
    way: Way
    reason: str = ""  # why it is no better
    pause: Pause | None = None
    seconds: float = 0  # of a boot

    @property
    def note(self) -> str | None:
        if self.reason:
            return f"{DESCRIPTIONS[self.way]}, since {self.reason}"
        return DESCRIPTIONS[self.way] if self.pause else None


def obstacle_to_deriving(machine: Machine) -> str | None:
    """Why the flashes in memory are not all that a boot leaves, if so."""
    workload, check = machine.workload, machine.check
    for command in workload, check:
        held = {name for flash in command.kept_flashes()
                for name in machine.files_of(command, flash)}
        for path in command.images():
            if machine.images.name_of(path) not in held:
                return f"QEMU may also write {path.name}"
        if reason := command.keeps_state_outside():
            return reason
    for flash in workload.kept_flashes():
        if not workload.file_of(flash, "drive"):
            return f"{flash} is not kept in a plain file"
        if (machine.files_of(workload, flash) != machine.files_of(check, flash)
                or workload.make_of(flash) != check.make_of(flash)):
            return f"the boot after the cut has another {flash}"
    if machine.writes_mcu and workload.firmware() != check.firmware():
        return "the boot after the cut programs other firmware"
    return None


def obstacle_to_rewinding(machine: Machine) -> str | None:
    commands = machine.workload, machine.check
    if (machine.board not in REWINDABLE_BOARDS
            and not machine.workload.has_mcu_flash):
        return f"{machine.board} is not known to go back to power-on"
    if machine.workload.board != machine.check.board:
        return "the boot after the cut is on another board"
    for command in commands:
        if device := command.foreign_device():
            return f"-device {device} is not known to go back to power-on"
    return None


class Ways:
    """first and second are the two boots with no cut."""

    def __init__(self, machine: Machine, referee: Referee, seed: int | None,
                 first: Boot, second: Boot) -> None:
        self.machine = machine
        self.referee = referee
        self.seed = seed
        self.first, self.second = first, second
        self.contents = Contents().after(first.changes)
        self.is_slow = second.seconds > SLOW_BOOT_SECONDS
        self.shared = SharedBoots()
        self.proven: Stage | None = None  # the first job takes it over

    def close(self) -> None:
        if self.proven:
            self.proven.close()
        self.proven, self.shared = None, SharedBoots()

    def _try(self, way: Way, pause: Pause | None = None) -> Choice:
        """It must boot as a new QEMU has, also after a boot of its own."""
        machine, rules = self.machine, self.machine.all_rules
        self.close()
        stage = self.proven = Stage(machine, self.seed, 2, way, pause)
        # A machine that has lost some of its state usually hangs.
        machine.all_rules = [replace(each, timeout=min(
            each.timeout, PATIENCE * (self.second.seconds + 1)))
            for each in rules]
        try:
            for _ in range(1 if way is Way.FRESH or self.is_slow else 2):
                boot = stage.boot(self.contents, Cut(0, self.seed), 2,
                                  Wishes(True))
                if how := (boot.failure if way is Way.FRESH
                           else self.referee.difference(boot, self.second)):
                    raise Unsound(f"a trial boot {how}", Way(way - 1))
        except Trouble as trouble:
            raise Unsound(f"in a trial {trouble}", Way(way - 1)) from None
        finally:
            machine.all_rules = rules
        return Choice(way, pause=pause,
                      seconds=boot.seconds - (pause.seconds if pause else 0))

    def _pauses(self) -> list[Pause]:
        """Some controllers send a whole command before the CPU can stop."""
        use, seconds = self.second.first_use, self.second.seconds_to_first_use
        slow = (SLOW_START_OF_AN_STM32 if self.machine.check.has_mcu_flash
                and not obstacle_to_rewinding(self.machine)
                else SLOW_START_SECONDS)
        if seconds < slow or self.machine.writes_mcu:
            return []
        return [Pause(selection, self.contents, seconds)
                for selection in (use, use - 1) if selection]

    def choose(self) -> Choice:
        machine = self.machine
        if reason := obstacle_to_deriving(machine):
            return Choice(Way.PLAIN, reason)
        reason = (machine.workload.talks_to_outside()
                  or machine.check.talks_to_outside())
        candidates: list[tuple[Way, Pause | None]] = []
        if not reason:
            candidates += [(Way.RESUMED, pause) for pause in self._pauses()]
            if not (reason := obstacle_to_rewinding(machine)):
                candidates.append((Way.REWOUND, None))
        for way, pause in [*candidates, (Way.FRESH, None)]:
            try:
                choice = self._try(way, pause)
            except Unsound as unsound:
                reason = str(unsound)
            else:
                return replace(choice, reason=reason or "") if (
                    way is Way.FRESH) else choice
        self.close()
        return Choice(Way.PLAIN, reason or "")

    def for_a_job(self, choice: Choice) -> Quick | None:
        if choice.way is Way.PLAIN:
            return None
        machine = self.machine
        check, self.proven = self.proven or Stage(
            machine, self.seed, 2, choice.way, choice.pause), None
        way = min(choice.way, Way.FRESH if obstacle_to_rewinding(machine)
                  else Way.REWOUND)
        is_same = way is choice.way and not (machine.settings.check
                                             or machine.settings.check_args)
        return Quick(machine, self.first, self.shared,
                     check if is_same else Stage(machine, self.seed, 1, way),
                     check, records=self.is_slow)
