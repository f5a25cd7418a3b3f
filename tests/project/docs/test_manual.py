# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual says what the product does, and its commands work."""

import re

import pytest

from support import BUILD, ROOT
from support.command_line import QEMU
from support.files import run
from support.parts import AT45DB641E, PARTS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"(?m)^#+ (.*)", prose(page))}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", prose(page))
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_readme_lists_every_page():
    index = prose(PAGES[0]).partition("\n## The manual")[2]
    listed = re.findall(r"\]\((docs/.*?)\)", index)
    assert sorted(ROOT / page for page in listed) == sorted(PAGES[1:])


def test_commands_page_is_current():
    assert (ROOT / "docs/reference/commands.md").read_text() == \
        (BUILD / "tools/matrix/commands.md").read_text(), \
        "Run ./run build update-commands-page"


def test_device_page_has_every_property():
    section = re.search(r"(?s)## Properties(.*?)\n## ",
                        prose(ROOT / "docs/device.md"))[1]
    first_cells = "".join(re.findall(r"(?m)^\| (.*?) \|", section))
    listing = run(QEMU, "-device", f"{AT45DB641E.device},help").stdout
    offered = re.findall(r"(?m)^  ([a-z-]+)=<", listing)
    assert set(re.findall(r"`(.*?)`", first_cells)) == {*offered, "bus"}


@pytest.mark.parametrize("part", PARTS)
def test_commands_page_has_the_image_sizes(part):
    sizes = " or ".join(str(part.size(size)) for size in part.page_sizes)
    assert re.search(rf"(?m)^\| {part.name.upper()} \|.* \| {sizes} \|",
                     prose(ROOT / "docs/reference/commands.md"))
