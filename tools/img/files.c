/*
 * adesto-img: reading and replacing files that QEMU may want too
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include "cli.h"
#include "files.h"
#include "locks.h"

#define READ_CHUNK 65536

/* Why @path cannot be opened, with its permissions if they are the cause */
static char *explain(const char *path, int error)
{
    struct stat info;

    if (error != EACCES || stat(path, &info) != 0) {
        return g_strdup(g_strerror(error));
    }
    return g_strdup_printf("%s: %s has permissions %04o and belongs to %s",
                           g_strerror(error), path, info.st_mode & ACCESSPERMS,
                           info.st_uid == geteuid() ? "you" : "another user");
}

void input_read_start(Input *input, size_t length)
{
    uint8_t chunk[READ_CHUNK];
    ssize_t count = 1;

    while (count > 0 && input->content->len < length) {
        count = read(input->fd, chunk,
                     MIN(sizeof(chunk), length - input->content->len));
        if (count < 0) {
            die("cannot read %s: %s", input->path, g_strerror(errno));
        }
        g_byte_array_append(input->content, chunk, count);
    }
    input->length = count ? MAX(input->length, input->content->len)
                          : input->content->len;
}

Input *input_open(const char *path)
{
    int fd = open(path, O_RDONLY);
    struct stat info;
    Input *input;

    if (fd < 0 || fstat(fd, &info) != 0) {
        die("cannot read %s: %s", path, explain(path, errno));
    }
    lock_for_reading(fd, path);
    input = g_new(Input, 1);
    *input = (Input) {
        .path = path,
        .fd = fd,
        .length = info.st_size,
        .content = g_byte_array_sized_new(ADESTO_FORMAT_HEAD),
    };
    input_read_start(input, ADESTO_FORMAT_HEAD);
    return input;
}

bool input_read(Input *input, size_t limit)
{
    if (input->length <= limit) {
        input_read_start(input, limit + 1);
    }
    return input->length <= limit;
}

void input_free(Input *input)
{
    close(input->fd);
    g_byte_array_unref(input->content);
    g_free(input);
}

/* @path without symbolic links. Its last component need not exist. */
static char *resolve(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *real_folder = realpath(folder, NULL);

    return realpath(path, NULL) ?:
           g_build_filename(real_folder ?: folder, name, NULL);
}

bool is_same_file(const char *a, const char *b)
{
    g_autofree char *real_a = resolve(a);
    g_autofree char *real_b = resolve(b);

    return g_str_equal(real_a, real_b);
}

typedef struct Replacement {
    const Output *output;
    char *target;
    char *temporary;
    bool exists;
    mode_t mode;                /* of the file that exists */
} Replacement;

/* A rename would get past the permissions, and so would root. */
static void check_writable(const char *path, mode_t mode)
{
    if (!(mode & (S_IWUSR | S_IWGRP | S_IWOTH))) {
        die("cannot write %s: it is read-only, with permissions %04o\n"
            "Work on a copy, or allow writing:\n  chmod u+w %s", path, mode,
            adesto_shell_word(path));
    }
    if (access(path, W_OK) != 0) {
        die("cannot write %s: %s\nWork on a copy.", path, explain(path, errno));
    }
}

static void claim(Replacement *file, bool overwrite)
{
    const char *path = file->output->path;
    struct stat info;
    int fd;

    if (!path[0]) {
        die("a file name is empty");
    }
    file->target = resolve(path);
    file->exists = lstat(file->target, &info) == 0;
    if (!file->exists) {
        return;
    }
    if (!S_ISREG(info.st_mode)) {
        die("cannot write %s: it is not a regular file", path);
    }
    if (!overwrite) {
        die("%s exists already\nChoose another name, or add --force to "
            "replace it.", path);
    }
    file->mode = info.st_mode & ACCESSPERMS;
    check_writable(path, file->mode);
    fd = open(path, O_RDONLY);
    if (fd < 0) {
        die("cannot open %s: %s", path, explain(path, errno));
    }
    lock_for_replacing(fd, path);
    close(fd);
}

static bool write_all(int fd, const uint8_t *data, size_t length)
{
    for (ssize_t count; length > 0; data += count, length -= count) {
        count = write(fd, data, length);
        if (count < 0) {
            return false;
        }
    }
    return fsync(fd) == 0;
}

static bool write_temporary(Replacement *file)
{
    g_autofree char *folder = g_path_get_dirname(file->target);
    g_autofree char *name = g_build_filename(folder, ".adesto-XXXXXX", NULL);
    int fd = g_mkstemp_full(name, O_RDWR, 0666);

    if (fd < 0) {
        return false;
    }
    file->temporary = g_steal_pointer(&name);
    /* No QEMU may start between the arrival of one file and the next. */
    lock_for_replacing(fd, file->output->path);
    return (!file->exists || fchmod(fd, file->mode) == 0) &&
           write_all(fd, file->output->data, file->output->length) &&
           close(fd) == 0;
}

static bool put_in_place(const Replacement *file)
{
    if (renameat2(AT_FDCWD, file->temporary, AT_FDCWD, file->target,
                  file->exists ? 0 : RENAME_NOREPLACE) == 0) {
        return true;
    }
    /* NFS, for one, lacks the flag. */
    return errno == EINVAL && rename(file->temporary, file->target) == 0;
}

/* Returns the file that failed, with errno set, or NULL. */
static const Replacement *replace_all(Replacement *files, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!write_temporary(&files[i])) {
            return &files[i];
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!put_in_place(&files[i])) {
            return &files[i];
        }
        g_clear_pointer(&files[i].temporary, g_free);
    }
    return NULL;
}

void outputs_write(const Output *outputs, size_t count, bool overwrite)
{
    Replacement *files = g_new0(Replacement, count);
    const Replacement *failed;
    sigset_t all, before;
    int error;

    for (size_t i = 0; i < count; i++) {
        files[i].output = &outputs[i];
        claim(&files[i], overwrite);
    }

    /* Ctrl-C waits, so as to leave neither half a pair nor a stray file. */
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    failed = replace_all(files, count);
    error = errno;
    for (size_t i = 0; i < count; i++) {
        if (files[i].temporary) {
            unlink(files[i].temporary);
        }
        g_free(files[i].temporary);
        g_free(files[i].target);
    }
    if (failed) {
        die("cannot write %s: %s", failed->output->path,
            explain(g_path_get_dirname(failed->output->path), error));
    }
    g_free(files);
    sigprocmask(SIG_SETMASK, &before, NULL);
}
