# SPDX-License-Identifier: GPL-2.0-or-later
"""Each kind of check can fail, and says where and why."""

import re
import shutil
import signal
import subprocess

import pytest

from support import BIN, ROOT

ONE_CHIP = ("--part", "at25pe80", "--page-size", "256")


def count_readings(prefix):
    page = (ROOT / "docs/reference/readings.md").read_text()
    return len(re.findall(rf"(?m)^\| {prefix}\d+ \|", page))


# The script, and how the report ends.
FAILING = {
    "byte": (
        "# the ID\n9f -> 1f 26 xx 01",
        """my.spi:2: 9f -> 1f 26 xx 01
  expected 1f 26 xx 01
  received 1f 25 00 01
              ^^
  the first wrong byte is at offset 1""",
    ),
    "mask": (
        "d7 -> 80/80 00/80",
        """  expected 80/80 00/80
  received a5    80
                 ^^
  the first wrong byte is at offset 1""",
    ),
    "far": ("03 @0 -> ff*33 00", "  the first wrong byte is at offset 33"),
    "not": (
        "9f -> 1f not [00 00] [25 00]",
        """  not      25 00
  received 25 00
  the excluded bytes are at offset 1""",
    ),
    "saved": ("9f -> xx as id\nd7 -> <id>", "  expected 1f\n  received a5"),
    "loop": ("for b in 1f, 2f\n9f -> $b\nend", "my.spi:2: 9f -> 2f"),
    "status": ("status PROTECT", "my.spi:1: status PROTECT"),
    "silence": ("power off; status READY", "received ff    ff"),
    "idle": ("busy 1ms", "busy 1ms (not busy at the start)"),
    "early": ("81 @0; busy tPE+1ns", "busy tPE+1ns (ready too early)"),
    "late": ("81 @0; busy tPE-1ns", "busy tPE-1ns (not ready at the end)"),
    "count": ("90; mistakes 2", "  the chip counted 1 unknown-opcode"),
    "kind": ("90; mistakes 1 busy", "  the chip counted 1 unknown-opcode"),
    "some": ("90; mistakes any; mistakes some", "  the chip counted none"),
    "never": ("power off; wait ready", "my.spi:1: wait ready (it never was)"),
    "property": ("9f\nchip timing=slow", "my.spi:2: QEMU exited"),
}


@pytest.mark.parametrize("name", FAILING)
def test_failure(play, name):
    script, report = FAILING[name]
    result = play(script, *ONE_CHIP)
    assert result.returncode == 1
    assert result.stdout.startswith("FAIL my.spi (at25pe80, 256, aspeed)\n")
    assert report in result.stdout
    assert result.stdout.endswith("aspeed: 1 played, 1 failed, 0 skipped\n")


@pytest.mark.parametrize(
    ("page_size", "sent"), [("256", "03 0f ff fe"), ("264", "03 1f ff 06")]
)
def test_page_addresses(play, page_size, sent):
    result = play("03 @-1:-2", "-v", "-p", "AT25PE80", "-s", page_size)
    assert f"  sent     {sent}\n" in result.stdout


def test_restart_keeps_the_files_and_chip_replaces_them(play):
    script = "82 @0 a5; wait tEP; restart; 03 @0 -> a5; chip; 03 @0 -> ff"
    assert play(script, *ONE_CHIP).returncode == 0


def test_all_configurations_as_tap(play):
    result = play("if nor: 9f -> 00", "--tap", "--jobs", "1")
    lines = [line for line in result.stdout.splitlines() if line[0] != "#"]
    assert result.returncode == 1
    assert lines == [
        "TAP version 13",
        "ok 1 my.spi (at45db641e, 256, aspeed)",
        "ok 2 my.spi (at45db641e, 264, aspeed)",
        "ok 3 my.spi (at25pe80, 256, aspeed)",
        "ok 4 my.spi (at25pe80, 264, aspeed)",
        "ok 5 my.spi (at25cy042, 256, aspeed)",
        "ok 6 my.spi (at25cy042, 264, aspeed)",
        "not ok 7 my.spi (at25df321a, 256, aspeed)",
        "not ok 8 my.spi (at25dn256, 256, aspeed)",
        "1..8",
    ]


