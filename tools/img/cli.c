/*
 * adesto-img: arguments and messages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include "cli.h"

int usage_error(const Command *command, const char *message)
{
    remark("%s\nUsage: adesto-img %s [OPTION...] %s\n"
           "'adesto-img %s --help' has the options and examples.",
           message, command->name, command->arguments, command->name);
    return EXIT_USAGE;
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
