/*
 * A small driver for the five Adesto parts
 *
 * DataFlash and NOR read and program with the same opcodes. They differ in
 * their status registers, their erases, and in that NOR wants each write
 * enabled first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "flash.h"
#include "spi.h"

#define READ_ID                 0x9f
#define READ_ARRAY              0x03
#define PROGRAM                 0x02

#define DATAFLASH_ERASE_PAGE    0x81
#define DATAFLASH_READ_STATUS   0xd7
#define   DATAFLASH_READY       0x8000
#define   DATAFLASH_PAGES_256   0x0100
#define   DATAFLASH_FAILED      0x0020

#define NOR_WRITE_ENABLE        0x06
#define NOR_WRITE_STATUS        0x01
#define NOR_ERASE_4K            0x20
#define NOR_READ_STATUS         0x05
#define   NOR_BUSY              0x01
#define   NOR_FAILED            0x20

static const Flash parts[] = {
    { 0x1f2800, "AT45DB641E", .pages = 32768, .is_dataflash = true },
    { 0x1f2500, "AT25PE80",   .pages = 4096,  .is_dataflash = true },
    { 0x1f2400, "AT25CY042",  .pages = 2048,  .is_dataflash = true },
    { 0x1f4701, "AT25DF321A", .pages = 16384, .starts_protected = true },
    { 0x1f4000, "AT25DN256",  .pages = 128 },
};

/* Send an opcode, and return its answer with the first byte highest. */
static unsigned command(uint8_t opcode, size_t answer_length)
{
    unsigned answer = 0;
    uint8_t byte;

    spi_select();
    spi_send(&opcode, 1);
    while (answer_length--) {
        spi_receive(&byte, 1);
        answer = answer << 8 | byte;
    }
    spi_deselect();
    return answer;
}

/* An address is a page and a byte in it. 264 bytes take a ninth bit. */
static void begin(const Flash *flash, uint8_t opcode, unsigned offset)
{
    unsigned byte_bits = flash->page_size == 264 ? 9 : 8;
    unsigned address = offset / flash->page_size << byte_bits |
                       offset % flash->page_size;
    const uint8_t header[] = { opcode, address >> 16, address >> 8, address };

    spi_select();
    spi_send(header, sizeof(header));
}

static bool dataflash_wait(void)
{
    unsigned status;

    do {
        status = command(DATAFLASH_READ_STATUS, 2);
    } while (!(status & DATAFLASH_READY));
    return !(status & DATAFLASH_FAILED);
}

static bool nor_wait(void)
{
    unsigned status;

    do {
        status = command(NOR_READ_STATUS, 1);
    } while (status & NOR_BUSY);
    return !(status & NOR_FAILED);
}

static bool write_and_wait(const Flash *flash, uint8_t opcode, unsigned offset,
                           const void *data, size_t length)
{
    if (!flash->is_dataflash) {
        command(NOR_WRITE_ENABLE, 0);
    }
    begin(flash, opcode, offset);
    spi_send(data, length);
    spi_deselect();
    return flash->is_dataflash ? dataflash_wait() : nor_wait();
}

/* A status byte of zero unprotects every sector (AT25DF321A, section 9.5). */
static void nor_unprotect(void)
{
    static const uint8_t write_zero[] = { NOR_WRITE_STATUS, 0x00 };

    command(NOR_WRITE_ENABLE, 0);
    spi_select();
    spi_send(write_zero, sizeof(write_zero));
    spi_deselect();
    nor_wait();
}

static void set_up(Flash *flash)
{
    if (flash->is_dataflash) {
        unsigned status = command(DATAFLASH_READ_STATUS, 2);

        flash->page_size = status & DATAFLASH_PAGES_256 ? 256 : 264;
        flash->erase_size = flash->page_size;
    } else {
        flash->page_size = 256;
        flash->erase_size = 4096;
    }
    if (flash->starts_protected) {
        nor_unprotect();
    }
}

bool flash_probe(Flash *flash)
{
    flash->id = command(READ_ID, 3);
    for (size_t i = 0; i < sizeof(parts) / sizeof(parts[0]); i++) {
        if (parts[i].id == flash->id) {
            *flash = parts[i];
            set_up(flash);
            return true;
        }
    }
    return false;
}

void flash_read(const Flash *flash, unsigned offset, void *data, size_t length)
{
    begin(flash, READ_ARRAY, offset);
    spi_receive(data, length);
    spi_deselect();
}

/* The chip wraps at the end of a page, so each page takes its own command. */
bool flash_program(const Flash *flash, unsigned offset, const void *data,
                   size_t length)
{
    const uint8_t *bytes = data;

    while (length) {
        size_t room = flash->page_size - offset % flash->page_size;
        size_t chunk = length < room ? length : room;

        if (!write_and_wait(flash, PROGRAM, offset, bytes, chunk)) {
            return false;
        }
        offset += chunk;
        bytes += chunk;
        length -= chunk;
    }
    return true;
}

bool flash_erase(const Flash *flash, unsigned offset)
{
    uint8_t opcode = flash->is_dataflash ? DATAFLASH_ERASE_PAGE : NOR_ERASE_4K;

    return write_and_wait(flash, opcode, offset, NULL, 0);
}
