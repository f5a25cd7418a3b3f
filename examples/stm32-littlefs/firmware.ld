/*
 * The memory of an STM32F405xG or STM32F407xG
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

ENTRY(Reset_Handler)

MEMORY {
    flash (rx) : ORIGIN = 0x08000000, LENGTH = 1M
    ram (rw)   : ORIGIN = 0x20000000, LENGTH = 128K
}

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        *(.text* .rodata*)
    } > flash

    .ARM.exidx : { *(.ARM.exidx*) } > flash

    .data : {
        data_start = .;
        *(.data*)
        data_end = .;
    } > ram AT > flash

    .bss : {
        bss_start = .;
        *(.bss* COMMON)
        bss_end = .;
    } > ram
}

data_in_flash = LOADADDR(.data);

/* The C library's heap grows up from "end", and the stack down towards it. */
end = ALIGN(bss_end, 8);
stack_top = ORIGIN(ram) + LENGTH(ram);
