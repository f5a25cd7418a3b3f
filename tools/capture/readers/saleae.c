/*
 * adesto-capture: the tables that Saleae's Logic 1 and 2 export
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "cells.h"
#include "readers.h"
#include "text-input.h"

/*
 * There are three, each with its own header:
 *
 *   Time [s],Packet ID,MOSI,MISO             a row for each byte
 *   name,type,start_time,duration,mosi,miso  and for each edge of chip select
 *   Time [s],CLK,CS,MOSI,MISO                a row for each change of level
 */

#define SEPARATORS ",;\t|"
#define LINES_BEFORE_HEADER 50
#define NO_PACKET UINT64_MAX

/* A spreadsheet rounds each time by itself, and so may swap two. */
#define ROUNDING_NS 1000
/* A table does not give its sample rate. This is Logic 8's best. */
#define SAMPLE_NS 10

enum { TIME, PACKET, TYPE, ANALYZER, DURATION, COLUMNS };

static const char *const titles[COLUMNS] = {
    [TIME] = "^(start.?)?time\\W*(s|sec|seconds)?\\W*$",
    [PACKET] = "^packet\\W?_?id$",
    [TYPE] = "^type$",
    [ANALYZER] = "^name$",
    [DURATION] = "^duration",
};

typedef struct Reader Reader;
typedef bool RowReader(Reader *reader);

struct Reader {
    TextInput *input;
    GError **error;
    const Wiring *wiring;
    Traffic *traffic;

    Row *row;
    char separator;
    bool is_one_column;         /* a spreadsheet has put each line in a cell */
    int columns[COLUMNS];
    int channels[SIGNALS];
    RowReader *read_row;

    bool has_time;
    int64_t time;
    bool is_selected;
    bool has_select;            /* the file shows chip select at all */
    char *analyzer;
    uint64_t packet;
    int64_t byte_time;          /* the least so far */
    Decoder decoder;
};

#define FAIL(reader, ...) \
    text_input_fail((reader)->input, (reader)->error, __VA_ARGS__)

static const char *cell(const Reader *reader, int column)
{
    return row_cell(reader->row, reader->columns[column]);
}

static bool read_time(Reader *reader)
{
    int64_t time;

    if (!parse_seconds(cell(reader, TIME), &time)) {
        return FAIL(reader, "'%.40s' is not a time in seconds",
                    cell(reader, TIME));
    }
    if (reader->has_time && time < reader->time - ROUNDING_NS) {
        return FAIL(reader, "the time goes back, to %.40s\nThe rows must be of "
                    "one capture, and in its order.", cell(reader, TIME));
    }
    reader->time = reader->has_time ? MAX(reader->time, time) : time;
    reader->has_time = true;
    return true;
}

static bool read_byte(Reader *reader, int signal, uint8_t *byte)
{
    const char *text = row_cell(reader->row, reader->channels[signal]);
    const char *name = signal == MOSI ? "MOSI" : "MISO";
    uint64_t value;

    if (!*text) {
        return FAIL(reader, "there is no value for %s\nThe file is cut short, "
                    "or the SPI analyzer lacks that channel.", name);
    }
    if (!parse_whole_number(text, &value)) {
        return FAIL(reader, "'%.40s' is not a byte such as 0x9F or 159\nExport "
                    "%s in hexadecimal or decimal.", text, name);
    }
    *byte = value;
    return value <= UINT8_MAX ||
           FAIL(reader, "%.40s is more than a byte\nSet the SPI analyzer to 8 "
                "bits per transfer.", text);
}

static void add_edge(Reader *reader, EventKind kind, int64_t time)
{
    if (reader->is_selected != (kind == EVENT_SELECT)) {
        reader->is_selected = kind == EVENT_SELECT;
        traffic_add(reader->traffic, (Event) {
            .kind = kind, .time = time, .line = text_input_line(reader->input),
        });
    }
}

static bool add_byte(Reader *reader, uint32_t hz)
{
    Event byte = {
        .kind = EVENT_CLOCKS, .clocks = 8, .time = reader->time, .hz = hz,
        .line = text_input_line(reader->input),
    };

    if (!read_byte(reader, MOSI, &byte.bits[MOSI]) ||
        !read_byte(reader, MISO, &byte.bits[MISO])) {
        return false;
    }
    add_edge(reader, EVENT_SELECT, reader->time);
    traffic_add(reader->traffic, byte);
    return true;
}

