/*
 * adesto-img: arguments and messages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_CLI_H
#define ADESTO_IMG_CLI_H

#include <glib.h>
#include "hw/block/adesto/part.h"

typedef struct Command {
    const char *name;
    const char *arguments;
    const char *summary;
    const char *details;        /* the end of --help, with examples */
    const GOptionEntry *input_options;  /* or NULL */
    const GOptionEntry *options;
    unsigned min_arguments;
    unsigned max_arguments;
    void (*run)(char **arguments);
} Command;

extern const Command create_command, convert_command, info_command, map_command;

/* Say what is wrong on one line, what to do on the next, and exit with 1. */
G_GNUC_NORETURN void die(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* "at45db641e, at25pe80, ..." */
char *part_names(void);

/* These die if @text is not what @what, an option or argument, takes. */
const AdestoPart *parse_part(const char *text);
uint32_t parse_page_size(const AdestoPart *part, const char *text);
uint64_t parse_number(const char *what, const char *text);

/* @word for a POSIX shell, in quotes only if it needs them */
char *shell_word(const char *word);

#endif
