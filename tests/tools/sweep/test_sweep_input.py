# SPDX-License-Identifier: GPL-2.0-or-later
"""What adesto-sweep makes of command lines, good and bad."""

import re
from pathlib import Path

import pytest
from adesto_sweep import SweepError, arguments, cli, command, plan
from adesto_sweep.model import Write

from support import BIN, QEMU_SOURCE
from support.files import run, snapshot
from support.series import SERIES
from support.sweep import firmware, qemu, sweep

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
    ("--saved (?P<key>.)(.) --found (.)", "none named value"),
    ("--saved (.)(?P<value>.) --found (.)", "none named key"),
    ("--saved (?P<key>.)(?P<value>.) --found (.)", "to both or to neither"),
    ("--bad-writes --thorough", "make two sweeps"),
    ("--budget 0", "time in seconds"),
    ("--cuts mcu:", "'mcu:' is not a list"),
    ("--html flash.img", "is not a report"),
    ("--json flash.img", "is not a report"),
    ("--list --json list.json", "--list cuts nothing"),
])
def test_bad_option(capsys, options, advice):
    firmware("naive")
    with pytest.raises(SystemExit, match="2"):
        cli.parse([*options.split(), "qemu-system-arm"])
    assert advice in capsys.readouterr().err


@pytest.mark.parametrize("words, chip, advice", [
    ("-M virt", None, "no -device adesto-PART"),
    ("-device adesto-at25pe80", None, "give it an image with drive="),
    (f"{CHIP} -drive", None, "-drive needs a value"),
    (f"{CHIP} -readconfig vm.cfg", None, "use -drive"),
    (f"{CHIP} -blockdev {{oops", None, "not valid JSON"),
    (f"{CHIP},id=mcu", None, "give the chip another id="),
    (CHIP, "mcu", "with --chip, from: a"),
    (CHIP, "b", "with --chip, from: a"),
    (f"{CHIP} {CHIP}", "a", "give each an id="),
])
def test_bad_qemu_command(words, chip, advice):
    with pytest.raises(SweepError, match=re.escape(advice)):
        command.QemuCommand(
            ["qemu-system-arm", *words.split()]).choose_flashes(chip)


@pytest.mark.parametrize("options, change, advice", [
    ([], ("file=flash.img", "file=gone.img"), "gone.img: a drive that QEMU"),
    ([], ("bin/qemu", "gone/qemu"), "cannot run"),
    ([], ("timing=instant", "timing=soon"), "timing cannot be 'soon'"),
    ([], ("timing=instant", "bad-pages=2047"), '"Cannot save revision 1"'),
    (["--timeout", "0.001"], None, "name its last line with --until"),
    (["--cuts", "19"], None, "the cut points are 1 to 18"),
    (["--cuts", "mcu:1"], None, "the cut points are in flash"),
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


def test_flags_are_those_of_qemu():
    options = (QEMU_SOURCE / "qemu-options.hx").read_text()
    removed = {"10.0": set(), "11.1": {"old-param"}}[SERIES]
    assert set(re.findall(r'^DEF\("([\w-]+)", 0,', options,
                          re.MULTILINE)) == arguments.FLAGS - removed


def test_tears_are_those_of_the_chip():
    """In one order too, since a QEMU that is used again is told a number."""
    ours = re.search("some of (.*)", sweep("--tears=x").stderr)[1]
    refusal = run(*qemu(firmware("naive"), tear="x")).stderr
    assert re.search("one of (.*)", refusal)[1].split(", ") == ours.split(",")


def test_each_boot_has_its_own_files():
    user = command.QemuCommand(
        f"nice qemu-system-arm {DRIVE},snapshot=on,readonly=on {CHIP} -sd card "
        "-drive file=rom,readonly=on -device adesto-at25dn256,power-cut=9 "
        "-qmp unix:qmp,server=on -pidfile pid -trace adesto_*,file=log "
        "-chardev file,id=c,path=out -no-shutdown".split())
    copies = {path: Path("/co,py") / path.name for path in user.images()}
    words = user.words(copies.get, Path("/own"), {"a": {"power-cut": 2}})
    assert " ".join(words) == (
        "nice qemu-system-arm -drive if=none,id=img,file=/co,,py/flash.img "
        "-device driver=adesto-at25pe80,id=a,drive=img,power-cut=2 "
        "-sd /co,py/card -drive file=rom,readonly=on "
        "-device driver=adesto-at25dn256,power-cut=0 "
        "-qmp unix:/own/.5,server=on -trace enable=adesto_* "
        "-chardev backend=file,id=c,path=/dev/stdout")


def plan_for(writes, *options):
    return plan.Plan(cli.parse([*options, "qemu"]), None, writes, lambda _: "")


def writes(count, erase=None):
    return [Write("a", number, f"{number == erase}", "", number == erase,
                  number != erase, 4, 0, 256) for number in range(1, count + 1)]


def planned(*options):
    return [cut.number for cut in plan_for(writes(1000), *options).in_order()]


def test_thorough_draws_half_an_erase_several_times():
    cuts = plan_for(writes(5000, 7), "--thorough", "--cuts=7-8").in_order()
    assert [str(cut) for cut in cuts if cut.tear.name == "half"] == [
        "cut 7 half", "cut 7 half draw 8", "cut 7 half draw 9",
        "cut 7 half draw 10", "cut 8 half"]


@pytest.mark.parametrize("tears, wanted", [("early,zeroed", {"early"}),
                                           ("zeroed", {"zeroed"})])
def test_tear_of_a_program_is_left_out_only_for_its_like(tears, wanted):
    cuts = plan_for(writes(3), "--thorough", f"--tears={tears}").in_order()
    assert {cut.tear.name for cut in cuts} == wanted


def test_budget_takes_each_site_and_kind_then_each_tear_then_more():
    whole = plan_for(writes(5000, 4321), "--tears=half,late")
    cuts = list(whole.most_telling_first(lambda write: write.number == 77))
    assert [(cut.number, cut.tear.name) for cut in cuts[:6]] == [
        (number, tear) for tear in ("half", "late")
        for number in (77, 4321, 2501)]
    assert {cut.number // 1000 for cut in cuts[6:30]} >= set(range(5))
    assert len(set(cuts)) == len(cuts) == whole.total() == 10_000


def test_sample_is_spread_and_shards_partition_it():
    sample = planned("--sample=10")
    assert [(cut - 1) // 100 for cut in sample] == list(range(10))
    assert sorted(cut for shard in (1, 2, 3) for cut in
                  planned("--sample=10", f"--shard={shard}/3")) == sample
