/*
 * Adesto serial flash: a block backend as the chip's files need it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "block/block_int.h"
#include "block/thread-pool.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "system/block-backend.h"
#include "drive.h"

static void survey_nodes(AdestoDrive *drive)
{
    BlockDriverState *bs;

    GRAPH_RDLOCK_GUARD_MAINLOOP();
    bs = bdrv_skip_filters(blk_bs(drive->blk));
    drive->has_metadata = false;
    /* snapshot=on: the user's file lies under a temporary overlay. */
    if ((bs->open_flags & BDRV_O_TEMPORARY) && bdrv_cow_bs(bs)) {
        drive->has_metadata = true;
        bs = bdrv_cow_bs(bs);
    }
    drive->format = bs->drv->is_format ? bs->drv->format_name : "raw";
    for (; bdrv_primary_bs(bs); bs = bdrv_primary_bs(bs)) {
        drive->has_metadata |= bs->drv->is_format && bs->drv != &bdrv_raw;
    }
    g_free(drive->filename);
    drive->filename = g_strdup(bs->filename);
}

/*
 * The block layer rounds a file's length up to a whole sector and pads it with
 * zeros. Find the host file behind the last sector to see how many there are.
 */
static int64_t padding(AdestoDrive *drive, int64_t length)
{
    BlockDriverState *file = NULL;
    int64_t bytes, host_offset, missing;
    struct stat st;
    int status;

    if (length < BDRV_SECTOR_SIZE) {
        return 0;
    }
    status = bdrv_block_status_above(blk_bs(drive->blk), NULL,
                                     length - BDRV_SECTOR_SIZE,
                                     BDRV_SECTOR_SIZE, &bytes, &host_offset,
                                     &file);
    if (status < 0 || !(status & BDRV_BLOCK_OFFSET_VALID) ||
        file->drv != &bdrv_file || stat(file->filename, &st) != 0) {
        return 0;
    }
    missing = host_offset + (int64_t)BDRV_SECTOR_SIZE - st.st_size;
    return missing > 0 && missing < BDRV_SECTOR_SIZE ? missing : 0;
}

bool adesto_drive_measure(AdestoDrive *drive, Error **errp)
{
    int64_t length = blk_getlength(drive->blk);

    if (length < 0) {
        error_setg_errno(errp, (int)-length, "cannot get the length of '%s'",
                         drive->filename);
        return false;
    }
    drive->length = length - padding(drive, length);
    return true;
}

bool adesto_drive_open(AdestoDrive *drive, Error **errp)
{
    ERRP_GUARD();
    uint64_t needed = BLK_PERM_CONSISTENT_READ;
    /* loadvm resizes a qcow2 file to what it was. */
    uint64_t shared = BLK_PERM_ALL & ~BLK_PERM_WRITE;

    if (!blk_is_inserted(drive->blk)) {
        error_setg(errp, "drive '%s' has no file", blk_name(drive->blk));
        error_append_hint(errp, "Add file=... to its -drive option.\n");
        return false;
    }
    survey_nodes(drive);
    drive->writable = blk_supports_write_perm(drive->blk);
    if (drive->writable) {
        needed |= BLK_PERM_WRITE | BLK_PERM_RESIZE;
    }
    if (blk_set_perm(drive->blk, needed, shared, errp) < 0) {
        error_prepend(errp, "cannot use '%s': ", drive->filename);
        error_append_hint(errp, "A file serves one chip at a time. To share "
                          "it, give every user snapshot=on or readonly=on.\n");
        return false;
    }
    return adesto_drive_measure(drive, errp);
}

bool adesto_drive_is_inactive(const AdestoDrive *drive)
{
    BlockDriverState *bs = drive->blk ? blk_bs(drive->blk) : NULL;

    return bs && bdrv_is_inactive(bs);
}

bool adesto_drive_read(AdestoDrive *drive, int64_t offset, int64_t length,
                       void *data, Error **errp)
{
    int ret;

    thread_pool_inline_begin();
    ret = length ? blk_pread(drive->blk, offset, length, data, 0) : 0;
    thread_pool_inline_end();

    if (ret < 0) {
        error_setg_errno(errp, -ret, "cannot read '%s'", drive->filename);
    }
    return ret >= 0;
}

bool adesto_drive_write(AdestoDrive *drive, int64_t offset, int64_t length,
                        const void *data, Error **errp)
{
    int ret;

    /* We wait anyway, and waking a worker costs more than writing a page. */
    thread_pool_inline_begin();
    ret = blk_pwrite(drive->blk, offset, length, data, 0);
    /* Until a flush, only this process knows where new clusters are. */
    if (ret >= 0 && drive->has_metadata) {
        ret = blk_flush(drive->blk);
    }
    thread_pool_inline_end();

    if (ret < 0) {
        error_setg_errno(errp, -ret, "cannot write '%s'", drive->filename);
    }
    return ret >= 0;
}

bool adesto_drive_make_room(AdestoDrive *drive, int64_t length, Error **errp)
{
    /*
     * A raw file grows by the writes themselves, so that it never holds zeros
     * that a SIGKILL would leave in the place of FFh.
     */
    if (!drive->has_metadata) {
        blk_set_allow_write_beyond_eof(drive->blk, true);
        return true;
    }
    return blk_getlength(drive->blk) >= length ||
           blk_truncate(drive->blk, length, false, PREALLOC_MODE_OFF, 0,
                        errp) >= 0;
}

void adesto_drive_shrink_back(AdestoDrive *drive)
{
    int64_t length = drive->has_metadata ?
                     ROUND_UP(drive->length, BDRV_SECTOR_SIZE) : drive->length;

    /* The caller is already reporting why the file could not grow. */
    blk_truncate(drive->blk, length, true, PREALLOC_MODE_OFF, 0, NULL);
}

void adesto_drive_flush(AdestoDrive *drive)
{
    int ret;

    if (!drive->writable || !blk_bs(drive->blk) ||
        adesto_drive_is_inactive(drive)) {
        return;
    }
    ret = blk_flush(drive->blk);
    if (ret < 0) {
        error_report("cannot flush '%s': %s", drive->filename, strerror(-ret));
    }
}
