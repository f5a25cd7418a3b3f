# SPDX-License-Identifier: GPL-2.0-or-later
"""The MCU's own flash under a running CPU: code, faults, times and tears."""

import lzma
import re

import pytest
from boards import stm32_flash as f
from boards.stm32_flash import (
    CALL,
    ERASED,
    F1,
    F4,
    L4,
    PRINT,
    SCRATCH,
    Step,
    writes,
)
from boards.stm32f import DWT_CYCCNT, START_CYCCNT
from boards.test_stm32_snapshots import FIXTURES, save, wait_for_migration
from qemu.machine import QEMUMachine

from support.chip import TIMEOUT
from support.guest import run_guest

STRICT = ",strict=on -icount shift=0,sleep=off"
COUNT_CYCLES = [Step(f.WRITE, *write) for write in START_CYCCNT]
CYCLES = [Step(PRINT, DWT_CYCCNT)]
RESET_MHZ = {F1: 8, F4: 16, L4: 4}
L4_ECCR, L4_CSR, IWDG_KR = 0x40022018, 0x40021094, 0x40003000


@pytest.fixture(scope="module")
def elf(tmp_path_factory):
    return f.compile_steps(tmp_path_factory.mktemp("steps") / "steps.elf")


@pytest.fixture
def run(elf, tmp_path):
    return lambda arguments, *steps: f.run_steps(f"{arguments} -kernel {elf}",
                                                 tmp_path, *steps)


def returns(number):
    """movs r0, #number; bx lr"""
    return bytes([number, 0x20, 0x70, 0x47]) * 2


@pytest.mark.parametrize("options", ["", STRICT], ids=["lenient", "strict"])
@pytest.mark.parametrize("flash", f.FAMILIES, ids=str)
def test_new_code_takes_the_place_of_old(run, flash, options):
    steps = [[*flash.erase(f.SCRATCH_UNIT[flash]), *flash.wait(),
              *flash.program(SCRATCH, returns(version)), Step(CALL, SCRATCH)]
             for version in (1, 2)]
    assert run(flash.machine + options, flash.unlock(), *steps) == [1, 2]


@pytest.mark.parametrize(("flash", "steps"), [
    (F1, F1.unlock() + writes(F1.cr, f.PG) + writes(SCRATCH, 0)),
    (F4, writes(F4.keyr, 0)),
], ids=["word-on-f1", "wrong-key"])
def test_bus_errors(run, flash, steps):
    assert run(flash.machine, steps) == ["fault"]


@pytest.mark.parametrize(("flash", "addresses"), [
    (F1, [0x1FFFF7FC, 0x1FFFF3FC]), (F4, [0x1FFF77FC, 0x1FFF7800, 0x1FFF7A0C]),
    (L4, [0x1FFF6FFC, 0x1FFF7000, 0x1FFF73FC]),
], ids=str)
def test_system_memory_and_otp_do_not_fault(run, flash, addresses):
    reads = [Step(PRINT, address) for address in addresses]
    assert run(flash.machine, reads) == [ERASED] * len(addresses)


def test_a_jump_to_the_system_boot_loader_is_reported(run, elf, tmp_path):
    stack, entry = run(F4.machine, [Step(PRINT, 0x1FFF0000),
                                    Step(PRINT, 0x1FFF0004)])
    assert (stack >> 24, entry >> 16) == (0x20, 0x1FFF)
    command = f.steps_command(f"{F4.machine} -kernel {elf}", tmp_path,
                              [Step(CALL, entry)])
    run_guest(["sh", "-c", 'exec "$@" 2>&1', "sh", *command],
              until="started ST's boot loader")


@pytest.mark.parametrize(("flash", "steps", "least_us", "most_us"), [
    (F1, F1.program(SCRATCH, bytes(2)), 52, 54),
    (F1, F1.erase(SCRATCH), 20_000, 40_000),
    (F4, F4.program(SCRATCH, bytes(4)), 16, 17),
    # Each write stalls the bus until the one before is done.
    (F4, F4.program(SCRATCH, bytes(40)), 160, 161),
    (F4, F4.erase(1), 250_000, 250_001),
    (F4, F4.erase(5), 1_000_000, 1_000_001),
    (F4, writes(F4.cr, f.ERASE | 4 << 3 | F4.start), 1_200_000, 1_200_001),
    (L4, L4.program(SCRATCH, bytes(8)), 81, 83),
    (L4, L4.erase(8), 22_020, 22_021),
], ids=lambda value: None if isinstance(value, list) else str(value))
def test_strict_takes_the_datasheets_time(run, flash, steps, least_us, most_us):
    before, busy, after = run(flash.machine + STRICT, flash.unlock(),
                              COUNT_CYCLES, CYCLES, steps,
                              [Step(PRINT, flash.sr)], flash.wait(), CYCLES)
    assert busy & flash.busy
    assert least_us <= (after - before) / RESET_MHZ[flash] <= most_us


