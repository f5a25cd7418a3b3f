# SPDX-License-Identifier: GPL-2.0-or-later
"""One QEMU for many boots: that it is used, and that nothing leaks."""

import re
import signal
import sys
from pathlib import Path

import pytest
from adesto_sweep.wire import Do

from support.files import write_files
from support.sweep import (
    AST2500,
    COUNTER,
    STEADY,
    STM32,
    quirks,
    store,
    sweep,
    verdict,
)

LAUNCHER = '#!/bin/sh\necho "$*" >>launches\nexec "$@"\n'
# It relays the sweep's commands to the first QEMU that boots from memory. That
# gets a signal in place of the command to end its fourth boot.
MISHAP = f"""#!{sys.executable}
import os, re, resource, struct, sys

resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
_, signal, *qemu = sys.argv
if "in-memory=on" in qemu[-1] and not os.path.exists("relay"):
    os.mkfifo("relay")
    path = re.search("commands=([^,]*)", qemu[-1])[1]
    qemu[-1] = qemu[-1].replace(path, "relay")
    if not os.fork():
        os.closerange(0, 3)
        commands, relay, stops = open(path, "rb"), open("relay", "wb"), 0
        while head := commands.read(8):
            kind, size = struct.unpack("=2I", head)
            if (stops := stops + (kind == {Do.STOP})) == 4:
                os.kill(os.getppid(), int(signal))
                commands.read()  # an end of input could overtake the signal
                break
            relay.write(head + commands.read(size))
            relay.flush()
        os._exit(0)
os.execv(qemu[0], qemu)
"""


def counted(*options, command):
    """Also returns how many QEMUs have had their flashes set in memory."""
    write_files(Path(), {"launch": LAUNCHER, "launches": ""})
    result = sweep("-j1", *options, "./launch", *command)
    print(result.stdout, result.stderr)
    return result, Path("launches").read_text().count("in-memory=on")


def guest_lines(result):
    return re.findall(r"(?m)^(?:==|litter|found|saved).*", result.stdout)


@pytest.mark.parametrize("board, idle_tenths",
                         [(AST2500, 0), (STM32, 0), (STM32, 1)])
def test_nothing_leaks_from_boot_to_boot(board, idle_tenths):
    """Each boot shows the board as it finds it, and then litters it. One that
    idles first is resumed after that."""
    command = [*quirks(board=board, litters=True, idle_tenths=idle_tenths),
               "-icount", "shift=8,sleep=off"]
    result, qemus = counted("-v", "--cuts", "1-3", *COUNTER, command=command)
    assert (result.returncode, qemus) == (0, 1)
    assert guest_lines(result) == guest_lines(
        sweep("-v", "--cuts", "1-3", "--plain", *COUNTER, *command))
    found = dict(re.findall(r"litter at (\w+) is (\w+)", result.stdout))
    left = dict(re.findall(r"littered at (\w+) with (\w+)", result.stdout))
    assert sum(found[place] != left[place] for place in found) >= 10


@pytest.mark.parametrize("board, reaction, options, words", [
    (AST2500, "skips-it", ["--until", "^saved [34]"], "0 failed"),
    (STM32, "skips-it", ["--until", "^saved [34]"], "0 failed"),
    (AST2500, "hangs", ["--fail", "stuck"], 'printed "stuck"'),
    (STM32, "hangs", ["--timeout", "1.5"], "timed out"),
    (AST2500, "resets", [], "ended in a reset, as no boot without"),
    (STM32, "resets", [], "ended in a reset, as no boot without"),
    (STM32, "locks-up", [], "exited with status 5"),
])
def test_one_qemu_however_a_boot_ends(board, reaction, options, words):
    """The boot after each failure is sound. A second QEMU explains failures."""
    result, qemus = counted("--cuts", "1-2", "--tears", "half,none", *options,
                            command=[*quirks(reaction, board=board),
                                     "-no-reboot"])
    fails = reaction != "skips-it"
    assert result.stdout.endswith(
        f"{4 - 2 * fails} survived, {2 * fails} failed\n")
    assert words in result.stdout and qemus == 1 + fails


def outcomes(*arguments):
    sweep("--junit", "report.xml", *arguments)
    return re.findall(r'<testcase name="([^"]*)"|<failure message="([^"]*)"',
                      Path("report.xml").read_text())


@pytest.mark.parametrize("board, flaw", [(AST2500, "erases-its-only-copy"),
                                         (STM32, "repairs-in-place")])
def test_mixed_cuts_get_the_verdicts_of_the_plain_way(board, flaw):
    command = ["--tears", "half,early,weak-late", "--recovery-cuts", "1",
               "--cuts", "1-10", *COUNTER, *store(flaw, board=board), *STEADY]
    quick = outcomes(*command)
    assert sum(bool(name) for name, _ in quick) >= 50
    assert 0 < sum(bool(failure) for _, failure in quick) < 50
    assert quick == outcomes("--plain", *command)


@pytest.mark.parametrize("arguments, reason", [
    (["-device", "tmp105,address=0x48"], "-device tmp105"),
    (["-serial", "unix:port,server=on,wait=off"], "-serial may carry"),
    (["-M", "romulus-bmc,fmc-model=mx25l25635e"], "romulus-bmc is not known"),
])
def test_new_qemu_for_each_boot_where_in_doubt(arguments, reason):
    result, qemus = counted("--cuts", "1-3", *COUNTER,
                            command=[*quirks(), *arguments])
    assert result.returncode == 0 and qemus == 4
    assert f"Starting a new QEMU for each boot, since {reason}" in result.stdout


def test_qemu_s_own_flash_is_not_carried_over():
    command = quirks(has_second_chip=True)
    command.remove("-nodefaults")
    result = sweep("--cuts", "1-3", *command)
    assert result.returncode == 0
    assert "the firmware writes one of QEMU's own flashes" in result.stdout


@pytest.mark.parametrize("how, reason", [
    (signal.SIGSTOP, "QEMU does not stop"),
    (signal.SIGSEGV, f"QEMU was killed by signal {signal.SIGSEGV}")])
def test_qemu_that_is_stuck_or_crashes_is_not_used_again(how, reason):
    """Two boots are its trial, so it is in the second cut by then."""
    write_files(Path(), {"mishap": MISHAP})
    result = sweep("-j1", "--cuts", "1-3", "--until", "^done", *COUNTER,
                   "./mishap", str(how), *quirks("forgets-all"))
    assert verdict(result) == (1, "3 cuts: 1 survived, 2 failed")
    assert (f"Starting a new QEMU for each boot, since {reason}. All cuts are "
            "judged again.") in result.stdout
