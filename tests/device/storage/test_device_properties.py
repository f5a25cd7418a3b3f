# SPDX-License-Identifier: GPL-2.0-or-later
"""Help for every property, and errors that list the right values."""

import os
import re
import subprocess

import pytest

from flashing import drive, file_with, refusal
from support.command_line import QEMU
from support.files import run
from support.parts import AT25CY042, AT25DN256, PARTS

PROPERTIES = [
    "drive", "nvram", "page-size", "timing", "strict", "keep-power", "seed",
    "undriven", "direct-map", "cs", "cs-gpio", "cs-gpio-line", "wp-gpio",
    "wp-gpio-line", "reset-gpio", "reset-gpio-line", "hold-gpio",
    "hold-gpio-line", "power-cut", "on-power-cut", "endurance", "bad-pages",
    "wp", "power", "stats",
]


@pytest.mark.parametrize("part", PARTS)
def test_help_describes_every_property(part):
    text = run(QEMU, "-device", f"{part.device},help").stdout
    described = re.findall(r"^ +(\S+)=<\S+> +- \w", text, re.MULTILINE)
    assert set(PROPERTIES) <= set(described)


@pytest.mark.parametrize("part, name, value, advice", [
    (AT25CY042, "page-size", 512, "256 or 264 for an AT25CY042"),
    (AT25CY042, "page-size", 0, "256 or 264"),
    (AT25CY042, "page-size", "binary", "256 or 264"),
    (AT25DN256, "page-size", 264, "must be 256 for an AT25DN256"),
    (AT25CY042, "timing", "fast", "instant, typical, max"),
    (AT25CY042, "on-power-cut", "halt", "exit, reset, pause"),
    (AT25CY042, "strict", "maybe", "'on' or 'off'"),
    (AT25CY042, "keep-power", 2, "'on' or 'off'"),
    (AT25CY042, "undriven", 256, "0 to 255"),
    (AT25CY042, "seed", "random", "0 to 18446744073709551615"),
    (AT25CY042, "power-cut", "last", "0 to 18446744073709551615"),
    (AT25CY042, "endurance", "1e5", "0 to 4294967295"),
    (AT25CY042, "power", "off", "qom-set"),
    (AT25CY042, "hold-gpio", "/machine/soc/gpio", "has no HOLD# pin"),
    (AT25DN256, "reset-gpio", "/machine/soc/gpio", "has no RESET# pin"),
    *((AT25DN256, "bad-pages", pages, "0 to 127 and ranges")
      for pages in ("128", "9-3", "1:", "-1", "1-", "1-2-3", "x", "1 2")),
])
def test_a_wrong_value(start_chip, part, name, value, advice):
    assert advice in refusal(start_chip, part, **{name: value})


def test_values_read_back(start_chip):
    values = {"page-size": 264, "timing": "max", "undriven": 0, "wp": True,
              "on-power-cut": "pause", "seed": 2**64 - 1, "endurance": 7}
    chip = start_chip(AT25CY042, **values)
    assert {name: chip.qom_get(name) for name in values} == values


@pytest.mark.parametrize("name, value", [("timing", "max"), ("drive", "other")])
def test_a_running_chip_cannot_be_changed(start_chip, tmp_path, name, value):
    other = drive("o", file_with(tmp_path / "b"), "format=raw,node-name=other")
    chip = start_chip(AT25CY042, *other, drive=file_with(tmp_path / "a"))
    answer = chip.qmp("qom-set", path="flash", property=name, value=value)
    assert "after it was realized" in answer["error"]["desc"]


def test_a_chip_that_replaces_the_boards_leaves_none_behind():
    qemu = subprocess.run(
        [QEMU, "-M", "ast2500-evb,fmc-model=adesto-at45db641e", "-S",
         "-device", f"{AT25CY042.device},bus=ssi.0,cs=0", "-display", "none",
         "-serial", "none", "-monitor", "stdio"],
        input="info qtree\ncont\nstop\nsystem_reset\nquit\n", text=True,
        env=os.environ | {"MALLOC_PERTURB_": "165"}, capture_output=True,
        timeout=60)
    assert qemu.returncode == 0, qemu.stderr
    assert re.findall(r"dev: (adesto-\w+)", qemu.stdout) == [AT25CY042.device]
