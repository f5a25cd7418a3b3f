/*
 * adesto-img: QEMU's locks on a drive's file
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include "cli.h"
#include "locks.h"

/*
 * As in QEMU's block/file-posix.c, a shared lock on byte 100 + N says "I use
 * permission N", and one on byte 200 + N "nobody else may". Each party first
 * states its own case, and then looks for another's that contradicts it.
 */
#define USES 100
#define FORBIDS 200

enum {
    PERMISSION_READ,
    PERMISSION_WRITE,
    PERMISSION_WRITE_UNCHANGED,
    PERMISSION_RESIZE,
    PERMISSION_COUNT
};

#define READING (1 << PERMISSION_READ)
#define CHANGING (1 << PERMISSION_WRITE | 1 << PERMISSION_RESIZE)

/* Locks belong to an open file: one for each, or we would stop ourselves. */
static int lock_holder(int fd, const struct stat *info)
{
    static GSList *holders;
    struct stat held;

    for (GSList *item = holders; item; item = item->next) {
        if (fstat(GPOINTER_TO_INT(item->data), &held) == 0 &&
            held.st_dev == info->st_dev && held.st_ino == info->st_ino) {
            return GPOINTER_TO_INT(item->data);
        }
    }
    fd = dup(fd);
    holders = g_slist_prepend(holders, GINT_TO_POINTER(fd));
    return fd;
}

/* Returns 0 or -errno. @command takes locks or looks for others'. */
static int for_each_byte(int fd, int command, off_t base, unsigned permissions)
{
    for (int i = 0; i < PERMISSION_COUNT; i++) {
        struct flock byte = {
            .l_type = command == F_OFD_GETLK ? F_WRLCK : F_RDLCK,
            .l_whence = SEEK_SET,
            .l_start = base + i,
            .l_len = 1,
        };

        if (!(permissions & 1 << i)) {
            continue;
        }
        if (fcntl(fd, command, &byte) != 0) {
            return -errno;
        }
        if (command == F_OFD_GETLK && byte.l_type != F_UNLCK) {
            return -EAGAIN;
        }
    }
    return 0;
}

static void lock(int fd, const char *path, unsigned uses, unsigned forbids)
{
    struct stat info;
    int error;

    if (fstat(fd, &info) != 0 || !S_ISREG(info.st_mode)) {
        return;
    }
    fd = lock_holder(fd, &info);
    error = for_each_byte(fd, F_OFD_SETLK, USES, uses);
    error = error ?: for_each_byte(fd, F_OFD_SETLK, FORBIDS, forbids);
    error = error ?: for_each_byte(fd, F_OFD_GETLK, FORBIDS, uses);
    error = error ?: for_each_byte(fd, F_OFD_GETLK, USES, forbids);
    if (error == -EAGAIN) {
        die("%s is in use by QEMU or another program\n"
            "Stop that first, or work on a copy.", path);
    }
    if (error) {
        die("cannot lock %s: %s", path, g_strerror(-error));
    }
}

void lock_for_reading(int fd, const char *path)
{
    lock(fd, path, READING, CHANGING);
}

void lock_for_replacing(int fd, const char *path)
{
    lock(fd, path, READING | CHANGING, READING | CHANGING);
}
