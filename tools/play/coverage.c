/*
 * Checking that the scenarios leave no command and no reading out
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "player.h"

/* Each part's two page sizes */
#define SIZES 2

/* For each of those, from each row of the command table to "was served" */
static GHashTable **served;
static GHashTable *cited;

static GHashTable *rows_of(Config config)
{
    const bool is_full = config.page_size != config.part->binary_page_size;
    GHashTable **rows;

    served = served ?: g_new0(GHashTable *, (gsize)datasheet_count * SIZES);
    rows = &served[(config.part - datasheets) * SIZES + is_full];
    if (!*rows) {
        *rows = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    }
    return *rows;
}

void coverage_cite(const Script *script)
{
    cited = cited ?: g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                           NULL);
    for (unsigned i = 0; i < script->citations->len; i++) {
        g_hash_table_add(cited, g_strdup(script->citations->pdata[i]));
    }
}

void coverage_add(Config config, const char *opcodes)
{
    g_auto(GStrv) words = g_strsplit_set(opcodes, "\n ", -1);
    GHashTable *rows = rows_of(config);

    for (char **pair = words; pair[0] && pair[1]; pair += 2) {
        bool was_served = g_hash_table_lookup(rows, pair[0]) ||
                          !g_str_equal(pair[1], "0");

        g_hash_table_insert(rows, g_strdup(pair[0]),
                            GINT_TO_POINTER(was_served));
    }
}

static void list_unserved(Config config, GString *log)
{
    GHashTable *rows = rows_of(config);
    GHashTableIter row;
    gpointer opcode, was_served;

    if (g_hash_table_size(rows) != config.part->commands) {
        g_string_append_printf(log, "the chip listed %u commands with %u-byte "
                               "pages\n", g_hash_table_size(rows),
                               config.page_size);
    }
    g_hash_table_iter_init(&row, rows);
    while (g_hash_table_iter_next(&row, &opcode, &was_served)) {
        if (!was_served) {
            g_string_append_printf(log, "no scenario had %s served with "
                                   "%u-byte pages\n", (const char *)opcode,
                                   config.page_size);
        }
    }
}

/* Returns false if the options leave @part out. */
static bool check_commands(const Datasheet *part)
{
    const Config binary = { part, part->binary_page_size };
    const Config full = { part, part->full_page_size };
    g_autoptr(GString) log = g_string_new(NULL);
    g_autofree char *name = g_strdup_printf("all %u commands of the %s played",
                                            part->commands, part->name);

    if (!options_admit(binary) && !options_admit(full)) {
        return false;
    }
    if (options_admit(binary)) {
        list_unserved(binary, log);
    }
    if (options_admit(full) && datasheet_has_two_page_sizes(part)) {
        list_unserved(full, log);
    }
    report_result(name, log->len == 0, log->str);
    return true;
}

static void check_readings(const Family *family)
{
    g_autoptr(GString) log = g_string_new(NULL);
    g_autofree char *name = g_strdup_printf("all %d %s readings cited",
                                            family->readings, family->name);

    for (int number = 1; number <= family->readings; number++) {
        g_autofree char *reading = g_strdup_printf("%c%d",
                                                   family->reading_prefix,
                                                   number);

        if (!g_hash_table_contains(cited, reading)) {
            g_string_append_printf(log, "no scenario cites %s\n", reading);
        }
    }
    report_result(name, log->len == 0, log->str);
}

void coverage_check(void)
{
    g_autoptr(GHashTable) families = g_hash_table_new(NULL, NULL);

    for (unsigned i = 0; i < datasheet_count; i++) {
        if (check_commands(&datasheets[i]) &&
            g_hash_table_add(families, (gpointer)datasheets[i].family)) {
            check_readings(datasheets[i].family);
        }
    }
}
