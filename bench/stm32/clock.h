/*
 * The host's clock, for a guest on an STM32
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef CLOCK_H
#define CLOCK_H

#include <stdint.h>

/* Semihosting's SYS_ELAPSED, which QEMU answers from the host's clock. */
static inline uint32_t nanoseconds(void)
{
    uint32_t words[2] = { 0 };

    /* The host writes the words behind the compiler's back. */
    __asm__ volatile("movs r0, #0x30; mov r1, %0; bkpt 0xab"
                     : : "r"(words) : "r0", "r1", "cc", "memory");
    return words[0];
}

#endif
