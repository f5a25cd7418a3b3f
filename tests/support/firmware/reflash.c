/*
 * Firmware that runs a function in place, rewrites it, and runs it again
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "ast2500.h"
#include "console.h"
#include "flash.h"

#define FUNCTION_OFFSET     0x10000
#define FUNCTION            (CE0_WINDOW + FUNCTION_OFFSET)
#define CALLS               3000    /* plenty for a mapping to be made */
#define VERSIONS            4

#define ARM_MOV_R0          0xe3a00000
#define ARM_BX_LR           0xe12fff1e

#define SYS_ELAPSED         0x30

static void leave_user_mode(void)
{
    REG32(FMC_BASE + FMC_CE0_CONTROL) = CONTROL_DESELECT;
}

static unsigned count_wrong_returns(unsigned expected)
{
    unsigned (*function)(void) = (unsigned (*)(void))FUNCTION;
    unsigned wrong = 0;

    for (int i = 0; i < CALLS; i++) {
        wrong += function() != expected;
    }
    return wrong;
}

/* Semihosting writes as a debugger does, which a ROM would let through. */
static void have_host_write_at(uint32_t address)
{
    register int operation __asm__("r0") = SYS_ELAPSED;
    register uint32_t argument __asm__("r1") = address;

    /* The host writes behind the compiler's back. */
    __asm__ volatile("svc 0x123456"
                     : "+r"(operation) : "r"(argument) : "memory");
}

/* With no branch between the two, so that TCG may well translate them as one */
static uint32_t load_right_after_store(uint32_t control)
{
    REG32(FMC_BASE + FMC_CE0_CONTROL) = control;
    return REG32(FUNCTION);
}

int main(void)
{
    Flash flash;

    if (!flash_probe(&flash)) {
        return 1;
    }
    for (unsigned version = 1; version <= VERSIONS; version++) {
        const uint32_t code[] = { ARM_MOV_R0 | version, ARM_BX_LR };

        if (!flash_erase(&flash, FUNCTION_OFFSET) ||
            !flash_program(&flash, FUNCTION_OFFSET, code, sizeof(code))) {
            return 1;
        }
        leave_user_mode();
        print("version %u: %u wrong\n", version, count_wrong_returns(version));
    }

    have_host_write_at(FUNCTION);
    print("after a debug write: %x\n", (unsigned)REG32(FUNCTION));
    /* Fast read mode with 9Fh: the ID's first three bytes pass as address. */
    print("after a change of opcode: %x\n",
          (unsigned)load_right_after_store(0x9f0005));
    return 0;
}
