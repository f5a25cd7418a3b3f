/*
 * Keep a log in a DataFlash: add a record at each boot, and print them all
 *
 * The log is a ring of pages. A page is erased when the first record goes
 * into it, which drops the oldest ones.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "board.h"
#include "flash.h"

typedef struct Record {
    uint32_t number;
    char text[24];
    uint32_t check;
} Record;

#define LOG_PAGES       4
#define SLOTS_PER_PAGE  8
#define SLOTS           (LOG_PAGES * SLOTS_PER_PAGE)

/* FNV-1a. Neither an erased slot nor a torn record passes. */
static uint32_t checksum(const Record *record)
{
    const uint8_t *bytes = (const uint8_t *)record;
    uint32_t hash = 2166136261U;

    for (size_t i = 0; i < offsetof(Record, check); i++) {
        hash = (hash ^ bytes[i]) * 16777619U;
    }
    return hash;
}

static unsigned slot_offset(const Flash *flash, unsigned slot)
{
    return slot / SLOTS_PER_PAGE * flash->page_size +
           slot % SLOTS_PER_PAGE * sizeof(Record);
}

static bool load(const Flash *flash, unsigned slot, Record *record)
{
    flash_read(flash, slot_offset(flash, slot), record, sizeof(*record));
    return record->check == checksum(record);
}

/* Returns the slot after the newest record, and that record's number. */
static unsigned find_end(const Flash *flash, uint32_t *newest)
{
    unsigned end = 0;
    Record record;

    *newest = 0;
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        if (load(flash, slot, &record) && record.number > *newest) {
            *newest = record.number;
            end = (slot + 1) % SLOTS;
        }
    }
    return end;
}

static bool store(const Flash *flash, unsigned slot, const Record *record)
{
    unsigned offset = slot_offset(flash, slot);
    Record stored;

    if (slot % SLOTS_PER_PAGE == 0 && !flash_erase(flash, offset)) {
        return false;
    }
    return flash_program(flash, offset, record, sizeof(*record)) &&
           load(flash, slot, &stored);
}

/* A slot that a power cut has spoilt fails to store, and is passed over. */
static bool append(const Flash *flash, const char *text)
{
    Record record;
    unsigned end = find_end(flash, &record.number);

    record.number++;
    for (size_t i = 0; i < sizeof(record.text); i++) {
        record.text[i] = *text;
        text += *text != '\0';
    }
    record.check = checksum(&record);
    for (unsigned i = 0; i < SLOTS_PER_PAGE; i++) {
        if (store(flash, (end + i) % SLOTS, &record)) {
            return true;
        }
    }
    return false;
}

static void print_log(const Flash *flash)
{
    Record record;
    unsigned end = find_end(flash, &record.number);

    for (unsigned i = 0; i < SLOTS; i++) {
        if (load(flash, (end + i) % SLOTS, &record)) {
            record.text[sizeof(record.text) - 1] = '\0';
            board_print_number(record.number);
            board_print(" ");
            board_print(record.text);
            board_print("\r\n");
        }
    }
}

int main(void)
{
    Flash flash;

    if (!flash_probe(&flash) || !flash.is_dataflash) {
        board_print("No DataFlash on SPI1 with chip select on PA4\r\n");
        return 1;
    }
    if (!append(&flash, "power on")) {
        board_print("The record could not be stored\r\n");
        return 1;
    }
    board_print("Log in the ");
    board_print(flash.name);
    board_print(":\r\n");
    print_log(&flash);
    return 0;
}
