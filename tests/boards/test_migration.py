# SPDX-License-Identifier: GPL-2.0-or-later
"""A command that is under way goes on in another QEMU, wired as the first."""

import time

import pytest
from boards.board import BCM2835, PL022, SABRELITE, STM32F4, Board, cadence, mps

from support.parts import AT25DN256


def wait_for_migration(board: Board) -> None:
    deadline = time.monotonic() + 120
    while board.cmd("query-migrate").get("status") != "completed":
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("spi", [
    STM32F4, PL022, BCM2835, SABRELITE, mps(),
    cadence("xilinx-zynq-a9", "/machine/spi[0]", 0xE0006000, 1)])
def test_in_mid_command(spi, start_spi, start_board, tmp_path):
    uri = f"file:{tmp_path}/state"
    source = start_spi(spi, AT25DN256.device)
    source.write_all(spi.select)
    spi.exchange(source, 0x9F)
    first = spi.exchange(source, 0)
    source.cmd("migrate", uri=uri)
    wait_for_migration(source)

    target = start_board(f"-incoming defer {spi.arguments(AT25DN256.device)}")
    target.cmd("migrate-incoming", uri=uri)
    wait_for_migration(target)
    rest = [spi.exchange(target, 0) for _ in range(2)]
    target.write_all(spi.deselect)
    assert bytes([first, *rest]) == AT25DN256.jedec_id[:3]
    assert spi.command(target, "9f", 3) == AT25DN256.jedec_id[:3]
