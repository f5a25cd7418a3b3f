/*
 * adesto-img: Intel HEX and Motorola S-record files
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "firmware.h"
#include "text-input.h"

/* An Intel HEX record: count, offset, type, data, checksum */
#define HEX_OVERHEAD 5
#define MAX_RECORD (HEX_OVERHEAD + UINT8_MAX)

enum {
    HEX_DATA,
    HEX_END,
    HEX_SEGMENT,
    HEX_SEGMENT_START,
    HEX_LINEAR,
    HEX_LINEAR_START,
};

typedef struct Reader {
    Firmware *file;
    TextInput *input;
    GError **error;
    unsigned last_line;
    unsigned ignored_lines;     /* that are neither records nor comments */
    unsigned first_ignored_line;

    uint8_t bytes[MAX_RECORD];  /* of the current record */
    size_t length;
    bool may_end;               /* joined files have several end records */
    uint32_t base;              /* HEX */
    bool is_segmented;
    uint32_t data_records;      /* S-record */
} Reader;

#define FAIL(reader, ...) \
    text_input_fail((reader)->input, (reader)->error, __VA_ARGS__)

/* A record's first byte counts all its bytes but @overhead. */
static bool decode(Reader *reader, const char *digits, size_t overhead)
{
    size_t count = strspn(digits, G_CSET_DIGITS "abcdefABCDEF");
    const char *rest = digits + count + strspn(digits + count, " \t");
    size_t expected;

    if (*rest && !text_is_comment(rest)) {
        g_autofree char *found = g_strndup(digits + count, 1);
        g_autofree char *shown = g_strescape(found, NULL);

        return FAIL(reader, "'%s' is not a hexadecimal digit", shown);
    }
    if (count < 2) {
        return FAIL(reader, "the record is cut short");
    }
    for (size_t i = 0; i < MIN(count / 2, MAX_RECORD); i++) {
        reader->bytes[i] = 16 * g_ascii_xdigit_value(digits[2 * i]) +
                           g_ascii_xdigit_value(digits[2 * i + 1]);
    }
    expected = reader->bytes[0] + overhead;
    if (count != 2 * expected) {
        return FAIL(reader, "the record has %zu digits, but its count of "
                    "%02Xh calls for %zu", count, reader->bytes[0],
                    2 * expected);
    }
    reader->length = expected;
    return true;
}

/* The last byte makes all of a record's bytes add up to @total. */
static bool check_sum(Reader *reader, uint8_t total)
{
    uint8_t found = reader->bytes[reader->length - 1];
    uint8_t expected = total;

    for (size_t i = 0; i < reader->length - 1; i++) {
        expected -= reader->bytes[i];
    }
    return found == expected ||
           FAIL(reader, "the checksum is %02Xh, but the record's bytes call "
                "for %02Xh", found, expected);
}

static bool deliver(Reader *reader, uint64_t address, const uint8_t *data,
                    size_t length)
{
    const Firmware *file = reader->file;
    g_autoptr(GError) error = NULL;

    return length == 0 ||
           file->sink(file->opaque, address, data, length, &error) ||
           FAIL(reader, "%s", error->message);
}

/* In a segment the offset wraps at 64 KiB; a linear address carries. */
static bool deliver_hex(Reader *reader, uint32_t offset, const uint8_t *data,
                        size_t length)
{
    size_t first = reader->is_segmented ? MIN(length, 0x10000 - offset)
                                        : length;

    return deliver(reader, (uint64_t)reader->base + offset, data, first) &&
           deliver(reader, reader->base, data + first, length - first);
}

static bool read_hex_record(Reader *reader, const char *line)
{
    static const uint8_t counts[] = {
        [HEX_END] = 0, [HEX_SEGMENT] = 2, [HEX_SEGMENT_START] = 4,
        [HEX_LINEAR] = 2, [HEX_LINEAR_START] = 4,
    };
    const uint8_t *data = reader->bytes + 4;
    uint8_t count, type;

    if (line[0] != ':') {
        return FAIL(reader, "an Intel HEX record must begin with ':'");
    }
    if (!decode(reader, line + 1, HEX_OVERHEAD) || !check_sum(reader, 0)) {
        return false;
    }
    count = reader->bytes[0];
    type = reader->bytes[3];
    /* The oldest tools end a file with a data record that is empty. */
    reader->may_end = type == HEX_END || (type == HEX_DATA && count == 0);
    if (type == HEX_DATA) {
        return deliver_hex(reader, big_endian(reader->bytes + 1, 2), data,
                           count);
    }
    if (type >= G_N_ELEMENTS(counts)) {
        return FAIL(reader, "Intel HEX has no record type %02Xh", type);
    }
    if (count != counts[type]) {
        return FAIL(reader, "a record of type %02Xh holds %u bytes, not %u",
                    type, counts[type], count);
    }
    if (type == HEX_SEGMENT || type == HEX_LINEAR || type == HEX_END) {
        reader->is_segmented = type == HEX_SEGMENT;
        reader->base = big_endian(data, count) << (type == HEX_LINEAR ? 16 : 4);
    }
    return true;
}

