/*
 * The image sits in RAM just as it does in the flash
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

ENTRY(_start)

/* QEMU's DRAM works without the training that a real board needs first. */
MEMORY {
    dram (rwx) : ORIGIN = 0x80000000, LENGTH = 16M
}

SECTIONS {
    .image : {
        KEEP(*(.first_stage))
        first_stage_end = .;
        *(.text* .rodata* .data*)
        . = ALIGN(4);
        image_end = .;
    } > dram

    .bss : {
        *(.bss*)
        . = ALIGN(4);
        bss_end = .;
    } > dram

    /DISCARD/ : { *(.ARM.exidx*) }
}

stack_top = ORIGIN(dram) + LENGTH(dram);

ASSERT(first_stage_end - _start <= 256, "the first stage must fit one page")
