/*
 * A store for settings: naive.c and journal.c are two ways to make one
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef STORE_H
#define STORE_H

#include <stdint.h>
#include "flash.h"

#define VALUE_COUNT 30

typedef struct Settings {
    uint32_t revision;      /* each save must have a higher one */
    uint32_t values[VALUE_COUNT];
} Settings;

/* Both return false on failure. Load before the first save. */
bool store_load(const Flash *flash, Settings *settings);
bool store_save(const Flash *flash, const Settings *settings);

/* A store may use the chip's last two erase units, 0 and 1. */
static inline unsigned store_unit(const Flash *flash, unsigned unit)
{
    return flash_size(flash) - (unit + 1) * flash->erase_size;
}

#endif
