# SPDX-License-Identifier: GPL-2.0-or-later
"""The log, and the reports for programs."""

import json
import re
import shlex
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import BIN, BUILD, ROOT
from support.files import run
from support.sweep import SWEEP, failed_cuts, firmware, qemu, sweep

PAGE = (ROOT / "docs/sweep-reports.md").read_text()
ELF = "--elf", BUILD / "examples/settings-naive.elf"
# Each of six saves erases, programs and marks. The first has nothing to lose.
ERASES, PROGRAMS = [4, 7, 10, 13, 16], [5, 8, 11, 14, 17]


@pytest.fixture
def naive():
    return qemu(firmware("naive"))


def test_one_symptom_at_two_call_sites_makes_two_findings(naive):
    live, *findings = sweep(*ELF, "--", *naive).stdout.split("\nFinding ")
    assert list(map(failed_cuts, findings)) == [ERASES, PROGRAMS]
    for text, author in zip(findings, ("store_save", "record_write"),
                            strict=True):
        assert f"call site: {author} (" in text
        assert re.search(rf"(?m)^  >  {author} +\S+\.c:\d+$", text)
        assert len(re.findall(rf"New finding \d, at {author} ", live)) == 1


def test_a_finding_looks_as_its_page_says(naive):
    shown = re.search(r"(?s)```\n(Finding.*?)```", PAGE)[1].splitlines()
    output = sweep(*ELF, "--", *naive).stdout.replace(f"{ROOT}/", "")
    assert set(shown) - set(output.splitlines()) == {"..."}


def test_table_by_tear(naive):
    """An erase that has not begun loses nothing."""
    result = sweep("--tears", "none,half", "--", *naive)
    assert ("\nTear  Failed  Tried\n"
            "half      10     18\n"
            "none       5     18\n") in result.stdout
    assert "--elf FILE gives names" in " ".join(result.stdout.split())


def test_log_has_findings_and_progress_while_a_cut_hangs(naive):
    """Cut 4 fails, and the judge never gets to the end of cut 6."""
    judge = "sh -c 'case $0 in *cut-6*) exec sleep 200; esac'"
    with subprocess.Popen(
            [SWEEP, "--jobs", "1", "--cuts", "4,6", "--timeout", "200",
             "--judge", judge, "--", *naive], text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            lines = []
            for line in process.stdout:
                lines.append(line)
                if re.fullmatch(r"1/2 tried, 1 failed, \d+:\d\d left\n", line):
                    break
            assert process.poll() is None, lines
        finally:
            process.send_signal(signal.SIGINT)
        process.communicate()
    assert any(line.startswith("New finding 1") for line in lines)


def test_json_has_the_whole_result(naive):
    sweep(*ELF, "--json", "new/report.json", "--", *naive)
    report = json.loads(Path("new/report.json").read_text())
    assert (report["version"], report["status"]) == (1, 1)
    assert report["counts"] == {"survived": 8, "failed": 10, "not_judged": 0,
                                "not_tried": 0}
    for finding, numbers in zip(report["findings"], (ERASES, PROGRAMS),
                                strict=True):
        cuts = [cut for cut in report["cuts"]
                if cut.get("finding") == finding["number"]]
        assert [report["writes"][cut["write"]]["number"]
                for cut in cuts] == numbers
        for cut in cuts:
            assert report["sites"][cut["site"]]["author"] == finding["author"]
            assert "LOST revision" in cut["output"]
            assert "wanted" in cut["torn_bytes"]


def keys(value):
    if isinstance(value, list):
        return set().union(*map(keys, value))
    if isinstance(value, dict):
        return {*value} | keys([*value.values()])
    return set()


def test_json_has_the_keys_that_its_page_says(naive):
    sweep(*ELF, "--json", "report.json", "--", *naive)
    page = (ROOT / "docs/reference/json.md").read_text()
    section = page.partition("## adesto-sweep")[2]
    table = "".join(re.findall(r"(?m)^\|.*", section))
    assert keys(json.loads(Path("report.json").read_text())) - {"half"} == set(
        re.findall(r"`([a-z_]+)`", table))


@pytest.mark.parametrize("options", [
    ["--tears", "half,late,none", "--seeds", "3"],
    ["--thorough", "--tears", "half,early", "--cuts", "4"]])
def test_a_failure_without_a_folder_has_a_command_that_repeats_it(naive,
                                                                  options):
    sweep(*options, "--json", "report.json", "--", *naive)
    cut = [cut for cut in json.loads(Path("report.json").read_text())["cuts"]
           if cut["verdict"] == "failed" and not cut["folder"]][-1]
    program, *words = shlex.split(cut["repeat"])
    run(BIN / program, "--json", "again.json", *words)
    assert (cut["name"], cut["reason"]) in [
        (each["name"], each.get("reason"))
        for each in json.loads(Path("again.json").read_text())["cuts"]]


def test_junit_has_the_call_site(naive):
    sweep(*ELF, "--cuts", "3-4", "--junit", "report.xml", "--", *naive)
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert "call site: store_save (naive.c:" in suite.find("*/failure").text


def test_a_sweep_that_cannot_be_made_replaces_an_earlier_report(naive):
    options = "--json", "report.json", "--html", "report.html"
    assert sweep("--cuts", "1", *options, "--", *naive).returncode == 0
    assert "is survived" in Path("report.html").read_text()
    assert sweep("--status", "9", *options, "--", *naive).returncode == 2
    report = json.loads(Path("report.json").read_text())
    assert (report["status"], report["cuts"]) == (2, [])
    assert report["error"]
    assert "No verdict" in Path("report.html").read_text()


def test_reports_may_lie_in_the_output_folder(naive):
    result = sweep("--cuts", "1", "--output", "out", "--html", "out/a/b.html",
                   "--", *naive)
    assert result.returncode == 0, result.stderr
    assert Path("out/a/b.html").exists()


@pytest.mark.parametrize("option", ["--html", "--json", "--junit"])
@pytest.mark.parametrize(("path", "complaint"), [
    ("flash.img/report", "Not a directory"), ("loop/report", "symbolic links"),
    ("new.nv", "a file that the sweep reads")])
def test_a_bad_report_is_refused_before_the_start(option, path, complaint):
    Path("loop").symlink_to("loop")
    (nvram := Path("new.nv")).touch()
    result = sweep(option, path, "--", *qemu(firmware("naive"), nvram=nvram))
    assert (result.returncode, result.stdout) == (2, "")
    assert complaint in result.stderr
    assert not nvram.read_bytes()


def test_two_reports_cannot_share_a_file(naive):
    result = sweep("--html", "report", "--json", "./report", "--", *naive)
    assert (result.returncode, result.stdout) == (2, "")
    assert "a file of its own" in result.stderr


def test_a_full_disk_is_no_pass_and_spares_the_other_reports(naive):
    result = sweep("--cuts", "1", "--json", "/dev/full", "--html",
                   "report.html", "--", *naive)
    assert result.returncode == 2
    assert "No space left" in result.stderr
    assert "1 cut: 1 survived" in Path("report.html").read_text()
