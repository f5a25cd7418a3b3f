/*
 * Adesto serial flash: the trace, the log of mistakes and the statistics
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qapi/visitor.h"
#include "qemu/error-report.h"
#include "qemu/log.h"
#include "qemu/log-repeats.h"
#include "qobject/qdict.h"
#include "device.h"
#include "trace.h"

#define LOGGED_IN_FULL 3

/* How often this command has been sent with just these mistakes */
static size_t count_repeat(AdestoFlash *s, const AdestoTransaction *tx)
{
    /* All wrong sequences count as one, or a guest could fill our memory. */
    uint64_t command = tx->command || tx->opcode_length == 1 ? tx->opcode : 0;
    uint64_t key = command << 32 | tx->mistakes;
    size_t times;

    if (!s->logged_mistakes) {
        s->logged_mistakes =
            g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    }
    times = GPOINTER_TO_SIZE(g_hash_table_lookup(s->logged_mistakes, &key)) + 1;
    g_hash_table_insert(s->logged_mistakes, g_memdup2(&key, sizeof(key)),
                        GSIZE_TO_POINTER(times));
    return times;
}

static void log_repeat(const AdestoFlash *s, const char *line, size_t times)
{
    if (times < LOGGED_IN_FULL) {
        qemu_log_mask(LOG_GUEST_ERROR, "%s: %s\n", s->name, line);
    } else {
        qemu_log_mask(LOG_GUEST_ERROR, "%s: %s [%zu times so far; repeats are "
                      "counted]\n", s->name, line, times);
    }
}

/* A mistake that is forgiven gets only one line. */
static void log_mistakes(AdestoFlash *s)
{
    size_t times = count_repeat(s, &s->chip.state.tx);

    if (adesto_chip_counted_mistakes(&s->chip)
        ? is_worth_a_line(times, LOGGED_IN_FULL) : times == 1) {
        g_autofree char *line = adesto_describe_mistakes(&s->chip);

        log_repeat(s, line, times);
    }
}

static bool stops_at_mistake(const AdestoFlash *s)
{
    return s->on_mistake != ADESTO_ON_MISTAKE_LOG && !s->stopped_for_mistake;
}

/* Said with or without -d guest_errors, or the stop would have no reason. */
static void stop_for_mistake(AdestoFlash *s, const char *what)
{
    bool exits = s->on_mistake == ADESTO_ON_MISTAKE_EXIT;

    s->stopped_for_mistake = true;
    error_report("%s: %s; %s because of on-mistake", s->name, what,
                 exits ? "exiting" : "pausing");
    if (exits) {
        adesto_flash_exit_qemu(ADESTO_MISTAKE_EXIT_STATUS);
    } else {
        adesto_flash_pause_machine();
    }
}

/* The SSI core has logged it. */
void adesto_flash_report_board_mistake(SSIPeripheral *peripheral,
                                       SSIMistake kind, const char *text)
{
    static const AdestoMistake kinds[SSI_MISTAKE_COUNT] = {
        [SSI_MISCLOCKED] = ADESTO_MISCLOCKED,
        [SSI_UNCLOCKED] = ADESTO_UNCLOCKED,
        [SSI_MISWIRED] = ADESTO_MISWIRED,
        [SSI_MISCONFIGURED] = ADESTO_MISCONFIGURED,
        [SSI_CONTENTION] = ADESTO_CONTENTION,
        [SSI_FRAME_CUT] = ADESTO_FRAME_CUT,
        [SSI_OVERRUN] = ADESTO_OVERRUN,
    };
    AdestoFlash *s = ADESTO_FLASH(peripheral);

    s->chip.stats.mistakes[kinds[kind]]++;
    if (stops_at_mistake(s)) {
        stop_for_mistake(s, text);
    }
}

void adesto_flash_report_switch_off(AdestoFlash *s, const AdestoOperation *op)
{
    size_t times = ++s->chip.stats.mistakes[ADESTO_SWITCHED_OFF];
    g_autofree char *what = adesto_describe_switch_off(&s->chip, op);

    if (is_worth_a_line(times, LOGGED_IN_FULL)) {
        log_repeat(s, what, times);
    }
    if (stops_at_mistake(s)) {
        stop_for_mistake(s, what);
    }
}

