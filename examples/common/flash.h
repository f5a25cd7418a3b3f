/*
 * A small driver for the Adesto parts
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef FLASH_H
#define FLASH_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Flash {
    unsigned id;            /* the first three bytes of the JEDEC ID */
    const char *name;
    bool is_dataflash;
    bool is_d_series;
    bool is_at25sf;
    bool starts_protected;
    unsigned pages;
    unsigned page_size;     /* the one in force */
    unsigned erase_size;    /* the least that flash_erase() clears */
} Flash;

/* Identify the chip and make it writable. On failure only the id is set. */
bool flash_probe(Flash *flash);

static inline unsigned flash_size(const Flash *flash)
{
    return flash->pages * flash->page_size;
}

/*
 * An offset counts bytes from the start of the chip, as in the image file.
 * The two writes wait for the chip, and return false if it reports a failure.
 */
void flash_read(const Flash *flash, unsigned offset, void *data, size_t length);
bool flash_program(const Flash *flash, unsigned offset, const void *data,
                   size_t length);
bool flash_erase(const Flash *flash, unsigned offset);

/* The two halves of a write, for firmware that has other work to do between */
void flash_start_write(const Flash *flash, unsigned opcode, unsigned offset,
                       const void *data, size_t length);
bool flash_wait(const Flash *flash);

#endif
