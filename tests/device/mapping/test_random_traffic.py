# SPDX-License-Identifier: GPL-2.0-or-later
"""The same seeded traffic gives the same bytes with direct-map on and off."""

import random

import pytest

from windows import ENOUGH_TO_MAP, WINDOWS
from support.parts import AT25CY042, AT25DF321A

ROUNDS = 150
HOT = 0x10000  # where most reads and writes meet
COUNTS_OF_READS = ("commands", "opcodes", "bytes-read")

GOOD_READS = [(0x03, 0), (0x0B, 1), (0x1B, 2), (0x3B, 1)]
ODD_OPCODES = [0x03, 0x0B, 0x1B, 0x6B, 0x05, 0x9F, 0xD1, 0xD2, 0xD7, 0x81, 0xEB]


class Traffic:
    """Each round disturbs a mapping, reads, and mostly sets things right."""

    def __init__(self, window, part, seed):
        self.window = window
        self.part = part
        self.random = random.Random(seed)
        self.pin = "RESET#" if part.is_dataflash else "HOLD#"

    def offset(self):
        size = self.part.size(256)
        return self.random.choice([
            HOT + self.random.randrange(512), HOT + self.random.randrange(512),
            self.random.randrange(size), size - 8, size + HOT])

    def write(self, command):
        if not self.part.is_dataflash:
            self.window.command("06", "01 00", "06")
        self.window.command(command)

    def program(self):
        data = self.random.randbytes(self.random.randint(1, 5))
        self.write(f"02{self.offset():06x}{data.hex()}")

    def erase(self):
        opcode = "81" if self.part.is_dataflash else "20"
        self.write(f"{opcode}{self.offset():06x}")

    def suspend(self):
        self.random.choice([self.program, self.erase])()
        self.window.command("b0")
        self.window.step(us=50)

    def other_command(self):
        self.window.command(self.random.choice([
            "b9", "79", "d0", "ab", "9f", "f0000000", "3d2a80a7", "3d2a8166",
            "3d2a8167"]))

    def assert_pin(self):
        self.window.pin(self.random.choice([self.pin, "WP#"]), 0)

    def pulse_pin(self):
        self.window.pin(self.pin, 0)
        self.window.pin(self.pin, 1)

    def cut_power(self):
        self.window.qom_set("power", False)

    def change_read(self):
        self.window.read_with(self.random.choice(ODD_OPCODES),
                              self.random.randrange(4),
                              self.random.choice([3, 3, 3, 4]))

    def set_oddity(self):
        address, odd, _ = self.random.choice(self.window.oddities)
        self.window.writel(address, odd)

    def write_window(self):
        self.window.writel(self.window.base + HOT, self.random.getrandbits(32))

    def wait(self):
        self.window.step(us=self.random.choice([1, 30, 1000, 100_000]))

    def set_right(self):
        self.window.qom_set("power", True)
        self.window.pin(self.pin, 1)
        self.window.pin("WP#", 1)
        for address, _, usual in self.window.oddities:
            self.window.writel(address, usual)
        page_size = ["3d2a80a6"] if self.part.is_dataflash else []
        for command in ["ab", "d0", "d0", *page_size]:
            self.window.step(s=1)
            self.window.command(command)
        self.window.step(s=1)
        self.window.read_with(*self.random.choice(GOOD_READS))

    def reads(self):
        """A glance, which a stale mapping spoils, and a read that may map."""
        offset = self.offset()
        # Without a long run now and then, QEMU would stop mapping.
        run = ENOUGH_TO_MAP * (8 if self.random.random() < 0.2 else 1)
        for length in (self.random.randint(1, 12), run + 4, 8):
            yield self.window.read(offset, length)

    def play(self):
        disturbances = [
            self.program, self.erase, self.suspend, self.other_command,
            self.assert_pin, self.pulse_pin, self.cut_power, self.change_read,
            self.set_oddity, self.write_window, self.wait]
        for _ in range(ROUNDS):
            disturb = self.random.choice(disturbances)
            disturb()
            yield disturb.__name__, list(self.reads())
            if self.random.random() < 0.7:
                self.set_right()
                yield "set_right", list(self.reads())


@pytest.mark.parametrize("part", [AT25CY042, AT25DF321A])
@pytest.mark.parametrize("kind", WINDOWS)
def test_a_guest_cannot_tell(start_window, kind, part):
    windows = [start_window(kind, part, "-trace", "ssi_window_map",
                            strict=True, undriven=0xA5, direct_map=direct_map)
               for direct_map in (True, False)]
    seed = f"{kind.__name__} {part}"
    plays = [Traffic(window, part, seed).play() for window in windows]
    for step, (on, off) in enumerate(zip(*plays, strict=True)):
        same = on == off  # apart, or pytest would compare them byte by byte
        assert same, f"step {step}, after {on[0]}"
    assert windows[0].stderr.count("ssi_window_map") > ROUNDS / 2
    assert "ssi_window_map" not in windows[1].stderr

    on, off = (window.qom_get("stats") for window in windows)
    for name in COUNTS_OF_READS:
        assert on.pop(name) != off.pop(name)
    assert on == off
