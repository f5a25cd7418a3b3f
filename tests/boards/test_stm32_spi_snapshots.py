# SPDX-License-Identifier: GPL-2.0-or-later
"""The STM32s' SPI and DMA in a snapshot, old or new."""

import lzma

import pytest
from boards import stm32_spi as r
from boards.stm32_spi import F1, F4, L4, PATTERN, SRAM, Rig
from boards.stm32f import SYST_CVR, change_in
from boards.test_migration import wait_for_migration
from boards.test_stm32_snapshots import FIXTURES, load, save

from support.parts import AT25DN256


def move(rig, start_board, path):
    rig.board = start_board(f"{rig.arguments} -incoming defer")
    rig.board.cmd("migrate-incoming", uri=f"file:{path}")
    wait_for_migration(rig.board)


def unpacked(name, folder):
    path = folder / "state"
    path.write_bytes(lzma.decompress((FIXTURES / name).read_bytes()))
    return path


@pytest.mark.parametrize("family", [F1, F4, L4], ids=str)
@pytest.mark.parametrize("from_fixture", [False, True])
def test_circular_dma_under_hardware_nss(start_board, family, from_fixture,
                                         tmp_path):
    """The fixtures of version 2 were saved in this very state."""
    rig = Rig(start_board, family, device="adesto-at45db021e").set_up()
    rig.command(r.WRITE_BUFFER + PATTERN[:8])
    rig.configure_pin(5)
    rig.control(r.MSTR | r.SPE, r.SSOE)
    rig.exchange(r.READ_BUFFER)
    rx, _ = r.spi1_streams(rig)
    rx.receive(SRAM, 8, rx.CIRC | rx.TCIE)
    rig.control(r.MSTR | r.RXONLY | r.SPE, r.SSOE | r.RXDMAEN)
    move(rig, start_board,
         unpacked(f"snapshot-2-{family.machine}.xz", tmp_path) if from_fixture
         else save(rig.board, tmp_path / "state"))

    assert (rx.remaining(), rx.flags(), rig.irqs()) == (4, {"HT"}, [])
    rig.configure_pin(5)
    rig.board.step(ms=1)
    assert rig.irqs() == [rx.irq]
    assert rig.board.read_memory(SRAM, 8) == PATTERN[:8]


def test_unread_frames_and_overrun(start_board, tmp_path):
    rig = Rig(start_board, L4, device="adesto-at45db021e").set_up(cr2=r.ERRIE)
    rig.begin_reading(b"abcde")
    for _ in range(5):
        rig.write(0)
    move(rig, start_board, save(rig.board, tmp_path / "state"))
    assert (rig.status(), rig.irqs()) == (0x643, [rig.irq])
    assert bytes(rig.read() for _ in range(4)) == b"abcd"


def test_the_first_releases_unread_frame(start_board, tmp_path):
    """Saved after 9Fh and one more frame, whose reply was left in DR."""
    rig = Rig(start_board, F4, device=AT25DN256.device)
    move(rig, start_board, unpacked("snapshot-1-spi.xz", tmp_path))
    assert rig.status() == r.TXE | r.RXNE
    assert bytes([rig.read()]) + rig.exchange(bytes(2)
                                              ) == AT25DN256.jedec_id[:3]


def test_the_first_releases_l4(start_board, tmp_path):
    """Saved with a word in SRAM, and SysTick running from MSI at 48 MHz."""
    board = load(start_board, L4,
                 unpacked(f"snapshot-1-{L4.machine}.xz", tmp_path))
    assert board.readl(SRAM) == 0x600DF00D
    board.step(ms=1)
    assert change_in(board, SYST_CVR, ms=1) == -48000
    assert board.readl(r.SPI_BASES[0] + r.CR2) == r.DS_8
