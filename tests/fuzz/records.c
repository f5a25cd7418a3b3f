/*
 * Fuzz the Intel HEX and S-record reader
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "firmware.h"

static void read_text(const uint8_t *text, size_t length)
{
    g_assert_cmpuint(try_reader(read_records, text, length), <=, length / 2);
}

/* Put a record's count and checksum right, as no mutation would. */
static void repair(char *line)
{
    bool is_hex = line[0] == ':';
    char *digits = line + MIN(strlen(line), is_hex ? 1 : 2);
    size_t bytes = strspn(digits, "0123456789abcdefABCDEF") / 2;
    uint8_t missing = is_hex ? 0 : 0xff;

    for (size_t i = 0; i < bytes; i++, digits += 2) {
        uint8_t byte = i == 0 ? bytes - (is_hex ? 5 : 1) :
                       i == bytes - 1 ? missing :
                       16 * g_ascii_xdigit_value(digits[0]) +
                       g_ascii_xdigit_value(digits[1]);

        digits[0] = "0123456789ABCDEF"[byte / 16];
        digits[1] = "0123456789ABCDEF"[byte % 16];
        missing -= byte;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup((const char *)data, size);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autofree char *repaired = NULL;

    read_text(data, size);
    for (char **line = lines; *line; line++) {
        repair(*line);
    }
    repaired = g_strjoinv("\n", lines);
    read_text((const uint8_t *)repaired, strlen(repaired));
    return 0;
}
