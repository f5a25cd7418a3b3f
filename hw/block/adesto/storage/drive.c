/*
 * Adesto serial flash: opening, reading and writing a drive
 *
 * Each request is waited for, on the thread that runs the guest. Waking a
 * worker would cost more than writing a page, so that thread does the work.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "block/block_int.h"
#include "block/thread-pool.h"
#include "hw/block/adesto/format.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/option.h"
#include "system/block-backend.h"
#include "system/blockdev.h"
#include "drive.h"

static GRAPH_RDLOCK BlockDriverState *lowest_node(BlockDriverState *bs)
{
    while (bdrv_primary_bs(bs)) {
        bs = bdrv_primary_bs(bs);
    }
    return bs;
}

/* With snapshot=on, the user's file lies under a temporary overlay. */
static GRAPH_RDLOCK BlockDriverState *users_node(const AdestoDrive *drive)
{
    BlockDriverState *bs = bdrv_skip_filters(blk_bs(drive->blk));

    if ((bs->open_flags & BDRV_O_TEMPORARY) && bdrv_cow_bs(bs)) {
        return bdrv_cow_bs(bs);
    }
    return bs;
}

const char *adesto_drive_filename(const AdestoDrive *drive)
{
    GRAPH_RDLOCK_GUARD_MAINLOOP();

    return blk_bs(drive->blk) ? lowest_node(users_node(drive))->filename
                              : drive->first_filename;
}

const char *adesto_drive_format(const AdestoDrive *drive)
{
    const BlockDriver *driver;

    GRAPH_RDLOCK_GUARD_MAINLOOP();
    driver = users_node(drive)->drv;
    return driver->is_format ? driver->format_name : "raw";
}

/* Do writes pass through a format that, unlike raw, has tables to update? */
static bool GRAPH_RDLOCK has_metadata(BlockDriverState *bs)
{
    BdrvChild *child;

    if (bs->drv && bs->drv->is_format && bs->drv != &bdrv_raw) {
        return true;
    }
    QLIST_FOREACH(child, &bs->children, next) {
        if ((child->perm & BLK_PERM_WRITE) && has_metadata(child->bs)) {
            return true;
        }
    }
    return false;
}

/* With O_DIRECT, a write to such a file's last block makes it longer. */
static bool ends_within_a_block(const AdestoDrive *drive)
{
    BlockDriverState *bs = blk_bs(drive->blk);

    GRAPH_RDLOCK_GUARD_MAINLOOP();
    if (has_metadata(bs)) {
        return false;
    }
    for (; bs; bs = bdrv_primary_bs(bs)) {
        if (bs->total_sectors * BDRV_SECTOR_SIZE % bs->bl.request_alignment) {
            return true;
        }
    }
    return false;
}

/*
 * Block jobs and exports cannot start while anybody may resize, so we ask for
 * that only to grow. We let others resize, as loadvm does to a qcow2 file.
 */
bool adesto_drive_take_permissions(AdestoDrive *drive, bool resize,
                                   Error **errp)
{
    uint64_t needed = BLK_PERM_CONSISTENT_READ;

    if (drive->writable) {
        needed |= BLK_PERM_WRITE;
        needed |= resize || ends_within_a_block(drive) ? BLK_PERM_RESIZE : 0;
    }
    return blk_set_perm(drive->blk, needed, BLK_PERM_ALL & ~BLK_PERM_WRITE,
                        errp) >= 0;
}

/* QEMU opens a file for writing only when we ask for the permission. */
static void refuse_drive(const AdestoDrive *drive, Error *cause, Error **errp)
{
    ERRP_GUARD();
    const char *filename = adesto_drive_filename(drive);
    g_autofree char *word = adesto_shell_word(filename);
    struct stat st;

    if (!drive->writable || stat(filename, &st) || !access(filename, W_OK)) {
        error_propagate_prepend(errp, cause, "cannot use '%s': ", filename);
        error_append_hint(errp, "A file serves one chip at a time. To share "
                          "it, give every user snapshot=on or readonly=on.\n");
        return;
    }
    error_setg_errno(errp, errno, "cannot write '%s', which is read-only "
                     "(permissions %04o)", filename, st.st_mode & 07777);
    error_append_hint(errp, "To leave it as it is, give its -drive "
                      "snapshot=on. To keep the guest's changes, use a copy, "
                      "or allow them with:\n  chmod u+w %s\n", word);
    error_free(cause);
}

/* A node is drained as it becomes inactive. */
static void drive_drained_end(void *opaque)
{
    AdestoDrive *drive = opaque;

    drive->was_inactive |= adesto_drive_is_inactive(drive);
}

static const BlockDevOps drive_ops = {
    .drained_end = drive_drained_end,
};

