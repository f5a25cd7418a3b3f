# SPDX-License-Identifier: GPL-2.0-or-later
"""What adesto-sweep makes of command lines and of output, good and bad."""

import re
import sys
from pathlib import Path

import pytest

from support import BIN, QEMU_SOURCE, ROOT
from support.files import run, snapshot, write_files
from support.sweep import firmware, qemu, sweep

sys.path.append(str(ROOT / "tools/sweep"))

from adesto_sweep import (  # noqa: E402
    SweepError,
    boot,
    cli,
    command,
    plan,
    verdict,
)

CHIP = "-device adesto-at25pe80,id=a,drive=img"
DRIVE = "-drive if=none,id=img,file=flash.img"


@pytest.mark.parametrize("options, advice", [
    ("--cuts 5-3", "not a list such as"),
    ("--cuts 1,,2", "not a list such as"),
    ("--seeds 0-99999999999999999999", "more than 10000 seeds"),
    ("--shard 0/2", "not a shard such as"),
    ("--shard 3/2", "not a shard such as"),
    ("--sample 0", "from 1 up"),
    ("--jobs=-1", "from 1 up"),
    ("--timeout nan", "time in seconds"),
    ("--timeout 0.0", "time in seconds"),
    ("--until (", "not a regular expression"),
    ("--until=", "empty"),
    ("--check '", "No closing quotation"),
    ("--junit flash.img", "is not a report"),
    ("--junit .", "is a folder"),
    ("--tears early,lat", "'lat' is not a tear"),
    ("--recovery-cuts x", "from 1 up"),
    ("--saved saved --found (.)", "captures no number"),
    ("--saved (.)", "give both"),
])
def test_bad_option(capsys, options, advice):
    firmware("naive")
    with pytest.raises(SystemExit, match="2"):
        cli.parse([*options.split(), "qemu-system-arm"])
    assert advice in capsys.readouterr().err


@pytest.mark.parametrize("arguments, chip, advice", [
    ("-M virt", None, "no -device adesto-PART"),
    ("-device adesto-at25pe80", None, "give it an image with drive="),
    (f"{CHIP} -drive", None, "-drive needs a value"),
    (f"{CHIP} -readconfig vm.cfg", None, "use -drive"),
    (f"{CHIP} -blockdev {{oops", None, "not valid JSON"),
    (f"{CHIP} {CHIP},id=b", None, "with --chip, from: a, b"),
    (CHIP, "b", "with --chip, from: a"),
    (f"{CHIP} {CHIP}", "a", "give each an id="),
])
def test_bad_qemu_command(arguments, chip, advice):
    with pytest.raises(SweepError, match=re.escape(advice)):
        command.QemuCommand(
            ["qemu-system-arm", *arguments.split()]).choose_chip(chip)


@pytest.mark.parametrize("options, change, advice", [
    ([], ("file=flash.img", "file=gone.img"), "gone.img: a drive that QEMU"),
    ([], ("bin/qemu", "gone/qemu"), "cannot run"),
    ([], ("timing=instant", "timing=soon"), "timing cannot be 'soon'"),
    ([], ("timing=instant", "bad-pages=2047"), '"Cannot save revision 1"'),
    (["--timeout", "0.001"], None, "name its last line with --until"),
    (["--cuts", "19"], None, "the cut points are 1 to 18"),
    (["--output", "."], None, "is not empty"),
    (["--output", "flash.img"], None, "flash.img: File exists"),
    (["--saved", "Svaed (.)", "--found", "(.)"], None, "captures no number"),
    (["--saved", r"Saved revision (\d+)", "--found", "Fuond (.)"], None,
     "found nothing, but 6 had been saved"),
    (["--check", "true"], None, "name the same files for both boots"),
])
def test_no_sweep_can_be_made(options, change, advice):
    words = [word.replace(*change) if change else word
             for word in qemu(firmware("naive"))]
    before = snapshot(Path())["flash.img"]
    result = sweep(*options, *words)
    assert result.returncode == 2
    assert result.stderr.startswith("adesto-sweep: ")
    assert advice in result.stderr
    assert snapshot(Path())["flash.img"] == before


