/*
 * Adesto serial flash: when the files are written, and what a failure leads to
 *
 * The guest sees an operation as done only after the host has taken its
 * result. Mostly the result is written on the spot. While the drives are held,
 * the chip stays busy instead.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include <zlib.h>
#include "block/block-common.h"
#include "block/export.h"
#include "hw/block/adesto/sweep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/job.h"
#include "qemu/timer.h"
#include "qemu/units.h"
#include "system/cpus.h"
#include "system/runstate.h"
#include "system/runstate-action.h"
#include "system/system.h"
#include "internal.h"

/* QEMU gives no notice when a node becomes active again. */
#define RETRY_MS 5

static bool drives_are_held(const AdestoStorage *storage)
{
    return adesto_drive_is_held(&storage->image) ||
           adesto_drive_is_held(&storage->nvram);
}

/* While a state is being loaded, the files are ahead of the chip. */
static bool may_write(const AdestoStorage *storage)
{
    return !drives_are_held(storage) && !runstate_check(RUN_STATE_INMIGRATE) &&
           !runstate_check(RUN_STATE_RESTORE_VM);
}

static bool needs_resync(const AdestoStorage *storage)
{
    return storage->deferred || storage->image.was_inactive ||
           storage->nvram.was_inactive;
}

static void store_later(AdestoStorage *storage)
{
    storage->deferred = true;
    adesto_chip_await_store(storage->chip, true);
    if (runstate_is_running()) {
        timer_mod(storage->retry_timer,
                  qemu_clock_get_ms(QEMU_CLOCK_REALTIME) + RETRY_MS);
    }
}

/* Acts on werror. False if the guest is to see the failure. */
static bool handle_failure(AdestoStorage *storage, Error *error)
{
    static const char *const consequences[] = {
        [BLOCK_ERROR_ACTION_REPORT] = "The change is in RAM only, and the chip "
                                      "reports it as failed (EPE).",
        [BLOCK_ERROR_ACTION_IGNORE] = "The change is in RAM only, and the "
                                      "guest is not told (werror=ignore).",
        [BLOCK_ERROR_ACTION_STOP] = "The machine stops, as werror asks. 'cont' "
                                    "tries the write again.",
    };
    BlockErrorAction action = adesto_drive_raise_error(
        storage->nvram.error ? &storage->nvram : &storage->image);

    /* A run of failures gets one message. */
    if (storage->reported_failure) {
        error_free(error);
    } else {
        error_append_hint(&error, "%s\n", consequences[action]);
        error_reportf_err(error, "%s: ", storage->owner);
    }
    storage->reported_failure = true;
    sweep_host_failed();

    if (action == BLOCK_ERROR_ACTION_STOP) {
        store_later(storage);
        cpu_stop_current();
    } else {
        storage->incomplete = true;
    }
    return action != BLOCK_ERROR_ACTION_REPORT;
}

/* Ends an attempt to write. False if the guest is to see a failure. */
static bool conclude(AdestoStorage *storage, Error *error)
{
    bool ok = true;

    adesto_chip_await_store(storage->chip, false);
    if (!error) {
        storage->reported_failure = false;
    } else if (drives_are_held(storage)) {
        error_free(error);
        store_later(storage);
    } else {
        ok = handle_failure(storage, error);
    }
    storage->image.error = storage->nvram.error = 0;
    return ok;
}

static void resync(AdestoStorage *storage, Error **errp)
{
    storage->deferred = storage->incomplete = storage->incoming = false;
    storage->image.was_inactive = storage->nvram.was_inactive = false;
    adesto_storage_write_differences(storage, errp);
}

/* Stores all that has changed, now or as soon as it may. */
static bool store_everything(AdestoStorage *storage)
{
    Error *error = NULL;

    if (!may_write(storage)) {
        store_later(storage);
        return true;
    }
    resync(storage, &error);
    return conclude(storage, error);
}