/* Chip select is taken to rise a byte's time after the last byte began. */
static bool read_packet_row(Reader *reader)
{
    int64_t before = reader->time;
    uint64_t packet = NO_PACKET;

    if (!read_time(reader)) {
        return false;
    }
    if (*cell(reader, PACKET) &&
        !parse_whole_number(cell(reader, PACKET), &packet)) {
        return FAIL(reader, "'%.40s' is not a packet's number",
                    cell(reader, PACKET));
    }
    if (reader->is_selected) {
        reader->byte_time = MIN(reader->byte_time, reader->time - before);
    }
    if (reader->is_selected && packet != reader->packet) {
        add_edge(reader, EVENT_DESELECT, before + reader->byte_time);
    }
    reader->has_select |= packet != NO_PACKET;
    reader->packet = packet;
    return add_byte(reader, 0);
}

static bool has_type(const Reader *reader, const char *type)
{
    return g_ascii_strcasecmp(cell(reader, TYPE), type) == 0;
}

/* The table may have the rows of other analyzers, of any protocol. */
static bool is_wanted(Reader *reader, bool *wanted)
{
    const char *name = cell(reader, ANALYZER);
    bool is_spi = has_type(reader, "enable") || has_type(reader, "disable") ||
                  has_type(reader, "result");

    if (!reader->analyzer && is_spi) {
        reader->analyzer = g_strdup(name);
    }
    *wanted = reader->analyzer &&
              g_ascii_strcasecmp(name, reader->analyzer) == 0;
    return *wanted || !is_spi || reader->wiring->analyzer ||
           FAIL(reader, "there are two SPI analyzers, '%.40s' and '%.40s'\n"
                "Choose one with --analyzer.", reader->analyzer, name);
}

static bool read_frame_row(Reader *reader)
{
    int64_t duration = 0;
    bool wanted;

    if (!*cell(reader, TYPE) || !*cell(reader, TIME)) {
        return FAIL(reader, "this row lacks its type or its time; is the file "
                    "cut short?");
    }
    if (!is_wanted(reader, &wanted) || (wanted && !read_time(reader))) {
        return false;
    }
    if (!wanted) {
        return true;
    }
    if (has_type(reader, "result")) {
        if (reader->has_select && !reader->is_selected) {
            return FAIL(reader, "this byte has no 'enable' row before it");
        }
        reader->traffic->starts_selected |= !reader->has_select;
        parse_seconds(cell(reader, DURATION), &duration);
        return add_byte(reader, hz_of_byte(duration));
    }
    if (has_type(reader, "error")) {
        reader->traffic->lost_selects++;
        return true;
    }
    if (!has_type(reader, "enable") && !has_type(reader, "disable")) {
        return FAIL(reader, "an SPI analyzer has no rows of type '%.40s'",
                    cell(reader, TYPE));
    }
    reader->has_select = true;
    add_edge(reader, EVENT_DESELECT, reader->time);
    if (has_type(reader, "enable")) {
        add_edge(reader, EVENT_SELECT, reader->time);
    }
    return true;
}

static bool read_level_row(Reader *reader)
{
    unsigned levels = 0;

    if (!read_time(reader)) {
        return false;
    }
    for (int signal = 0; signal < SIGNALS; signal++) {
        const char *text = row_cell(reader->row, reader->channels[signal]);
        uint64_t level = 0;

        if (reader->channels[signal] != NO_CHANNEL &&
            (!parse_whole_number(text, &level) || level > 1)) {
            return FAIL(reader, "'%.40s' is not a level, 0 or 1", text);
        }
        levels |= level << signal;
    }
    decoder_step(&reader->decoder, reader->time, text_input_line(reader->input),
                 levels);
    return true;
}

static void split(Reader *reader, const char *line)
{
    g_autofree char *inner = NULL;

    if (reader->is_one_column) {
        row_split(reader->row, line, '\n');
        inner = g_strdup(row_cell(reader->row, 0));
    }
    row_split(reader->row, inner ?: line, reader->separator);
}

