/*
 * An STM32's own flash: firmware in Intel HEX
 *
 * QEMU's own reader does not say what is wrong with a file, and takes one that
 * was cut short, or lacks its last newline, without its last data.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "qapi/error.h"
#include "internal.h"

enum { DATA, END, SEGMENT, START_SEGMENT, LINEAR, START_LINEAR };

/* A record's bytes, which end with a checksum */
enum { LENGTH, ADDRESS, TYPE = 3, PAYLOAD, OVERHEAD };

typedef struct HexReader {
    const char *name;
    AddressSpace *as;
    uint32_t base;
    uint32_t run_address;
    GByteArray *run;
    bool ended;
} HexReader;

static void add_run(HexReader *reader)
{
    if (reader->run->len) {
        rom_add_blob_fixed_as(reader->name, reader->run->data, reader->run->len,
                              reader->run_address, reader->as);
        g_byte_array_set_size(reader->run, 0);
    }
}

/* These return what is wrong, or NULL. */

static const char *decode(const char *text, size_t digits, uint8_t *record)
{
    uint8_t sum = 0;

    if (digits % 2 || digits / 2 < OVERHEAD ||
        digits / 2 > OVERHEAD + UINT8_MAX) {
        return "it is no whole record";
    }
    for (size_t i = 0; i < digits / 2; i++) {
        int high = g_ascii_xdigit_value(text[2 * i]);
        int low = g_ascii_xdigit_value(text[2 * i + 1]);

        if (high < 0 || low < 0) {
            return "it has a character that is no hexadecimal digit";
        }
        record[i] = high << 4 | low;
        sum += record[i];
    }
    if (record[LENGTH] != digits / 2 - OVERHEAD) {
        return "it is not as long as it says";
    }
    return sum ? "its checksum is wrong" : NULL;
}

static const char *take_record(HexReader *reader, const uint8_t *record)
{
    uint32_t address = reader->base + lduw_be_p(&record[ADDRESS]);

    reader->ended = record[TYPE] == END;
    switch (record[TYPE]) {
    case DATA:
        if (address != reader->run_address + reader->run->len) {
            add_run(reader);
            reader->run_address = address;
        }
        g_byte_array_append(reader->run, &record[PAYLOAD], record[LENGTH]);
        return NULL;
    case END:
        /* Files that were joined with cat go on after it. */
        reader->base = 0;
        return NULL;
    case SEGMENT:
    case LINEAR:
        reader->base = (uint32_t)lduw_be_p(&record[PAYLOAD])
                       << (record[TYPE] == LINEAR ? 16 : 4);
        return record[LENGTH] == 2 ? NULL : "its address is not of two bytes";
    case START_SEGMENT:
    case START_LINEAR:
        return NULL;
    default:
        return "its type is unknown";
    }
}

/* Text before a record's colon is no part of it. */
static const char *take_line(HexReader *reader, const char *line,
                             const char *end)
{
    uint8_t record[OVERHEAD + UINT8_MAX + 1] = { 0 };
    const char *colon = memchr(line, ':', end - line);

    while (end > line && (g_ascii_isspace(end[-1]) || end[-1] == '\x1a')) {
        end--;
    }
    if (line == end || *line == ';' || *line == '#' || *line == '/') {
        return NULL;
    }
    if (!colon) {
        return "it does not begin with a colon";
    }
    return decode(colon + 1, end - colon - 1, record) ?:
           take_record(reader, record);
}

bool stm32_load_hex(const char *name, const char *text, size_t length,
                    AddressSpace *as, Error **errp)
{
    g_autoptr(GByteArray) run = g_byte_array_new();
    HexReader reader = { .name = name, .as = as, .run = run };
    const char *end = text + length;

    for (unsigned number = 1; text < end; number++) {
        const char *stop = text;
        const char *fault;

        while (stop < end && *stop != '\n' && *stop != '\r') {
            stop++;
        }
        fault = take_line(&reader, text, stop);
        if (fault) {
            error_setg(errp, "line %u of '%s' is not Intel HEX: %s", number,
                       name, fault);
            return false;
        }
        text = stop + (end - stop > 1 && !memcmp(stop, "\r\n", 2) ? 2 : 1);
    }
    if (!reader.ended) {
        error_setg(errp, "'%s' was cut short: it does not end with the record "
                   ":00000001FF", name);
        return false;
    }
    add_run(&reader);
    return true;
}
