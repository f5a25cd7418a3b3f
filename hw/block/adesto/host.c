/*
 * Adesto serial flash: what the chip core asks of QEMU
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/error-report.h"
#include "qemu/timer.h"
#include "system/runstate.h"
#include "device.h"

static int64_t host_now(AdestoChip *chip)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

static void host_wake_at(AdestoChip *chip, int64_t time)
{
    timer_mod(adesto_flash_of(chip)->timer, time);
}

static bool host_store_pages(AdestoChip *chip, AdestoPages pages, bool erased)
{
    AdestoFlash *s = adesto_flash_of(chip);

    adesto_flash_pages_changed(s, pages);
    return adesto_storage_store_pages(&s->storage, pages, erased);
}

static bool host_store_registers(AdestoChip *chip)
{
    AdestoFlash *s = adesto_flash_of(chip);

    return adesto_storage_store_registers(&s->storage);
}

static void host_power_was_cut(AdestoChip *chip)
{
    AdestoFlash *s = adesto_flash_of(chip);
    g_autofree char *what = adesto_describe_cut(chip);

    /* loadvm ends the running write, in a past that it is about to undo. */
    if (runstate_check(RUN_STATE_RESTORE_VM)) {
        return;
    }
    info_report("%s: power cut %" PRIu64 " tore %s", s->name,
                s->config.power_cut, what);
    switch (s->on_power_cut) {
    case ADESTO_ON_POWER_CUT_EXIT:
        adesto_flash_exit_qemu(ADESTO_POWER_CUT_EXIT_STATUS);
        break;
    case ADESTO_ON_POWER_CUT_RESET:
        adesto_chip_set_power(chip, true);
        adesto_flash_reset_machine();
        break;
    case ADESTO_ON_POWER_CUT_PAUSE:
        adesto_flash_pause_machine();
        break;
    }
}

const AdestoHost adesto_flash_host = {
    .now = host_now,
    .wake_at = host_wake_at,
    .store_pages = host_store_pages,
    .store_registers = host_store_registers,
    .transaction_ended = adesto_flash_report_transaction,
    .power_was_cut = host_power_was_cut,
};
