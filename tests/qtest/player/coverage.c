/*
 * Checking that the scenarios leave no command and no reading out
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "player.h"

/* For each part, from each row of its command table to whether it was served */
static GHashTable **served;

static GHashTable *rows_of(const Datasheet *part)
{
    GHashTable **rows;

    served = served ?: g_new0(GHashTable *, datasheet_count);
    rows = &served[part - datasheets];
    if (!*rows) {
        *rows = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    }
    return *rows;
}

void coverage_add(const Datasheet *part, const char *opcodes)
{
    g_auto(GStrv) words = g_strsplit_set(opcodes, "\n ", -1);
    GHashTable *rows = rows_of(part);

    for (char **pair = words; pair[0] && pair[1]; pair += 2) {
        bool was_served = g_hash_table_lookup(rows, pair[0]) ||
                          !g_str_equal(pair[1], "0");

        g_hash_table_insert(rows, g_strdup(pair[0]),
                            GINT_TO_POINTER(was_served));
    }
}

static void note_if_unserved(gpointer opcode, gpointer was_served, gpointer log)
{
    if (!was_served) {
        g_string_append_printf(log, "no scenario had %s served\n",
                               (const char *)opcode);
    }
}

static void check_commands(const Datasheet *part)
{
    GHashTable *rows = rows_of(part);
    g_autoptr(GString) log = g_string_new(NULL);
    g_autofree char *name = g_strdup_printf("all %u commands of the %s played",
                                            part->commands, part->name);

    if (g_hash_table_size(rows) != part->commands) {
        g_string_append_printf(log, "the chip listed %u commands\n",
                               g_hash_table_size(rows));
    }
    g_hash_table_foreach(rows, note_if_unserved, log);
    report_result(name, log->len == 0, log->str);
}

static bool is_cited(const GPtrArray *scripts, const char *reading)
{
    for (unsigned i = 0; i < scripts->len; i++) {
        const Script *script = scripts->pdata[i];

        if (g_ptr_array_find_with_equal_func(script->citations, reading,
                                             g_str_equal, NULL)) {
            return true;
        }
    }
    return false;
}

static void check_readings(const GPtrArray *scripts, const Family *family)
{
    g_autoptr(GString) log = g_string_new(NULL);
    g_autofree char *name = g_strdup_printf("all %d %s readings cited",
                                            READINGS_PER_FAMILY, family->name);

    for (int number = 1; number <= READINGS_PER_FAMILY; number++) {
        g_autofree char *reading = g_strdup_printf("%c%d",
                                                   family->reading_prefix,
                                                   number);

        if (!is_cited(scripts, reading)) {
            g_string_append_printf(log, "no scenario cites %s\n", reading);
        }
    }
    report_result(name, log->len == 0, log->str);
}

void coverage_check(const GPtrArray *scripts)
{
    g_autoptr(GHashTable) families = g_hash_table_new(NULL, NULL);

    for (unsigned i = 0; i < datasheet_count; i++) {
        if (g_hash_table_add(families, (gpointer)datasheets[i].family)) {
            check_readings(scripts, datasheets[i].family);
        }
        check_commands(&datasheets[i]);
    }
}
