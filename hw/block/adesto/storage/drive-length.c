/*
 * Adesto serial flash: measuring a drive to the byte, and growing it
 *
 * To a flash chip a zero is data. The block layer makes zeros up, both to fill
 * a file's last sector and when it extends a file, and neither kind may take
 * the place of erased bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "block/block_int.h"
#include "block/dirty-bitmap.h"
#include "block/thread-pool.h"
#include "qapi/error.h"
#include "system/block-backend.h"
#include "drive.h"

static bool is_driver(const BlockDriverState *bs, const char *name)
{
    return bs->drv && g_str_equal(bs->drv->format_name, name);
}

static bool passes_through(const BlockDriverState *bs)
{
    return bs->drv && (bs->drv->is_filter || bs->drv == &bdrv_raw);
}

/* When loadvm resizes a qcow2 file, the nodes above it are not told. */
static void coroutine_fn GRAPH_RDLOCK refresh_length(BlockDriverState *bs)
{
    if (passes_through(bs)) {
        refresh_length(bdrv_primary_bs(bs));
        bdrv_co_refresh_total_sectors(bs, bs->total_sectors);
    }
}

/* How many bytes of the last sector, which starts at @offset, are real */
static int64_t coroutine_fn GRAPH_RDLOCK
last_sector_length(BlockDriverState *bs, int64_t offset)
{
    BlockDriverState *file = NULL;
    int64_t extent, file_offset, rest;
    int status = bdrv_co_block_status_above(bs, NULL, offset, BDRV_SECTOR_SIZE,
                                            &extent, &file_offset, &file);

    if (status < 0 || !(status & BDRV_BLOCK_OFFSET_VALID) ||
        !file->drv->bdrv_co_getlength) {
        return BDRV_SECTOR_SIZE;
    }
    /* The driver of the file itself does not round. */
    rest = file->drv->bdrv_co_getlength(file) - file_offset;
    if (rest > 0 && rest < BDRV_SECTOR_SIZE) {
        return rest;
    }
    /* QEMU's NBD server has rounded already, but calls its padding a hole. */
    if (is_driver(file, "nbd") && (status & BDRV_BLOCK_DATA)) {
        return extent;
    }
    return BDRV_SECTOR_SIZE;
}

typedef struct Measurement {
    BlockBackend *blk;
    int64_t length;
    bool done;
} Measurement;

static void coroutine_fn measure_entry(void *opaque)
{
    Measurement *m = opaque;

    WITH_GRAPH_RDLOCK_GUARD() {
        BlockDriverState *bs = blk_bs(m->blk);

        if (bs) {
            refresh_length(bs);
        }
        m->length = bs ? bdrv_co_getlength(bs) : -ENOMEDIUM;
        if (m->length >= (int64_t)BDRV_SECTOR_SIZE) {
            m->length -= BDRV_SECTOR_SIZE;
            m->length += last_sector_length(bs, m->length);
        }
    }
    m->done = true;
    aio_wait_kick();
}

bool adesto_drive_measure(AdestoDrive *drive, Error **errp)
{
    Measurement m = { .blk = drive->blk };

    thread_pool_inline_begin();
    qemu_coroutine_enter(qemu_coroutine_create(measure_entry, &m));
    AIO_WAIT_WHILE(NULL, !m.done);
    thread_pool_inline_end();

    if (m.length < 0) {
        drive->error = (int)-m.length;
        error_setg_errno(errp, drive->error, "cannot get the length of '%s'",
                         adesto_drive_filename(drive));
        return false;
    }
    drive->length = drive->growth_failed ? MIN(drive->length, m.length)
                                         : m.length;
    return true;
}

int64_t adesto_drive_room(const AdestoDrive *drive)
{
    BlockDriverState *bs = blk_bs(drive->blk);
    int64_t sectors;

    if (!bs) {
        return drive->length;
    }
    GRAPH_RDLOCK_GUARD_MAINLOOP();
    for (sectors = bs->total_sectors; passes_through(bs);) {
        bs = bdrv_primary_bs(bs);
        sectors = MIN(sectors, bs->total_sectors);
    }
    return sectors * (int64_t)BDRV_SECTOR_SIZE;
}

