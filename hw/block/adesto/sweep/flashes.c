/*
 * adesto-sweep in QEMU: the machine's flashes, and who listens to them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "flashes.h"

static GSList *flashes;
static const SweepListener *listener;

void sweep_flash_register(SweepFlash *flash)
{
    flashes = g_slist_append(flashes, flash);
}

SweepFlash *sweep_flash_at(uint32_t index)
{
    return g_slist_nth_data(flashes, index);
}

uint32_t sweep_flash_index(SweepFlash *flash)
{
    return g_slist_index(flashes, flash);
}

void sweep_listen(const SweepListener *new_listener)
{
    listener = new_listener;
}

bool sweep_is_listening(void)
{
    return listener;
}

void sweep_flash_addressed(SweepFlash *flash)
{
    if (listener) {
        listener->addressed(flash);
    }
}

void sweep_flash_write_begins(SweepFlash *flash, const SweepWrite *write)
{
    if (listener) {
        listener->write_begins(flash, write);
    }
}

void sweep_flash_write_ends(SweepFlash *flash, SweepWriteEnd how)
{
    if (listener) {
        listener->write_ends(flash, how);
    }
}

void sweep_flash_changed(SweepFlash *flash, uint32_t first, uint32_t count)
{
    if (listener) {
        listener->changed(flash, first, count);
    }
}

void sweep_flash_power_was_cut(SweepFlash *flash)
{
    if (listener) {
        listener->power_was_cut(flash);
    }
}

void sweep_host_failed(void)
{
    if (listener) {
        listener->host_failed();
    }
}
