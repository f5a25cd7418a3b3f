# SPDX-License-Identifier: GPL-2.0-or-later
"""The registers in versions 2 and 3 of the boards' snapshot come back.

Each fixture snapshot-VERSION-registers-BOARD.xz was saved after the writes that
are listed here, with no chip.
"""

import lzma

import pytest
from boards import stm32f as r
from boards.test_migration import wait_for_migration
from boards.test_stm32_snapshots import FIXTURES

EVERY_BOARD = [(0x20000100, 0x600DF00D), (r.TIM3 + r.PSC, 123),
               (r.TIM3 + r.CCR2, 456), (r.TIM6 + r.ARR, 789),
               (0x40003800, 0x33F), (0x40003810, 0x1021)]
F1 = [(r.F1.cr, 0x00030083), (r.F1.cfgr, 0x5), (0x40021018, 0x4005),
      (r.PWR_CR, r.DBP), (r.F1.bdcr, 0x8103), (r.F1.flash_acr, 2),
      (0x40011800, 0x33334444), (0x4001180C, 0xA0), (0x40014828, 17),
      (0x40020084, 40), (0x40020088, 0x4000380C), (0x4002008C, 0x20000040)]
F2 = [(r.F2.cr, 0x00030083), (r.F2.cfgr, 0x5), (0x40023830, 0x101),
      (r.PWR_CR, r.DBP), (r.F2.bdcr, 0x8103), (r.F2.flash_acr, 0x703),
      (0x40022000, 0x5500), (0x40022014, 0xA0), (0x40022024, 0x50),
      (0x40002028, 17), (0x4001210C, 0x123), (0x40012234, 0x41),
      (0x400264BC, 40), (0x400264C0, 0x4001300C), (0x400264C8, 0x20000040)]
F4 = [*F2, (0x40013808, 0x12), (0x40013C00, 0x21), (0x40013C0C, 0x20),
      (0x40015400, 0x33F)]
L4 = [(0x40021000, 0x00030063), (0x40021008, 0xA), (0x4002104C, 0x81),
      (0x4002105C, 1), (0x40021088, 0x4), (0x40007000, 0x300),
      (0x40022000, 0x604), (0x48001800, 0xFFFF55FF), (0x48001814, 0xA0),
      (0x48001824, 0x50), (0x40014828, 17), (0x4000800C, 0x400),
      (0x40008000, 0xD), (0x4000500C, 69), (0x40010008, 0x12),
      (0x40010400, 0xFF820021), (0x4001040C, 0x20), (0x40010428, 0x8),
      (0x40020484, 40), (0x4002048C, 0x20000040), (0x400204A8, 0x4300),
      (0x10000100, 0x12345678)]
REGISTERS = {"stm32vldiscovery": F1, "netduino2": F2, "netduinoplus2": F4,
             "olimex-stm32-h405": F4, "b-l475e-iot01a": L4}

# Only version 3 has these: a USART, a backup register, a watchdog and the CRC
ADDED = {
    "stm32vldiscovery": [(0x40004408, 0x45), (0x40006C04, 0xBEEF)],
    "netduinoplus2": [(0x40004408, 0x45), (0x40002850, 0xBEEF)],
    "b-l475e-iot01a": [(0x4000440C, 0x45), (0x40002850, 0xBEEF)],
}
ADDED_TO_ALL = [(0x40002C04, 0x1D0), (0x40023004, 0x5A)]
CASES = [(2, machine) for machine in REGISTERS] + [(3, m) for m in ADDED]


def writes(version, machine):
    return [*EVERY_BOARD, *REGISTERS[machine],
            *(ADDED[machine] + ADDED_TO_ALL if version > 2 else [])]


@pytest.mark.parametrize("version, machine", CASES)
def test_registers(start_board, version, machine, tmp_path):
    path = tmp_path / "state"
    path.write_bytes(lzma.decompress(
        (FIXTURES / f"snapshot-{version}-registers-{machine}.xz").read_bytes()))
    board = start_board(f"-M {machine} -incoming defer")
    board.cmd("migrate-incoming", uri=f"file:{path}")
    wait_for_migration(board)

    written = writes(version, machine)
    assert [(hex(at), hex(board.readl(at))) for at, _ in written] == [
        (hex(at), hex(value)) for at, value in written]
    crystal = 25 if machine.startswith("netduino") else 8
    assert r.cpu_hz(board) == crystal * r.MHZ


def test_a_snapshot_by_qemu_11_1_loads(start_board, tmp_path):
    """Its firmware had written 5Ah to the SRAM, and then run SEV."""
    stream = lzma.decompress(
        (FIXTURES / "snapshot-3-by-qemu-11.1.xz").read_bytes())
    assert b"\x09cpu/event" in stream
    (tmp_path / "state").write_bytes(stream)
    board = start_board("-M netduinoplus2 -incoming defer")
    board.cmd("migrate-incoming", uri=f"file:{tmp_path}/state")
    wait_for_migration(board)
    assert board.readl(0x20000000) == 0x5A
