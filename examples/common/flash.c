/*
 * A small driver for the Adesto parts
 *
 * DataFlash and NOR read and program with the same opcodes. They differ in
 * their status registers, their erases, and in that NOR wants each write
 * enabled first. The older D series of DataFlash programs through a buffer.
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
#define DATAFLASH_LOAD_BUFFER   0x53
#define DATAFLASH_WRITE_BUFFER  0x84
#define DATAFLASH_STORE_BUFFER  0x88
#define DATAFLASH_READ_STATUS   0xd7
#define   DATAFLASH_READY       0x8000
#define   DATAFLASH_BINARY      0x0100
#define   DATAFLASH_FAILED      0x0020

#define NOR_WRITE_ENABLE        0x06
#define NOR_WRITE_STATUS        0x01
#define NOR_ERASE_4K            0x20
#define NOR_READ_STATUS         0x05
#define   NOR_BUSY              0x01
#define   NOR_FAILED            0x20

#define DATAFLASH(count, size) \
    .pages = (count), .page_size = (size), .is_dataflash = true
#define D_SERIES(count, size) DATAFLASH(count, size), .is_d_series = true
#define AT25SF(count) .pages = (count), .page_size = 256, .is_at25sf = true

/* Four bytes of ID, or an AT25SF's three, and the binary page size */
static const Flash parts[] = {
    { 0x1f230001, "AT45DB021E", DATAFLASH(1024, 256) },
    { 0x1f240001, "AT25CY042 or AT45DB041E", DATAFLASH(2048, 256) },
    { 0x1f250001, "AT25PE80 or AT45DB081E", DATAFLASH(4096, 256) },
    { 0x1f260001, "AT45DB161E", DATAFLASH(4096, 512) },
    { 0x1f270101, "AT45DB321E", DATAFLASH(8192, 512) },
    { 0x1f280001, "AT45DB641E", DATAFLASH(32768, 256) },
    { 0x1f240000, "AT45DB041D", D_SERIES(2048, 256) },
    { 0x1f250000, "AT45DB081D", D_SERIES(4096, 256) },
    { 0x1f260000, "AT45DB161D", D_SERIES(4096, 512) },
    { 0x1f270100, "AT45DB321D", D_SERIES(8192, 512) },
    { 0x1f280000, "AT45DB642D", D_SERIES(8192, 1024) },
    { 0x1f470100, "AT25DF321A", .pages = 16384, .page_size = 256,
      .starts_protected = true },
    { 0x1f400000, "AT25DN256", .pages = 128, .page_size = 256 },
    { 0x1f8401, "AT25SF041", AT25SF(2048) },
    { 0x1f8501, "AT25SF081", AT25SF(4096) },
    { 0x1f8601, "AT25SF161", AT25SF(8192) },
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

/* An address is a page and a byte in it. Spare bytes take one more bit. */
static void begin(const Flash *flash, uint8_t opcode, unsigned offset)
{
    unsigned byte_bits = 32 - __builtin_clz(flash->page_size - 1);
    unsigned address = offset / flash->page_size << byte_bits |
                       offset % flash->page_size;
    const uint8_t header[] = { opcode, address >> 16, address >> 8, address };

    spi_select();
    spi_send(header, sizeof(header));
}

/* The D series has no second status byte, and so cannot report a failure. */
static bool dataflash_wait(const Flash *flash)
{
    unsigned status;

    do {
        status = command(DATAFLASH_READ_STATUS, 2);
    } while (!(status & DATAFLASH_READY));
    return flash->is_d_series || !(status & DATAFLASH_FAILED);
}

/* Nor can an AT25SF, which has a protection bit in that place. */
static bool nor_wait(const Flash *flash)
{
    unsigned status;

    do {
        status = command(NOR_READ_STATUS, 1);
    } while (status & NOR_BUSY);
    return flash->is_at25sf || !(status & NOR_FAILED);
}

bool flash_wait(const Flash *flash)
{
    return flash->is_dataflash ? dataflash_wait(flash) : nor_wait(flash);
}

void flash_start_write(const Flash *flash, unsigned opcode, unsigned offset,
                       const void *data, size_t length)
{
    if (!flash->is_dataflash) {
        command(NOR_WRITE_ENABLE, 0);
    }
    begin(flash, opcode, offset);
    spi_send(data, length);
    spi_deselect();
}

static bool write_and_wait(const Flash *flash, uint8_t opcode, unsigned offset,
                           const void *data, size_t length)
{
    flash_start_write(flash, opcode, offset, data, length);
    return flash_wait(flash);
}

/* A status byte of zero unprotects every sector (AT25DF321A, section 9.5). */
static void nor_unprotect(const Flash *flash)
{
    static const uint8_t write_zero[] = { NOR_WRITE_STATUS, 0x00 };

    command(NOR_WRITE_ENABLE, 0);
    spi_select();
    spi_send(write_zero, sizeof(write_zero));
    spi_deselect();
    nor_wait(flash);
}

static void set_up(Flash *flash)
{
    if (flash->is_dataflash) {
        unsigned status = command(DATAFLASH_READ_STATUS, 2);

        if (!(status & DATAFLASH_BINARY)) {
            flash->page_size += flash->page_size / 32;
        }
        flash->erase_size = flash->page_size;
    } else {
        flash->erase_size = 4096;
    }
    if (flash->starts_protected) {
        nor_unprotect(flash);
    }
}

bool flash_probe(Flash *flash)
{
    unsigned id = command(READ_ID, 4);

    for (size_t i = 0; i < sizeof(parts) / sizeof(parts[0]); i++) {
        if (parts[i].id == (parts[i].is_at25sf ? id >> 8 : id)) {
            *flash = parts[i];
            flash->id = id >> 8;
            set_up(flash);
            return true;
        }
    }
    flash->id = id >> 8;
    return false;
}

void flash_read(const Flash *flash, unsigned offset, void *data, size_t length)
{
    begin(flash, READ_ARRAY, offset);
    spi_receive(data, length);
    spi_deselect();
}

static bool program_in_page(const Flash *flash, unsigned offset,
                            const void *data, size_t length)
{
    if (!flash->is_d_series) {
        return write_and_wait(flash, PROGRAM, offset, data, length);
    }
    write_and_wait(flash, DATAFLASH_LOAD_BUFFER, offset, NULL, 0);
    write_and_wait(flash, DATAFLASH_WRITE_BUFFER, offset, data, length);
    return write_and_wait(flash, DATAFLASH_STORE_BUFFER, offset, NULL, 0);
}

/* The chip wraps at the end of a page, so each page takes its own command. */
bool flash_program(const Flash *flash, unsigned offset, const void *data,
                   size_t length)
{
    const uint8_t *bytes = data;

    while (length) {
        size_t room = flash->page_size - offset % flash->page_size;
        size_t chunk = length < room ? length : room;

        if (!program_in_page(flash, offset, bytes, chunk)) {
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
