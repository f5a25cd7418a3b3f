# SPDX-License-Identifier: GPL-2.0-or-later
"""How every report writes text, counts and tables."""

import re
from collections.abc import Sequence

# What would drive a terminal, turn the text round, or is not allowed in XML.
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e"
                         "\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1],
                           text.replace("\r\n", "\n"))


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return (f"{hours}:{minutes:02}" if hours else f"{minutes}") + f":{rest:02}"


def table(aligns: str, rows: Sequence[Sequence[object]]) -> list[str]:
    """aligns has a < or a > for each column."""
    widths = [max(len(str(cell)) for cell in column)
              for column in zip(*rows, strict=True)]
    return ["  ".join(f"{cell!s:{align}{width}}" for cell, align, width
                      in zip(row, aligns, widths, strict=True)).rstrip()
            for row in rows]
