# SPDX-License-Identifier: GPL-2.0-or-later
"""Who has made a write. The firmware's source says what to expect."""

import json
import os
import shutil
from functools import cache
from pathlib import Path

import pytest
from adesto_sweep.backtrace import Authors
from adesto_sweep.gdb import Frame

from support import BUILD, ROOT
from support.command_line import QEMU, chip_arguments
from support.files import run, write_files
from support.parts import AT25DF321A
from support.sweep import SWEEP, firmware, qemu, sweep

CALLERS = ROOT / "tests/support/firmware/stm32-callers.c"
EXAMPLES = ROOT / "examples"
NAIVE = BUILD / "examples/settings-naive.elf"
EXCEPTION = "<signal handler called>", None


def line_of(source, text):
    number, = (number for number, line
               in enumerate(source.read_text().splitlines(), 1) if text in line)
    return number


def calls(*comments):
    return [(comment.split()[0], line_of(CALLERS, f"/* {comment} */"))
            for comment in comments]


BACKTRACES = [
    calls("wipe", "inlined", "main inlines"),
    calls("wipe", "task"),
    [*calls("wipe", "pend_handler"), EXCEPTION],
    [*calls("wipe", "call_handler"), EXCEPTION, *calls("task asks")],
    calls("wipe", "upgrade", "application", "main boots"),
    calls("append", "often", "main often"),
    calls("append", "rarely", "main rarely"),
]


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    @cache
    def build(*flags):
        elf = tmp_path_factory.mktemp("a \"build\", café") / "firmware.elf"
        others = (["-Wl,-Ttext=0x08020000"] if "-DAPPLICATION" in flags else
                  [EXAMPLES / "stm32-log/board.c", EXAMPLES / "common/flash.c"])
        result = run("arm-none-eabi-gcc", "-mcpu=cortex-m4", "-Os", "-g",
                     "-mfloat-abi=softfp", "-ffreestanding",
                     "-nostdlib", f"-I{EXAMPLES}/common", *flags, "-o", elf,
                     "-T", EXAMPLES / "stm32-log/firmware.ld", CALLERS, *others)
        assert result.returncode == 0, result.stderr
        return elf
    return build


def stm32(kernel, application):
    Path("flash.img").touch()
    shutil.copyfile(application, "application")
    return [QEMU, "-M", "netduinoplus2", "-display", "none", "-semihosting",
            "-kernel", kernel, "-device", "loader,file=application",
            *chip_arguments(AT25DF321A, drive=Path("flash.img"),
                            timing="instant", bus="/machine/soc/spi[0]",
                            cs_gpio="/machine/soc/gpioa", cs_gpio_line=4)]


def converted(elf, name, *options):
    assert run("arm-none-eabi-objcopy", *options, elf, name).returncode == 0
    return name


def sites(command, *options, environment=()):
    """Each write's, and what the sweep has warned of."""
    result = run("env", *environment, SWEEP, "--json", "report.json", "--cuts",
                 "1", *options, "--", *command)
    assert result.returncode == 0, result.stdout + result.stderr
    report = json.loads(Path("report.json").read_text())
    return ([report["sites"][write["site"]] for write in report["writes"]],
            "".join(line for line in result.stderr.splitlines()
                    if "adesto-sweep: warning" in line))


def past_the_driver(site):
    assert site["backtrace"][0]["function"] == "spi_select"
    return [(frame["function"], frame["line"]) for frame in site["backtrace"]
            if frame["file"] in (str(CALLERS), None)]


@pytest.mark.parametrize("level", ["-O0", "-Os", "-O2"])
def test_tasks_handlers_inlined_calls_and_two_programs(build, level):
    found, warnings = sites(stm32(build(level), build(level, "-DAPPLICATION")))
    assert list(map(past_the_driver, found)) == BACKTRACES
    assert not warnings


def test_finding_shows_what_the_handler_interrupted(build):
    command = stm32(build("-Os"), build("-Os", "-DAPPLICATION"))
    write_files(Path(), {
        "judge": '#!/bin/sh\ncase $1 in *cut-3*) exit 1; esac'})
    sweep("--json", "report.json", "--cuts", "3", "--judge", "./judge", "--",
          *command)
    finding, = json.loads(Path("report.json").read_text())["findings"]
    assert [name for name, _ in past_the_driver(finding)] == [
        "wipe", "pend_handler", EXCEPTION[0], "interrupted", "task"]


def test_gdb_works_once_for_thousands_of_like_writes(build):
    write_files(Path(), {"gdb": '#!/bin/sh\ntee -a "$0.log" | '
                                'gdb-multiarch "$@"'})
    command = stm32(build("-DAPPENDS=3000"), build("-Os", "-DAPPLICATION"))
    found, _ = sites(command, environment=[f"GDB={Path('gdb').absolute()}"])
    often, rarely = BACKTRACES[-2:]
    assert list(map(past_the_driver, found[5:])) == [
        *[often] * 1501, rarely, *[often] * 1499]
    assert Path("gdb.log").read_text().count("-stack-list-frames 0 0") < 15


