/*
 * adesto-img: writing Intel HEX and Motorola S-records
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "encode.h"

/* Records end at multiples of this, so none crosses a 64 KiB boundary. */
#define RECORD_SIZE 16

#define HEX_DATA 0
#define HEX_END 1
#define HEX_LINEAR 4

/* Both of these return the sum of the bytes that they append. */
static uint8_t append_number(GString *text, uint64_t number, size_t size)
{
    uint8_t sum = 0;

    while (size--) {
        uint8_t byte = number >> 8 * size;

        g_string_append_c(text, "0123456789ABCDEF"[byte / 16]);
        g_string_append_c(text, "0123456789ABCDEF"[byte % 16]);
        sum += byte;
    }
    return sum;
}

static uint8_t append_bytes(GString *text, const char *bytes, size_t length)
{
    uint8_t sum = 0;

    for (size_t i = 0; i < length; i++) {
        sum += append_number(text, (uint8_t)bytes[i], 1);
    }
    return sum;
}

static void append_hex(GString *text, uint8_t type, uint16_t offset,
                       const char *data, size_t length)
{
    uint8_t sum;

    g_string_append_c(text, ':');
    sum = append_number(text, length << 24 | offset << 8 | type, 4);
    sum += append_bytes(text, data, length);
    append_number(text, (uint8_t)-sum, 1);
    g_string_append_c(text, '\n');
}

static void append_s_record(GString *text, char type, uint32_t address,
                            const char *data, size_t length)
{
    size_t address_size = type == '0' ? 2 : 4;
    uint8_t sum;

    g_string_append_printf(text, "S%c", type);
    sum = append_number(text, address_size + length + 1, 1);
    sum += append_number(text, address, address_size);
    sum += append_bytes(text, data, length);
    append_number(text, (uint8_t)~sum, 1);
    g_string_append_c(text, '\n');
}

static size_t record_length(uint32_t address, size_t left)
{
    return MIN(left, RECORD_SIZE - address % RECORD_SIZE);
}

GString *encode_hex(const GString *bytes, uint32_t address)
{
    GString *text = g_string_new(NULL);

    for (size_t done = 0, length; done < bytes->len; done += length) {
        uint32_t at = address + done;
        uint16_t upper = GUINT16_TO_BE(at >> 16);

        if (upper && (done == 0 || (uint16_t)at == 0)) {
            append_hex(text, HEX_LINEAR, 0, (char *)&upper, sizeof(upper));
        }
        length = record_length(at, bytes->len - done);
        append_hex(text, HEX_DATA, at, bytes->str + done, length);
    }
    append_hex(text, HEX_END, 0, NULL, 0);
    return text;
}

GString *encode_s_records(const GString *bytes, uint32_t address)
{
    GString *text = g_string_new(NULL);

    append_s_record(text, '0', 0, NULL, 0);
    for (size_t done = 0, length; done < bytes->len; done += length) {
        length = record_length(address + done, bytes->len - done);
        append_s_record(text, '3', address + done, bytes->str + done, length);
    }
    append_s_record(text, '7', 0, NULL, 0);
    return text;
}
