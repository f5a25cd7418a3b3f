/*
 * Reading a text file line by line, however an editor saved it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <glib/gstdio.h>
#include "text-input.h"

#define UTF8_BOM "\xef\xbb\xbf"
#define DOS_END_OF_FILE '\x1a'

struct TextInput {
    char *name;
    char *text;
    char *rest;
    unsigned line;
};

G_DEFINE_QUARK(text_input_error, text_input_error)

/* Without a mark, the zeros of an ASCII first character give UTF-16 away. */
static const char *wide_encoding(const char *data, gsize size)
{
    if (size >= 4 && memcmp(data, "\xff\xfe\0\0", 4) == 0) {
        return "UTF-32LE";
    }
    if (size >= 4 && memcmp(data, "\0\0\xfe\xff", 4) == 0) {
        return "UTF-32BE";
    }
    if (size < 2) {
        return NULL;
    }
    if (memcmp(data, "\xff\xfe", 2) == 0 || (data[0] && !data[1])) {
        return "UTF-16LE";
    }
    if (memcmp(data, "\xfe\xff", 2) == 0 || (!data[0] && data[1])) {
        return "UTF-16BE";
    }
    return NULL;
}

/* File transfers and old systems fill a text file's last block. */
static gsize without_padding(const char *data, gsize size)
{
    gsize end = size;

    for (gsize i = size; i > 1; i--) {
        if (data[i - 1] == '\0' || data[i - 1] == DOS_END_OF_FILE) {
            end = i - 1;
        } else if (!g_ascii_isspace(data[i - 1])) {
            return g_ascii_iscntrl(data[i - 1]) ? size : end;
        }
    }
    return end;
}

/* Returns NULL if @data is not text. */
static char *decode(const char *data, gsize size)
{
    const char *encoding = wide_encoding(data, size);
    g_autofree char *converted = NULL;

    if (size == 0) {
        return g_strdup("");
    }
    if (encoding) {
        gsize wide_size = size;

        converted = g_convert(data, (gssize)wide_size, "UTF-8", encoding,
                              NULL, &size, NULL);
        data = converted;
    }
    if (!data) {
        return NULL;
    }
    size = without_padding(data, size);
    return memchr(data, '\0', size) ? NULL : g_strndup(data, size);
}

TextInput *text_input_new(const char *name, const void *data, gsize size,
                          GError **error)
{
    char *text = decode(data, size);
    TextInput *input;

    if (!text) {
        g_set_error(error, TEXT_INPUT_ERROR, 0,
                    "%s: not a text file in ASCII, UTF-8 or UTF-16", name);
        return NULL;
    }
    input = g_new0(TextInput, 1);
    input->name = g_strdup(name);
    input->text = text;
    input->rest = text;
    return input;
}

/* Returns 0 or a negative errno.  A pipe shows its size only when read. */
static int read_file(const char *path, gsize limit, GString *content)
{
    char chunk[BUFSIZ];
    GStatBuf info;
    FILE *file;
    int result = 0;

    if (g_stat(path, &info) == 0 && S_ISREG(info.st_mode) &&
        (guint64)info.st_size > limit) {
        return -EFBIG;
    }
    file = fopen(path, "rb");
    if (!file) {
        return -errno;
    }
    while (result == 0 && !feof(file)) {
        gsize count = fread(chunk, 1, sizeof(chunk), file);

        if (ferror(file)) {
            result = -errno;
        } else if (count > limit - content->len) {
            result = -EFBIG;
        } else {
            g_string_append_len(content, chunk, (gssize)count);
        }
    }
    fclose(file);
    return result;
}

TextInput *text_input_open(const char *path, gsize limit, GError **error)
{
    g_autoptr(GString) content = g_string_new(NULL);
    int result = read_file(path, limit, content);

    if (result == -EFBIG) {
        g_set_error(error, TEXT_INPUT_ERROR, 0,
                    "%s: longer than the limit of %" G_GSIZE_FORMAT
                    " bytes; is it the right file?", path, limit);
        return NULL;
    }
    if (result != 0) {
        g_set_error(error, TEXT_INPUT_ERROR, 0, "%s: %s", path,
                    g_strerror(-result));
        return NULL;
    }
    return text_input_new(path, content->str, content->len, error);
}

void text_input_free(TextInput *input)
{
    if (input) {
        g_free(input->name);
        g_free(input->text);
        g_free(input);
    }
}

/* Terminates the line at input->rest and steps over its ending. */
static char *cut_line(TextInput *input)
{
    char *line = input->rest;
    char *end = line + strcspn(line, "\r\n");

    input->rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0');
    input->line++;
    *end = '\0';
    return line;
}

const char *text_input_next(TextInput *input)
{
    while (*input->rest) {
        char *line = cut_line(input);

        /* Files that were joined have their marks on later lines too. */
        while (*line == DOS_END_OF_FILE) {
            line++;
        }
        if (g_str_has_prefix(line, UTF8_BOM)) {
            line += strlen(UTF8_BOM);
        }
        if (*g_strstrip(line)) {
            return line;
        }
    }
    return NULL;
}

const char *text_input_name(const TextInput *input)
{
    return input->name;
}

unsigned text_input_line(const TextInput *input)
{
    return input->line;
}

gboolean text_input_fail(const TextInput *input, GError **error,
                         const char *format, ...)
{
    g_autofree char *message = NULL;
    g_autofree char *printable = NULL;
    va_list args;

    va_start(args, format);
    message = g_strdup_vprintf(format, args);
    va_end(args);
    printable = g_utf8_make_valid(message, -1);
    g_set_error(error, TEXT_INPUT_ERROR, 0, "%s:%u: %s", input->name,
                input->line, printable);
    return FALSE;
}
