/*
 * adesto-img: lists of bytes, as in TI-TXT and Verilog .mem files
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "firmware.h"
#include "text-input.h"

/*
 * Both formats are bytes in hexadecimal, with "@ADDRESS" wherever a run of
 * them begins. TI-TXT ends in "q", and Verilog has no end mark.
 */

#define SPACES " \t\v\f"
#define MAX_ADDRESS_DIGITS 16

typedef struct Reader {
    Firmware *file;
    TextInput *input;
    GError **error;
    uint64_t address;           /* of the first byte in @pending */
    GByteArray *pending;
    bool in_comment;
    bool awaits_end;
} Reader;

#define FAIL(reader, ...) \
    text_input_fail((reader)->input, (reader)->error, __VA_ARGS__)

static bool flush(Reader *reader)
{
    const Firmware *file = reader->file;
    GByteArray *bytes = reader->pending;
    g_autoptr(GError) error = NULL;

    if (bytes->len > UINT64_MAX - reader->address) {
        return FAIL(reader, "the addresses run past 64 bits");
    }
    if (bytes->len && !file->sink(file->opaque, reader->address, bytes->data,
                                  bytes->len, &error)) {
        return FAIL(reader, "%s", error->message);
    }
    reader->address += bytes->len;
    g_byte_array_set_size(bytes, 0);
    return true;
}

static bool is_hexadecimal(const char *word, size_t length)
{
    return length && strspn(word, G_CSET_DIGITS "abcdefABCDEF") >= length;
}

static bool read_word(Reader *reader, const char *word, size_t length)
{
    if (length == 2 && is_hexadecimal(word, length)) {
        uint8_t byte = 16 * g_ascii_xdigit_value(word[0]) +
                       g_ascii_xdigit_value(word[1]);

        g_byte_array_append(reader->pending, &byte, 1);
        return true;
    }
    if (!flush(reader)) {
        return false;
    }
    if (length == 1 && g_ascii_tolower(word[0]) == 'q') {
        reader->file->format = "TI-TXT";
        reader->awaits_end = false;
        return true;
    }
    if (word[0] == '@' && length - 1 <= MAX_ADDRESS_DIGITS &&
        is_hexadecimal(word + 1, length - 1)) {
        reader->address = g_ascii_strtoull(word + 1, NULL, 16);
        reader->awaits_end = true;
        return true;
    }
    return FAIL(reader, "'%.*s' is neither a byte of two hexadecimal digits "
                "nor an @ADDRESS", (int)MIN(length, 40), word);
}

/* Returns where the next word begins, or "" if the line has no more. */
static const char *skip_gap(Reader *reader, const char *rest)
{
    static const char *const next_mark[] = { [false] = "/*", [true] = "*/" };

    while (*rest) {
        if (g_str_has_prefix(rest, next_mark[reader->in_comment])) {
            reader->in_comment = !reader->in_comment;
            rest += 2;
        } else if (reader->in_comment || strchr(SPACES, *rest)) {
            rest++;
        } else {
            return text_is_comment(rest) ? "" : rest;
        }
    }
    return rest;
}

static bool read_line(Reader *reader, const char *line)
{
    const char *word = skip_gap(reader, line);

    while (*word) {
        size_t length = 1 + strcspn(word + 1, SPACES "/;#");

        if (!read_word(reader, word, length)) {
            return false;
        }
        word = skip_gap(reader, word + length);
    }
    return flush(reader);
}

static LineKind kind_of(const char *line)
{
    if (line[0] == '@' || is_hexadecimal(line, 2)) {
        return g_ascii_tolower(line[strlen(line) - 1]) == 'q' ? LINE_THAT_ENDS
                                                              : LINE_OF_DATA;
    }
    return g_ascii_tolower(line[0]) == 'q' ? LINE_THAT_ENDS : LINE_OF_TEXT;
}

static bool read_list(Firmware *file, bool needs_end, GError **error)
{
    g_autoptr(TextInput) input =
        text_input_new(file->name, file->data, file->length, error);
    g_autoptr(GByteArray) pending = g_byte_array_new();
    Reader reader = {
        .file = file, .input = input, .error = error, .pending = pending,
    };
    unsigned last = needs_end ? firmware_last_line(file, kind_of) : UINT_MAX;
    const char *line;

    if (!input) {
        return false;
    }
    file->format = "a list of bytes";
    while (text_input_line(input) < last && (line = text_input_next(input))) {
        if (!read_line(&reader, line)) {
            return false;
        }
    }
    if (reader.in_comment) {
        return FAIL(&reader, "the file stops inside a comment");
    }
    return !needs_end || !reader.awaits_end || file->may_lack_end ||
           FAIL(&reader, "the file stops without the 'q' that ends TI-TXT"
                MISSING_END_ADVICE);
}

bool read_ti_txt(Firmware *file, GError **error)
{
    return read_list(file, true, error);
}

bool read_verilog(Firmware *file, GError **error)
{
    return read_list(file, false, error);
}
