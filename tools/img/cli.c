/*
 * adesto-img: arguments and messages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <stdio.h>
#include "cli.h"

void die(const char *format, ...)
{
    va_list args;
    char *message;

    va_start(args, format);
    message = g_strdup_vprintf(format, args);
    va_end(args);
    fprintf(stderr, "adesto-img: %s\n", message);
    exit(EXIT_FAILURE);
}

char *part_names(void)
{
    GString *names = g_string_new(NULL);

    for (size_t i = 0; i < adesto_part_count; i++) {
        g_string_append_printf(names, "%s%s", i ? ", " : "",
                               adesto_parts[i].name);
    }
    return g_string_free(names, false);
}

const AdestoPart *parse_part(const char *text)
{
    const AdestoPart *part = adesto_part_find(text);

    if (!part) {
        die("there is no part named '%s'\nChoose from %s.", text, part_names());
    }
    return part;
}

uint32_t parse_page_size(const AdestoPart *part, const char *text)
{
    guint64 size;

    if (g_ascii_string_to_unsigned(text, 10, 1, UINT16_MAX, &size, NULL) &&
        adesto_part_has_page_size(part, size)) {
        return size;
    }
    if (adesto_part_spare_size(part)) {
        die("the %s's page size is %u or %u, not '%s'", part->label,
            part->binary_page_size, part->full_page_size, text);
    }
    die("the %s's page size is always %u, not '%s'", part->label,
        part->binary_page_size, text);
}

/* How far a suffix shifts a number; -1 if it is none of ours */
static int suffix_shift(const char *suffix)
{
    static const char *const suffixes[] = { "", "k", "m" };

    for (size_t i = 0; i < G_N_ELEMENTS(suffixes); i++) {
        if (g_ascii_strcasecmp(suffix, suffixes[i]) == 0) {
            return 10 * i;
        }
    }
    return -1;
}

uint64_t parse_number(const char *what, const char *text)
{
    /* 00010000 might be meant in any of three bases. */
    bool is_ambiguous = text[0] == '0' && g_ascii_isdigit(text[1]);
    char *suffix;
    uint64_t number;
    int shift;

    errno = 0;
    number = g_ascii_strtoull(text, &suffix, 0);
    shift = suffix_shift(suffix);
    if (!g_ascii_isdigit(text[0]) || is_ambiguous || shift < 0) {
        die("%s: '%s' is not a number\nWrite it as 65536, 0x10000 or 64K.",
            what, text);
    }
    if (errno == ERANGE || number > UINT64_MAX >> shift) {
        die("%s: %s does not fit in 64 bits", what, text);
    }
    return number << shift;
}

char *shell_word(const char *word)
{
    static const char plain[] =
        G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "+,-./:=@_";

    if (word[0] && !word[strspn(word, plain)]) {
        return g_strdup(word);
    }
    return g_shell_quote(word);
}
