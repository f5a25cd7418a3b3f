/*
 * What DataFlash and NOR have in common: the ID, addresses, reads and waiting
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "board.h"
#include "flash.h"
#include "spi.h"

#define READ_ARRAY      0x03
#define READ_ID         0x9f
#define   ID_ADESTO     0x1f

/* The slowest parts need 20 ms before a write, and 300 ms to erase a block. */
#define POWER_UP_MS     20
#define TIMEOUT_MS      350

void flash_query(uint8_t opcode, void *answer, size_t length)
{
    spi_select();
    spi_send(&opcode, 1);
    spi_receive(answer, length);
    spi_deselect();
}

/* An address is a page and a byte in it. 264 bytes take a ninth bit. */
static void begin(const Flash *flash, uint8_t opcode, unsigned offset)
{
    unsigned byte_bits = 32 - __CLZ(flash->page_size - 1);
    unsigned address = offset / flash->page_size << byte_bits |
                       offset % flash->page_size;
    const uint8_t header[] = { opcode, address >> 16, address >> 8, address };

    spi_select();
    spi_send(header, sizeof(header));
}

void flash_command(const Flash *flash, uint8_t opcode, unsigned offset,
                   const void *data, size_t length)
{
    begin(flash, opcode, offset);
    spi_send(data, length);
    spi_deselect();
}

void flash_read(const Flash *flash, unsigned offset, void *data, size_t length)
{
    begin(flash, READ_ARRAY, offset);
    spi_receive(data, length);
    spi_deselect();
}

/* The chip gets one more look after the time is up. */
static FlashStatus wait_until_ready(const Flash *flash)
{
    uint32_t start = HAL_GetTick();
    FlashStatus status;
    uint32_t now;

    do {
        now = HAL_GetTick();
        status = flash->family->status(flash);
    } while (status == FLASH_BUSY && now - start <= TIMEOUT_MS);
    return status;
}

FlashStatus flash_program_page(const Flash *flash, unsigned offset,
                               const void *data)
{
    flash->family->program_page(flash, offset, data);
    return wait_until_ready(flash);
}

FlashStatus flash_erase_block(const Flash *flash, unsigned offset)
{
    flash->family->erase_block(flash, offset);
    return wait_until_ready(flash);
}

bool flash_probe(Flash *flash)
{
    static const FlashFamily *const families[] = {
        &dataflash_family, &nor_family, &at25sf_family,
    };
    uint8_t id[4];

    HAL_Delay(POWER_UP_MS);
    flash_query(READ_ID, id, sizeof(id));
    for (size_t i = 0; i < sizeof(families) / sizeof(families[0]); i++) {
        if (id[0] == ID_ADESTO && id[1] >> 5 == families[i]->code) {
            flash->family = families[i];
            flash->density = id[1] & 0x1f;
            flash->has_extended_id = id[3] != 0;
            flash->family->set_up(flash);
            return wait_until_ready(flash) != FLASH_BUSY;
        }
    }
    return false;
}