bool adesto_storage_store_pages(AdestoStorage *storage, AdestoPages pages,
                                bool erased)
{
    Error *error = NULL;

    if (needs_resync(storage) || !may_write(storage)) {
        return store_everything(storage);
    }
    adesto_storage_write_pages(storage, pages, erased, &error);
    return conclude(storage, error);
}

bool adesto_storage_store_registers(AdestoStorage *storage)
{
    Error *error = NULL;

    if (needs_resync(storage) || !may_write(storage)) {
        return store_everything(storage);
    }
    adesto_storage_write_registers(storage, &error);
    return conclude(storage, error);
}

bool adesto_storage_store_all(AdestoStorage *storage)
{
    store_everything(storage);
    /* Any write makes a short image grow, even if it changes no bit. */
    adesto_storage_store_pages(storage, (AdestoPages) { 0, 1 }, false);
    adesto_drive_flush(&storage->image);
    adesto_drive_flush(&storage->nvram);
    return !storage->deferred && !storage->incomplete;
}

static void catch_up(void *opaque)
{
    AdestoStorage *storage = opaque;
    bool guest_waits = storage->chip->store_pending;

    if (needs_resync(storage) && !store_everything(storage) && guest_waits) {
        adesto_chip_fail_store(storage->chip);
    }
}

static void run_state_changed(void *opaque, bool running, RunState state)
{
    AdestoStorage *storage = opaque;

    if (running) {
        adesto_drive_clear_stop(&storage->image);
        adesto_drive_clear_stop(&storage->nvram);
        catch_up(storage);
    }
}

/* Leaving QEMU */

static bool add_to_checksum(AdestoDrive *drive, uint32_t *crc, Error **errp)
{
    const int64_t chunk = 256 * KiB;

    if (!drive->writable) {
        return true;
    }
    if (!adesto_drive_measure(drive, errp)) {
        return false;
    }
    for (int64_t at = 0; at < drive->length; at += chunk) {
        int64_t length = MIN(chunk, drive->length - at);
        g_autofree uint8_t *data = g_malloc(length);

        if (!adesto_drive_read(drive, at, length, data, errp)) {
            return false;
        }
        *crc = crc32(*crc, data, length);
    }
    return true; /* NOLINT: g_autofree is no leak */
}

static bool checksum_files(AdestoStorage *storage, uint32_t *crc, Error **errp)
{
    *crc = 0;
    return add_to_checksum(&storage->image, crc, errp) &&
           add_to_checksum(&storage->nvram, crc, errp);
}

/*
 * A migration target takes its files over when it first runs. If it never has,
 * the source may have carried on with them, and its data is the newer.
 */
static bool claim_files(AdestoStorage *storage, Error **errp)
{
    uint32_t checksum;

    if (!adesto_drive_is_inactive(&storage->image) &&
        !adesto_drive_is_inactive(&storage->nvram)) {
        return true;
    }
    if (!storage->incoming) {
        error_setg(errp, "its drives are inactive");
        return false;
    }
    if (!adesto_drive_activate(&storage->image, errp) ||
        !adesto_drive_activate(&storage->nvram, errp) ||
        !checksum_files(storage, &checksum, errp)) {
        return false;
    }
    if (checksum != storage->checksum_at_start) {
        error_setg(errp, "another process has written them");
        return false;
    }
    return true;
}

/* A mirror copies the padding of a short image's last sector as data. */
static bool padding_became_data(AdestoStorage *storage)
{
    AdestoDrive *image = &storage->image;
    int64_t length = image->length;

    return length % BDRV_SECTOR_SIZE && image->writable &&
           !adesto_drive_is_held(image) && adesto_drive_measure(image, NULL) &&
           image->length != length;
}

