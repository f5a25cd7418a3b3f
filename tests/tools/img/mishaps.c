/*
 * Preloaded into adesto-img, so that things go wrong at an exact moment
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) (((typeof(name) *)dlsym(RTLD_NEXT, #name)))

/* KILL_AT=N kills the program before the Nth of the calls that follow. */
static void step(void)
{
    static long steps;
    const char *limit = getenv("KILL_AT");

    if (limit && ++steps == atol(limit)) {
        raise(SIGKILL);
    }
}

int fsync(int fd)
{
    step();
    return 0;
}

int linkat(int fromfd, const char *from, int tofd, const char *to, int flags)
{
    step();
    return REAL(linkat)(fromfd, from, tofd, to, flags);
}

int renameat2(int oldfd, const char *old, int newfd, const char *new,
              unsigned flags)
{
    step();
    if (flags && getenv("LIKE_NFS")) {
        errno = EINVAL;
        return -1;
    }
    return REAL(renameat2)(oldfd, old, newfd, new, flags);
}

/* STOP_AFTER_OPENING=NAME stops the program when it first has that file. */
int open64(const char *file, int oflag, ...)
{
    const char *awaited = getenv("STOP_AFTER_OPENING");
    int fd;

    if ((oflag & O_TMPFILE) == O_TMPFILE && getenv("LIKE_NFS")) {
        errno = EOPNOTSUPP;
        return -1;
    }
    fd = REAL(open64)(file, oflag, 0666);
    if (awaited && strcmp(file, awaited) == 0) {
        unsetenv("STOP_AFTER_OPENING");
        raise(SIGSTOP);
    }
    return fd;
}
