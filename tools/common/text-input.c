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
#define STREAM_CHUNK 65536
#define LINE_LIMIT 65536
#define MESSAGE_LIMIT 800
#define NOT_TEXT "not a text file in ASCII, UTF-8 or UTF-16"

struct TextInput {
    char *name;
    char *text;
    char *rest;
    unsigned line;

    /* Of a stream, @text has the whole lines that were read last. */
    FILE *file;
    gboolean has_begun;
    GIConv converter;           /* NULL if it needs none */
    GString *undecoded;
    GString *unended;           /* the start of the next line */
    const char *trouble;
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
        g_set_error(error, TEXT_INPUT_ERROR, 0, "%s: " NOT_TEXT, name);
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

TextInput *text_input_stream(const char *name, FILE *file)
{
    TextInput *input = text_input_new(name, "", 0, NULL);

    input->file = file;
    input->undecoded = g_string_new(NULL);
    input->unended = g_string_new(NULL);
    return input;
}

/* The last character may be incomplete, and then waits for the next chunk. */
static void decode_chunk(TextInput *input)
{
    GString *raw = input->undecoded;
    gsize used = raw->len, size = raw->len;
    g_autofree char *converted = NULL;

    if (input->converter) {
        converted = g_convert_with_iconv(raw->str, (gssize)raw->len,
                                         input->converter, &used, &size, NULL);
        if (!converted) {
            input->trouble = NOT_TEXT;
            return;
        }
    }
    g_string_append_len(input->unended, converted ?: raw->str, (gssize)size);
    g_string_erase(raw, 0, (gssize)used);
}

static void read_chunk(TextInput *input)
{
    char chunk[STREAM_CHUNK];
    gsize size = fread(chunk, 1, sizeof(chunk), input->file);
    const char *encoding = input->has_begun ? NULL : wide_encoding(chunk, size);

    input->has_begun = TRUE;
    if (ferror(input->file)) {
        input->trouble = g_strerror(errno);
        return;
    }
    if (encoding) {
        input->converter = g_iconv_open("UTF-8", encoding);
    }
    g_string_append_len(input->undecoded, chunk, (gssize)size);
    decode_chunk(input);
}

/* A CR at the very end may be half of a CRLF. */
static gsize whole_lines(const GString *text)
{
    gsize end = text->len - (text->len && text->str[text->len - 1] == '\r');

    while (end && text->str[end - 1] != '\n' && text->str[end - 1] != '\r') {
        end--;
    }
    return end;
}

/* Returns FALSE at the end of a stream, or if there is trouble. */
static gboolean refill(TextInput *input)
{
    GString *text = input->unended;
    gsize size = 0, kept;

    while (!size && !input->trouble && !feof(input->file)) {
        if (text->len > LINE_LIMIT) {
            input->trouble = "a line is far too long; is it the right file?";
            break;
        }
        read_chunk(input);
        size = feof(input->file) ? text->len : whole_lines(text);
    }
    kept = feof(input->file) ? without_padding(text->str, size) : size;
    if (memchr(text->str, '\0', kept)) {
        input->trouble = NOT_TEXT;
    }
    g_free(input->text);
    input->rest = input->text = g_strndup(text->str, input->trouble ? 0 : kept);
    g_string_erase(text, 0, (gssize)size);
    return *input->rest != '\0';
}

gboolean text_input_end(TextInput *input, GError **error)
{
    if (input->trouble) {
        g_set_error(error, TEXT_INPUT_ERROR, 0, "%s: %s", input->name,
                    input->trouble);
    }
    return !input->trouble;
}

void text_input_free(TextInput *input)
{
    if (input && input->file) {
        g_clear_pointer(&input->converter, g_iconv_close);
        g_string_free(input->undecoded, TRUE);
        g_string_free(input->unended, TRUE);
    }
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
    while (*input->rest || (input->file && refill(input))) {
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

gboolean text_fail_at(const char *name, unsigned line, GError **error,
                      const char *format, va_list args)
{
    g_autofree char *message = g_strdup_vprintf(format, args);
    g_autofree char *printable =
        g_utf8_make_valid(message, (gssize)MIN(strlen(message), MESSAGE_LIMIT));

    g_set_error(error, TEXT_INPUT_ERROR, 0, "%s:%u: %s", name, line, printable);
    return FALSE;
}

gboolean text_input_fail(const TextInput *input, GError **error,
                         const char *format, ...)
{
    va_list args;

    va_start(args, format);
    text_fail_at(input->name, input->line, error, format, args);
    va_end(args);
    return FALSE;
}
