# SPDX-License-Identifier: GPL-2.0-or-later
"""Whether what a boot finds is what had been stored, or was being stored."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from . import SweepError
from .boot import BY_THE_GUEST, Boot, quote
from .claims import HEXADECIMAL, Claim, Claims, Reader
from .session import Trouble
from .trial import Episode

REMEMBERED_BOOTS = 64
ABSENT = ""  # so a key that is saved as empty counts as deleted


@dataclass(frozen=True)
class Failure:
    reason: str
    symptom: str = ""  # if that is not just the reason without its numbers


class Promises:
    """Its subclasses judge numbers, and keys with values."""

    def __init__(self, saved: str, found: str) -> None:
        self.reader = Reader(saved, found)
        self.claims = functools.lru_cache(REMEMBERED_BOOTS)(self._claims)
        self.at_start: list[Claim] = []

    def _claims(self, boot: Boot) -> Claims:
        return Claims(boot, self.reader)

    def knows_start(self, boot: Boot) -> bool:
        """Take what the images held from a boot of them, if it tells."""
        self.at_start = self.claims(boot).found_before_saving()
        return bool(self.at_start)

    def said(self, boot: Boot) -> list[tuple[str, str]]:
        claims = self.claims(boot)
        return [(each.key, each.value) for each in claims.found + claims.saved]

    def learn(self, first: Boot, second: Boot) -> list[str]:
        """From the two boots with no cut. Returns the warnings that are due."""
        claims = self.claims(first)
        if not claims.saved:
            raise SweepError(f"--saved '{self.reader.saved.pattern}' captures "
                             "no number or key in any line of the first boot")
        last_write = claims.write_starts[-1]
        if not claims.saves_before(last_write) and (
                _repeats_key(claims.saved)
                or (len(claims.saved) > 1 and not last_write)):
            raise SweepError("the firmware reports its saves only after its "
                             "last write, so no cut could be compared with "
                             "them: flush its output after each line")
        index = 0
        while together := claims.reported_together(index):
            if _repeats_key(together):
                return ["the firmware reports several saves with no write "
                        "between them. If it holds its output back, the loss "
                        "of such a save goes unnoticed: flush each line"]
            index += len(together)
        return []

    def broken(self, episodes: Sequence[Episode], last: Boot) -> Failure | None:
        raise NotImplementedError


def _repeats_key(claims: Iterable[Claim]) -> bool:
    values = Counter(key for key, _ in {(each.key, each.value)
                                        for each in claims})
    return max(values.values(), default=0) > 1


def _not_a_number(option: str, claim: Claim) -> Trouble:
    return Trouble(f"{option} captures {quote(claim.value)}, which is no "
                   "number in decimal or after 0x")


def _saved_number(claim: Claim) -> int:
    if (number := claim.number) is None:
        raise _not_a_number("--saved", claim)
    return number


def _found_number(claims: Iterable[Claim]) -> int | None:
    """A word, as in "found nothing", is passed over. Bare hex is not."""
    for claim in claims:
        if (number := claim.number) is not None:
            return number
        if HEXADECIMAL.fullmatch(claim.value):
            raise _not_a_number("--found", claim)
    return None


class Numbers(Promises):
    def __init__(self, saved: str, found: str) -> None:
        super().__init__(saved, found)
        self.reach = functools.lru_cache(REMEMBERED_BOOTS)(self._reach)
        self.stride = 1  # the most that one save adds
        self.lead = 0  # how far a boot finds ahead of the last reported save

    def _reach(self, boot: Boot) -> int:
        claims = self.claims(boot)
        return max([*map(_saved_number, claims.saved),
                    _found_number(claims.found) or 0])

    def learn(self, first: Boot, second: Boot) -> list[str]:
        warnings = super().learn(first, second)
        saved = [_saved_number(each) for each in self.claims(first).saved]
        self.stride = max([1, *(later - earlier for earlier, later
                                in itertools.pairwise(saved))])
        self.lead = max(0, (_found_number(self.claims(second).found) or 0)
                        - self.reach(first))
        return warnings

    def _last_saved(self, episode: Episode) -> int | None:
        """The cut may have come in the middle of a number: 1 of 12, say."""
        claims, text = self.claims(episode.boot), episode.boot.text
        count = claims.saves_before(episode.end.text)
        numbers = [_saved_number(claims.saved[count - 1])] if count else []
        half = text[text.rfind(b"\n", 0, episode.end.text) + 1:episode.end.text]
        if (saved := self.reader.read(bytes(half))[0]) and (
                number := Claim(*saved, 0).number) is not None:
            numbers.append(number)
        return max(numbers, default=None)

    def broken(self, episodes: Sequence[Episode], last: Boot) -> Failure | None:
        # Where 0 is found there is nothing to lose.
        floor, source = _found_number(self.at_start), "been there at the start"
        may_find_nothing = not floor
        ceiling = max(floor or 0,
                      *(self.reach(each.uncut) for each in episodes))
        for episode in episodes:
            if (saved := self._last_saved(episode)) is not None:
                floor, source, may_find_nothing = saved, "been saved", False
                if saved > ceiling:  # it does not run the same way each time
                    ceiling = saved + self.stride
        ceiling += self.lead
        claims = self.claims(last)
        found = _found_number(claims.found)
        if found is None:
            return None if may_find_nothing else Failure(
                f"the next boot found nothing, but {floor} had {source}")
        if floor is not None and found < floor:
            return Failure(f"the next boot found {found}, but {floor} had "
                           f"{source}", "the next boot found an older number")
        # A store that was lost may have been filled again before it looked.
        first_look = next(each for each in claims.found
                          if each.number is not None)
        if floor and claims.saves_before(first_look.end - 1) and (
                again := _saved_number(claims.saved[0])) < floor:
            return Failure(f"the next boot began again with save {again}, but "
                           f"{floor} had {source}")
        if found > ceiling:
            return Failure(f"the next boot found {found}, but nothing above "
                           f"{ceiling} was ever saved")
        return None


def _first_values(claims: Sequence[Claim]) -> dict[str, str]:
    return {each.key: each.value for each in reversed(claims)}


def _runs_as_uncut(episode: Episode) -> bool:
    count = episode.step.changes if episode.step else 0
    return episode.boot.changes[:count] == episode.uncut.changes[:count]


class Keys(Promises):
    def __init__(self, saved: str, found: str) -> None:
        super().__init__(saved, found)
        self.unreported: set[str] = set()  # keys that change with no line
        self.restated: set[str] = set()  # found with two values in a good boot

    def _found(self, boot: Boot) -> dict[str, str]:
        return _first_values(self.claims(boot).found_before_saving())

    def _found_otherwise(self, boot: Boot) -> list[Claim]:
        """What it finds again before saving it, but with another value."""
        found = self._found(boot)
        return [each for each in self.claims(boot).found_before_saving()
                if each.value != found[each.key]]

    def learn(self, first: Boot, second: Boot) -> list[str]:
        warnings = super().learn(first, second)
        self.restated = {each.key for boot in (first, second)
                         for each in self._found_otherwise(boot)}
        saved = {each.key for each in self.claims(first).saved}
        at_start = _first_values(self.at_start)
        self.unreported = {key for key, value in self._found(second).items()
                           if key not in saved and at_start.get(key) != value}
        if self.unreported:
            warnings.append(
                "these keys change with no line that --saved matches, and are "
                f"not judged: {', '.join(sorted(self.unreported))}")
        return warnings

    def _saves_before(self, episode: Episode, place: int) -> int:
        """A last line needs no newline, unless a cut may have shortened it."""
        claims, boot = self.claims(episode.boot), episode.boot
        if place < len(boot.text) or not claims.saved:
            return claims.saves_before(place)
        count, last = len(claims.saved), claims.saved[-1]
        if not episode.step or boot.ending in BY_THE_GUEST or any(
                (each.key, each.value) == (last.key, last.value)
                for each in self.claims(episode.uncut).saved[count - 1:count]):
            return count
        return claims.saves_before(place)

    def _allowed(self, episodes: Sequence[Episode]) -> dict[str, list[str]]:
        """Each key's last saved value, and then any that was being saved."""
        allowed = {key: [value]
                   for key, value in _first_values(self.at_start).items()}
        for episode in episodes:
            claims, step = self.claims(episode.boot), episode.step
            count = self._saves_before(episode, episode.end.text)
            early = (self._saves_before(episode, step.start.text) if step
                     else count)
            allowed |= {each.key: [each.value] for each in claims.saved[:early]}
            for each in (self.claims(episode.uncut).reported_together(early)
                         if step else ()):
                allowed.setdefault(each.key, [ABSENT]).append(each.value)
            allowed |= {each.key: [each.value]
                        for each in claims.saved[early:count]}
        return allowed

    def broken(self, episodes: Sequence[Episode], last: Boot) -> Failure | None:
        allowed, found = self._allowed(episodes), self._found(last)
        shown = [(key, found.get(key, ABSENT))
                 for key in sorted(allowed.keys() | found.keys())]
        shown += [(each.key, each.value) for each in self._found_otherwise(last)
                  if each.key not in self.restated]
        for key, value in shown:
            values = allowed.get(key, [ABSENT])
            if value not in values and key not in self.unreported:
                return self._failure(episodes, key, value, values[0])
        return None

    def _failure(self, episodes: Sequence[Episode], key: str, value: str,
                 wanted: str) -> Failure:
        history = (f"{quote(wanted)} had been saved" if wanted
                   else "it had no value")
        if not value:
            return Failure(f"the next boot found no key {quote(key)}, but "
                           f"{history}", "the next boot lost a key")
        reason = (f"the next boot found {quote(value)} in key {quote(key)}, "
                  f"but {history}")
        earlier = [*self.at_start, *(
            claim for each in episodes for claim in self.claims(each.boot).saved
            if claim.end <= each.end.text)]
        if any((each.key, each.value) == (key, value) for each in earlier):
            return Failure(reason, "the next boot found an older value")
        if not all(map(_runs_as_uncut, episodes)):
            raise Trouble(f"key {quote(key)} holds {quote(value)}, and there "
                          "is no telling whether that was being saved, since "
                          "the firmware writes other data each time")
        return Failure(reason, "the next boot found a value that was not saved")
