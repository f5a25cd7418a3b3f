/*
 * A store that loses its settings if the power fails during a save
 *
 * From the start of the erase to the end of the program there is no whole
 * record. The checksum notices the damage, but cannot undo it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "record.h"

bool store_load(const Flash *flash, Settings *settings)
{
    Record record;

    if (!record_read(flash, store_unit(flash, 0), &record)) {
        return false;
    }
    *settings = record.settings;
    return true;
}

bool store_save(const Flash *flash, const Settings *settings)
{
    return flash_erase(flash, store_unit(flash, 0)) &&
           record_write(flash, store_unit(flash, 0), settings);
}
