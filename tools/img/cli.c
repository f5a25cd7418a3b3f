/*
 * adesto-img: arguments and messages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <stdio.h>
#include "cli.h"

#define LINE_WIDTH 76

int failure_status = EXIT_FAILURE;

static G_GNUC_PRINTF(1, 0) void print_message(const char *format, va_list args)
{
    g_autofree char *message = g_strdup_vprintf(format, args);

    fflush(stdout);
    fprintf(stderr, "adesto-img: %s\n", message);
}

void die(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    print_message(format, args);
    va_end(args);
    exit(failure_status);
}

void remark(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    print_message(format, args);
    va_end(args);
}

int usage_error(const Command *command, const char *message)
{
    remark("%s\nUsage: adesto-img %s [OPTION...] %s\n"
           "'adesto-img %s --help' has the options and examples.",
           message, command->name, command->arguments, command->name);
    return EXIT_USAGE;
}

char *part_names(void)
{
    GString *names = g_string_new(" ");
    size_t line_start = 0;

    for (size_t i = 0; i < adesto_part_count; i++) {
        const char *name = adesto_parts[i].name;

        if (names->len - line_start + strlen(name) > LINE_WIDTH) {
            line_start = names->len;
            g_string_append(names, "\n ");
        }
        g_string_append_printf(names, " %s%s", name,
                               i + 1 < adesto_part_count ? "," : "");
    }
    return g_string_free(names, false);
}

const AdestoPart *parse_part(const char *text)
{
    const AdestoPart *part = adesto_part_find(text);

    if (!part) {
        const AdestoPart *nearest = adesto_part_nearest(text);

        die("there is no part named '%s'\n%sThese are the parts:\n%s", text,
            nearest ? g_strdup_printf("Did you mean %s? ", nearest->name) : "",
            part_names());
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
