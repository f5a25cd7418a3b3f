# SPDX-License-Identifier: GPL-2.0-or-later
"""Firmware that is stuck on an STM32 is told why, once, without -d."""

import subprocess

import pytest

from support.command_line import QEMU
from support.guest import run_guest

FIRMWARE = """
#define REG(address) (*(volatile unsigned *)(address))
__attribute__((noinline)) void wait_for_it(unsigned address)
{
    while (!(REG(address) & 1)) {}
}
static void leave(void)
{
    asm volatile("movs r0, #0x18; ldr r1, =0x20026; bkpt 0xab");
}
void on_fault(void) { %(fault)s; for (;;) {} }
void start(void) { %(code)s; for (;;) {} }
__attribute__((section(".vectors"), used))
static void *const vectors[] = { (void *)%(stack)s, start, 0, on_fault };
"""
NO_MEMORY = "REG(0x30000000) = 1"


@pytest.fixture
def command(tmp_path):
    def build(code, fault="", stack="0x20005000", machine="STM32F103C8"):
        source, elf = tmp_path / "main.c", tmp_path / "main.elf"
        source.write_text(FIRMWARE % {"code": code, "fault": fault,
                                      "stack": stack})
        subprocess.run(["arm-none-eabi-gcc", "-mcpu=cortex-m3", "-O1",
                        "-nostdlib", "-estart", "-Wl,-Ttext=0x08000100",
                        "-Wl,--section-start=.vectors=0x08000000", "-o", elf,
                        source], check=True)
        return [QEMU, "-M", f"stm32,mcu={machine}", "-display", "none",
                "-semihosting", "-kernel", elf]

    return build


def said_until(command, pattern):
    """QEMU's messages, up to a match."""
    return run_guest(["sh", "-c", 'exec "$@" 2>&1', "sh", *command],
                     until=pattern).console


def test_sound_firmware_hears_nothing(command):
    run = run_guest(command("leave()"))
    assert (run.status, run.stderr) == (0, "")


def test_a_stack_for_a_larger_mcu(command):
    said = said_until(command('asm("push {r0}")', stack="0x20010000"),
                      "stays in its fault handler.*\n")
    assert said.count("is outside this MCU's SRAM") == 1
    assert "The stack pointer, 0x20010000, is outside" in said
    assert "STM32F103C8 has 20 KiB, from 0x20000000 to 0x20005000" in said


def test_a_stack_that_a_boot_loader_sets(command):
    said = said_until(
        command('asm("ldr r0, =0x20010000; msr msp, r0; push {r0}")'),
        "stays in its fault handler.*\n")
    assert "is outside this MCU's SRAM" in said


@pytest.mark.parametrize("code, cause", [
    (NO_MEMORY, "an access to 0x30000000 that the bus refuses"),
    ('asm("udf")', "an undefined instruction"),
    ("((void (*)(void))0x08000200)()", "a jump to an even address"),
])
def test_a_fault_handler_that_stays(command, code, cause):
    said = said_until(command(code), "\n")
    assert "stays in its fault handler, at on_fault (0x080001" in said
    assert f"after {cause}." in said


@pytest.mark.parametrize("options", [[], ["-icount", "shift=3"]], ids=str)
@pytest.mark.parametrize("code, fault", [
    (NO_MEMORY, NO_MEMORY),
    (f'asm("cpsid f"); {NO_MEMORY}', ""),
    ('REG(0xe000ed08) = 0x30000000; asm("udf")', ""),
], ids=["in-the-handler", "faultmask", "no-vectors"])
def test_a_lock_up_is_status_5(command, code, fault, options):
    run = run_guest([*command(code, fault), *options])
    assert run.status == 5
    assert run.stderr.count("The CPU has locked up at") == 1


@pytest.mark.parametrize("code, cause", [
    ('asm("udf")', "an undefined instruction"),
    ("((void (*)(void))0x08000200)()", "a jump to an even address"),
    ('asm("bkpt 1")', "a breakpoint"),
])
def test_a_lock_up_names_its_fault(command, code, cause):
    assert f"after {cause}" in run_guest(command(f'asm("cpsid f"); {code}')
                                         ).stderr


@pytest.mark.parametrize("machine", ["netduino2", "stm32,mcu=STM32L476RG"])
def test_no_firmware_at_all(machine):
    run = run_guest([QEMU, "-M", machine, "-display", "none"])
    assert run.status == 5
    assert "give the firmware with -kernel" in run.stderr


def test_a_watchdog_ends_a_lock_up(command):
    run = run_guest([*command(
        "if (REG(0x40021024) & 1 << 29) leave(); REG(0x40003000) = 0xcccc; "
        + NO_MEMORY, NO_MEMORY), "-icount", "shift=3,sleep=off"])
    assert run.status == 0
    assert run.stderr.count("The watchdog will reset it.") == 1


def test_polling_what_is_not_modelled(command):
    said = said_until(
        [*command("wait_for_it(0x40011c20)", machine="STM32L476RG"),
         "-d", "unimp"], r"\(1000000 times\)")
    assert said.count("keeps polling FIREWALL, which QEMU does not model. It "
                      "reads the register at 0x40011c20 in wait_for_it (") == 1
    assert said.count("offset 0x20 reads 0") <= 12


def test_polling_a_block_without_its_clock(command):
    said = said_until(command("wait_for_it(0x40000410)",
                              machine="STM32F103C8,strict=on"),
                      "keeps polling.*\n")
    assert "keeps polling TIM3, whose clock is not enabled" in said