def test_without_strict_it_takes_no_time(run):
    assert run(f"{F4.machine} -icount shift=0", F4.unlock(), F4.erase(5),
               [Step(PRINT, F4.sr)]) == [0]


def test_l4_erase_that_a_watchdog_tears_leaves_ecc_errors(run, tmp_path):
    file = tmp_path / "mcu.img"
    file.touch()
    # 40 ticks of 125 microseconds, and the erase takes 22 ms
    first_boot = [*L4.unlock(), *L4.program(SCRATCH + 8, bytes(8)), *L4.wait(),
                  *writes(IWDG_KR, 0xCCCC, 0x5555), *writes(IWDG_KR + 8, 40),
                  Step(f.WAIT_WHILE, IWDG_KR + 12, 7), *writes(IWDG_KR, 0xAAAA),
                  *L4.erase(8), *L4.wait(), Step(PRINT, L4.sr)]
    log = run(f"{L4.machine},strict=on{f.drive(file)} -icount shift=5 "
              "-d guest_errors",
              [Step(f.SKIP_IF, L4_CSR, 1 << 29, len(first_boot))], first_boot)
    assert "flash: a reset has torn the erase at 0x08004000" in log

    read = [Step(PRINT, SCRATCH + 8), Step(PRINT, L4_ECCR)]
    sound, nmi, _, eccr, *mended = run(
        L4.machine + f.drive(file), [Step(PRINT, SCRATCH)], read,
        writes(L4_ECCR, 1 << 31), L4.unlock(), L4.erase(8), read)
    assert (sound, nmi, eccr) == (ERASED, "nmi", 1 << 31 | 0x4008)
    assert mended == [ERASED, 0x4008]


def test_a_file_of_version_1_opens_whole(run, tmp_path):
    file = tmp_path / "mcu.img"
    packed = (FIXTURES / "mcu-flash-1.xz").read_bytes()
    file.write_bytes(lzma.decompress(packed))
    otp, wrp1ar = 0x1FFF7000, 0x4002202C
    assert run(L4.machine + f.drive(file),
               [Step(PRINT, at) for at in (otp, wrp1ar, SCRATCH + 8)])[:3] == [
        0x2150544F, 0xFF21FF20, "nmi"]


def test_an_erase_goes_on_in_another_qemu(elf, tmp_path):
    def machine(*arguments):
        qemu, *command = f.steps_command(
            f"{F4.machine}{STRICT} -kernel {elf} -S", tmp_path, F4.unlock(),
            COUNT_CYCLES, F4.erase(5), writes(IWDG_KR, 0xCCCC), F4.wait(),
            CYCLES, writes(f.AIRCR, f.SYSRESETREQ),
            [Step(f.WAIT_WHILE, f.BASE, ERASED)])
        return QEMUMachine(qemu, [*command, *arguments], qmp_timer=TIMEOUT,
                           base_temp_dir=str(tmp_path))

    # The watchdog stops the machine half way through.
    with machine("-action", "watchdog=pause") as source:
        source.launch()
        source.cmd("cont")
        source.event_wait("STOP", TIMEOUT)
        state = save(source, tmp_path / "state")
    with machine("-action", "watchdog=none,reboot=shutdown,shutdown=pause",
                 "-incoming", "defer") as target:
        target.launch()
        target.cmd("migrate-incoming", uri=f"file:{state}")
        wait_for_migration(target)
        target.cmd("cont")
        target.event_wait("SHUTDOWN", TIMEOUT)
    [cycles] = re.findall(r"(?m)^[0-9a-f]{8}$", target.get_log())
    assert round(int(cycles, 16), -3) == 16_000_000
