/*
 * Writing a file so that it arrives whole or not at all
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>
#include <linux/limits.h>
#include "hw/block/adesto/format.h"
#include "draft.h"
#include "locks.h"
#include "tool.h"

#define DRAFTS_PER_FILE 2

struct Draft {
    char *path;                 /* as the user wrote it */
    char *target;
    char *folder;
    char *temporary;            /* its name before the last step, if any */
    bool replaces;              /* a file that exists */
    FILE *stream;
};

static GSList *unpublished;

char *explain_error(const char *path, int error)
{
    struct stat info;

    if (error != EACCES || stat(path, &info) != 0) {
        return g_strdup(g_strerror(error));
    }
    return g_strdup_printf("%s: %s has permissions %04o and belongs to %s",
                           g_strerror(error), path, info.st_mode & ACCESSPERMS,
                           info.st_uid == geteuid() ? "you" : "another user");
}

char *resolve_path(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *real_folder = realpath(folder, NULL);

    return realpath(path, NULL) ?:
           g_build_filename(real_folder ?: folder, name, NULL);
}

bool is_same_file(const char *a, const char *b)
{
    g_autofree char *real_a = resolve_path(a);
    g_autofree char *real_b = resolve_path(b);

    return g_str_equal(real_a, real_b);
}

/* The name follows from @target's, so that the next run knows it. */
static char *temporary_name(const char *target, int number)
{
    g_autofree char *folder = g_path_get_dirname(target);
    g_autofree char *name = g_path_get_basename(target);
    g_autofree char *hash =
        g_compute_checksum_for_string(G_CHECKSUM_SHA256, name, -1);

    return g_strdup_printf("%s/.adesto-%.16s-%d", folder, hash, number);
}

void remove_stale_drafts(const char *path)
{
    g_autofree char *target = resolve_path(path);

    for (int i = 0; i < DRAFTS_PER_FILE; i++) {
        g_autofree char *name = temporary_name(target, i);

        remove_unless_in_use(name);
    }
}

static int compare_targets(const void *a, const void *b)
{
    return strcmp(((const Draft *)a)->target, ((const Draft *)b)->target);
}

static void discard_unpublished(void)
{
    for (GSList *item = unpublished; item; item = item->next) {
        const Draft *draft = item->data;

        if (draft->temporary) {
            unlink(draft->temporary);
        }
    }
}

static G_GNUC_NORETURN void fail(const Draft *draft)
{
    die("cannot write %s: %s", draft->path,
        explain_error(draft->folder, errno));
}

/* A rename would get past the permissions, and so would root. */
static void check_writable(const char *path, mode_t mode)
{
    if (!(mode & (S_IWUSR | S_IWGRP | S_IWOTH))) {
        die("cannot write %s: it is read-only, with permissions %04o\n"
            "Work on a copy, or allow writing:\n  chmod u+w %s", path, mode,
            adesto_shell_word(path));
    }
    if (access(path, W_OK) != 0) {
        die("cannot write %s: %s\nWork on a copy.", path,
            explain_error(path, errno));
    }
}

/* Returns the file that will be replaced, locked, or -1 if there is none. */
static int claim(const Draft *draft, bool overwrite)
{
    const char *path = draft->path;
    struct stat info;
    int fd;

    if (lstat(draft->target, &info) != 0) {
        return -1;
    }
    if (!S_ISREG(info.st_mode)) {
        die("cannot write %s: it is not a regular file", path);
    }
    if (!overwrite) {
        die("%s exists already\nChoose another name, or add --force to "
            "replace it.", path);
    }
    check_writable(path, info.st_mode & ACCESSPERMS);
    fd = open_locked(path, LOCK_TO_REPLACE);
    if (fd < 0) {
        die("cannot open %s: %s", path, explain_error(path, errno));
    }
    return fd;
}

/* Makes a file called @name, and returns a number that is not negative. */
typedef int Maker(const Draft *draft, const char *name);

