/*
 * AT25 NOR flash
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "flash.h"
#include "spi.h"

#define WRITE_STATUS            0x01
#define PROGRAM                 0x02
#define WRITE_ENABLE            0x06
#define ERASE_4K                0x20
#define READ_STATUS             0x05
#define   STATUS_BUSY           0x01
#define   STATUS_PROTECTED      0x0c
#define   STATUS_FAILED         0x20

#define PAGE_SIZE               256

static void enable_write(void)
{
    flash_query(WRITE_ENABLE, NULL, 0);
}

/* The AT25DF321A starts protected, until a status of zero is written (9.5). */
static void set_up(Flash *flash)
{
    static const uint8_t unprotect[] = { WRITE_STATUS, 0x00 };
    uint8_t status;

    flash->page_size = PAGE_SIZE;
    flash->pages = flash_binary_size(flash) / PAGE_SIZE;
    flash_query(READ_STATUS, &status, 1);
    if (status & STATUS_PROTECTED) {
        enable_write();
        spi_select();
        spi_send(unprotect, sizeof(unprotect));
        spi_deselect();
    }
}

static FlashStatus read_status(const Flash *flash)
{
    uint8_t status;

    flash_query(READ_STATUS, &status, 1);
    if (status & STATUS_BUSY) {
        return FLASH_BUSY;
    }
    /* An AT25SF has a protection bit in that place, and no error bit. */
    return flash->family == &nor_family && (status & STATUS_FAILED) ?
           FLASH_FAILED : FLASH_DONE;
}

static void program_page(const Flash *flash, unsigned offset, const void *data)
{
    enable_write();
    flash_command(flash, PROGRAM, offset, data, PAGE_SIZE);
}

static void erase_block(const Flash *flash, unsigned offset)
{
    enable_write();
    flash_command(flash, ERASE_4K, offset, NULL, 0);
}

#define NOR_FAMILY(family_code) { \
    .name = "NOR flash", \
    .code = (family_code), \
    .block_pages = 4096 / PAGE_SIZE, \
    .set_up = set_up, \
    .status = read_status, \
    .program_page = program_page, \
    .erase_block = erase_block, \
}

const FlashFamily nor_family = NOR_FAMILY(2);
const FlashFamily at25sf_family = NOR_FAMILY(4);
