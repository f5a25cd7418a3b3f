# SPDX-License-Identifier: GPL-2.0-or-later
"""power-gpio, on line 0 of the AST2500's GPIO block."""

import pytest
from faults_bus import is_between, noise, play

from support.chip import TIMEOUT
from support.parts import AT25SF161, AT45DB161E

GPIO_DATA, GPIO_DIRECTION = 0x1E780000, 0x1E780004
DATA = noise(256)
PROGRAM = "06; 02 00 01 00 " + DATA.hex()


@pytest.fixture
def start(start_chip):
    def start(*arguments, part=AT25SF161, **properties):
        return start_chip(part, "-d", "guest_errors", *arguments,
                          power_gpio="/machine/soc/gpio", **properties)

    return start


def switch(chip, level):
    chip.writel(GPIO_DIRECTION, 1)
    chip.writel(GPIO_DATA, level)


def answers(chip):
    return chip.transfer("9f", read=1) == b"\x1f"


def mistakes(chip):
    by_kind = chip.qom_get("stats")["mistakes-by-kind"]
    return {kind: count for kind, count in by_kind.items() if count}


@pytest.mark.parametrize("keep_power", [False, True])
def test_it_is_off_until_the_pin_is_high(start, keep_power):
    chip = start(keep_power=keep_power)
    for _ in range(2):
        assert not answers(chip)
        switch(chip, 1)
        assert answers(chip)
        chip.reset()
    assert mistakes(chip) == {"unpowered": 2}
    assert "drive its power-gpio high first" in chip.stderr


def test_a_driver_that_waits_loses_only_what_is_volatile(start):
    chip = start(power_up_delay=True, strict=True)
    switch(chip, 1)
    chip.step(ms=10)
    play(chip, PROGRAM)
    chip.step(us=700)
    play(chip, "50; 01 1c; 06")
    switch(chip, 0)
    switch(chip, 1)
    chip.step(us=20)
    assert chip.transfer("05", read=1) == b"\0"
    assert chip.transfer("03 00 01 00", read=256) == DATA
    assert mistakes(chip) == {}


def test_the_delays_run_from_each_rise(start):
    chip = start(power_up_delay=True, strict=True)
    for _ in range(2):
        chip.step(s=1)
        switch(chip, 1)
        assert not answers(chip)
        switch(chip, 0)
    assert mistakes(chip) == {"too-soon": 2}


@pytest.mark.parametrize("suspend", [False, True])
def test_off_in_mid_write_tears_it(start, suspend):
    chip = start()
    switch(chip, 1)
    play(chip, PROGRAM + "; 75; wait" * suspend)
    switch(chip, 0)
    switch(chip, 1)
    assert is_between(b"\xff" * 256, chip.transfer("03 00 01 00", read=256),
                      DATA)
    assert mistakes(chip) == {"switched-off": 1}
    assert ("flash: Byte/Page Program at page 1: power-gpio went low"
            in chip.stderr)


def test_off_during_a_transfer_to_a_buffer_is_no_mistake(start):
    chip = start(part=AT45DB161E)
    switch(chip, 1)
    chip.transfer("53 00 00 00")
    switch(chip, 0)
    assert mistakes(chip) == {}


@pytest.mark.parametrize("properties, status", [
    ({"on_mistake": "exit"}, 4),
    ({"power_cut": 1, "power_cut_at": "end"}, 3),
])
def test_qemu_exits(start, properties, status):
    chip = start(**properties)
    switch(chip, 1)
    play(chip, PROGRAM)
    switch(chip, 0)
    chip.wait(TIMEOUT)
    assert chip.exitcode() == status


def test_a_reset_that_drops_the_pin_is_not_the_drivers_mistake(start):
    chip = start(keep_power=True)
    switch(chip, 1)
    play(chip, PROGRAM)
    chip.reset()
    switch(chip, 1)
    assert chip.transfer("03 00 01 00", read=256) != DATA
    assert mistakes(chip) == {}


def test_the_pin_cannot_undo_a_cut(start):
    chip = start()
    chip.qom_set("power", False)
    switch(chip, 1)
    assert not answers(chip)
    switch(chip, 0)
    chip.qom_set("power", True)
    assert not answers(chip)
    switch(chip, 1)
    assert answers(chip)
