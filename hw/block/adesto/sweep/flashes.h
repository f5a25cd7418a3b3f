/*
 * adesto-sweep in QEMU: the machine's flashes, and who listens to them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_SWEEP_FLASHES_H
#define HW_BLOCK_ADESTO_SWEEP_FLASHES_H

#include "hw/block/adesto/sweep.h"

/* One for each call of sweep.h */
typedef struct SweepListener {
    void (*addressed)(SweepFlash *flash);
    void (*write_begins)(SweepFlash *flash, const SweepWrite *write);
    void (*write_ends)(SweepFlash *flash, SweepWriteEnd how);
    void (*changed)(SweepFlash *flash, uint32_t first, uint32_t count);
    void (*power_was_cut)(SweepFlash *flash);
    void (*host_failed)(void);
} SweepListener;

void sweep_listen(const SweepListener *listener);

/* Flashes are numbered as they were registered. NULL past the last. */
SweepFlash *sweep_flash_at(uint32_t index);
uint32_t sweep_flash_index(SweepFlash *flash);

#define SWEEP_FOR_EACH_FLASH(flash) \
    for (SweepFlash *(flash) = sweep_flash_at(0); (flash); \
         (flash) = sweep_flash_at(sweep_flash_index(flash) + 1))

#endif
