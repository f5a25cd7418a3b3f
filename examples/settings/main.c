/*
 * Check that a settings store has lost nothing, then save in it a few times
 *
 * A boot cannot tell old settings from the latest by looking at them. So each
 * save that has returned gets a mark in a tally, outside the store, and the
 * next boot must find settings at least as new as the last mark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "console.h"
#include "store.h"

#define SAVES_PER_BOOT 6
#define TALLY_LENGTH 256

static unsigned mark_offset(const Flash *flash, unsigned revision)
{
    return store_unit(flash, 2) + revision;
}

/* A torn mark counts, since the save before it was complete. */
static unsigned last_mark(const Flash *flash)
{
    uint8_t tally[TALLY_LENGTH];
    unsigned revision = TALLY_LENGTH - 1;

    flash_read(flash, mark_offset(flash, 0), tally, sizeof(tally));
    while (revision && tally[revision] == 0xff) {
        revision--;
    }
    return revision;
}

static uint32_t test_value(unsigned revision, unsigned index)
{
    return (revision * VALUE_COUNT + index) * 2654435761u;
}

/* The revision in the store, or 0 if it has none with the right values */
static unsigned load(const Flash *flash)
{
    Settings settings;

    if (!store_load(flash, &settings)) {
        return 0;
    }
    for (unsigned i = 0; i < VALUE_COUNT; i++) {
        if (settings.values[i] != test_value(settings.revision, i)) {
            return 0;
        }
    }
    return settings.revision;
}

static bool save(const Flash *flash, unsigned revision)
{
    const uint8_t mark = 0;
    Settings settings;

    settings.revision = revision;
    for (unsigned i = 0; i < VALUE_COUNT; i++) {
        settings.values[i] = test_value(revision, i);
    }
    return store_save(flash, &settings) && load(flash) == revision &&
           flash_program(flash, mark_offset(flash, revision), &mark, 1);
}

int main(void)
{
    Flash flash;
    unsigned revision;

    if (!flash_probe(&flash)) {
        print("Unknown flash, ID %x\n", flash.id);
        return 1;
    }
    revision = load(&flash);
    if (revision < last_mark(&flash)) {
        print("LOST revision %u\n", last_mark(&flash));
        return 1;
    }
    print("Found revision %u\n", revision);

    for (int i = 0; i < SAVES_PER_BOOT && revision < TALLY_LENGTH - 1; i++) {
        if (!save(&flash, ++revision)) {
            print("Cannot save revision %u\n", revision);
            return 1;
        }
        print("Saved revision %u\n", revision);
    }
    print("Done\n");
    return 0;
}
