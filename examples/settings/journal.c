/*
 * A store that keeps its settings wherever the power fails
 *
 * Each save appends a record to one of two erase units, and the newest whole
 * record counts. When that unit is full, the other is erased and takes over.
 * So no write ever touches the newest whole record.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "record.h"

/* Two to a page: no record lies across pages, so one program writes it. */
#define SLOTS_PER_PAGE 2

/* Where the search for an erased slot goes on */
static unsigned current_unit, next_slot;

static unsigned slots_per_unit(const Flash *flash)
{
    return flash->erase_size / flash->page_size * SLOTS_PER_PAGE;
}

static unsigned slot_offset(const Flash *flash, unsigned unit, unsigned slot)
{
    return store_unit(flash, unit) + slot * flash->page_size / SLOTS_PER_PAGE;
}

bool store_load(const Flash *flash, Settings *settings)
{
    bool found = false;
    Record record;

    for (unsigned unit = 0; unit < 2; unit++) {
        for (unsigned slot = 0; slot < slots_per_unit(flash); slot++) {
            unsigned offset = slot_offset(flash, unit, slot);

            if (record_read(flash, offset, &record) == RECORD_WHOLE &&
                (!found || record.settings.revision > settings->revision)) {
                *settings = record.settings;
                current_unit = unit;
                next_slot = slot + 1;
                found = true;
            }
        }
    }
    return found;
}

/* A slot that a cut has torn cannot be programmed again, so pass over it. */
static bool find_erased_slot(const Flash *flash)
{
    Record record;

    for (; next_slot < slots_per_unit(flash); next_slot++) {
        unsigned offset = slot_offset(flash, current_unit, next_slot);

        if (record_read(flash, offset, &record) == RECORD_ERASED) {
            return true;
        }
    }
    return false;
}

bool store_save(const Flash *flash, const Settings *settings)
{
    unsigned unit = current_unit, slot;

    if (find_erased_slot(flash)) {
        slot = next_slot;
    } else {
        unit = !unit;
        slot = 0;
        if (!flash_erase(flash, store_unit(flash, unit))) {
            return false;
        }
    }
    if (!record_write(flash, slot_offset(flash, unit, slot), settings)) {
        return false;
    }
    current_unit = unit;
    next_slot = slot + 1;
    return true;
}
