/*
 * An STM32F405 that bit-bangs 01h, at three instructions a bit and NOPS more
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "mcu.h"

#define BSRR REG(0x40020018)
#define COMMAND 0x01000000

static void reset(void)
{
    mcu_init();
    mcu_bitbang_pins();
    mcu_set_pin(PIN_CS, false);
#pragma GCC unroll 40
    for (int bit = 0; bit < 40; bit++) {
        bool high = bit < 32 && (COMMAND >> (31 - bit) & 1);

        BSRR = 1 << (high ? PIN_MOSI : PIN_MOSI + 16);
        BSRR = 1 << PIN_SCK;
        __asm__ volatile(".rept %c0; nop; .endr" : : "i"(NOPS));
        BSRR = 1 << (PIN_SCK + 16);
    }
    mcu_set_pin(PIN_CS, true);

    /* Semihosting's SYS_EXIT, with success */
    __asm__ volatile("movs r0, #0x18; ldr r1, =0x20026; bkpt 0xab");
}

__attribute__((section(".vectors"), used))
static void (*const vectors[])(void) = { (void (*)(void))0x20001000, reset };
