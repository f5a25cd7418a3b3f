# SPDX-License-Identifier: GPL-2.0-or-later
"""A fixture that starts a chip behind a controller's window."""

import random
import shlex

import pytest

from support.command_line import chip_arguments


@pytest.fixture
def start_window(tmp_path):
    """start_window(WINDOW, PART, *qemu_arguments, **properties)

    The chip has 256-byte pages of noise, which .image holds too.
    """
    windows = []

    def start(kind, part, *arguments, **properties):
        image = random.Random(0).randbytes(part.size(256))
        path = tmp_path / f"flash{len(windows)}.img"
        path.write_bytes(image)
        chip = chip_arguments(part, bus=kind.bus, drive=path, **properties)
        window = kind(shlex.join([*arguments, *chip]), tmp_path)
        windows.append(window)
        window.launch()
        window.set_up()
        window.image = image
        return window

    yield start
    for window in windows:
        window.kill()
        print(window.stderr[-2000:], end="")
