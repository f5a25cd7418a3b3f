/*
 * adesto-capture: the cells of a table that a spreadsheet may have resaved
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_CELLS_H
#define ADESTO_CAPTURE_CELLS_H

#include <stdbool.h>
#include <stdint.h>
#include <glib.h>

typedef struct Row {
    GString *text;
    GPtrArray *cells;           /* into @text, and then a NULL */
    int count;
} Row;

Row *row_new(void);
void row_free(Row *row);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Row, row_free)

/* The cells lose their quotes and the white space around them. */
void row_split(Row *row, const char *line, char separator);
/* "" for a @column that is negative or past the end */
const char *row_cell(const Row *row, int column);
bool row_is_empty(const Row *row);

/* These are false if @cell is no such thing. */
bool parse_whole_number(const char *cell, uint64_t *number);
bool parse_seconds(const char *cell, int64_t *ns);

#endif
