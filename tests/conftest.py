# SPDX-License-Identifier: GPL-2.0-or-later
"""Fixtures for all the Python tests."""

import pytest

from support.chip import Chip
from support.command_line import chip_arguments
from support.parts import Part


def pytest_make_parametrize_id(val):
    return val.name if isinstance(val, Part) else None


@pytest.fixture
def start_chip(tmp_path):
    """start_chip(PART, *qemu_arguments, **properties) gives a running Chip.

    chip = start_chip(AT25PE80, "-d", "guest_errors", drive=path, page_size=264)
    assert chip.transfer("9f", read=3) == b"\\x1f\\x25\\x00"
    """
    chips = []

    def start(part, *arguments, **properties):
        chip = Chip([*arguments, *chip_arguments(part, **properties)], tmp_path)
        chips.append(chip)
        chip.launch()
        return chip

    yield start
    for chip in chips:
        chip.kill()
        print(chip.stderr, end="")  # pytest shows it if the test has failed
