/*
 * adesto-img: reading files that QEMU may want too
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_FILES_H
#define ADESTO_IMG_FILES_H

#include "hw/block/adesto/format.h"

/*
 * Every file is locked as QEMU locks its drives, until the program ends.
 * These functions die on any error.
 */

typedef struct Input {
    const char *path;
    int fd;
    uint64_t length;            /* of a pipe: how much has been read so far */
    GByteArray *content;
} Input;

/* Reads the first ADESTO_FORMAT_HEAD bytes, which tell a file's format. */
Input *input_open(const char *path);
/* Reads the rest, unless the file is longer than @limit. */
bool input_read(Input *input, size_t limit);
/* Reads until the content has @length bytes, or the file ends. */
void input_read_start(Input *input, size_t length);
void input_free(Input *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Input, input_free)

static inline const AdestoFormat *input_format(const Input *input)
{
    return adesto_format_detect(input->content->data, input->content->len);
}

/* A disk grows by whole clusters, so it often has some chip's length. */
static inline bool is_disk(const AdestoFormat *format)
{
    return format && format->kind == ADESTO_FORMAT_DISK;
}

#endif
