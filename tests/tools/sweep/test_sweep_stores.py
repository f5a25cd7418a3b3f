# SPDX-License-Identifier: GPL-2.0-or-later
"""That --thorough catches each classic bug, and passes a sound store.

To keep CI short, each store is swept only in a write that can show its flaw.
ADESTO_SWEEP_ALL=1 sweeps them whole, which takes about a minute.
"""

import os
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support.parts import AT25CY042, AT25DN256
from support.sweep import (
    COUNTER,
    FLAWS,
    STEADY,
    firmware,
    qemu,
    store,
    sweep,
    verdict,
)

WHOLE = bool(os.environ.get("ADESTO_SWEEP_ALL"))

# Seven saves make these writes: an erase and three programs, the same in the
# other unit, then an erase of the first unit and one program.
WHERE = {
    "erases-its-only-copy": (5, "half"),
    "trusts-the-magic": (2, "in-order"),
    "revision-outside-checksum": (3, "late"),
    "trusts-a-blank-header": (3, "early"),
    "trusts-a-blank-slot": (8, "weak-early"),
    "skips-the-erase": (7, "late"),
    "trusts-a-good-start": (9, "zeroed"),
    "misreads-a-gap": (5, "none"),
    "trusts-a-weak-record": (6, "weak-late"),
    "reads-twice": (3, "weak-late"),
    "does-not-wait": (3, "none"),
    "repairs-in-place": (3, "half"),
    "blank-means-new": (3, "half"),
}


def thorough(write, tear=None):
    some = ["--cuts", str(write), *(["--tears", tear] if tear else [])]
    return ["--thorough", *([] if WHOLE else some)]


@pytest.mark.parametrize("flaw", FLAWS[1:])
def test_flaw_is_caught(flaw):
    result = sweep(*thorough(*WHERE[flaw]), "--fail-fast", *COUNTER,
                   *store(flaw), *STEADY)
    status, summary = verdict(result)
    assert status == 1 and " 1 failed" in summary
    assert "did not repeat" not in result.stdout
    assert len(os.listdir("sweep-1")) == 1


@pytest.mark.parametrize("flaw", [
    "misreads-a-gap", "trusts-a-weak-record", "does-not-wait",
    "repairs-in-place", "blank-means-new"])
def test_one_plain_tear_misses_it(flaw):
    assert sweep("--cuts", str(WHERE[flaw][0]), *COUNTER,
                 *store(flaw, timing="quick")).returncode == 0


@pytest.mark.parametrize("part, write", [(AT25CY042, 6), (AT25DN256, 9)])
def test_sound_store_passes(part, write):
    result = sweep(*thorough(write), "--junit", "report.xml", *COUNTER,
                   *store("sound", part, saves=7 if WHOLE else 60))
    status, summary = verdict(result)
    assert status == 0 and summary.endswith(" survived, 0 failed")
    names = [case.get("name")
             for case in ElementTree.parse("report.xml").iter("testcase")]
    assert len(set(names)) == len(names) == int(summary.split()[0])
    assert {name.split()[2] for name in names} >= {
        "half", "none", "early", "late", "in-order", "zeroed" if write == 9
        else "half", "weak-early", "weak-late", "timed"}


def test_journal_example_survives_a_weak_record():
    """Write 7 is the first record of a unit."""
    result = sweep(*thorough(7, "weak-late"), *qemu(firmware("journal")))
    assert verdict(result)[0] == 0


def test_finding_has_ten_folders():
    result = sweep("--tears", "half,none,in-order", "--cuts", "4-18",
                   *qemu(firmware("naive")))
    # With no tear, only a cut between the erase and the program loses data.
    assert verdict(result) == (1, "45 cuts: 20 survived, 25 failed")
    assert re.findall("^Finding.*", result.stdout, re.MULTILINE) == [
        "Finding 1, in 10 cuts:", "Finding 2, in 15 cuts:"]
    assert "and 5 more" in result.stdout
    assert len(os.listdir("sweep-1")) == 20


def test_judge_sees_both_cut_boots_in_order():
    Path("judge").write_text(
        '#!/bin/sh\n[ "$(grep -c "power cut" "$1/cut.log")" != 2 ]\n')
    Path("judge").chmod(0o755)
    result = sweep("--cuts", "4", "--recovery-cuts", "2", "--judge", "./judge",
                   *store("sound"))
    assert verdict(result) == (1, "3 cuts: 1 survived, 2 failed")
    log = Path("sweep-1/cut-4-then-2/cut.log").read_text()
    assert re.findall(r"found \d+|saved \d+|power cut \d+", log) == [
        "found 0", "saved 1", "saved 2", "power cut 4", "found 2",
        "power cut 2"]