static bool find_columns(Reader *reader)
{
    for (int column = 0; column < COLUMNS; column++) {
        reader->columns[column] = NO_CHANNEL;
        for (int i = MIN(reader->row->count, 64) - 1; i >= 0; i--) {
            if (g_regex_match_simple(titles[column], row_cell(reader->row, i),
                                     G_REGEX_RAW | G_REGEX_CASELESS, 0)) {
                reader->columns[column] = i;
            }
        }
    }
    return reader->columns[TIME] != NO_CHANNEL;
}

static bool is_header(Reader *reader, const char *line)
{
    for (int nested = 0; nested <= (line[0] == '"'); nested++) {
        for (const char *mark = SEPARATORS; *mark; mark++) {
            reader->separator = *mark;
            reader->is_one_column = nested;
            split(reader, line);
            if (reader->row->count >= 3 && find_columns(reader)) {
                return true;
            }
        }
    }
    return false;
}

static bool choose_form(Reader *reader)
{
    unsigned needed = 1 << MOSI | 1 << MISO;
    g_autoptr(GError) cause = NULL;

    if (reader->columns[PACKET] != NO_CHANNEL) {
        reader->read_row = read_packet_row;
        reader->traffic->guesses_select = true;
    } else if (reader->columns[TYPE] != NO_CHANNEL) {
        reader->read_row = read_frame_row;
    } else {
        reader->read_row = read_level_row;
        needed |= 1 << SCK | 1 << CS;
    }
    if (!find_channels((char **)reader->row->cells->pdata, reader->wiring,
                       needed, reader->channels, &cause)) {
        return FAIL(reader, "%s", cause->message);
    }
    if (reader->read_row == read_level_row) {
        reader->decoder =
            decoder_new(reader->traffic, reader->channels, SAMPLE_NS);
        reader->has_select = true;
    }
    return true;
}

static bool read_header(Reader *reader)
{
    unsigned first = 0;
    const char *line;

    for (int i = 0; i < LINES_BEFORE_HEADER &&
         (line = text_input_next(reader->input)); i++) {
        first = first ?: text_input_line(reader->input);
        if (is_header(reader, line)) {
            return choose_form(reader);
        }
    }
    if (text_input_end(reader->input, reader->error)) {
        g_set_error(reader->error, TEXT_INPUT_ERROR, 0, "%s:%u: %s\nA capture "
                    "is a sigrok .sr file, or a table from Saleae Logic.",
                    text_input_name(reader->input), MAX(first, 1),
                    !first ? "the file is empty" :
                    "there is no header such as 'Time [s],Packet ID,MOSI,MISO' "
                    "or 'name,type,start_time,duration,mosi,miso'");
    }
    return false;
}

static bool read_rows(Reader *reader)
{
    const char *line;

    while ((line = text_input_next(reader->input))) {
        split(reader, line);
        /* Without the space it may be a spreadsheet's #VALUE! */
        if (!g_str_has_prefix(line, "# ") && !row_is_empty(reader->row) &&
            !reader->read_row(reader)) {
            return false;
        }
    }
    if (!text_input_end(reader->input, reader->error)) {
        return false;
    }
    if (reader->read_row == read_level_row) {
        decoder_end(&reader->decoder, reader->time);
    } else {
        add_edge(reader, reader->traffic->guesses_select &&
                         reader->packet != NO_PACKET ?
                         EVENT_DESELECT : EVENT_CAPTURE_ENDS, reader->time);
    }
    if (reader->wiring->analyzer && !reader->traffic->count) {
        return FAIL(reader, "no row is from an SPI analyzer named '%.40s'",
                    reader->wiring->analyzer);
    }
    return reader->has_select || !reader->traffic->count ||
           FAIL(reader, "nothing says where a command ends\nGive the SPI "
                "analyzer the chip select as its Enable channel.");
}

bool read_saleae(const char *name, FILE *file, const Wiring *wiring,
                 Traffic *traffic, GError **error)
{
    g_autoptr(TextInput) input = text_input_stream(name, file);
    g_autoptr(Row) row = row_new();
    Reader reader = {
        .input = input, .error = error, .wiring = wiring, .traffic = traffic,
        .row = row, .analyzer = g_strdup(wiring->analyzer),
        .byte_time = INT64_MAX,
    };
    bool succeeded = read_header(&reader) && read_rows(&reader);

    g_free(reader.analyzer);
    return succeeded;
}
