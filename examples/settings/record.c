/*
 * Settings in the flash, with a checksum that tells whether they are whole
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "record.h"

/* The compiler copies a struct with this, and there is no C library. */
void *memcpy(void *target, const void *source, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        ((uint8_t *)target)[i] = ((const uint8_t *)source)[i];
    }
    return target;
}

static uint32_t crc32(const Settings *settings)
{
    const uint8_t *bytes = (const uint8_t *)settings;
    uint32_t crc = UINT32_MAX;

    for (size_t i = 0; i < sizeof(*settings); i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
        }
    }
    return ~crc;
}

bool record_read(const Flash *flash, unsigned offset, Record *record)
{
    flash_read(flash, offset, record, sizeof(*record));
    return record->crc == crc32(&record->settings);
}

bool record_write(const Flash *flash, unsigned offset, const Settings *settings)
{
    const Record record = { *settings, crc32(settings) };

    return flash_program(flash, offset, &record, sizeof(record));
}
