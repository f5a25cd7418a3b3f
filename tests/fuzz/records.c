/*
 * Fuzz the Intel HEX and S-record reader
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../../tools/img/records.h"
#include "fuzz.h"

#define SINK_SIZE (1 << 24)

static bool sink(void *opaque, uint64_t address, const uint8_t *data,
                 size_t length, GError **error)
{
    size_t *total = opaque;

    g_assert_true(length >= 1 && length <= UINT8_MAX);
    g_assert_cmpuint(address, <=, UINT32_MAX);
    memcpy(g_alloca(length), data, length);
    *total += length;
    if (address + length > SINK_SIZE) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_NOSPC, "too far");
        return false;
    }
    return true;
}

static void read_text(const uint8_t *text, size_t length)
{
    GError *error = NULL;
    size_t total = 0;
    bool accepted = records_read("input", text, length, sink, &total, &error);

    g_assert_true(accepted || g_str_has_prefix(error->message, "input:"));
    g_assert_cmpuint(total, <=, length / 2);
    check_outcome(accepted, error);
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

    records_detect("input", data, size);
    read_text(data, size);
    for (char **line = lines; *line; line++) {
        repair(*line);
    }
    repaired = g_strjoinv("\n", lines);
    read_text((const uint8_t *)repaired, strlen(repaired));
    return 0;
}
