/*
 * Run code on an STM32F405, in its flash or in RAM, and say how long it took
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "board.h"
#include "clock.h"

/* checkpatch wants a reason for volatile: some are device registers. */
#define REG(address)        (*(volatile uint32_t *)(address))

/* rows_stm32.py puts these at the start of RAM. */
#define JOB_CODE            REG(0x20000000)     /* where to copy it to, or 0 */
#define JOB_DATA            REG(0x20000004)
#define JOB_LENGTH          REG(0x20000008)
#define JOB_PASSES          REG(0x2000000c)

#define FLASH_KEYR          REG(0x40023c04)
#define FLASH_CR            REG(0x40023c10)
#define   CR_PROGRAM_WORDS  0x201

#define CODE_SIZE           256

typedef uint32_t Checksum(uint32_t crc, const uint8_t *data, uint32_t length);

/* It refers to nothing outside itself, so a copy runs anywhere. */
__attribute__((noinline, aligned(CODE_SIZE)))
static uint32_t crc32(uint32_t crc, const uint8_t *data, uint32_t length)
{
    crc = ~crc;
    while (length--) {
        crc ^= *data++;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
        }
    }
    return ~crc;
}

static Checksum *copy_to(uint32_t address)
{
    FLASH_KEYR = 0x45670123;
    FLASH_KEYR = 0xcdef89ab;
    FLASH_CR = CR_PROGRAM_WORDS;
    for (uint32_t at = 0; at < CODE_SIZE; at += 4) {
        REG(address + at) = REG(((uintptr_t)crc32 & ~1) + at);
    }
    return (Checksum *)(address | 1);
}

int main(void)
{
    Checksum *checksum = JOB_CODE ? copy_to(JOB_CODE) : crc32;
    uint32_t microseconds = 0, crc = 0;

    for (uint32_t left = JOB_PASSES; left; left--) {
        uint32_t before = nanoseconds();

        crc = checksum(crc, (const uint8_t *)JOB_DATA, JOB_LENGTH);
        microseconds += (nanoseconds() - before + 500) / 1000;
    }
    board_print_number(microseconds);
    board_print(" ");
    board_print_number(crc);
    board_print("\n");
    for (;;) {
        __asm__("wfi");
    }
}
