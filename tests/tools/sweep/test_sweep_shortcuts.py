# SPDX-License-Identifier: GPL-2.0-or-later
"""That derived cuts are those of the plain way, and when they are not used."""

import re
from pathlib import Path

import pytest

from support.files import write_files
from support.parts import AT25CY042, AT25DN256
from support.sweep import (
    COUNTER,
    firmware,
    in_ram,
    qemu,
    quirks,
    store,
    sweep,
    verdict,
)

# Notes each cut's name, its files, and the firmware's lines in both logs.
WITNESS = """#!/bin/sh
cd "$1" && echo "${1##*/}" $(md5sum flash.img flash.nv) $(
    grep -ho '\\(found\\|saved\\|power cut\\) [^,]*' cut.log check.log |
    tr -d '\\r') >>"$OLDPWD/seen"
"""
LAUNCHER = '#!/bin/sh\necho "$*" >>launches\nexec "$@"\n'


def seen_by_judge(*arguments):
    write_files(Path(), {"witness": WITNESS, "launch": LAUNCHER, "seen": "",
                         "launches": ""})
    result = sweep("--judge", "./witness", *arguments)
    assert verdict(result)[0] == 0
    return result.stdout, sorted(set(Path("seen").read_text().splitlines()))


def launches():
    return Path("launches").read_text().splitlines()


@pytest.mark.parametrize("options, part, properties", [
    ("--tears all --cuts 9-10", AT25CY042, {"page_size": 264, "seed": 5}),
    ("--tears weak-late,zeroed --recovery-cuts 2 --cuts 9", AT25DN256, {}),
    ("--thorough --tears none,timed --cuts 6", AT25CY042, {}),
    ("--cuts 2-4", AT25CY042,
     {"tear": "timed", "power_cut_at": "end", "timing": "typical"}),
])
def test_both_ways_agree(options, part, properties):
    command = [*options.split(), "./launch",
               *store("sound", part, **properties),
               "-icount", "shift=3,sleep=off"]
    report, derived = seen_by_judge(*command)
    assert "since" not in report and "that survived" in " ".join(report.split())
    _, plain = seen_by_judge("--plain", *command)
    assert sum("power cut" in line for line in plain) >= 3
    assert derived == plain


def test_one_state_is_booted_once():
    """In a program, these two tears are the same. The boots on a board that
    the sweep does not rewind can be counted: one is its trial."""
    seen_by_judge("--tears", "early,zeroed", "--cuts", "2-4", "-j1", "./launch",
                  *store("sound"), "-device", "tmp105,address=0x48")
    assert sum("in-memory=on" in line for line in launches()) == 1 + 3 + 1


def test_resumed_boots_agree_with_whole_ones():
    command = ["--cuts", "3,9", "--recovery-cuts", "1", "./launch",
               *store("sound", idle_tenths=5), *in_ram("stores")]
    report, resumed = seen_by_judge(*command)
    assert "resume from a snapshot" in report
    assert resumed == seen_by_judge("--plain", *command)[1]


def other_job(name, condition, job, instead):
    """A wrapper that gives the firmware another Job under that condition."""
    write_files(Path(), {name: f'#!/bin/bash\n[[ $* != {condition} ]] || '
                               f'set -- "${{@/{job[-1]}/{instead[-1]}}}"\n'
                               'exec "$@"\n'})


def test_qemu_that_boots_otherwise_is_not_used_again():
    other_job("vary", "*in-memory=on*", quirks(), quirks(saves=6))
    result = sweep("./vary", *quirks())
    assert verdict(result) == (0, "5 cuts: 5 survived, 0 failed")
    assert "each boot, since a trial boot printed other lines" in result.stdout


@pytest.mark.parametrize("options", [[], ["--budget", "0.001"]], ids=str)
def test_spot_check_ends_a_short_cut_that_is_too_kind(options):
    other_job("vary", "*in-memory=off*", quirks(), quirks("forgets-all"))
    result = sweep(*options, "--cuts", "2-5", *COUNTER, "./vary", *quirks())
    assert verdict(result) == (1, "4 cuts: 0 survived, 1 failed, 3 not tried"
                               if options else "4 cuts: 0 survived, 4 failed")
    assert "but failed when run. All cuts are judged again." in result.stdout


def test_short_cut_that_cannot_be_checked_is_not_trusted():
    """No QEMU starts that is to cut the power itself."""
    write_files(Path(), {
        "refuse": '#!/bin/bash\n[[ $* != *power-cut=[1-9]* ]] && exec "$@"'})
    result = sweep("--cuts", "1-3", "./refuse", *quirks())
    assert verdict(result) == (2, "3 cuts: 0 survived, 0 failed, 3 not judged")
    assert "could be checked the plain way. All cuts" in result.stdout


@pytest.mark.parametrize("arguments, reason", [
    (["-drive", "if=none,format=raw,file=card.img"], "may also write card.img"),
    (["-object", "memory-backend-file,id=m,size=4k,mem-path=card.img"],
     "shares files or memory"),
])
def test_state_outside_the_chip_means_the_plain_way(arguments, reason):
    Path("card.img").write_bytes(bytes(4096))
    result = sweep("--cuts", "3-5", *qemu(firmware("naive")), *arguments)
    assert verdict(result) == (1, "3 cuts: 1 survived, 2 failed")
    assert re.search(f"anew for each cut, since .*{reason}", result.stdout)


def test_failure_that_the_plain_way_denies_is_none():
    """The judge stands for a file that the workload writes by semihosting."""
    write_files(Path(), {
        "launch": LAUNCHER,
        "judge": '#!/bin/sh\n! grep -q tore "$1/cut.log" ||\n'
                 'tail -n 2 launches | grep -q "power-cut=[1-9]"\n'})
    result = sweep("--cuts", "1-3", "-j1", "--judge", "./judge", "./launch",
                   *store("sound"))
    assert verdict(result) == (0, "3 cuts: 3 survived, 0 failed")
    assert "cut 1 failed when worked out from a recording" in result.stdout


def test_failure_stands_if_the_firmware_runs_otherwise_next_time():
    """The plain way gets a sound store, as a stand-in for chance."""
    write_files(Path(), {"vary": '#!/bin/bash\n[[ $* != *power-cut=[1-9]* ]] ||'
                                 ' set -- "${@/data=458753/data=458752}"\n'
                                 'exec "$@"\n'})
    result = sweep("--cuts", "4-6", *COUNTER, "./vary",
                   *store("erases-its-only-copy"))
    assert verdict(result) == (1, "3 cuts: 1 survived, 2 failed")
    assert "It did not repeat" in result.stdout
    assert Path("sweep-1/cut-5/torn.txt").read_text().startswith("Write 5, 81h")


@pytest.mark.parametrize("moment", ["start", "end"])
def test_write_that_is_suspended_is_cut_as_in_the_plain_way(moment):
    command = ["--cuts", "1-3", *COUNTER, *store(
        "sound", suspends=True, timing="typical", power_cut_at=moment),
        "-icount", "shift=10,sleep=off"]
    assert seen_by_judge(*command)[1] == seen_by_judge("--plain", *command)[1]
