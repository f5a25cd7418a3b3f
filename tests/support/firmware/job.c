/*
 * What the sweep's test firmware does alike on each board
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "console.h"
#include "job.h"

/* Arm semihosting */
#define SYS_OPEN        0x01
#define SYS_WRITE0      0x04
#define SYS_WRITE       0x05
#define MODE_WRITE      4

/* The compiler copies a struct with this, and there is no C library. */
void *memcpy(void *target, const void *source, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        ((uint8_t *)target)[i] = ((const uint8_t *)source)[i];
    }
    return target;
}

static int open_terminal(void)
{
    const uintptr_t block[] = { (uintptr_t)":tt", MODE_WRITE, 3 };

    return board_semihosting(SYS_OPEN, block);
}

/* One half goes to QEMU's standard error, and one to its standard output. */
void board_write_by_semihosting(const char *word, const char *rest)
{
    uintptr_t block[] = { open_terminal(), (uintptr_t)rest, 0 };

    while (rest[block[2]]) {
        block[2]++;
    }
    board_semihosting(SYS_WRITE0, word);
    board_semihosting(SYS_WRITE, block);
}

void board_show_litter(void)
{
    for (const Litter *each = litter; each->address; each++) {
        print("litter at %x is %x\n", (unsigned)each->address,
              (unsigned)WORD(each->address));
    }
    print("litter in handles is %x\n", (unsigned)open_terminal());
}

void board_litter(void)
{
    for (const Litter *each = litter; each->address; each++) {
        WORD(each->address) = each->value;
    }
    for (const Litter *each = litter; each->address; each++) {
        print("littered at %x with %x\n", (unsigned)each->address,
              (unsigned)WORD(each->address));
    }
}