static int create_as(const Draft *draft, const char *name)
{
    return open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

static int link_as(const Draft *draft, const char *name)
{
    g_autofree char *self =
        g_strdup_printf("/proc/self/fd/%d", fileno(draft->stream));

    return linkat(AT_FDCWD, self, AT_FDCWD, name, AT_SYMLINK_FOLLOW);
}

static int make_temporary(Draft *draft, Maker *make)
{
    for (int i = 0; i < DRAFTS_PER_FILE; i++) {
        g_autofree char *name = temporary_name(draft->target, i);
        int result = make(draft, name);

        if (result >= 0) {
            draft->temporary = g_steal_pointer(&name);
            return result;
        }
        if (errno != EEXIST) {
            break;
        }
    }
    fail(draft);
}

/* NFS and FAT have no files without a name, and naming one takes /proc. */
static int open_draft(Draft *draft)
{
    int fd = access("/proc/self/fd", X_OK) != 0 ? -1 :
             open(draft->folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);

    return fd >= 0 ? fd : make_temporary(draft, create_as);
}

/* Access lists and security labels are among them. Not all may be set. */
static void copy_attributes(int from, int to)
{
    g_autofree char *names = g_malloc(XATTR_LIST_MAX);
    g_autofree char *value = g_malloc(XATTR_SIZE_MAX);
    ssize_t length = flistxattr(from, names, XATTR_LIST_MAX);

    for (ssize_t at = 0; at < length; at += (ssize_t)strlen(names + at) + 1) {
        ssize_t size = fgetxattr(from, names + at, value, XATTR_SIZE_MAX);

        if (size >= 0) {
            fsetxattr(to, names + at, value, size, 0);
        }
    }
} /* NOLINT: g_autofree is no leak */

static void inherit(const Draft *draft, int old)
{
    int fd = fileno(draft->stream);
    struct stat info;

    if (fstat(old, &info) != 0 || fchmod(fd, info.st_mode & ACCESSPERMS) != 0) {
        fail(draft);
    }
    copy_attributes(old, fd);
    if (fchown(fd, info.st_uid, info.st_gid) != 0) {
        bool keeps_group = fchown(fd, -1, info.st_gid) == 0;

        note("%s will belong to you%s, since only root can give a file away",
             draft->path, keeps_group ? "" : " and your group");
    }
}

Draft *draft_new(const char *path, bool overwrite)
{
    Draft *draft = g_new0(Draft, 1);
    int old;

    if (!path[0]) {
        die("a file name is empty");
    }
    draft->path = g_strdup(path);
    draft->target = resolve_path(path);
    draft->folder = g_path_get_dirname(draft->target);
    old = claim(draft, overwrite);
    if (!unpublished) {
        atexit(discard_unpublished);
    }
    if (!g_slist_find_custom(unpublished, draft, compare_targets)) {
        remove_stale_drafts(path);
    }
    unpublished = g_slist_prepend(unpublished, draft);
    draft->stream = fdopen(open_draft(draft), "w");
    if (!draft->stream) {
        fail(draft);
    }
    /* No QEMU may start between the arrival of one file and the next. */
    lock_file(fileno(draft->stream), path, LOCK_TO_REPLACE);
    if (old >= 0) {
        draft->replaces = true;
        inherit(draft, old);
        close(old);
    }
    return draft;
}

void draft_append(Draft *draft, const void *data, size_t length)
{
    if (length && fwrite(data, length, 1, draft->stream) != 1) {
        fail(draft);
    }
}

void draft_finish(Draft *draft)
{
    if (fflush(draft->stream) != 0 || fsync(fileno(draft->stream)) != 0) {
        fail(draft);
    }
}

/* A file that has appeared since draft_new() is another run's, and stays. */
static bool put_in_place(Draft *draft)
{
    if (!draft->temporary && !draft->replaces) {
        return link_as(draft, draft->target) == 0;
    }
    if (!draft->temporary) {
        make_temporary(draft, link_as);
    }
    if (renameat2(AT_FDCWD, draft->temporary, AT_FDCWD, draft->target,
                  draft->replaces ? 0 : RENAME_NOREPLACE) == 0) {
        return true;
    }
    /* NFS, for one, lacks the flag, but a link is as careful. */
    if (errno != EINVAL) {
        return false;
    }
    if (link(draft->temporary, draft->target) == 0) {
        return unlink(draft->temporary) == 0;
    }
    return errno != EEXIST && rename(draft->temporary, draft->target) == 0;
}

/* So that files arrive in their order, even if the host loses power */
static void sync_folder(const Draft *draft)
{
    int fd = open(draft->folder, O_RDONLY | O_DIRECTORY);

    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

void draft_publish(Draft *draft)
{
    draft_finish(draft);
    if (!put_in_place(draft)) {
        fail(draft);
    }
    sync_folder(draft);
    unpublished = g_slist_remove(unpublished, draft);
    /* A second draft of the same file takes this one's place. */
    for (GSList *item = unpublished; item; item = item->next) {
        Draft *other = item->data;

        other->replaces |= compare_targets(other, draft) == 0;
    }
    fclose(draft->stream);
    g_free(draft->temporary);
    g_free(draft->folder);
    g_free(draft->target);
    g_free(draft->path);
    g_free(draft);
}

void write_whole_file(const char *path, const void *data, size_t length,
                      bool overwrite)
{
    Draft *draft = draft_new(path, overwrite);

    draft_append(draft, data, length);
    draft_publish(draft);
}
