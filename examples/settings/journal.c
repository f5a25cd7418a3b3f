/*
 * A store that keeps its settings wherever and however the power fails
 *
 * Each save appends a record to one of two erase units, and the newest whole
 * record counts. When that unit is full, the other is erased and takes over.
 * So no erase ever touches the newest whole record.
 *
 * A cut can also leave weak cells, which read one way now and the other way
 * later. So the first save of a boot trusts nothing that it has only read: it
 * programs the newest record once more, and moves on to a freshly erased unit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "record.h"

/* Two to a page: no record lies across pages, so one program writes it. */
#define SLOTS_PER_PAGE 2

static struct {
    bool exists;
    unsigned unit, slot;
    Settings settings;
} newest;

/* Whether this boot has itself erased the slots after the newest record */
static bool may_append;

static unsigned slots_per_unit(const Flash *flash)
{
    return flash->erase_size / flash->page_size * SLOTS_PER_PAGE;
}

static unsigned slot_offset(const Flash *flash, unsigned unit, unsigned slot)
{
    return store_unit(flash, unit) + slot * flash->page_size / SLOTS_PER_PAGE;
}

static void set_newest(unsigned unit, unsigned slot, const Settings *settings)
{
    newest.exists = true;
    newest.unit = unit;
    newest.slot = slot;
    newest.settings = *settings;
}

/*
 * A weak record that looked torn may come back, with the revision of the save
 * that replaced it. That save took a first slot, so early slots win a tie.
 */
bool store_load(const Flash *flash, Settings *settings)
{
    Record record;

    newest.exists = false;
    for (unsigned slot = 0; slot < slots_per_unit(flash); slot++) {
        for (unsigned unit = 0; unit < 2; unit++) {
            if (record_read(flash, slot_offset(flash, unit, slot), &record) &&
                (!newest.exists ||
                 record.settings.revision > newest.settings.revision)) {
                set_newest(unit, slot, &record.settings);
            }
        }
    }
    *settings = newest.settings;
    return newest.exists;
}

/* The erase that follows takes away the record to fall back on. */
static bool make_newest_solid(const Flash *flash)
{
    return !newest.exists || may_append ||
           record_write(flash, slot_offset(flash, newest.unit, newest.slot),
                        &newest.settings);
}

bool store_save(const Flash *flash, const Settings *settings)
{
    unsigned unit = newest.unit, slot = newest.slot + 1;

    if (!may_append || slot == slots_per_unit(flash)) {
        unit = newest.exists && !unit;
        slot = 0;
        if (!make_newest_solid(flash) ||
            !flash_erase(flash, store_unit(flash, unit))) {
            return false;
        }
    }
    may_append = record_write(flash, slot_offset(flash, unit, slot), settings);
    if (may_append) {
        set_newest(unit, slot, settings);
    }
    return may_append;
}
