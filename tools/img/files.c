/*
 * adesto-img: reading files that QEMU may want too
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>
#include "cli.h"
#include "draft.h"
#include "files.h"
#include "locks.h"

#define READ_CHUNK 65536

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
    int fd = open_locked(path, LOCK_TO_READ);
    struct stat info;
    Input *input;

    if (fd < 0 || fstat(fd, &info) != 0) {
        die("cannot read %s: %s", path, explain_error(path, errno));
    }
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
