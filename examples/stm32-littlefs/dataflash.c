/*
 * AT45 DataFlash, with the commands that the D and the E series both have
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "flash.h"

#define WRITE_BUFFER            0x84
#define PROGRAM_FROM_BUFFER     0x88
#define ERASE_BLOCK             0x50
#define READ_STATUS             0xd7
#define   STATUS1_READY         0x80
#define   STATUS1_BINARY_PAGES  0x01
#define   STATUS2_FAILED        0x20

enum { DENSITY_16_MBIT = 6, DENSITY_32_MBIT, DENSITY_64_MBIT };

/* Only the extended ID tells the AT45DB641E from the AT45DB642D. */
static unsigned binary_page_size(const Flash *flash)
{
    switch (flash->density) {
    case DENSITY_16_MBIT:
    case DENSITY_32_MBIT:
        return 512;
    case DENSITY_64_MBIT:
        return flash->has_extended_id ? 256 : 1024;
    default:
        return 256;
    }
}

static void set_up(Flash *flash)
{
    uint8_t status;

    flash->page_size = binary_page_size(flash);
    flash->pages = flash_binary_size(flash) / flash->page_size;
    flash_query(READ_STATUS, &status, 1);
    if (!(status & STATUS1_BINARY_PAGES)) {
        flash->page_size += flash->page_size / 32;
    }
}

/* The D series has no extended ID, and no second status byte either. */
static FlashStatus read_status(const Flash *flash)
{
    uint8_t status[2] = { 0 };

    flash_query(READ_STATUS, status, flash->has_extended_id ? 2 : 1);
    if (!(status[0] & STATUS1_READY)) {
        return FLASH_BUSY;
    }
    return status[1] & STATUS2_FAILED ? FLASH_FAILED : FLASH_DONE;
}

static void program_page(const Flash *flash, unsigned offset, const void *data)
{
    flash_command(flash, WRITE_BUFFER, 0, data, flash->page_size);
    flash_command(flash, PROGRAM_FROM_BUFFER, offset, NULL, 0);
}

static void erase_block(const Flash *flash, unsigned offset)
{
    flash_command(flash, ERASE_BLOCK, offset, NULL, 0);
}

const FlashFamily dataflash_family = {
    .name = "DataFlash",
    .code = 1,
    .block_pages = 8,
    .set_up = set_up,
    .status = read_status,
    .program_page = program_page,
    .erase_block = erase_block,
};
