/*
 * adesto-img: arguments and messages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_CLI_H
#define ADESTO_IMG_CLI_H

#include "tool.h"

typedef struct Command {
    const char *name;
    const char *arguments;
    const char *summary;
    const char *details;        /* the end of --help, with examples */
    const GOptionEntry *options[5];     /* up to a NULL */
    unsigned min_arguments;
    unsigned max_arguments;
    int (*run)(char **arguments);       /* returns the exit status */
} Command;

extern const Command create_command, write_command, read_command, diff_command,
                     convert_command, info_command, map_command;

#define EXIT_USAGE 2

/* Shows @message with the command's usage, and returns EXIT_USAGE. */
int usage_error(const Command *command, const char *message);

/* Dies if @text is not what @what, an option or argument, takes. */
uint64_t parse_number(const char *what, const char *text);

#endif
