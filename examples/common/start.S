/*
 * The first stage: load the firmware from the flash into RAM, and call main()
 *
 * The CPU starts in the controller's window on the flash. The window sends
 * linear addresses, which a DataFlash with 264-byte pages does not have, so
 * only the first 256 bytes can be trusted to appear there. They move to RAM,
 * and fetch the rest with one read command, which runs from page to page on
 * any part. So one binary boots on every part, at either page size.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "ast2500.h"

#define READ_ARRAY 0x03

/* Copy words from the window at r1 to r0, up to the address in r2. */
.macro copy
1:  ldr     r3, [r1], #4
    str     r3, [r0], #4
    cmp     r0, r2
    blo     1b
.endm

    .section .first_stage, "ax"
    .global _start
_start:
    b       reset
    .rept 7                             /* any other exception stops here */
    b       .
    .endr

reset:
    ldr     r0, =_start
    mov     r1, #0
    ldr     r2, =first_stage_end
    copy
    ldr     pc, =load_image

load_image:
    ldr     r0, =_start
    mcr     p15, 0, r0, c12, c0, 0      /* take exceptions in RAM too */

    ldr     r4, =FMC_BASE
    ldr     r3, [r4, #FMC_CONFIG]
    orr     r3, #CONFIG_CE0_WRITABLE
    str     r3, [r4, #FMC_CONFIG]
    mov     r3, #CONTROL_USER_MODE
    str     r3, [r4, #FMC_CE0_CONTROL]

    ldr     r1, =CE0_WINDOW
    mov     r3, #READ_ARRAY             /* low byte first: 03h, address 0 */
    str     r3, [r1]
    ldr     r2, =image_end
    copy

    mov     r3, #CONTROL_USER_MODE | CONTROL_DESELECT
    str     r3, [r4, #FMC_CE0_CONTROL]

    ldr     r2, =bss_end
    mov     r3, #0
1:  cmp     r0, r2
    strlo   r3, [r0], #4
    blo     1b

    ldr     sp, =stack_top
    bl      main
    b       semihosting_exit
