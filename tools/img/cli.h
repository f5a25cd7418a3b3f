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

/* Each of these says what is the matter, and on the next line what to do. */
G_GNUC_NORETURN void die(const char *format, ...) G_GNUC_PRINTF(1, 2);
#define warn(...) remark("warning: " __VA_ARGS__)
#define note(...) remark("note: " __VA_ARGS__)
void remark(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* What die() exits with */
extern int failure_status;

static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

/* "  at45db641e, at25pe80, ...", in indented lines */
char *part_names(void);

/* These die if @text is not what @what, an option or argument, takes. */
const AdestoPart *parse_part(const char *text);
uint32_t parse_page_size(const AdestoPart *part, const char *text);
uint64_t parse_number(const char *what, const char *text);

#endif
