# SPDX-License-Identifier: GPL-2.0-or-later
"""The value of a QEMU option, in either spelling: key=value or JSON."""

import copy
import json
import re
from collections.abc import Iterator
from typing import Any

from . import SweepError

JSON_STRING = re.compile(r""""(?:\\.|[^"\\])*"|'((?:\\.|[^'\\])*)'""")
FIELD = re.compile(r"(?:[^,]|,,)+")
TRUE = (True, None, "on", "yes", "true", "y")


def _double_quote(string: re.Match[str]) -> str:
    """QEMU's JSON also has strings in single quotes."""
    if string[1] is None:
        return string[0]
    swaps = {"\\'": "'", '"': '\\"'}
    inner = re.sub(r'\\.|"', lambda m: swaps.get(m[0], m[0]), string[1])
    return f'"{inner}"'


def _parse_json(text: str) -> dict[str, Any]:
    try:
        return dict(json.loads(JSON_STRING.sub(_double_quote, text)))
    except ValueError as error:
        raise SweepError(f"{text} is not valid JSON: {error}") from None


def _parse_pairs(text: str, first_key: str | None) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for field in FIELD.findall(text):
        key, equals, value = field.replace(",,", ",").partition("=")
        if first_key and not equals and not values:
            values[first_key] = key
        else:
            values[key] = value if equals else None
    return values


def escape(value: object) -> str:
    return str(value).replace(",", ",,")


def _leaves(tree: Any, prefix: str) -> Iterator[tuple[str, Any, Any]]:
    for key, value in (list(tree.items()) if isinstance(tree, dict)
                       else enumerate(tree)):
        if isinstance(value, dict | list):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", tree, key


class Options:
    """A key without a value, such as "readonly", holds None."""

    def __init__(self, text: str, first_key: str | None = None) -> None:
        self.is_json = text.startswith("{")
        self.values = (_parse_json(text) if self.is_json
                       else _parse_pairs(text, first_key))

    def copy(self) -> "Options":
        twin = Options("")
        twin.is_json = self.is_json
        twin.values = (copy.deepcopy(self.values) if self.is_json
                       else dict(self.values))
        return twin

    def __str__(self) -> str:
        if self.is_json:
            return json.dumps(self.values, ensure_ascii=False)
        return ",".join(key if value is None else f"{key}={escape(value)}"
                        for key, value in self.values.items())

    def is_on(self, key: str) -> bool:
        return self.values.get(key, False) in TRUE

    def find(self, pattern: str) -> list[tuple[Any, Any]]:
        """The holder and key of each value whose dotted name matches."""
        return [(holder, key) for name, holder, key in _leaves(self.values, "")
                if re.fullmatch(pattern, name)]

    def drop(self, pattern: str) -> None:
        for holder, key in self.find(pattern):
            del holder[key]
