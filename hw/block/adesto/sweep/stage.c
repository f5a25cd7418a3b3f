/*
 * adesto-sweep in QEMU: giving the flashes the contents that a cut has left
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/bitmap.h"
#include "probe.h"

typedef struct Stage {
    uint8_t *first;             /* the units as QEMU has started with them */
    unsigned long *differs;     /* those that may be otherwise now */
} Stage;

static GArray *stages;

static Stage *stage_of(SweepFlash *flash)
{
    return &g_array_index(stages, Stage, sweep_flash_index(flash));
}

void sweep_stage_init(void)
{
    stages = g_array_new(false, false, sizeof(Stage));
    SWEEP_FOR_EACH_FLASH(flash) {
        Stage stage = {
            .first = g_malloc_n(flash->units, flash->unit_size),
            .differs = bitmap_new(flash->units),
        };

        for (size_t unit = 0; unit < flash->units; unit++) {
            flash->ops->get_unit(flash, unit,
                                 stage.first + unit * flash->unit_size);
        }
        g_array_append_val(stages, stage);
        flash->in_memory = true;
    }
}

void sweep_stage_changed(SweepFlash *flash, uint32_t first, uint32_t count)
{
    if (stages) {
        bitmap_set(stage_of(flash)->differs, first, count);
    }
}

/* A unit that is right already keeps the code that was translated from it. */
static void put(SweepFlash *flash, uint32_t unit, const uint8_t *wanted,
                uint8_t *present)
{
    flash->ops->get_unit(flash, unit, present);
    if (memcmp(present, wanted, flash->unit_size) != 0) {
        flash->ops->set_unit(flash, unit, wanted);
    }
}

void sweep_stage_load(SweepFlash *flash, const uint8_t *units, size_t size)
{
    Stage *stage = stage_of(flash);
    unsigned long *stale = stage->differs;
    uint8_t *present = g_malloc(flash->unit_size);

    stage->differs = bitmap_new(flash->units);
    for (size_t at = 0; at < size; at += sizeof(uint32_t) + flash->unit_size) {
        uint32_t unit = ldl_he_p(units + at);

        assert(unit < flash->units);
        put(flash, unit, units + at + sizeof(uint32_t), present);
        set_bit(unit, stage->differs);
        clear_bit(unit, stale);
    }
    for (size_t unit = find_first_bit(stale, flash->units); unit < flash->units;
         unit = find_next_bit(stale, flash->units, unit + 1)) {
        put(flash, unit, stage->first + unit * flash->unit_size, present);
    }
    g_free(present);
    g_free(stale);
}

bool sweep_stage_has_weak_bits(void)
{
    SWEEP_FOR_EACH_FLASH(flash) {
        if (flash->ops->has_weak_bits(flash)) {
            return true;
        }
    }
    return false;
}