/* Jobs, and their bitmaps, rely on a length that no permission guards. */
static bool GRAPH_RDLOCK check_resizable(BlockDriverState *bs, Error **errp)
{
    BdrvDirtyBitmap *bitmap;

    if (!bs) {
        error_setg(errp, "its drive has been deleted");
        return false;
    }
    for (; bs; bs = bdrv_primary_bs(bs)) {
        if (bdrv_op_is_blocked(bs, BLOCK_OP_TYPE_RESIZE, errp)) {
            return false;
        }
        if (is_driver(bs, "copy-before-write")) {
            error_setg(errp, "it is being backed up");
            return false;
        }
        FOR_EACH_DIRTY_BITMAP(bs, bitmap) {
            if (bdrv_dirty_bitmap_check(bitmap, BDRV_BITMAP_BUSY, errp) < 0) {
                return false;
            }
        }
    }
    return true;
}

/*
 * A raw file and a qcow2 take writes past their end, so the data can be there
 * before the length is, and a SIGKILL leaves no zeros. A dirty bitmap has no
 * place for such a write if it fails.
 */
static bool GRAPH_RDLOCK takes_writes_past_end(BlockDriverState *bs)
{
    for (; bs && bs->drv; bs = bdrv_primary_bs(bs)) {
        if (bdrv_dirty_bitmap_first(bs)) {
            return false;
        }
        if (bs->drv == &bdrv_file || bs->drv == &bdrv_qcow2) {
            return true;
        }
        if (!passes_through(bs)) {
            return false;
        }
    }
    return false;
}

static bool resize(AdestoDrive *drive, int64_t length, Error **errp)
{
    int ret;

    thread_pool_inline_begin();
    ret = blk_truncate(drive->blk, length, false, PREALLOC_MODE_OFF, 0, errp);
    thread_pool_inline_end();

    /* A caller that wants no message wants no errno either. */
    if (ret < 0 && errp) {
        drive->error = -ret;
    }
    return ret >= 0;
}

/* Back to the measured length, or for a format to the end of that sector */
static bool cut_back(AdestoDrive *drive, Error **errp)
{
    return resize(drive, drive->length, NULL) ||
           resize(drive, ROUND_UP(drive->length, BDRV_SECTOR_SIZE), errp);
}

static bool begin_growth(AdestoDrive *drive, int64_t length, Error **errp)
{
    bool resizable, data_first;

    bdrv_graph_rdlock_main_loop();
    resizable = check_resizable(blk_bs(drive->blk), errp);
    data_first = takes_writes_past_end(blk_bs(drive->blk));
    bdrv_graph_rdunlock_main_loop();

    if (!resizable || !adesto_drive_take_permissions(drive, true, errp)) {
        return false;
    }
    blk_set_allow_write_beyond_eof(drive->blk, data_first);
    /* Cutting nothing off tells whether the length can be changed at all. */
    return data_first ? cut_back(drive, errp) : resize(drive, length, errp);
}

static void end_growth(AdestoDrive *drive)
{
    if (blk_bs(drive->blk)) {
        blk_set_allow_write_beyond_eof(drive->blk, false);
        adesto_drive_take_permissions(drive, false, NULL);
    }
}

AdestoGrowth adesto_drive_grow(AdestoDrive *drive, int64_t length,
                               bool (*fill)(void *opaque, Error **errp),
                               void *opaque, Error **errp)
{
    ERRP_GUARD();
    AdestoGrowth outcome = ADESTO_GROWN;

    if (adesto_drive_room(drive) >= length && !drive->growth_failed) {
        outcome = fill(opaque, errp) ? ADESTO_GROWN : ADESTO_GROWTH_FAILED;
    } else if (!begin_growth(drive, length, errp)) {
        error_prepend(errp, "'%s' cannot grow to %" PRId64 " bytes: ",
                      adesto_drive_filename(drive), length);
        drive->error = drive->error ?: EBUSY;
        outcome = ADESTO_CANNOT_GROW;
    } else if (fill(opaque, errp) && resize(drive, length, errp)) {
        drive->growth_failed = false;
    } else {
        drive->growth_failed = !cut_back(drive, NULL);
        outcome = ADESTO_GROWTH_FAILED;
    }
    end_growth(drive);

    if (outcome == ADESTO_GROWN) {
        drive->length = MAX(drive->length, length);
    }
    return outcome;
}
