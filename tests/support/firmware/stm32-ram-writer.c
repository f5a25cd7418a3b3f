/*
 * An STM32F405 that programs its own flash from a function in RAM (RM0090)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>

/* checkpatch wants a reason for volatile: these are device registers. */
#define REG(address)        (*(volatile uint32_t *)(address))
#define FLASH_KEYR          REG(0x40023c04)
#define FLASH_SR            REG(0x40023c0c)
#define   SR_BUSY           (1 << 16)
#define FLASH_CR            REG(0x40023c10)
#define   CR_PROGRAM_WORDS  0x201

#define LAST_SECTOR         0x080e0000
#define WORDS               1000

#define IN_RAM              __attribute__((noipa, section(".data.code")))
#define LINKED(symbol, to)  __asm__("ldr %0, =" #symbol : "=r"(to))

/* With -fno-toplevel-reorder, this variable lies right before the code. */
static uint32_t programmed = 1;

static IN_RAM void program(uint32_t address)
{
    REG(address) = 0; /* program */
    while (FLASH_SR & SR_BUSY) {
        /* Wait for the flash. */
    }
}

int main(void)
{
    char *data, *end, *initial;

    LINKED(data_start, data);
    LINKED(data_end, end);
    LINKED(data_in_flash, initial);
    while (data < end) {
        *data++ = *initial++;
    }
    FLASH_KEYR = 0x45670123;
    FLASH_KEYR = 0xcdef89ab;
    FLASH_CR = CR_PROGRAM_WORDS;
    for (; programmed <= WORDS; programmed++) {
        program(LAST_SECTOR + 4 * programmed); /* main */
    }
    return 0;
}
