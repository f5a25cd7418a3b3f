/*
 * A driver for Adesto DataFlash and NOR that asks the chip for its geometry
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef FLASH_H
#define FLASH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum FlashStatus {
    FLASH_DONE,
    FLASH_FAILED,           /* the chip says that the write has not worked */
    FLASH_BUSY,             /* as the result of a write: it has timed out */
} FlashStatus;

typedef struct Flash Flash;

/* What dataflash.c and nor.c do differently. Their writes do not wait. */
typedef struct FlashFamily {
    const char *name;
    unsigned code;          /* the top three bits of the ID's second byte */
    unsigned block_pages;
    void (*set_up)(Flash *flash);
    FlashStatus (*status)(const Flash *flash);
    void (*program_page)(const Flash *flash, unsigned offset, const void *data);
    void (*erase_block)(const Flash *flash, unsigned offset);
} FlashFamily;

extern const FlashFamily dataflash_family, nor_family, at25sf_family;

struct Flash {
    const FlashFamily *family;
    unsigned density;       /* the chip holds 32 KiB << density */
    bool has_extended_id;
    unsigned pages;
    unsigned page_size;     /* the one in force, such as 256 or 264 */
};

/* Identify the chip and make it writable. */
bool flash_probe(Flash *flash);

/* An offset counts bytes from the start of the chip, as in the image file. */
void flash_read(const Flash *flash, unsigned offset, void *data, size_t length);
FlashStatus flash_program_page(const Flash *flash, unsigned offset,
                               const void *data);
FlashStatus flash_erase_block(const Flash *flash, unsigned offset);

/* For the families: a whole command, without an address and with one. */
void flash_query(uint8_t opcode, void *answer, size_t length);
void flash_command(const Flash *flash, uint8_t opcode, unsigned offset,
                   const void *data, size_t length);

static inline unsigned flash_binary_size(const Flash *flash)
{
    return 32768U << flash->density;
}

#endif
