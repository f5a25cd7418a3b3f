# SPDX-License-Identifier: GPL-2.0-or-later
"""Fixtures that start any machine."""

import pytest
from boards.board import Board, Spi


def pytest_make_parametrize_id(val):
    return val.machine if isinstance(val, Spi) else None


@pytest.fixture
def start_board(tmp_path):
    """start_board(ARGUMENTS, TARGET) gives a running Board."""
    boards = []

    def start(arguments, target="aarch64"):
        boards.append(Board(target, arguments, tmp_path))
        boards[-1].launch()
        return boards[-1]

    yield start
    for board in boards:
        board.kill()
        print(board.stderr, end="")


@pytest.fixture
def start_spi(start_board):
    """start_spi(SPI, DEVICE) gives a Board whose controller is set up."""

    def start(spi, device, arguments=""):
        board = start_board(f"{arguments} {spi.arguments(device)}")
        board.write_all(spi.setup)
        return board

    return start