/* S0 is a title, S1 to S3 are data, S5 and S6 count them, S7 to S9 end. */
static bool read_s_record(Reader *reader, const char *line)
{
    static const uint8_t address_sizes[] = { 2, 2, 3, 4, 0, 2, 3, 4, 3, 2 };
    uint32_t address;
    size_t size;
    int type;

    if (g_ascii_toupper(line[0]) != 'S' || !g_ascii_isdigit(line[1]) ||
        line[1] == '4') {
        return FAIL(reader, "an S-record must begin with S0 to S3 or S5 to S9");
    }
    type = g_ascii_digit_value(line[1]);
    size = address_sizes[type];
    if (!decode(reader, line + 2, 1) || !check_sum(reader, 0xff)) {
        return false;
    }
    if (reader->length < size + 2) {
        return FAIL(reader, "the record is too short for the %zu address "
                    "bytes of an S%d", size, type);
    }
    address = big_endian(reader->bytes + 1, size);
    reader->may_end = type >= 5;
    if (type >= 1 && type <= 3) {
        reader->data_records++;
        return deliver(reader, address, reader->bytes + 1 + size,
                       reader->length - size - 2);
    }
    if (type == 5 || type == 6) {
        return address == reader->data_records ||
               FAIL(reader, "this record counts %u data records, but there "
                    "are %u", address, reader->data_records);
    }
    reader->data_records = 0;
    return true;
}

static bool begins_as_record(const char *line)
{
    return line[0] == ':' ||
           (g_ascii_toupper(line[0]) == 'S' && g_ascii_isdigit(line[1]) &&
            g_ascii_isxdigit(line[2]) && g_ascii_isxdigit(line[3]));
}

static LineKind kind_of(const char *line)
{
    if (!begins_as_record(line)) {
        return LINE_OF_TEXT;
    }
    if (line[0] != ':') {
        return line[1] >= '7' ? LINE_THAT_ENDS :
               line[1] >= '5' ? LINE_THAT_MAY_END : LINE_OF_DATA;
    }
    if (!g_str_has_prefix(line, ":00") || strlen(line) < strlen(":00000001")) {
        return LINE_OF_DATA;
    }
    line += strlen(":000000");
    return g_str_has_prefix(line, "01") ? LINE_THAT_ENDS :
           g_str_has_prefix(line, "00") ? LINE_THAT_MAY_END : LINE_OF_DATA;
}

/* Tools add titles and notes, but a record with a damaged start is neither. */
static bool skip_text(Reader *reader, const char *line)
{
    if (text_is_comment(line)) {
        return true;
    }
    if (g_regex_match_simple("(^\\S{0,4}|:|S[0-9])[[:xdigit:]]{8,}+\\W?$",
                             line, G_REGEX_RAW, 0)) {
        return FAIL(reader, "the start of this record is damaged\nIf the line "
                    "is a comment, put ';' before it.");
    }
    if (reader->ignored_lines++ == 0) {
        reader->first_ignored_line = text_input_line(reader->input);
    }
    return true;
}

/* Gives the next record in @line, or NULL at the end. */
static bool next_record(Reader *reader, const char **line)
{
    if (text_input_line(reader->input) == reader->last_line) {
        *line = NULL;
        return true;
    }
    while ((*line = text_input_next(reader->input)) &&
           !begins_as_record(*line)) {
        if (!skip_text(reader, *line)) {
            return false;
        }
    }
    return true;
}

static bool read_lines(Reader *reader)
{
    Firmware *file = reader->file;
    const char *line;
    bool is_hex;

    if (!next_record(reader, &line)) {
        return false;
    }
    if (!line) {
        return firmware_fail(file, reader->error, "there are no records in "
                             "it: no line begins with ':' or 'S', as in "
                             "Intel HEX or an S-record file");
    }
    is_hex = line[0] == ':';
    file->format = is_hex ? "Intel HEX" : "S-records";
    while (line) {
        if (!(is_hex ? read_hex_record : read_s_record)(reader, line) ||
            !next_record(reader, &line)) {
            return false;
        }
    }
    if (reader->ignored_lines) {
        firmware_note(file, "ignored %u line%s of text, starting at line %u",
                      reader->ignored_lines,
                      reader->ignored_lines == 1 ? "" : "s",
                      reader->first_ignored_line);
    }
    return reader->may_end || file->may_lack_end ||
           FAIL(reader, "the file stops without its end record (%s)"
                MISSING_END_ADVICE, is_hex ? ":00000001FF" : "S5 to S9");
}

bool read_records(Firmware *file, GError **error)
{
    g_autoptr(TextInput) input =
        text_input_new(file->name, file->data, file->length, error);
    Reader reader = {
        .file = file, .input = input, .error = error,
        .last_line = firmware_last_line(file, kind_of),
    };

    return input && read_lines(&reader);
}
