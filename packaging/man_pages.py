# SPDX-License-Identifier: GPL-2.0-or-later
"""usage: man_pages.py BIN OUT VERSION

Make a man page in OUT for each program in BIN. So that none can drift, ours
come from --help, and QEMU's comes from docs/device.md. help2man would do for
the first, if it did not run the lines of an example together.
"""

import os
import re
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

DEVICE_PAGE = Path(__file__).resolve().parents[1] / "docs/device.md"
MANUAL = "share/doc/qemu-adesto-flash/docs, under the installation's prefix"
QEMU = "qemu-system-aarch64-adesto"

# What --help does not say: the page of the manual, and the line for apropos.
ABOUT = {
    "adesto-capture": ("capture.md", "check a real flash chip's SPI traffic"),
    "adesto-demo": ("install.md", "boot firmware from an Adesto flash in QEMU"),
    "adesto-img": ("adesto-img.md", "make and inspect Adesto flash images"),
    "adesto-play": ("scenarios.md", "play scripts against Adesto flash chips"),
    "adesto-serprog": ("drivers.md", "offer an Adesto flash chip to flashrom"),
    "adesto-sweep": ("sweep.md", "cut the power in each write to a flash"),
}

# GLib's and argparse's headings, as a man page has them.
HEADINGS = {"HELP OPTIONS": "OPTIONS", "APPLICATION OPTIONS": "OPTIONS",
            "POSITIONAL ARGUMENTS": "ARGUMENTS", "EXAMPLE": "EXAMPLES"}


@dataclass
class Page:
    name: str
    summary: str
    body: str
    related: list[str]
    manual_page: str

    def roff(self, version: str) -> str:
        return "\n".join([
            "'\\\" t",
            f'.TH {self.name.upper()} 1 "" "qemu-adesto-flash {version}" ""',
            ".ad l", ".nh",
            ".SH NAME", escape(f"{self.name} - {self.summary}"),
            self.body.rstrip("\n"),
            ".SH SEE ALSO", *(f".BR {name} (1)," for name in self.related),
            f"and \\fI{self.manual_page}\\fP in {MANUAL}.\n"])


def escape(text: str) -> str:
    text = text.translate({ord("\\"): "\\e", ord("-"): "\\-",
                           ord("'"): "\\(aq", ord("…"): "..."})
    return re.sub(r"(?m)^\.", r"\\&.", text)


def one_line(text: str) -> str:
    return " ".join(text.split())


def entries(lines: str) -> list[tuple[str, str]]:
    """A term starts each least indented line, and two spaces end it."""
    items = re.split(r"\n(?=\S)", textwrap.dedent(lines))
    pairs = [re.sub(r"\s\s+", "\t", item, count=1).partition("\t")
             for item in items]
    return [(term, one_line(meaning)) for term, _, meaning in pairs]


def block_in_roff(heading: str, lines: str) -> str:
    if heading == "EXAMPLES":
        return f".PP\n.EX\n{escape(textwrap.dedent(lines))}\n.EE\n"
    if not lines.startswith(" "):
        return f".PP\n{escape(lines)}\n"
    return "".join(f".TP\n\\fB{escape(term)}\\fP\n{escape(meaning)}\n"
                   if meaning else f".PP\n{escape(term)}\n"
                   for term, meaning in entries(lines))


def read_help(*command: str | Path) -> dict[str, list[str]]:
    """The blocks of text under each heading. Loose ones are the DESCRIPTION."""
    text = subprocess.check_output(
        [*command, "--help"], encoding="utf-8",
        env=os.environ | {"LC_ALL": "C.UTF-8", "COLUMNS": "80"})
    usage, *blocks = re.split(r"\n\n+", text.strip())
    sections: dict[str, list[str]] = {
        "SYNOPSIS": [one_line(usage.partition(":")[2])], "DESCRIPTION": []}
    heading = "DESCRIPTION"
    for block in blocks:
        if titled := re.fullmatch(r"(\S.*):\n( (?s:.*))", block):
            heading = HEADINGS.get(titled[1].upper(), titled[1].upper())
            block = titled[2]
        elif not block.startswith(" "):
            heading = "DESCRIPTION"
        sections.setdefault(heading, []).append(block)
    return sections


def help_in_roff(sections: dict[str, list[str]]) -> str:
    return "".join(f".SH {heading}\n" +
                   "".join(block_in_roff(heading, block) for block in blocks)
                   for heading, blocks in sections.items() if blocks)


def tool_pages(program: Path) -> list[Page]:
    """The program's page, and one for each of its commands."""
    manual_page, summary = ABOUT[program.name]
    sections = read_help(program)
    commands = [
        Page(f"{program.name}-{command}", meaning[0].lower() + meaning[1:],
             help_in_roff(read_help(program, command)), [program.name],
             manual_page)
        for block in sections.get("COMMANDS", [])
        for command, meaning in entries(block)]
    return [*commands, Page(program.name, summary, help_in_roff(sections),
                            [*(page.name for page in commands), QEMU],
                            manual_page)]


def table_as_list(table: re.Match[str]) -> str:
    """Cells of whole sentences do not fit side by side in a terminal."""
    titles, _, *rows = (re.split(r" *(?<!\\)\| *", line)[1:-1]
                        for line in table[0].splitlines())
    items = []
    for term, *cells in rows:
        facts = [f"{title}: {cell}" if len(cells) > 1 and title != "Meaning"
                 else cell
                 for title, cell in zip(titles[1:], cells, strict=True) if cell]
        items.append(f"{term}\n: {'. '.join(facts)}.\n")
    return "\n".join(items)


def qemu_page(name: str) -> Page:
    text = DEVICE_PAGE.read_text(encoding="utf-8").partition("\n")[2]
    text = re.sub(r"(?m)^## (.*)", lambda title: f"# {title[1].upper()}", text)
    text = re.sub(r"(?m)(^\|.*\n)+", table_as_list, text)
    # A link to another page names it; others leave just their words.
    text = re.sub(r"\[([-\w/]+\.md)\]\(.*?\)", r"*\1*", text)
    text = re.sub(r"\[([^]]*)\]\(([-\w/]+\.md).*?\)", r"\1 (*\2*)", text)
    text = re.sub(r"\[([^]]*)\]\(.*?\)", r"\1", text)
    body = subprocess.check_output(
        ["lowdown", "-Tman", "--out-no-smarty"], encoding="utf-8", input=(
            f"# SYNOPSIS\n\n{name} [OPTION...] "
            "-device adesto-PART[,PROPERTY=VALUE...]\n\n"
            "# DESCRIPTION\n\nThis is QEMU, whose options `-help` lists, "
            f"with these further devices.\n{text}"))
    return Page(name, "QEMU with Adesto serial flash chips", body, list(ABOUT),
                "boards.md")


def main(programs: Path, out: Path, version: str) -> None:
    pages = [qemu_page(f"{program.name}-adesto")
             for program in programs.glob("qemu-system-*")]
    for program in programs.glob("adesto-*"):
        pages += tool_pages(program)
    out.mkdir(exist_ok=True)
    for page in pages:
        (out / f"{page.name}.1").write_text(page.roff(version), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])
