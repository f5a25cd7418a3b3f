# SPDX-License-Identifier: GPL-2.0-or-later
"""SIGKILL at 200 seeded moments in a stream of array and nvram writes."""

import os
import random
import signal
import time
from base64 import b64encode
from dataclasses import dataclass

import pytest

from flashing import as_qcow2, drive, file_with, read
from support import chip as fmc
from support.parts import AT25CY042, address

PART = AT25CY042
PAGES = (0, 15, 30, 31, 1000, 2047)  # across 4 KiB and record boundaries too
KILLS = 50
KILLS_PER_SET_OF_FILES = 5
WRITES = 12


@dataclass
class Write:
    command: bytes
    place: object  # a page's number, or a register's name
    value: bytes


def random_write(dice, kept):
    page = dice.choice(PAGES)
    where = address(page, 0, 264)
    data = dice.randbytes(264)
    marks = dice.randbytes(8)
    return dice.choice([
        Write(b"\x82" + where + data, page, data),
        Write(b"\x85" + where + data, page, data),
        Write(b"\x81" + where, page, b"\xff" * 264),
        Write(bytes.fromhex("3d2a7fcf"), "protection", b"\xff" * 8),
        Write(bytes.fromhex("3d2a7ffc") + marks, "protection",
              bytes(a & b for a, b in zip(kept["protection"], marks,
                                          strict=True))),
        Write(bytes.fromhex("3d2a8166"), "configuration", b"\x88"),
        Write(bytes.fromhex("3d2a8167"), "configuration", b"\x08"),
    ])


def requests_for(write):
    """The command, its time, and a status read, whose answer is the last."""
    select = f"writel {fmc.FMC_CE0_CONTROL} {fmc.CONTROL_USER_MODE}"
    deselect = (f"writel {fmc.FMC_CE0_CONTROL} "
                f"{fmc.CONTROL_USER_MODE | fmc.CONTROL_DESELECT}")
    data = b64encode(write.command).decode()
    return [deselect, select,
            f"b64write {fmc.CE0_WINDOW} {len(write.command)} {data}", deselect,
            "clock_step 100000000", select, f"writeb {fmc.CE0_WINDOW} 0xd7",
            f"readw {fmc.CE0_WINDOW}"]


def kill_in_mid_stream(chip, writes, dice):
    """Send all at once, so that QEMU is at work when it dies.

    Returns how many writes it has reported as done.
    """
    requests = [line for write in writes for line in requests_for(write)]
    each = len(requests) // len(writes)
    chip.transfer("d7")
    socket = chip._qtest._sock
    answers = []
    with socket.makefile() as stream:
        socket.sendall("".join(f"{line}\n" for line in requests).encode())
        # Often early, while a short image is growing.
        for _ in range(dice.choice([3, dice.randrange(len(requests))])):
            answers.append(stream.readline())
        time.sleep(dice.choice([0, dice.uniform(0, 300e-6)]))
        os.kill(chip.get_pid(), signal.SIGKILL)
        try:
            for answer in stream:
                answers.append(answer)
        except ConnectionResetError:
            pass  # after its last answer, since it leaves requests unread
    chip.kill()

    statuses = [int(line.split()[1], 16) for line in answers[each - 1::each]]
    assert all(status & 0xa080 == 0x8080 for status in statuses)
    return len(statuses)


def found_in(chip):
    return {"protection": chip.transfer("32 00 00 00", read=8),
            "configuration": chip.transfer("3f", read=1),
            **{page: read(chip, page, 0, 264, 264) for page in PAGES}}


def assert_kept(found, kept, unreported):
    """Only the one write that was under way may be there, or partly so."""
    for place, value in kept.items():
        if unreported and place == unreported.place:
            choices = zip(found[place], value, unreported.value, strict=True)
            assert all(byte in either for byte, *either in choices)
        else:
            assert found[place] == value, place


def new_files(folder, length, image_format):
    folder.mkdir()
    image = file_with(folder / "flash.img", b"\xff" * length)
    nvram = file_with(folder / "flash.nv")
    if image_format == "qcow2":
        image, nvram = as_qcow2(image), as_qcow2(nvram)
    return [*drive("d", image, f"format={image_format}"),
            *drive("n", nvram, f"format={image_format}")]


@pytest.mark.parametrize("seed, length, image_format", [
    (1, PART.size(264), "raw"), (2, PART.size(256), "raw"), (3, 100, "raw"),
    (4, PART.size(256), "qcow2"),
])
def test_what_was_done_is_there(start_chip, tmp_path, seed, length,
                                image_format):
    dice = random.Random(seed)
    reported = 0
    for files in range(KILLS // KILLS_PER_SET_OF_FILES):
        options = new_files(tmp_path / str(files), length, image_format)
        kept = {"protection": bytes(8), "configuration": b"\x08",
                **dict.fromkeys(PAGES, b"\xff" * 264)}
        unreported = None
        for kills_left in range(KILLS_PER_SET_OF_FILES, -1, -1):
            chip = start_chip(PART, *options, drive="d", nvram="n",
                              page_size=264)
            found = found_in(chip)
            assert_kept(found, kept, unreported)
            if not kills_left:
                chip.kill()
                break

            writes, states = [], [found]
            for _ in range(WRITES):
                write = random_write(dice, states[-1])
                writes.append(write)
                states.append(states[-1] | {write.place: write.value})
            done = kill_in_mid_stream(chip, writes, dice)
            kept, unreported = states[done], [*writes, None][done]
            reported += done
    assert reported > KILLS
