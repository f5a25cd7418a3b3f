/*
 * adesto-img: QEMU's locks on a drive's file
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_LOCKS_H
#define ADESTO_IMG_LOCKS_H

/*
 * Both die if another program is in the way. The locks outlive @fd and last
 * until this program ends, and one file may be locked any number of times.
 */
void lock_for_reading(int fd, const char *path);
void lock_for_replacing(int fd, const char *path);

#endif
