# SPDX-License-Identifier: GPL-2.0-or-later
"""That derived cuts are those of the plain way, and when they are not used."""

import re
from pathlib import Path

import pytest

from support import BUILD
from support.files import run, write_files
from support.parts import AT25CY042, AT25DN256
from support.sweep import COUNTER, firmware, qemu, store, sweep, verdict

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
    return result.stdout, sorted(Path("seen").read_text().splitlines())


def launches():
    return Path("launches").read_text().splitlines()


def loaded_into_ram(**job):
    elf = BUILD / "examples/stores.elf"
    start, = re.findall(r"(\w+) T start_in_ram",
                        run("arm-none-eabi-nm", elf).stdout)
    return [*store("sound", **job), "-device", f"loader,file={elf}",
            "-device", f"loader,addr=0x{start},cpu-num=0"]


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
    assert not any(re.search("power-cut=[1-9]", line) for line in launches())
    plain_report, plain = seen_by_judge("--plain", *command)
    assert sum("power cut" in line for line in plain) >= 3
    assert (report, derived) == (plain_report, plain)


def test_one_state_is_booted_once():
    """In a program, these two tears are the same."""
    seen_by_judge("--tears", "early,zeroed", "--cuts", "2-4", "./launch",
                  *store("sound"))
    assert len(launches()) == 2 + 3


def test_resumed_boots_agree_with_whole_ones():
    command = ["--cuts", "3,9", "--recovery-cuts", "2", "./launch",
               *loaded_into_ram(idle_tenths=5)]
    report, resumed = seen_by_judge(*command)
    assert "resume from a snapshot" in report
    assert all("-incoming" in line for line in launches()[3:])
    assert resumed == seen_by_judge("--plain", *command)[1]


def test_snapshot_that_boots_otherwise_is_not_used():
    """As on a board whose UART saves no state: the output is lost."""
    write_files(Path(), {"mute": '#!/bin/sh\ncase "$*" in *-incoming*)\n'
                                 '"$@" >/dev/null;; *) exec "$@";; esac\n'})
    result = sweep("--cuts", "1-5", *COUNTER, "./mute",
                   *loaded_into_ram(idle_tenths=5))
    assert verdict(result) == (0, "5 cuts: 5 survived, 0 failed")
    assert "snapshot" not in result.stdout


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


def test_suspended_write_means_the_plain_way():
    result = sweep("--cuts", "1-3", *COUNTER,
                   *store("sound", suspends=True, timing="typical"),
                   "-icount", "shift=10")
    assert verdict(result) == (0, "3 cuts: 3 survived, 0 failed")
    assert "since the firmware suspends or aborts a write" in result.stdout