@pytest.mark.parametrize(
    ("script", "chosen"),
    [
        ("needs suspend legacy\nif full: 9f -> 00", ["at45db641e, 264"]),
        ("needs quad\npage-size full\n9f -> 00", ["at25cy042, 264"]),
        ("parts at25pe80\nif binary: 9f -> 00", ["at25pe80, 256"]),
        ("parts at25pe80\nif 264: 9f -> 00", ["at25pe80, 264"]),
        ("parts nor\nif !suspend full: 9f -> 00", ["at25dn256, 256"]),
    ],
)
def test_features_and_page_sizes_choose(play, script, chosen):
    output = play(script, "-j1").stdout
    assert re.findall(r"FAIL my.spi \((\w+, \d+)", output) == chosen


def test_a_folder_plays_its_scripts_in_either_case(run_player, tmp_path):
    for name in ("A.SPI", "b.spi", "notes.txt"):
        (tmp_path / name).write_text("9f")
    lines = run_player("--list", ".").stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["./A.SPI", "./b.spi"]


def test_only_verbose_shows_the_setup(play):
    script = "3d 2a 7f cf; wait tPE; 9f -> 00"
    assert play(script, *ONE_CHIP).stdout.split("\n")[1] == "my.spi:1: 9f -> 00"
    verbose = play(script, "-v", *ONE_CHIP).stdout
    assert "-device adesto-at25pe80" in verbose
    assert "warning: flash: " in verbose


def test_fail_fast(play):
    assert "1 played, 1 failed" in play("9f -> 00", "-x", "-j1").stdout


def test_rotation_takes_the_configurations_in_turn(play):
    result = play("parts nor\n9f", "my.spi", "--rotate")
    parts = re.findall(r"\((\w+),", result.stdout)
    assert sorted(parts) == ["at25df321a", "at25dn256"]


def test_controllers_share_the_scripts(run_player, tmp_path):
    for name in "abcd":
        (tmp_path / f"{name}.spi").write_text("9f -> 1f")
    known = run_player("--controller", "?").stderr.split("all, ")[1].split(", ")
    first, second = known[:2]
    result = run_player(
        ".", "--share", "2", "-j1", "-c", first, "-c", second, *ONE_CHIP
    )
    assert re.findall(r"ok +./(.).spi .* (\S+)\)", result.stdout) == [
        ("a", first),
        ("c", first),
        ("b", second),
        ("d", second),
    ]


def test_skips_are_counted_and_cannot_pass_alone(play):
    result = play("select; deselect", "--controller", "versal-ospi")
    assert result.returncode == 1
    assert "0 played, 0 failed, 8 skipped" in result.stdout
    assert "8 skipped: software cannot hold chip select" in result.stdout


def test_coverage_names_what_is_missing(play):
    result = play("cites d1\n9f; 3d 2a 7f", "--coverage", *ONE_CHIP)
    assert result.returncode == 1
    assert "no scenario cites D2\n" in result.stdout
    assert "no scenario cites D1\n" not in result.stdout
    assert "no scenario had 3d2a7fa9 served" in result.stdout
    assert "no scenario had 9f served" not in result.stdout
    assert re.findall("(?m)^FAIL all .*", result.stdout) == [
        "FAIL all 48 commands of the at25pe80 played",
        f"FAIL all {count_readings('D')} dataflash readings cited",
    ]


def test_coverage_wants_every_part_in_both_page_sizes(play):
    output = play("parts at25pe80\nif full: 9f", "--coverage").stdout
    assert "no scenario had 9f served with 256-byte pages" in output
    assert "no scenario had 9f served with 264-byte pages" not in output
    assert len(re.findall(r"FAIL all \d+ commands", output)) == 18
    assert f"FAIL all {count_readings('N')} nor readings cited" in output
    assert f"FAIL all {count_readings('S')} at25sf readings cited" in output


