/*
 * Adesto serial flash: a block backend as the chip's files need it
 *
 * The monitor can replace the nodes under a drive at any time, so nothing that
 * depends on them is remembered.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_DRIVE_H
#define HW_BLOCK_ADESTO_DRIVE_H

#include "qapi/qapi-types-block-core.h"

typedef struct AdestoDrive {
    BlockBackend *blk;          /* NULL if the property is not set */
    char *first_filename;       /* for messages after drive_del */
    int64_t length;             /* to the byte */
    bool writable;
    bool was_inactive;          /* so another process may have written it */
    bool growth_failed;         /* so QEMU may believe it longer than it is */
    int error;                  /* the errno of a failure, until it is raised */
} AdestoDrive;

/* drive.c */

/* Take the drive for this chip alone. It has no length until measured. */
bool adesto_drive_open(AdestoDrive *drive, Error **errp);
void adesto_drive_close(AdestoDrive *drive);
bool adesto_drive_take_permissions(AdestoDrive *drive, bool resize,
                                   Error **errp);

/* The user's own file and its format, even under snapshot=on */
const char *adesto_drive_filename(const AdestoDrive *drive);
const char *adesto_drive_format(const AdestoDrive *drive);

/* True while the file belongs to the other end of a migration */
bool adesto_drive_is_inactive(const AdestoDrive *drive);
bool adesto_drive_activate(AdestoDrive *drive, Error **errp);

/* True while writes must wait: inactive, drained, or stopped on an error */
bool adesto_drive_is_held(const AdestoDrive *drive);
void adesto_drive_clear_stop(AdestoDrive *drive);

bool adesto_drive_read(AdestoDrive *drive, int64_t offset, int64_t length,
                       void *data, Error **errp);

/* On return the data survives a SIGKILL. */
bool adesto_drive_write(AdestoDrive *drive, int64_t offset, int64_t length,
                        const void *data, Error **errp);

/* Onto the disk itself */
void adesto_drive_flush(AdestoDrive *drive);

/* Tell QMP of the last failure, and stop the machine if werror asks for it. */
BlockErrorAction adesto_drive_raise_error(AdestoDrive *drive);

/* drive-length.c */

bool adesto_drive_measure(AdestoDrive *drive, Error **errp);

/* What can be written without growing: the length, in whole sectors */
int64_t adesto_drive_room(const AdestoDrive *drive);

typedef enum AdestoGrowth {
    ADESTO_GROWN,
    ADESTO_CANNOT_GROW,         /* it may still be written within its length */
    ADESTO_GROWTH_FAILED,
} AdestoGrowth;

/*
 * Make the file at least @length bytes long. @fill must write all of the new
 * part, in ascending order. If it fails, the file is cut back.
 */
AdestoGrowth adesto_drive_grow(AdestoDrive *drive, int64_t length,
                               bool (*fill)(void *opaque, Error **errp),
                               void *opaque, Error **errp);

#endif