bool adesto_drive_open(AdestoDrive *drive, Error **errp)
{
    ERRP_GUARD();
    Error *cause = NULL;

    if (!blk_is_inserted(drive->blk)) {
        error_setg(errp, "drive '%s' has no file", blk_name(drive->blk));
        error_append_hint(errp, "Add file=... to its -drive option.\n");
        return false;
    }
    drive->first_filename = g_strdup(adesto_drive_filename(drive));
    drive->writable = blk_supports_write_perm(drive->blk);
    drive->was_inactive = adesto_drive_is_inactive(drive);
    if (!adesto_drive_take_permissions(drive, false, &cause)) {
        refuse_drive(drive, cause, errp);
        return false;
    }
    blk_set_dev_ops(drive->blk, &drive_ops, drive);
    blk_iostatus_enable(drive->blk);
    return true;
}

/* The drive property detaches the backend. */
void adesto_drive_close(AdestoDrive *drive)
{
    g_clear_pointer(&drive->first_filename, g_free);
}

bool adesto_drive_is_inactive(const AdestoDrive *drive)
{
    BlockDriverState *bs = drive->blk ? blk_bs(drive->blk) : NULL;

    return bs && bdrv_is_inactive(bs);
}

bool adesto_drive_activate(AdestoDrive *drive, Error **errp)
{
    GRAPH_RDLOCK_GUARD_MAINLOOP();

    return !adesto_drive_is_inactive(drive) ||
           bdrv_activate(blk_bs(drive->blk), errp) >= 0;
}

bool adesto_drive_is_held(const AdestoDrive *drive)
{
    return drive->writable &&
           (blk_in_drain(drive->blk) || adesto_drive_is_inactive(drive) ||
            blk_iostatus(drive->blk) != BLOCK_DEVICE_IO_STATUS_OK);
}

void adesto_drive_clear_stop(AdestoDrive *drive)
{
    if (drive->writable) {
        blk_iostatus_reset(drive->blk);
    }
}

static bool succeeded(AdestoDrive *drive, int ret, const char *verb,
                      Error **errp)
{
    if (ret < 0) {
        drive->error = -ret;
        error_setg_errno(errp, -ret, "cannot %s '%s'", verb,
                         adesto_drive_filename(drive));
    }
    return ret >= 0;
}

/*
 * No request below is made while the drive is drained. It would wait for the
 * drain to end, and that can take a monitor command, which would wait for us.
 */

bool adesto_drive_read(AdestoDrive *drive, int64_t offset, int64_t length,
                       void *data, Error **errp)
{
    int ret = -EAGAIN;

    if (!blk_in_drain(drive->blk)) {
        thread_pool_inline_begin();
        ret = length ? blk_pread(drive->blk, offset, length, data, 0) : 0;
        thread_pool_inline_end();
    }
    return succeeded(drive, ret, "read", errp);
}

static int flush(AdestoDrive *drive)
{
    int ret = -EAGAIN;

    if (!adesto_drive_is_held(drive)) {
        thread_pool_inline_begin();
        ret = blk_flush(drive->blk);
        thread_pool_inline_end();
    }
    return ret;
}

/* Until a flush, only this process knows where new clusters are. */
static bool needs_flush(const AdestoDrive *drive)
{
    GRAPH_RDLOCK_GUARD_MAINLOOP();

    return has_metadata(blk_bs(drive->blk));
}

bool adesto_drive_write(AdestoDrive *drive, int64_t offset, int64_t length,
                        const void *data, Error **errp)
{
    int ret = -EAGAIN;

    if (!adesto_drive_is_held(drive)) {
        thread_pool_inline_begin();
        ret = blk_pwrite(drive->blk, offset, length, data, 0);
        thread_pool_inline_end();
    }
    if (ret >= 0 && needs_flush(drive)) {
        ret = flush(drive);
    }
    return succeeded(drive, ret, "write", errp);
}

void adesto_drive_flush(AdestoDrive *drive)
{
    Error *error = NULL;

    if (drive->writable && blk_bs(drive->blk) && !adesto_drive_is_held(drive) &&
        !succeeded(drive, flush(drive), "flush", &error)) {
        error_report_err(error);
    }
}

/*
 * A disk stops the machine when the host's is full, unless told otherwise. We
 * do so only when told, since a test run that stops would never end.
 */
static bool has_error_policy(const AdestoDrive *drive)
{
    const DriveInfo *info = blk_legacy_dinfo(drive->blk);

    return info && qemu_opt_get(info->opts, "werror");
}

BlockErrorAction adesto_drive_raise_error(AdestoDrive *drive)
{
    BlockErrorAction action = BLOCK_ERROR_ACTION_REPORT;

    if (has_error_policy(drive)) {
        action = blk_get_error_action(drive->blk, false, drive->error);
    }
    blk_error_action(drive->blk, action, false, drive->error);
    return action;
}