def test_an_erase_and_a_program_of_one_line_are_named_apart():
    def frames(*names):
        return tuple(Frame(0, name, "boot.c", 1) for name in names)

    writes = [(kind, frames("lower", "go", "HAL_" + kind, name, "install"))
              for kind, name in (("Erase", "clear"), ("Program", "copy"))]
    assert [Authors(writes).name(*write) for write in writes] == [
        "clear (boot.c:1)", "copy (boot.c:1)"]


def test_list_has_a_row_for_each_site(build):
    result = sweep("--list", "--", *stm32(build("-DAPPENDS=3000"),
                                          build("-Os", "-DAPPLICATION")))
    rows = [line.split() for line in result.stdout.splitlines()
            if "stm32-callers.c" in line]
    assert [(row[0], row[1]) for row in rows[-2:]] == [("3000", "6"),
                                                       ("1", "1507")]
    assert "rarely" in rows[-1]
    assert "3006 writes from 7 call sites" in result.stdout
    assert result.returncode == 0


def test_of_two_builds_at_one_address_the_one_that_ran_is_used(build):
    boot, application = build("-Os"), build("-Os", "-DAPPLICATION")
    found, _ = sites(
        stm32(converted(boot, "boot.bin", "-O", "binary"), application),
        "--elf", build("-O0"), "--elf", boot)
    assert list(map(past_the_driver, found)) == BACKTRACES


def test_mcu_flash_written_from_ram():
    source = CALLERS.with_name("stm32-ram-writer.c")
    run("arm-none-eabi-gcc", "-mcpu=cortex-m4", "-Os", "-g", "-ffreestanding",
        "-nostdlib", "-fno-toplevel-reorder", f"-I{EXAMPLES}/common", "-T",
        EXAMPLES / "stm32-littlefs/firmware.ld", "-o", "firmware.elf", source,
        EXAMPLES / "stm32-log/board.c")
    found, warnings = sites([QEMU, "-M", "netduinoplus2", "-display", "none",
                             "-semihosting", "-kernel", "firmware.elf"])
    assert [[(frame["function"], frame["line"]) for frame in site["backtrace"]]
            for site in found] == [[(name, line_of(source, f"/* {name} */"))
                                    for name in ("program", "main")]] * 1000
    assert not warnings


def test_stripped_firmware_gets_addresses(build):
    boot = build("-Os")
    found, warnings = sites(stm32(
        converted(boot, "boot", "-S"),
        converted(build("-Os", "-DAPPLICATION"), "stripped", "-S")))
    frames, guesses = found[-1]["backtrace"], found[-1]["possible_callers"]
    assert {frame["function"] for frame in frames} == {None}
    names = run("arm-none-eabi-addr2line", "-f", "-e", boot,
                hex(frames[0]["address"]),
                *(hex(each - 1) for each in guesses)).stdout.split("\n")[::2]
    assert names[0] == "spi_select"
    assert [name for name in names if name in ("rarely", "often")] == ["rarely"]
    assert not warnings


def test_arm11_write_is_named_by_the_line_of_the_store():
    """gdb by itself puts this call into an inline function of flash.h."""
    source = EXAMPLES / "settings/naive.c"
    (erase, *_), warnings = sites(qemu(firmware("naive")), "--elf", NAIVE)
    author = erase["author"]
    assert (author["function"], author["file"], author["line"]) == (
        "store_save", str(source), line_of(source, "flash_erase("))
    assert erase["backtrace"][-1]["function"] == "main"
    assert not warnings


def test_another_build_is_warned_of_and_names_nothing_wrongly():
    (erase, *_), warnings = sites(qemu(firmware("naive")), "--elf",
                                  NAIVE.with_stem("settings-journal"))
    assert "settings-journal.elf may be of another build" in warnings
    assert "settings-journal.elf is of another build" in warnings
    assert {frame["function"] for frame in erase["backtrace"]} == {None}


def test_a_build_that_differs_in_one_constant_is_warned_of(build):
    command = stm32(build("-DAPPENDS=3000"), build("-Os", "-DAPPLICATION"))
    result = sweep("--cuts", "1", "--elf", build("-DAPPENDS=3001"), "--",
                   *command)
    assert "may be of another build" in result.stderr


@pytest.mark.parametrize("gdb", [None, "false", "/no/such/gdb"])
def test_without_gdb_it_says_what_to_install(gdb):
    environment = [f"GDB={gdb}"] if gdb else ["GDB=", f"PATH={os.getcwd()}"]
    (erase, *_), warnings = sites(qemu(firmware("naive")), "--elf", NAIVE,
                                  environment=environment)
    assert warnings.count("install gdb-multiarch") == 1
    assert erase["backtrace"][0]["address"] >> 24 == 0x80


@pytest.mark.parametrize(("elf", "complaint"), [
    ("missing.elf", "No such file"), ("flash.img", "not a whole ELF file"),
    ("short.elf", "not a whole ELF file"), (".", "not a whole ELF file"),
    (QEMU, "not for a 32-bit Arm")])
def test_a_bad_elf_is_refused(elf, complaint):
    Path("short.elf").write_bytes(NAIVE.read_bytes()[:2000])
    result = sweep("--elf", elf, "--", *qemu(firmware("naive")))
    assert (result.returncode, result.stdout) == (2, "")
    assert complaint in result.stderr
