/*
 * QEMU's locks on a drive's file
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include "locks.h"
#include "tool.h"

/*
 * As in QEMU's block/file-posix.c, a shared lock on byte 100 + N says "I use
 * permission N", and one on byte 200 + N "nobody else may". Each party first
 * states its own case, and then looks for another's that contradicts it.
 */
#define USES 100
#define FORBIDS 200

#define PATIENCE_US (5 * G_USEC_PER_SEC)
#define PAUSE_US 5000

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
    fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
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

/* Returns 0 or -errno, which is -EAGAIN if another program is in the way. */
static int try_lock(int fd, LockPurpose purpose)
{
    unsigned uses = purpose == LOCK_TO_READ ? READING : READING | CHANGING;
    unsigned forbids = purpose == LOCK_TO_READ ? CHANGING : READING | CHANGING;
    struct stat info;
    int error;

    if (fstat(fd, &info) != 0 || !S_ISREG(info.st_mode)) {
        return 0;
    }
    fd = lock_holder(fd, &info);
    error = for_each_byte(fd, F_OFD_SETLK, USES, uses);
    error = error ?: for_each_byte(fd, F_OFD_SETLK, FORBIDS, forbids);
    error = error ?: for_each_byte(fd, F_OFD_GETLK, FORBIDS, uses);
    return error ?: for_each_byte(fd, F_OFD_GETLK, USES, forbids);
}

void lock_file(int fd, const char *path, LockPurpose purpose)
{
    int error = try_lock(fd, purpose);

    if (error == -EAGAIN) {
        die("%s is in use by QEMU or another program\n"
            "Stop that first, or work on a copy.", path);
    }
    if (error) {
        die("cannot lock %s: %s", path, g_strerror(-error));
    }
    /* Our turn goes on with the file that takes the old one's place. */
    if (purpose == LOCK_TO_REPLACE) {
        flock(fd, LOCK_EX | LOCK_NB);
    }
}

static bool still_has_name(int fd, const char *path)
{
    struct stat opened, named;

    return fstat(fd, &opened) == 0 && stat(path, &named) == 0 &&
           opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

int open_locked(const char *path, LockPurpose purpose)
{
    int fd;

    while ((fd = open(path, O_RDONLY | O_CLOEXEC)) >= 0) {
        lock_file(fd, path, purpose);
        /* Another run may have replaced the file before we had the lock. */
        if (still_has_name(fd, path)) {
            break;
        }
        close(fd);
    }
    return fd;
}

/* QEMU takes no flock(), so nobody waits for it. The lock is never closed. */
void wait_for_turn(const char *path)
{
    int64_t deadline = g_get_monotonic_time() + PATIENCE_US;

    while (g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
           g_get_monotonic_time() < deadline) {
        int fd = open(path, O_RDONLY | O_CLOEXEC);

        if (fd < 0 || (flock(fd, LOCK_EX | LOCK_NB) == 0 ?
                       still_has_name(fd, path) : errno != EWOULDBLOCK)) {
            return;
        }
        close(fd);
        g_usleep(PAUSE_US);
    }
}

void remove_unless_in_use(const char *path)
{
    int fd = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);

    if (fd < 0) {
        return;
    }
    if (try_lock(fd, LOCK_TO_REPLACE) == 0 && still_has_name(fd, path)) {
        unlink(path);
    }
    close(fd);
}
