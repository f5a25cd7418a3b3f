/*
 * Settings in the flash, with a checksum that tells whether they are whole
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef RECORD_H
#define RECORD_H

#include "store.h"

typedef struct Record {
    Settings settings;
    uint32_t crc;
} Record;

/* Returns whether the record is whole. An erased one is not. */
bool record_read(const Flash *flash, unsigned offset, Record *record);
bool record_write(const Flash *flash, unsigned offset,
                  const Settings *settings);

#endif
