/*
 * Adesto serial flash: a block backend as the chip's files need it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_DRIVE_H
#define HW_BLOCK_ADESTO_DRIVE_H

typedef struct AdestoDrive {
    BlockBackend *blk;          /* NULL if the property is not set */
    char *filename;             /* the user's own file, for messages */
    const char *format;
    int64_t length;             /* to the byte */
    bool writable;
    bool has_metadata;          /* as qcow2 has, and a raw file has not */
} AdestoDrive;

/* Take the drive for this chip alone, and measure it. */
bool adesto_drive_open(AdestoDrive *drive, Error **errp);
bool adesto_drive_measure(AdestoDrive *drive, Error **errp);

/* True while the file belongs to the other end of a migration */
bool adesto_drive_is_inactive(const AdestoDrive *drive);

bool adesto_drive_read(AdestoDrive *drive, int64_t offset, int64_t length,
                       void *data, Error **errp);

/* On return the data survives a SIGKILL. */
bool adesto_drive_write(AdestoDrive *drive, int64_t offset, int64_t length,
                        const void *data, Error **errp);

/* Let writes reach @length; adesto_drive_shrink_back() undoes it. */
bool adesto_drive_make_room(AdestoDrive *drive, int64_t length, Error **errp);
void adesto_drive_shrink_back(AdestoDrive *drive);

/* Onto the disk itself */
void adesto_drive_flush(AdestoDrive *drive);

#endif
