# SPDX-License-Identifier: GPL-2.0-or-later
"""PWR, the flash interface, the signature and the debug registers."""

import random
import struct

import pytest
from boards import stm32f as r
from boards.stm32f import F1, F2, F4, FAMILIES

from support.command_line import QEMU
from support.guest import run_guest

VOSRDY = 1 << 14


@pytest.mark.parametrize("mcu, cr, csr", [
    (F1, 0, 0), (F2, 0, 0), (F4, 0x4000, VOSRDY)], ids=str)
def test_pwr(start_board, mcu, cr, csr):
    board = start_board(f"-M {mcu.machine}")
    for _ in range(2):
        assert (board.readl(r.PWR_CR), board.readl(r.PWR_CSR)) == (cr, 0)
        board.writel(r.PWR_CR, 0x410C)  # VOS, DBP, and two that read as 0
        assert board.readl(r.PWR_CR) == cr | r.DBP
        assert board.readl(r.PWR_CSR) == csr
        board.reset()


def test_the_regulators_are_ready_for_those_who_wait(start_board):
    board = start_board(f"-M {F4.machine}")
    board.write_all([(F4.cr, r.PLLON), (r.PWR_CSR, 1 << 9)])
    assert board.readl(r.PWR_CSR) == VOSRDY
    board.write_all([(r.PWR_CR, r.DBP), (r.PWR_CSR, 1 << 9)])
    assert board.readl(r.PWR_CSR) == VOSRDY | 1 << 9 | 1 << 3


@pytest.mark.parametrize("mcu, acr", [(F1, 0x08), (F2, 0x703), (F4, 0x705)],
                         ids=str)
def test_flash_acr_reads_back_even_by_bytes(start_board, mcu, acr):
    board = start_board(f"-M {mcu.machine}")
    assert board.readl(mcu.flash_acr) == 0
    board.writel(mcu.flash_acr, acr & 0xFF00)
    board.request(f"writeb {mcu.flash_acr:#x} {acr & 0xFF:#x}")
    assert board.readl(mcu.flash_acr) == acr


@pytest.mark.parametrize("mcu, uid, size, kib, device", [
    (F1, 0x1FFFF7E8, 0x1FFFF7E0, 128, 0x420),
    (F2, 0x1FFF7A10, 0x1FFF7A22, 1024, 0x411),
    (F4, 0x1FFF7A10, 0x1FFF7A22, 1024, 0x413)], ids=str)
def test_identity(start_board, mcu, uid, size, kib, device):
    board = start_board(f"-M {mcu.machine}")
    assert int.from_bytes(board.read_memory(size, 2), "little") == kib
    assert board.readl(0xE0042000) & 0xFFF == device
    words = [board.readl(uid + at) for at in (0, 4, 8)]
    assert not {0, 0xFFFFFFFF} & set(words)
    board.writel(uid, 0)
    assert board.readl(uid) == words[0]


def test_the_user_can_choose_the_unique_id(start_board, tmp_path):
    (tmp_path / "uid").write_bytes(b"board no. 12")
    board = start_board(f"-M {F4.machine} -device loader,file={tmp_path}/uid,"
                        "addr=0x1fff7a10,force-raw=on")
    assert board.read_memory(0x1FFF7A10, 12) == b"board no. 12"


def test_cyccnt_needs_both_enables_and_wraps(start_board):
    board = start_board(f"-M {F4.machine} -d guest_errors")
    for demcr, ctrl, counted in (r.TRCENA, 0, 0), (0, 1, 0), (r.TRCENA, 1, 168):
        board.write_all([(r.DEMCR, demcr), (r.DWT_CTRL, ctrl)])
        assert r.change_in(board, r.DWT_CYCCNT, us=1) == counted
    [mistake] = board.stderr.splitlines()
    assert "DEMCR.TRCENA is clear" in mistake
    board.writel(r.DWT_CYCCNT, 2**32 - 68)
    board.step(us=1)
    assert board.readl(r.DWT_CYCCNT) == 100
    board.reset()
    assert [board.readl(at) for at in (r.DEMCR, r.DWT_CTRL, r.DWT_CYCCNT)
            ] == [0, 0x40000000, 0]


@pytest.mark.parametrize("mcu", FAMILIES, ids=str)
def test_random_writes_neither_end_nor_hang_qemu(start_board, mcu):
    board = start_board(f"-M {mcu.machine}")
    dice = random.Random(mcu.machine)
    blocks = [(mcu.cr, 0x10), (mcu.cr, 0xA0), (r.PWR_CR, 0x10),
              (mcu.flash_acr, 0x28), (r.TIM2, 0x58), (mcu.tim1, 0x58)]
    for _ in range(1000):
        base, length = dice.choice(blocks)
        size, letter = dice.choice([(1, "b"), (2, "w"), (4, "l")])
        value = dice.getrandbits(dice.choice([1, 2, 8, 8 * size]))
        board.request(f"write{letter} {base + dice.randrange(0, length, size)} "
                      f"{value}")
        board.step(ns=10 ** dice.randrange(11))
    board.reset()
    assert r.cpu_hz(board) == mcu.top_speed


def test_strd_and_ldrd_reach_two_registers(tmp_path):
    """This takes a CPU, since qtest splits an access that is too wide."""
    firmware = tmp_path / "firmware.bin"
    firmware.write_bytes(struct.pack(
        "<2I10H2I", 0x20001000, 9,
        0x4804,  # ldr r0, =TIM2_PSC
        0x4B05,  # ldr r3, =ADP_Stopped_ApplicationExit
        0x2207,  # movs r2, #7
        0xE9C0, 0x2300,  # strd r2, r3, [r0]
        0xE9D0, 0x2100,  # ldrd r2, r1, [r0]
        0x2018,  # movs r0, #SYS_EXIT, whose status is 0 only for that reason
        0xBEAB, 0,  # bkpt 0xab
        r.TIM2 + r.PSC, 0x20026))
    run = run_guest([QEMU, "-M", F4.machine, "-display", "none", "-semihosting",
                     "-kernel", firmware])
    assert (run.status, run.stderr) == (0, "")
