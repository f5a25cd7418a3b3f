/*
 * Results, as plain text or TAP, and the summary by controller
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "player.h"

typedef struct Tally {
    unsigned played;
    unsigned failed;
    unsigned skipped;
    GTree *reasons;             /* to the number of runs skipped for each */
} Tally;

static GHashTable *tallies;     /* by controller */
static unsigned results;
static unsigned failures;

static Tally *tally_of(const Controller *controller)
{
    Tally *tally = g_hash_table_lookup(tallies, controller);

    if (!tally) {
        tally = g_new0(Tally, 1);
        tally->reasons = g_tree_new((GCompareFunc)strcmp);
        g_hash_table_insert(tallies, (gpointer)controller, tally);
    }
    return tally;
}

static const char *note_prefix(void)
{
    return options.tap ? "# " : "";
}

void report_begin(void)
{
    tallies = g_hash_table_new(NULL, NULL);
    if (options.tap) {
        printf("TAP version 13\n");
    }
}

/* QEMU's command line, and the chip's warnings about the player's own files */
static bool is_about_setup(const char *line)
{
    return g_str_has_prefix(line, "starting QEMU:") ||
           strstr(line, "warning: flash: ");
}

static void print_log(const char *log)
{
    g_autofree char *printable = g_utf8_make_valid(log, -1);
    g_auto(GStrv) lines = g_strsplit(printable, "\n", -1);

    for (char **line = lines; *line; line++) {
        /* libqtest's own notes come as TAP comments already. */
        const char *text = *line + (g_str_has_prefix(*line, "# ") ? 2 : 0);

        if (*text && (options.verbose || !is_about_setup(text))) {
            printf("%s%s\n", note_prefix(), text);
        }
    }
}

void report_result(const char *name, bool passed, const char *log)
{
    results++;
    failures += !passed;
    if (options.tap) {
        /* In TAP, # starts a directive and a new line a result. */
        g_autofree char *text = g_strdelimit(g_strdup(name), "#\r\n", '?');

        printf("%s %u %s\n", passed ? "ok" : "not ok", results, text);
    } else {
        printf("%s %s\n", passed ? "ok  " : "FAIL", name);
    }
    if (!passed || options.verbose) {
        print_log(log);
    }
}

void report_run(const Run *run, bool passed, const char *log)
{
    const Config *config = &run->plan->config;
    g_autofree char *script = library_name(run->plan->script);
    g_autofree char *name = g_strdup_printf("%s (%s, %u, %s)", script,
                                            config->part->name,
                                            config->page_size,
                                            run->controller->name);
    Tally *tally = tally_of(run->controller);

    tally->played++;
    tally->failed += !passed;
    report_result(name, passed, log);
}

void report_skip(const Controller *controller, const char *reason)
{
    Tally *tally = tally_of(controller);
    unsigned count = GPOINTER_TO_UINT(g_tree_lookup(tally->reasons, reason));

    tally->skipped++;
    g_tree_insert(tally->reasons, (gpointer)reason,
                  GUINT_TO_POINTER(count + 1));
}

bool report_has_failure(void)
{
    return failures > 0;
}

static gboolean print_reason(gpointer reason, gpointer count, gpointer unused)
{
    printf("%s    %u skipped: %s\n", note_prefix(), GPOINTER_TO_UINT(count),
           (const char *)reason);
    return FALSE;
}

int report_end(void)
{
    for (const Controller *const *c = controllers; *c; c++) {
        const Tally *tally = g_hash_table_lookup(tallies, *c);

        if (!tally) {
            continue;
        }
        if (tally->played == 0) {
            report_result((*c)->name, false, "it can play none of the scripts");
        }
        printf("%s%s: %u played, %u failed, %u skipped\n", note_prefix(),
               (*c)->name, tally->played, tally->failed, tally->skipped);
        g_tree_foreach(tally->reasons, print_reason, NULL);
    }
    if (options.tap) {
        printf("1..%u\n", results);
    }
    return failures ? PLAY_FAILED : PLAY_PASSED;
}