def test_coverage_of_one_part(run_player):
    result = run_player("--coverage", "--part", "at25dn256")
    assert result.returncode == 0
    assert re.findall("(?m)^ok +all .*", result.stdout) == [
        "ok   all 24 commands of the at25dn256 played",
        f"ok   all {count_readings('N')} nor readings cited",
    ]


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("nor/hold", ["nor/hold"]),
        ("ID", ["dataflash/id", "nor/id"]),
        ("silicon", ["silicon/sigrok-at45db161e"]),
        ("nor/h*", ["nor/hold-between-commands", "nor/hold"]),
    ],
)
def test_names(run_player, name, found):
    lines = run_player("--list", name).stdout.splitlines()
    assert [line.split()[0] for line in lines] == found


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["id.spi"], "'id.spi' is not a file"),
        (["--part", "w25q"], "choose from dataflash, nor"),
        (["--controller", "spi"], "choose from all, aspeed, "),
        (["--page-size", "300"], "one of binary, full, 256, 264"),
        (["--jobs", "0"], "from 1 up"),
        (["id", "--share", "0"], "from 1 to 2"),
        (["id", "--share", "3"], "from 1 to 2"),
        (["nor", "--page-size", "264"], "no script applies"),
        (["id", "--qemu-dir", "."], "/qemu-system-aarch64 is missing"),
    ],
)
def test_wrong_arguments(run_player, arguments, message):
    result = run_player(*arguments)
    assert result.returncode == 2
    assert message in result.stderr


def test_help_is_plain_ascii(run_player):
    result = run_player("--help")
    assert result.returncode == 0
    assert "adesto-play [OPTION...] [NAME|FILE...]" in result.stdout


def test_version_is_the_projects(run_player):
    header = (ROOT / "include/hw/block/adesto/version.h").read_text()
    version = re.search(r'ADESTO_VERSION "(.*)"', header)[1]
    assert run_player("--version").stdout == f"adesto-play {version}\n"


def test_finds_its_files_when_installed_and_linked(run_player, tmp_path):
    prefix = tmp_path / "my tools"
    scenarios = prefix / "share/qemu-adesto-flash/scenarios"
    scenarios.mkdir(parents=True)
    (scenarios / "moved.spi").write_text("9f -> 1f")
    (prefix / "bin").mkdir()
    shutil.copy(BIN / "adesto-play", prefix / "bin")
    (prefix / "bin/qemu-system-aarch64").symlink_to(BIN / "qemu-system-aarch64")
    (tmp_path / "play").symlink_to(prefix / "bin/adesto-play")
    result = run_player("moved", *ONE_CHIP, program=tmp_path / "play")
    assert result.stdout.startswith("ok   moved (at25pe80, 256, aspeed)\n")


def test_interrupt_leaves_no_files(tmp_path):
    with subprocess.Popen(
        [BIN / "adesto-play"],
        env={"TMPDIR": str(tmp_path)},
        stdout=subprocess.PIPE,
    ) as player:
        assert player.stdout.readline().startswith(b"ok")
        player.terminate()
        assert player.wait() == -signal.SIGTERM
    assert not list(tmp_path.iterdir())


def test_the_manuals_examples(play, tmp_path):
    manual = "".join((ROOT / "docs" / page).read_text() for page in (
        "scenarios.md", "reference/scenario-language.md"))
    first, *others = re.findall(r"```spi\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "logger.img").write_bytes(b"LOG1")
    for script in (first, *others):
        result = play(script)
        assert result.returncode == 0, result.stdout + result.stderr
    failure = play(first.replace("-> ca fe", "-> ca fd"), *ONE_CHIP).stdout
    shown = re.search(r"```\n(FAIL .*?)```", manual, re.DOTALL)[1]
    assert failure.startswith(shown.replace("hello.spi", "my.spi"))
