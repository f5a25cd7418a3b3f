/*
 * The firmware runs from the STM32's own flash, and uses RAM only as stack
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

MEMORY {
    flash (rx) : ORIGIN = 0x08000000, LENGTH = 1M
}

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        *(.text* .rodata*)
    } > flash

    .data : { *(.data* .bss*) } > flash

    /DISCARD/ : { *(.ARM.exidx*) }
}

ASSERT(SIZEOF(.data) == 0, "nothing sets up static variables")
