# SPDX-License-Identifier: GPL-2.0-or-later
"""A small JFFS2 partition at the end of a chip: a whole one is slow to scan."""

from guest.flash import Flash
from guest.machine import Machine


def partition(flash: Flash) -> tuple[int, int]:
    """Its start and length. JFFS2 groups pages into blocks of 8 KiB or so."""
    block = 8 * flash.page_size
    while block < 8192:
        block *= 2
    length = 12 * block
    return flash.size - length, length


def blank_partition(flash: Flash) -> None:
    flash.erase(*partition(flash))
    flash.store()


def add_partition(linux: Machine, mtd: str, flash: Flash) -> str:
    """Tell Linux of it, and give the name to mount."""
    start, length = partition(flash)
    linux.run(f"mtdpart add /dev/{mtd} {flash.name} {start} {length}")
    return f"mtd:{flash.name}"
