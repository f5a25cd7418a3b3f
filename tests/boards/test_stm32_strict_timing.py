# SPDX-License-Identifier: GPL-2.0-or-later
"""strict=on under -icount: each driver of drivers/twins.c, right and wrong."""

import struct
import subprocess
from dataclasses import dataclass

import pytest
from boards.test_migration import wait_for_migration
from boards.test_stm32_snapshots import save
from qemu.machine import QEMUMachine

from support import ROOT
from support.command_line import QEMU
from support.guest import run_guest

DRIVERS = ROOT / "tests/boards/drivers"
SPI1 = "bus=spi1"
BITBANGED = "sck-gpio=pa5,miso-gpio=pa6,mosi-gpio=pa7"
FAST, SLOW = 0, 6  # BR
FRAMES = 68


@dataclass(frozen=True)
class Mcu:
    code: str
    manual: str
    cpu_cycles_per_apb2: int


MCUS = {"F1": Mcu("stm32f103c8", "RM0008", 1),
        "F4": Mcu("stm32f405rg", "RM0090", 2),
        "L4": Mcu("stm32l476rg", "RM0351", 1)}

EARLY = "chip select rises while a frame is still on the wire"
# What the wrong driver gets, and words of its line in the log
TWINS = {
    "deselect_on_txe": ("bad", EARLY),
    "only_bsy": ("bad", EARLY),
    "deselect_on_dma": ("bad", EARLY),
    "deselect_in_handler": ("bad", EARLY),
    "disable_early": ("bad", "SPE is cleared while a frame is still on"),
    "select_late": ("bad", "chip select falls while a frame is on the wire"),
    "no_txe": ("bad", "DR is written while the transmit buffer is full"),
    "change_rate": ("good", "changes while a frame is on the wire"),
    "no_rxne": ("bad", "DR is read before the frame has arrived"),
    "stale_frame": ("bad", "stale frame|last frame is left unread"),
    "write_ahead": ("stuck", "arrives before the last is read"),
    "dma_order": ("stuck", "DMA begins to receive after an overrun"),
    "no_request": ("stuck", "the controller makes no requests"),
    "receive_only": ("bad", "arrives before the last is read"),
    "wide_write": ("bad", "a byte is written to DR as 16 or 32 bits"),
    "short_timeout": ("bad", "DR is read before the frame has arrived"),
}
# The L4's BSY rises at once, and only the L4 packs frames.
CASES = [(family, name) for family in MCUS for name in TWINS
         if (name, family == "L4") not in [("only_bsy", True),
                                           ("wide_write", False)]]


@dataclass
class Outcome:
    verdict: str
    cycles: int
    log: str
    status: int


@pytest.fixture(scope="module")
def arguments(tmp_path_factory):
    folder = tmp_path_factory.mktemp("twins")

    def for_driver(family, name, wrong=False, br=SLOW, machine="strict=on",
                   chip=SPI1):
        elf = folder / f"{family}.elf"
        if not elf.exists():
            subprocess.run(
                ["arm-none-eabi-gcc", "-mcpu=cortex-m3", "-O2", "-nostdlib",
                 "-ffreestanding", "-Wall", "-Werror", f"-DFAMILY_{family}",
                 "-T", ROOT / "examples/stm32-log/firmware.ld", "-o", elf,
                 DRIVERS / "twins.c", DRIVERS / "mcu.c"], check=True)
        (folder / "job").write_bytes(
            struct.pack("<2I32s", wrong, br, name.encode()))
        return [
            "-M", f"stm32,mcu={MCUS[family].code},{machine}", "-display",
            "none", "-icount", "shift=0", "-d", "guest_errors",
            "-chardev", "stdio,id=out", "-semihosting-config",
            "enable=on,chardev=out", "-kernel", str(elf), "-device",
            f"loader,file={folder}/job,addr=0x20000000,force-raw=on",
            "-device", f"adesto-at45db041e,id=flash,cs-gpio=pa4,{chip}"]

    return for_driver


@pytest.fixture
def run(arguments):
    def run_driver(*driver, **options):
        guest = run_guest([QEMU, *arguments(*driver, **options)])
        verdict, ticks = guest.console.split() or ("", 0)
        return Outcome(verdict, 8 * int(ticks), guest.stderr, guest.status)

    return run_driver


@pytest.mark.parametrize(("family", "name"), CASES)
def test_the_wrong_driver_fails_and_is_told_why(run, family, name):
    verdict, words = TWINS[name]
    outcome = run(family, name, wrong=True)
    assert outcome.verdict == verdict, outcome.log
    assert any(line.startswith("spi1: ") and MCUS[family].manual in line
               and any(phrase in line for phrase in words.split("|"))
               for line in outcome.log.splitlines()), outcome.log


