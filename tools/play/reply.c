/*
 * Comparing a reply with what the script expects
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "player.h"

#define BYTES_SHOWN 16

typedef struct Comparison {
    const GArray *pattern;
    const uint8_t *received;    /* as many bytes as the pattern has */
    const GByteArray *saved;
} Comparison;

static ExpectedByte expected_at(const Comparison *c, unsigned index)
{
    ExpectedByte byte = g_array_index(c->pattern, ExpectedByte, index);

    if (byte.is_saved) {
        byte.value = c->saved->data[byte.saved_at];
    }
    return byte;
}

static bool matches_at(const Comparison *c, unsigned index)
{
    ExpectedByte byte = expected_at(c, index);

    return (c->received[index] & byte.mask) == byte.value;
}

/* Returns the pattern's length if all of it matches. */
static unsigned first_difference(const Comparison *c)
{
    unsigned index = 0;

    while (index < c->pattern->len && matches_at(c, index)) {
        index++;
    }
    return index;
}

static char *format_expected(ExpectedByte byte)
{
    if (byte.mask == 0) {
        return g_strdup("xx");
    }
    return byte.mask == 0xff ? g_strdup_printf("%02x", byte.value) :
           g_strdup_printf("%02x/%02x", byte.value, byte.mask);
}

/* Lines up the row of bytes that holds @index, and marks those that differ. */
static char *show_bytes(const Comparison *c, const char *label, unsigned index)
{
    const unsigned start = index - index % BYTES_SHOWN;
    const unsigned end = MIN(start + BYTES_SHOWN, c->pattern->len);
    const char *before = start > 0 ? " ..." : "";
    const char *after = end < c->pattern->len ? " ..." : "";
    g_autoptr(GString) expected = g_string_new(before);
    g_autoptr(GString) received = g_string_new(before);
    g_autoptr(GString) marks = g_string_new(start > 0 ? "    " : "");

    for (unsigned i = start; i < end; i++) {
        g_autofree char *text = format_expected(expected_at(c, i));
        int padding = (int)strlen(text) - 2;

        g_string_append_printf(expected, " %s", text);
        g_string_append_printf(received, " %02x%*s", c->received[i], padding,
                               "");
        g_string_append_printf(marks, " %s%*s", matches_at(c, i) ? "  " : "^^",
                               padding, "");
    }
    return g_strdup_printf("  %-8s%s%s\n  received%s%s\n          %s", label,
                           expected->str, after, g_strchomp(received->str),
                           after, g_strchomp(marks->str));
}

char *check_reply(const Step *step, const uint8_t *received,
                  const GByteArray *saved)
{
    Comparison c = { step->expected, received, saved };
    unsigned index = first_difference(&c);
    g_autofree char *rows = NULL;

    if (index < c.pattern->len) {
        rows = show_bytes(&c, "expected", index);
        return g_strdup_printf("%s\n  the first wrong byte is at offset %u",
                               rows, index);
    }
    for (unsigned i = 0; i < step->exclusions->len; i++) {
        Exclusion exclusion = g_array_index(step->exclusions, Exclusion, i);

        c.pattern = exclusion.bytes;
        c.received = received + exclusion.offset;
        if (first_difference(&c) == c.pattern->len) {
            rows = show_bytes(&c, "not", 0);
            return g_strdup_printf("%s\n  the excluded bytes are at offset %u",
                                   g_strchomp(rows), exclusion.offset);
        }
    }
    return NULL;
}