static bool is_cut_point(const AdestoTransaction *tx)
{
    return !tx->dropped &&
           (tx->command->action->flags & (ADESTO_ERASES | ADESTO_PROGRAMS));
}

static char *trace_line(const AdestoChip *chip)
{
    g_autofree char *line = adesto_describe_transaction(chip);

    if (!is_cut_point(&chip->state.tx)) {
        return g_steal_pointer(&line);
    }
    return g_strdup_printf("%s (cut point %" PRIu64 ")", line,
                           chip->stats.cut_points);
}

/* Said aloud, so that a test can tell that its fault was reached */
static void announce_bad_write(const AdestoFlash *s)
{
    g_autofree char *what = adesto_describe_command(&s->chip);

    info_report("%s: bad write %" PRIu64 " fails %s", s->name,
                s->chip.config.bad_write, what);
}

void adesto_flash_report_transaction(AdestoChip *chip)
{
    AdestoFlash *s = adesto_flash_of(chip);
    g_autofree char *line = NULL;

    /* With both events on, a write still takes one line. */
    if (trace_event_get_state_backends(TRACE_ADESTO_TRANSACTION)) {
        line = trace_line(chip);
        trace_adesto_transaction(s->name, adesto_chip_now(chip), line);
    } else if (trace_event_get_state_backends(TRACE_ADESTO_CUT_POINT) &&
               is_cut_point(&chip->state.tx)) {
        line = trace_line(chip);
        trace_adesto_cut_point(s->name, adesto_chip_now(chip), line);
    }
    if (chip->state.running.bad && is_cut_point(&chip->state.tx)) {
        announce_bad_write(s);
    }
    if (chip->state.tx.mistakes && qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        log_mistakes(s);
    }
    if (chip->state.tx.mistakes && stops_at_mistake(s) &&
        adesto_chip_counted_mistakes(chip)) {
        g_autofree char *what = adesto_describe_mistakes(chip);

        stop_for_mistake(s, what);
    }
}

static QDict *served_by_opcode(const AdestoChip *chip)
{
    const AdestoCommand *table = adesto_commands(chip->part);
    QDict *dict = qdict_new();

    for (const AdestoCommand *row = table; row->name; row++) {
        if (adesto_part_has(chip->part, row->needs)) {
            g_autofree char *key = g_strdup_printf("%02x", row->opcode);

            qdict_put_int(dict, key, (int64_t)chip->stats.served[row - table]);
        }
    }
    return dict;
}

static void put_mistakes(QDict *dict, const AdestoStats *stats)
{
    QDict *by_kind = qdict_new();
    uint64_t total = 0;

    for (int kind = 0; kind < ADESTO_MISTAKE_COUNT; kind++) {
        qdict_put_int(by_kind, adesto_mistake_name(kind),
                      (int64_t)stats->mistakes[kind]);
        total += stats->mistakes[kind];
    }
    qdict_put_int(dict, "mistakes", (int64_t)total);
    qdict_put(dict, "mistakes-by-kind", by_kind);
}

void adesto_flash_get_stats(Object *obj, Visitor *v, const char *name,
                            void *opaque, Error **errp)
{
    const AdestoChip *chip = &ADESTO_FLASH(obj)->chip;
    const AdestoStats *stats = &chip->stats;
    g_autoptr(QDict) dict = qdict_new();
    QObject *value = QOBJECT(dict);

    qdict_put_int(dict, "commands", (int64_t)stats->commands);
    qdict_put(dict, "opcodes", served_by_opcode(chip));
    qdict_put_int(dict, "bytes-read", (int64_t)stats->bytes_read);
    qdict_put_int(dict, "bytes-programmed", (int64_t)stats->bytes_programmed);
    qdict_put_int(dict, "programs", (int64_t)stats->programs);
    qdict_put_int(dict, "erases", (int64_t)stats->erases);
    qdict_put_int(dict, "cut-points", (int64_t)stats->cut_points);
    qdict_put_int(dict, "busy-ns", (int64_t)stats->busy_ns);
    qdict_put_int(dict, "wire-ns", (int64_t)adesto_chip_wire_ns(chip));
    put_mistakes(dict, stats);
    visit_type_any(v, name, &value, errp);
}
