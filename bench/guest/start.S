/*
 * QEMU loads this guest into RAM, so that it also runs with no flash at all.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

    .section .first_stage, "ax"
    .global _start
_start:
    ldr     sp, =stack_top
    b       main
