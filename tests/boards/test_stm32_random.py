# SPDX-License-Identifier: GPL-2.0-or-later
"""No traffic on an STM32's registers may abort QEMU, hang it, or outlast it.

Set ADESTO_RANDOM_ROUNDS for a longer run than CI's.
"""

import os
import random
import re

import pytest
from boards.test_stm32_snapshots import save
from boards.test_migration import wait_for_migration

ROUNDS = int(os.environ.get("ADESTO_RANDOM_ROUNDS", "1"))
MCUS = ["STM32F100ZE", "STM32F103ZG", "STM32F207ZG", "STM32F429ZI",
        "STM32F446ZE", "STM32L476ZG"]
ACCESSES_PER_BLOCK = 100
CHIP = "-device adesto-at45db021e,bus=spi1,cs-gpio=pa4"
KEYS = [0x45670123, 0xCDEF89AB, 0x08192A3B, 0x4C5D6E7F, 0xCA, 0x53, 0x5555,
        0xAAAA, 0xCCCC]


def blocks(board):
    """The address of each, by its name."""
    tree = board.cmd("human-monitor-command", command_line="info mtree -f")
    return {name: int(base, 16) for base, name in re.findall(
        r"^ +0{8}([45a]\w{7})-\w+ \(prio 0, i/o\): (\S+)\s*$", tree, re.M)}


def value(draw, bases):
    return draw.choice([
        draw.getrandbits(32), draw.getrandbits(8), 1 << draw.randrange(32),
        0, 1, 0xFFFFFFFF, draw.getrandbits(32) & draw.getrandbits(32),
        0x20000000 + draw.randrange(256), draw.choice(KEYS),
        draw.choice(bases) + 4 * draw.randrange(20)])


def traffic(board, draw, bases, base):
    """Mostly on the first registers, where the controls are."""
    for _ in range(ACCESSES_PER_BLOCK):
        letter, size = draw.choice([("b", 1), ("w", 2), ("q", 8)]
                                   + [("l", 4)] * 9)
        span = draw.choice([0x10, 0x20, 0x40, 0x40, 0x100, 0x400])
        address = base + draw.randrange(0, span, size)
        if draw.random() < 0.25:
            board.request(f"read{letter} {address:#x}")
        else:
            data = value(draw, bases) & (1 << 8 * size) - 1
            board.request(f"write{letter} {address:#x} {data:#x}")
        if draw.random() < 0.05:
            board.step(ns=draw.choice([1, 1000, 100_000, 3_000_000]))


def registers(board, bases):
    return {name: board.read_memory(base, 0x100).hex(" ", -4)
            for name, base in bases.items() if name != "flash"}


@pytest.mark.parametrize("strict", ["off", "on"])
@pytest.mark.parametrize("mcu", MCUS)
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_random_traffic(start_board, tmp_path, mcu, strict, seed):
    arguments = (f"-M stm32,mcu={mcu},strict={strict} {CHIP} "
                 "-d guest_errors,unimp -D /dev/null")
    board = start_board(arguments)
    bases = blocks(board)
    assert len(bases) > 35
    draw = random.Random(f"{mcu} {strict} {seed}")
    at_power_on = registers(board, bases)

    enables = {"F1": range(0x14, 0x20, 4), "L4": range(0x48, 0x64, 4)}.get(
        mcu[5:7], range(0x30, 0x48, 4))
    for base in draw.sample(list(bases.values()), len(bases)):
        board.write_all([(bases["rcc"] + at, 0xFFFFFFFF) for at in enables])
        traffic(board, draw, list(bases.values()), base)

    # Whatever state that has left is one that a snapshot can hold.
    path = save(board, tmp_path / "state")
    other = start_board(f"{arguments} -incoming defer")
    other.cmd("migrate-incoming", uri=f"file:{path}")
    wait_for_migration(other)
    assert registers(other, bases) == registers(board, bases)

    # The option bytes, which show in the flash's registers, do last.
    other.get_qmp_events()
    other.reset()
    assert registers(other, bases) == at_power_on
