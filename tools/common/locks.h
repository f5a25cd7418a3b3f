/*
 * QEMU's locks on a drive's file
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_LOCKS_H
#define ADESTO_LOCKS_H

typedef enum LockPurpose {
    LOCK_TO_READ,
    LOCK_TO_REPLACE,
} LockPurpose;

/*
 * Dies if another program is in the way. A lock outlives @fd and lasts until
 * this program ends, and one file may be locked any number of times.
 */
void lock_file(int fd, const char *path, LockPurpose purpose);

/* Opens @path for reading and locks it, or returns -1 with errno set. */
int open_locked(const char *path, LockPurpose purpose);

/*
 * Two runs that have both begun to read a file would keep each other from
 * replacing it. So one that means to waits here, a while, for the others.
 */
void wait_for_turn(const char *path);

void remove_unless_in_use(const char *path);

#endif
