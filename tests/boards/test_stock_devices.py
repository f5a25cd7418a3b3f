# SPDX-License-Identifier: GPL-2.0-or-later
"""Command lines for QEMU's own SSI devices work as they do unpatched."""

import pytest
from boards.board import PL022, imx_own_line
from qemu.machine.machine import VMLaunchFailure

from support.series import REMOVED_MACHINES

W25Q64_ID = bytes.fromhex("ef4017")


@pytest.mark.parametrize(("option", "bus"), [
    (",bus=spi", "/machine/soc/spi5/spi"),
    (",bus=/imx.spi/spi", "/machine/soc/spi5/spi"),
    ("", "/machine/soc/spi5/spi"),
    (",bus=/machine/soc/spi2", "/machine/soc/spi2/spi"),
])
def test_bus_choice(option, bus, start_board):
    board = start_board(f"-M sabrelite -device w25q64,id=flash{option}")
    assert board.qom_get("parent_bus") == bus


@pytest.mark.parametrize("arguments", [
    "-M collie -device w25q64", "-M cubieboard -device w25q64,cs=9"])
def test_flash_without_chip_select_starts_with_a_warning(arguments,
                                                         start_board):
    assert "w25q64 is always selected" in start_board(arguments).stderr


def test_flash_without_chip_select_still_answers(start_board):
    board = start_board("-M lm3s811evb -device w25q64")
    board.write_all(PL022.setup)
    assert PL022.command(board, "9f", 3) == W25Q64_ID


def test_flash_gets_the_controllers_line(start_spi):
    spi = imx_own_line(1)
    board = start_spi(spi, "w25q64")
    spi.command(board, "03 000000", 1)
    assert spi.command(board, "9f", 3) == W25Q64_ID


def test_aspeed_board_flash_keeps_its_boot_rom(start_board, tmp_path):
    image = tmp_path / "flash.img"
    with image.open("wb") as file:
        file.write(b"boot")
        file.truncate(32 << 20)
    board = start_board(f"-M ast2500-evb -drive if=mtd,format=raw,file={image}")
    assert "aspeed.boot_rom" in board.cmd("human-monitor-command",
                                          command_line="info mtree")
    assert board.read_memory(0, 4) == b"boot"
    assert board.transfer("9f", read=3) == bytes.fromhex("c22019")


def test_fby35_board_flash(start_board):
    if "fby35" in REMOVED_MACHINES:
        with pytest.raises(VMLaunchFailure, match="unsupported machine type"):
            start_board("-M fby35")
        return
    board = start_board("-M fby35")
    for soc in ("bmc", "bic"):
        assert board.cmd("qom-get", path=f"/machine/{soc}/fmc",
                         property="cs[0]").endswith("/ssi-gpio-cs[0]")
