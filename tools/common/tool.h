/*
 * What our command-line tools share: messages, help and the names of parts
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_TOOL_H
#define ADESTO_TOOL_H

#include <glib.h>
#include "hw/block/adesto/part.h"

/* The first and last thing that main() does. The latter returns @status. */
void tool_start(const char *name);
int tool_finish(int status);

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

void print_help(GOptionContext *context);

/* "  at45db641e, at25pe80, ...", in indented lines */
char *part_names(void);

/* These die if @text names no such thing. */
const AdestoPart *parse_part(const char *text);
uint32_t parse_page_size(const AdestoPart *part, const char *text);

#endif
