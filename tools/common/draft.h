/*
 * Writing a file so that it arrives whole or not at all
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_DRAFT_H
#define ADESTO_DRAFT_H

#include <stdbool.h>
#include <glib.h>

/*
 * A draft has no name until it is published, so a program that is killed
 * leaves nothing behind. These functions die on any error.
 */
typedef struct Draft Draft;

/*
 * Locks the file at @path, if there is one, as QEMU would. The draft gets its
 * owner and permissions. A file may have two drafts at a time.
 */
Draft *draft_new(const char *path, bool overwrite);
void draft_append(Draft *draft, const void *data, size_t length);
/* Puts the content on disk. Only publishing can fail after that. */
void draft_finish(Draft *draft);
/* Finishes @draft, gives it its name and frees it. */
void draft_publish(Draft *draft);

/* All of that in one step */
void write_whole_file(const char *path, const void *data, size_t length,
                      bool overwrite);

/* Removes what a run that was killed as it published @path has left. */
void remove_stale_drafts(const char *path);

/* Whether two paths lead to one file, which need not exist yet */
bool is_same_file(const char *a, const char *b);

/* @path without symbolic links. Its last component need not exist. */
char *resolve_path(const char *path);

/* Why @path cannot be opened, with its permissions if they are the cause */
char *explain_error(const char *path, int error);

#endif
