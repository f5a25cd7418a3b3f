/*
 * Nothing clears the variables, so each boot shows that RAM starts as zeros
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

MEMORY {
    flash (rx) : ORIGIN = 0x08000000, LENGTH = 1M
    sram (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        *(.text* .rodata*)
    } > flash

    .bss (NOLOAD) : { *(.bss*) } > sram

    /DISCARD/ : { *(.ARM.exidx*) }
}
