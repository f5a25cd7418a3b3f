# SPDX-License-Identifier: GPL-2.0-or-later
"""Compare the Adesto flash with QEMU's m25p80, on real guests under TCG."""

import argparse
import sys
import tempfile
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from statistics import median

from row import BenchError, Figure, Measurable, Row, Sample
from trial import BUILD, MIB

Samples = Mapping[Measurable, Sequence[Sample]]

ROWS: list[Row] = [
    row for module in sorted(Path(__file__).parent.glob("rows_*.py"))
    for row in import_module(module.stem).ROWS]
GROUPS = list(dict.fromkeys(row.group for row in ROWS))
DEFAULT_GROUPS = {row.group for row in ROWS if row.by_default}
RATIOS = (Figure.SPEED, Figure.TIME)
HEADINGS = ("Workload", "Adesto", "Against", "Its median", "Result", "Range")


def take_turns(rows: Sequence[Row], turns: int) -> Samples:
    """Each trial once a turn, so that a change of load hits all alike."""
    samples: dict[Measurable, list[Sample]] = {
        trial: [] for row in rows for trial in (row.ours, row.other)}
    # Not /tmp, which may be RAM: users' images lie on a real file system.
    with tempfile.TemporaryDirectory(dir=BUILD / "bench") as folder:
        for turn in range(turns):
            print(f"==> Turn {turn + 1} of {turns}", file=sys.stderr)
            for trial in reversed(samples) if turn % 2 else samples:
                samples[trial].append(trial.measure(Path(folder)))
    return samples


def quantity(row: Row, sample: Sample) -> float:
    if row.figure == Figure.EXTRA_MEMORY:
        return sample.peak_bytes / MIB
    return sample.seconds * 1000


def compare(row: Row, ours: float, other: float) -> float:
    if row.figure not in RATIOS:
        return ours - other
    time = ours / row.ours.passes / (other / row.other.passes)
    return time if row.figure == Figure.TIME else 1 / time


def number(row: Row, value: float) -> str:
    if row.figure in RATIOS:
        return f"{value:.0f}" if value >= 10 else f"{value:.2f}"
    return f"{value:+.1f}"


def cells(row: Row, samples: Samples) -> tuple[str, ...]:
    """The result is the median of the turns' own results."""
    ours, other = ([quantity(row, sample) for sample in samples[trial]]
                   for trial in (row.ours, row.other))
    results = [compare(row, *pair) for pair in zip(ours, other, strict=True)]
    result = median(results)
    unit = "MiB" if row.figure == Figure.EXTRA_MEMORY else "ms"
    return (row.title, f"{median(ours):.1f} {unit}", row.other_name,
            f"{median(other):.1f} {unit}",
            f"{number(row, result)} {row.figure.value}",
            f"{number(row, min(results))} to {number(row, max(results))}")


def print_table(lines: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column))
              for column in zip(HEADINGS, *lines, strict=True)]
    for line in (HEADINGS, ["-" * width for width in widths], *lines):
        print("|", " | ".join(map(str.ljust, line, widths)), "|")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    names = (group if group in DEFAULT_GROUPS else f"{group} (only if named)"
             for group in GROUPS)
    parser.add_argument("groups", nargs="*", metavar="GROUP",
                        help=f"run only these rows: {', '.join(names)}")
    parser.add_argument("--turns", type=int, default=7,
                        help="how often each guest runs (default: 7)")
    options = parser.parse_args()
    for group in options.groups:
        if group not in GROUPS:
            parser.error(f"there is no group named {group}: choose from "
                         f"{', '.join(GROUPS)}")
    if options.turns < 1:
        parser.error("--turns must be at least 1")

    groups = options.groups or DEFAULT_GROUPS
    rows = [row for row in ROWS if row.group in groups]
    try:
        samples = take_turns(rows, options.turns)
    except BenchError as error:
        sys.exit(f"error: {error}")
    print_table([cells(row, samples) for row in rows])


if __name__ == "__main__":
    main()
