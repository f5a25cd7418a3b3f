# SPDX-License-Identifier: GPL-2.0-or-later
"""A chip in a running QEMU, driven through the AST2500's FMC by qtest."""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qemu.machine.qtest import QEMUQtestMachine

from support.command_line import BOARD, QEMU

FMC_CONFIG = 0x1E620000
CONFIG_CE0_WRITABLE = 1 << 16
FMC_ADDRESS_WIDTH = 0x1E620004
FMC_CE0_CONTROL = 0x1E620010
CONTROL_USER_MODE = 3
CONTROL_DESELECT = 1 << 2
CE0_WINDOW = 0x20000000

FLASH = "/machine/peripheral/flash"
TIMEOUT = 60.0  # QEMU's event_wait() takes an int for "for ever"


class Chip(QEMUQtestMachine):
    """No CPU runs, and the virtual clock stands still until step().

    QEMU's own class gives cmd() and qmp() for QMP, event_wait(), shutdown(),
    kill(), wait() and exitcode(). launch() raises VMLaunchFailure, which has
    exitcode and output, when QEMU refuses its command line.
    """

    def __init__(self, arguments: Sequence[str], folder: Path) -> None:
        # Always start paused: the RESUME event can overtake QMP's handshake,
        # which QEMU's client does not survive.
        super().__init__(str(QEMU),
                         [*BOARD, "-S", "-qtest-log", "none", *arguments],
                         base_temp_dir=str(folder), qmp_timer=TIMEOUT)
        self._stays_paused = "-S" in arguments

    def _post_launch(self) -> None:
        super()._post_launch()
        assert self._qtest
        self._qtest.settimeout(TIMEOUT)
        if not self._stays_paused:
            self.cmd("cont")
            self.get_qmp_events()

    @property
    def stderr(self) -> str:
        """All that QEMU has printed so far, whether or not it still runs."""
        if self._qemu_log_path:
            return Path(self._qemu_log_path).read_text(errors="replace")
        return self.get_log() or ""

    def request(self, line: str) -> str:
        """Send one qtest request, and return what follows its OK."""
        status, _, answer = self.qtest(line).strip().partition(" ")
        if status != "OK":
            raise ConnectionError(
                f"{line[:60]}: {status or 'QEMU has ended'} {answer}\n"
                f"{self.stderr}")
        return answer

    def readl(self, address: int) -> int:
        return int(self.request(f"readl {address:#x}"), 16)

    def writel(self, address: int, value: int) -> None:
        self.request(f"writel {address:#x} {value:#x}")

    def read_memory(self, address: int, length: int) -> bytes:
        return b64decode(self.request(f"b64read {address:#x} {length}"))

    def select(self) -> None:
        # Set up each time, so that a machine reset needs no care.
        self.writel(FMC_CONFIG, self.readl(FMC_CONFIG) | CONFIG_CE0_WRITABLE)
        self.writel(FMC_ADDRESS_WIDTH, 0)
        self.writel(FMC_CE0_CONTROL, CONTROL_USER_MODE)

    def send(self, data: bytes | str) -> None:
        """Clock bytes in. A string is hexadecimal: "03 00 01 00"."""
        if isinstance(data, str):
            data = bytes.fromhex(data)
        if data:
            encoded = b64encode(data).decode()
            self.request(f"b64write {CE0_WINDOW:#x} {len(data)} {encoded}")

    def receive(self, length: int) -> bytes:
        return self.read_memory(CE0_WINDOW, length) if length else b""

    def deselect(self) -> None:
        self.writel(FMC_CE0_CONTROL, CONTROL_USER_MODE | CONTROL_DESELECT)

    def transfer(self, data: bytes | str, read: int = 0) -> bytes:
        """One whole command: select, send, receive, deselect."""
        self.select()
        self.send(data)
        received = self.receive(read)
        self.deselect()
        return received

    def step(self, *, s: int = 0, ms: int = 0, us: int = 0, ns: int = 0) -> int:
        """Advance the virtual clock, and return it in nanoseconds."""
        total = ((s * 1000 + ms) * 1000 + us) * 1000 + ns
        return int(self.request(f"clock_step {total}"))

    def pin(self, name: str, level: int) -> None:
        """Drive "WP#", "RESET#" or "HOLD#". 0 asserts it."""
        self.request(f"set_irq_in {FLASH} {name} 0 {level}")

    def qom_get(self, name: str) -> Any:
        return self.cmd("qom-get", path=FLASH, property=name)

    def qom_set(self, name: str, value: object) -> None:
        self.cmd("qom-set", path=FLASH, property=name, value=value)

    def reset(self) -> None:
        """Reset the machine, and wait until that is done."""
        self.cmd("system_reset")
        self.event_wait("RESET", TIMEOUT)