def test_firmware_that_never_writes_is_no_pass():
    """Its sector is locked down, so that each write is dropped."""
    run(BIN / "adesto-img", "create", "--part", "at25cy042", "--lock", "all",
        "locked.img", firmware("naive")).check_returncode()
    words = qemu(Path("locked.img"), nvram=Path("locked.nv"))
    result = sweep("--status", "1", *words)
    assert result.returncode == 2
    assert "nothing to cut" in result.stderr
    result = sweep("--fail", "dropped:", *words, "-d", "guest_errors")
    assert 'printed "flash: 81h Page Erase at 0x07ff00' in result.stderr


def test_version_is_the_project_s():
    version = run(BIN / "adesto-img", "--version").stdout.split()[-1]
    assert sweep("--version").stdout == f"adesto-sweep {version}\n"


@pytest.mark.parametrize("cut_log, check_log, failure", [
    ("saved 9\nsaved 10\n", "found 9\nfound 10\n", "found 9, but 10"),
    ("saved 9\nsaved 1", "found 8\n", "found 8, but 9"),
    ("saved 8\nsaved 9qemu-system-arm: info: a: power cut 1 tore it\n",
     "found 8\n", "found 8, but 9"),
    ("saved 0x1F\r\n", "found 030\r\n", "found 30, but 31"),
    ("saved 9\n", "found 10\n", None),
    ("$ qemu -append 'saved 9' power-cut=1\n", "", None),
])
def test_saved_and_found(cut_log, check_log, failure):
    write_files(Path(), {"cut.log": cut_log, "check.log": check_log})
    settings = cli.parse([r"--saved=saved (\w+)", r"--found=found (\w+)", "q"])
    assert verdict.Referee(settings, "a").failure(Path(), boot.Outcome()) == (
        failure and f"the next boot {failure} had been saved")


def test_flags_are_those_of_qemu():
    options = (QEMU_SOURCE / "qemu-options.hx").read_text()
    assert set(re.findall(r'^DEF\("([\w-]+)", 0,', options,
                          re.MULTILINE)) == command.FLAGS


def test_each_boot_has_its_own_files():
    user = command.QemuCommand(
        f"nice qemu-system-arm {DRIVE},snapshot=on,readonly=on {CHIP} -sd card "
        "-drive file=rom,readonly=on -device adesto-at25dn256,power-cut=9 "
        "-qmp unix:qmp,server=on -pidfile pid -trace adesto_*,file=log "
        "-chardev file,id=c,path=out -no-shutdown".split())
    copies = {path: Path("/co,py") / path.name for path in user.images()}
    words = user.words(copies, Path("/own"), "a", {"power-cut": 2})
    assert " ".join(words) == (
        "nice qemu-system-arm -drive if=none,id=img,file=/co,,py/flash.img "
        "-device driver=adesto-at25pe80,id=a,drive=img,power-cut=2 "
        "-sd /co,py/card -drive file=rom,readonly=on "
        "-device driver=adesto-at25dn256,power-cut=0 "
        "-qmp unix:/own/.5,server=on -trace enable=adesto_* "
        "-chardev backend=file,id=c,path=/dev/stdout")


def test_sample_is_spread_and_shards_partition_it():
    sample = plan.choose(1000, None, 10, cli.Shard(1, 1))
    assert [(cut - 1) // 100 for cut in sample] == list(range(10))
    assert sorted(cut for shard in (1, 2, 3) for cut in
                  plan.choose(1000, None, 10, cli.Shard(shard, 3))) == sample


def test_qemu_may_speak_in_the_middle_of_a_line():
    write_files(Path(), {"output": (
        "self-qemu-system-aarch64-adesto: warning: a: 'x' has grown\n"
        "test a: 06h NOR Write Enable dropped: so (A datasheet, section 15)\n"
        "paadesto_cut_point a @1 ns: 81h Page Erase (cut point 1)\n"
        "adesto_cut_point b @1 ns: 81h Page Erase (cut point 1)\n"
        "adesto_transaction a @2 ns: D7h Read Status\n"
        "ssadesto_pin a: WP# low\n"
        "ed\r\n"
        "adesto_cut_point a @3 ns: 81h Page Erase (cut point 2)\n")})
    rules = boot.Rules(re.compile("^self-test passed$"), None, 0, 60)
    assert boot.boot(["cat", "output"], rules, Path("log"), "a") == (
        boot.Outcome(cut_points=1))