@pytest.mark.parametrize("br", [FAST, SLOW])
@pytest.mark.parametrize(("family", "name"), CASES)
def test_its_right_twin_is_not_blamed(run, family, name, br):
    outcome = run(family, name, br=br, chip=f"{SPI1},on-mistake=exit")
    # It sends a byte to nobody, which is said but is no mistake.
    log = [line for line in outcome.log.splitlines()
           if not (name == "select_late" and "no chip is selected" in line)]
    assert (outcome.verdict, log, outcome.status) == ("good", [], 0)


def test_on_mistake_acts_only_with_strict(run):
    def outcome(machine):
        return run("F4", "deselect_on_txe", wrong=True, machine=machine,
                   chip=f"{SPI1},on-mistake=exit")

    strict, lenient = outcome("strict=on"), outcome("strict=off")
    assert strict.status == 4
    assert "exiting because of on-mistake" in strict.log
    assert (lenient.verdict, lenient.log, lenient.status) == ("good", "", 0)


@pytest.mark.parametrize("family", MCUS)
def test_dma_reads_its_buffer_only_as_frames_go_out(run, family):
    assert [run(family, "reuse_buffer", wrong).verdict
            for wrong in (False, True)] == ["good", "bad"]


@pytest.mark.parametrize("br", [2, 7])
@pytest.mark.parametrize("name", ["deselect_on_txe", "deselect_on_dma",
                                  "deselect_in_handler"])
@pytest.mark.parametrize("family", MCUS)
def test_a_frame_lasts_its_bits_times_the_period_of_sck(run, family, name, br):
    """These drivers keep the shifter busy. 40 cycles are for their own code."""
    on_the_wire = FRAMES * 8 * (2 << br) * MCUS[family].cpu_cycles_per_apb2
    assert -8 <= run(family, name, br=br).cycles - on_the_wire <= 40


@pytest.mark.parametrize("family", MCUS)
def test_bit_banging_is_never_faster_than_the_cpu(run, family):
    """With shift=0 this loop would run SCK at over 15 MHz."""
    right, wrong = (run(family, "bitbang", wrong, chip=BITBANGED)
                    for wrong in (False, True))
    assert (right.verdict, right.log, wrong.verdict) == ("good", "", "bad")


@pytest.mark.parametrize("nops, status", [(0, 4), (12, 0)])
def test_bit_banging_can_be_too_fast(tmp_path, nops, status):
    """01h takes 15 MHz (AT45DB041E, fCAR3), or 11.2 cycles a bit at 168 MHz."""
    elf = tmp_path / "firmware.elf"
    subprocess.run(
        ["arm-none-eabi-gcc", "-mcpu=cortex-m3", "-O2", "-nostdlib",
         "-ffreestanding", "-Wall", "-Werror", "-DFAMILY_F4", f"-DNOPS={nops}",
         "-T", ROOT / "examples/stm32-log/firmware.ld", "-o", elf,
         DRIVERS / "fast-pins.c", DRIVERS / "mcu.c"], check=True)
    guest = run_guest([
        QEMU, "-M", "stm32,mcu=stm32f405rg,strict=on", "-display", "none",
        "-icount", "shift=0", "-d", "guest_errors", "-semihosting", "-kernel",
        elf, "-device",
        f"adesto-at45db041e,cs-gpio=pa4,{BITBANGED},on-mistake=exit"])
    assert guest.status == status, guest.stderr
    assert ("15 MHz" in guest.stderr) == bool(status)


def test_a_snapshot_with_a_frame_on_the_wire(arguments, tmp_path):
    """This mistake pauses the machine in mid-frame, and spoils no data."""
    driver = ("F4", "change_rate", True)
    pausing = arguments(*driver, chip=f"{SPI1},on-mistake=pause")
    with QEMUMachine(str(QEMU), ["-S", *pausing],
                     base_temp_dir=str(tmp_path)) as source:
        source.launch()
        source.cmd("cont")
        source.event_wait("STOP")
        state = save(source, tmp_path / "state")

    with QEMUMachine(str(QEMU), [*arguments(*driver), "-incoming", "defer"],
                     base_temp_dir=str(tmp_path)) as target:
        target.launch()
        target.cmd("migrate-incoming", uri=f"file:{state}")
        wait_for_migration(target)
        target.cmd("cont")
        target.wait()
    assert target.get_log().startswith("good ")


@pytest.mark.parametrize("any_mode", [False, True])
@pytest.mark.parametrize("family", MCUS)
def test_random_traffic_leaves_qemu_running(run, family, any_mode):
    outcome = run(family, "random_traffic", any_mode)
    assert (outcome.verdict, outcome.status) == ("bad", 0)
    assert "still on the wire" in outcome.log
