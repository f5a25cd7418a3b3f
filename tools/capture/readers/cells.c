/*
 * adesto-capture: the cells of a table that a spreadsheet may have resaved
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <math.h>
#include "cells.h"
#include "traffic.h"

#define MAX_NUMBER_LENGTH 80

Row *row_new(void)
{
    Row *row = g_new0(Row, 1);

    row->text = g_string_new(NULL);
    row->cells = g_ptr_array_new();
    return row;
}

void row_free(Row *row)
{
    g_string_free(row->text, true);
    g_ptr_array_unref(row->cells);
    g_free(row);
}

/* Unquotes the cell at @from in place. Returns the next, or NULL. */
static char *cut_cell(char *from, char separator)
{
    char *to = from, *next;
    bool in_quotes;

    while (*from == ' ') {
        from++;
    }
    in_quotes = *from == '"';
    for (from += in_quotes; *from && (in_quotes || *from != separator);) {
        if (in_quotes && *from == '"' && *++from != '"') {
            in_quotes = false;
        } else {
            *to++ = *from++;
        }
    }
    next = *from ? from + 1 : NULL;
    *to = '\0';
    return next;
}

void row_split(Row *row, const char *line, char separator)
{
    g_string_assign(row->text, line);
    g_ptr_array_set_size(row->cells, 0);
    for (char *cell = row->text->str, *next; cell; cell = next) {
        next = cut_cell(cell, separator);
        g_ptr_array_add(row->cells, g_strchomp(cell));
    }
    row->count = (int)row->cells->len;
    g_ptr_array_add(row->cells, NULL);
}

const char *row_cell(const Row *row, int column)
{
    return column >= 0 && column < row->count ? row->cells->pdata[column] : "";
}

bool row_is_empty(const Row *row)
{
    for (int i = 0; i < row->count; i++) {
        if (*row_cell(row, i)) {
            return false;
        }
    }
    return true;
}

/* Returns what follows the digits, or NULL if there are none or too many. */
static const char *parse_digits(const char *text, int base, uint64_t *number)
{
    bool has_digits = false;

    /* Logic sets binary digits apart in fours. */
    for (*number = 0; *text; text++) {
        int digit = g_ascii_xdigit_value(*text);

        if (base == 2 && *text == ' ') {
            continue;
        }
        if (digit < 0 || digit >= base) {
            break;
        }
        if (*number > UINT32_MAX) {
            return NULL;
        }
        *number = *number * base + digit;
        has_digits = true;
    }
    return has_digits ? text : NULL;
}

/* 159, 0x9F, 0b1001 1111, the 159.0 of a script, or "ASCII & Hex": A (0x41) */
bool parse_whole_number(const char *cell, uint64_t *number)
{
    const char *in_brackets = g_strrstr(cell, "(0x");
    int mark = cell[0] == '0' ? g_ascii_tolower(cell[1]) : 0;
    const char *rest;

    if (in_brackets) {
        rest = parse_digits(in_brackets + strlen("(0x"), 16, number);
        return rest && g_str_equal(rest, ")");
    }
    if (mark == 'x' || mark == 'b') {
        rest = parse_digits(cell + 2, mark == 'x' ? 16 : 2, number);
        return rest && !*rest;
    }
    rest = parse_digits(cell, 10, number);
    /* With three zeros, it might be a mark between thousands. */
    if (rest && (*rest == '.' || *rest == ',') && strlen(rest) != 4) {
        rest += 1 + strspn(rest + 1, "0");
    }
    return rest && !*rest;
}

/* Logic 2 can write ISO 8601, whose nanoseconds GDateTime would round. */
static bool parse_date(const char *cell, int64_t *ns)
{
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) date = g_date_time_new_from_iso8601(cell, utc);
    const char *fraction = strchr(cell, '.');

    if (!date || fabs((double)g_date_time_to_unix(date)) > MAX_SECONDS) {
        return false;
    }
    *ns = g_date_time_to_unix(date) * NS_PER_SECOND;
    for (int64_t unit = NS_PER_SECOND / 10;
         fraction && g_ascii_isdigit(*++fraction); unit /= 10) {
        *ns += unit * g_ascii_digit_value(*fraction);
    }
    return true;
}

bool parse_seconds(const char *cell, int64_t *ns)
{
    char text[MAX_NUMBER_LENGTH], *end;
    double seconds;

    if (g_strlcpy(text, cell, sizeof(text)) >= sizeof(text)) {
        return false;
    }
    if (strchr(g_strdelimit(text, ",", '.'), ':')) {
        return parse_date(text, ns);
    }
    seconds = g_ascii_strtod(text, &end);
    if (end == text || *end || strpbrk(text, "xX") ||
        !(fabs(seconds) <= MAX_SECONDS)) {
        return false;
    }
    *ns = llround(seconds * NS_PER_SECOND);
    return true;
}