static void store_for_the_last_time(AdestoStorage *storage)
{
    bool unsaved = storage->chip->store_pending || storage->incomplete;
    bool never_ran = storage->incoming;
    Error *error = NULL;

    /* QEMU is about to end them anyway, and they may be what is in the way. */
    if (unsaved && shutdown_action == SHUTDOWN_ACTION_POWEROFF) {
        blk_exp_close_all();
        job_cancel_sync_all();
    }
    adesto_drive_clear_stop(&storage->image);
    adesto_drive_clear_stop(&storage->nvram);
    if (claim_files(storage, &error)) {
        resync(storage, &error);
    }
    storage->image.error = storage->nvram.error = 0;

    if (!error) {
        adesto_chip_await_store(storage->chip, false);
    } else if (never_ran) {
        error_append_hint(&error, "If the migration's source has the same "
                          "files, nothing is lost.\n");
        warn_reportf_err(error, "%s: the migrated chip is not written to its "
                         "files: ", storage->owner);
    } else if (unsaved || !drives_are_held(storage)) {
        error_reportf_err(error, "%s: the chip's last changes are not written "
                          "to its files: ", storage->owner);
    } else {
        error_free(error);
    }
}

/* Leaving QEMU is no power cut: on a board the chip would finish its work. */
static void finish(AdestoStorage *storage)
{
    /* The chip has not arrived yet, or has gone. */
    if (runstate_check(RUN_STATE_INMIGRATE) ||
        runstate_check(RUN_STATE_FINISH_MIGRATE) ||
        runstate_check(RUN_STATE_POSTMIGRATE)) {
        return;
    }
    adesto_chip_catch_up(storage->chip);
    adesto_chip_finish_early(storage->chip);
    if (needs_resync(storage) || storage->incomplete ||
        padding_became_data(storage)) {
        store_for_the_last_time(storage);
    }
}

static void on_shutdown(Notifier *notifier, void *data)
{
    finish(container_of(notifier, AdestoStorage, shutdown_notifier));
}

/* Semihosting calls exit() on the vCPU's thread, with no shutdown or flush. */
static void on_exit_call(Notifier *notifier, void *data)
{
    AdestoStorage *storage = container_of(notifier, AdestoStorage,
                                          exit_notifier);

    if (qemu_in_vcpu_thread() && runstate_is_running()) {
        finish(storage);
        adesto_drive_flush(&storage->image);
        adesto_drive_flush(&storage->nvram);
    }
}

static bool load(AdestoStorage *storage, uint32_t page_size, Error **errp)
{
    if (!adesto_storage_load(storage, page_size, errp)) {
        return false;
    }
    storage->incoming = runstate_check(RUN_STATE_INMIGRATE);
    return !storage->incoming ||
           checksum_files(storage, &storage->checksum_at_start, errp);
}

void adesto_storage_mark_stale(AdestoStorage *storage)
{
    storage->deferred = true;
}

bool adesto_storage_open(AdestoStorage *storage, AdestoChip *chip,
                         const char *owner, uint32_t page_size, Error **errp)
{
    storage->owner = owner;
    storage->chip = chip;
    storage->memory = chip->memory;
    if (!load(storage, page_size, errp)) {
        adesto_drive_close(&storage->image);
        adesto_drive_close(&storage->nvram);
        return false;
    }
    storage->retry_timer = timer_new_ms(QEMU_CLOCK_REALTIME, catch_up, storage);
    storage->run_state_entry =
        qemu_add_vm_change_state_handler(run_state_changed, storage);
    storage->shutdown_notifier.notify = on_shutdown;
    qemu_register_shutdown_notifier(&storage->shutdown_notifier);
    storage->exit_notifier.notify = on_exit_call;
    qemu_add_exit_notifier(&storage->exit_notifier);
    return true;
}

void adesto_storage_close(AdestoStorage *storage)
{
    qemu_remove_exit_notifier(&storage->exit_notifier);
    notifier_remove(&storage->shutdown_notifier);
    qemu_del_vm_change_state_handler(storage->run_state_entry);
    timer_free(storage->retry_timer);
    adesto_drive_close(&storage->image);
    adesto_drive_close(&storage->nvram);
}
