/*
 * Playing the steps of one run against QEMU
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qobject/qnum.h"
#include "player.h"

#define CHIP_PATH "/machine/peripheral/flash"

/* "wait ready" polls each microsecond, or each eighth of the time so far. */
#define SHORTEST_POLL_NS 1000
#define POLL_FRACTION 8

typedef struct Session {
    const Run *run;
    const Controller *controller;
    QTestState *qts;
    GByteArray *saved;
    int64_t *last_waits;        /* by step: what "wait ready" took last time */
    QDict *mistakes_seen;       /* by kind, at the last "mistakes" statement */
} Session;

char *qemu_path(const Controller *controller)
{
    g_autofree char *dir = g_canonicalize_filename(options.qemu_dir, NULL);

    return g_strdup_printf("%s/qemu-system-%s", dir, controller->target);
}

static QDict *get_stats(const Session *s)
{
    return qtest_qmp_assert_success_ref(s->qts,
        "{ 'execute': 'qom-get', 'arguments': "
        "{ 'path': %s, 'property': 'stats' } }", CHIP_PATH);
}

static void record_opcodes(const Session *s)
{
    g_autoptr(QDict) stats = get_stats(s);
    const QDict *opcodes = qdict_get_qdict(stats, "opcodes");
    FILE *file = fopen(OPCODES_FILE, "a");

    g_assert(file);
    for (const QDictEntry *e = qdict_first(opcodes); e;
         e = qdict_next(opcodes, e)) {
        fprintf(file, "%s %" PRId64 "\n", e->key,
                qdict_get_int(opcodes, e->key));
    }
    fclose(file);
}

/* libqtest would wait a minute for a QEMU that has refused its options. */
static void on_qemu_exit(int signal_number)
{
    _exit(PLAY_BAD_INPUT);
}

static void stop_qemu(Session *s)
{
    siginfo_t info;

    if (!s->qts) {
        return;
    }
    if (options.coverage) {
        record_opcodes(s);
    }
    handle_signal(SIGCHLD, SIG_DFL);
    /* qtest_quit() alone looks for the exit only every 100 ms. */
    kill(qtest_pid(s->qts), SIGTERM);
    waitid(P_PID, qtest_pid(s->qts), &info, WEXITED | WNOWAIT);
    qtest_quit(s->qts);
    s->qts = NULL;
}

/* A copy of @original, which QEMU thus never sees, or else an empty file */
static void make_file(const char *name, const char *original)
{
    g_autofree char *contents = NULL;
    GError *error = NULL;
    gsize size = 0;

    if ((original && !g_file_get_contents(original, &contents, &size, &error))
        || !g_file_set_contents(name, contents ?: "", (gssize)size, &error)) {
        printf("%s\n", error->message);
        exit(PLAY_FAILED);
    }
}

static void add_drive(GString *args, const char *name)
{
    g_string_append_printf(args, " -drive if=none,format=raw,cache=unsafe,"
                           "id=%s,file=%s", name, name);
}

static void set_up_controller(const Session *s)
{
    if (s->controller->setup) {
        s->controller->setup(s->qts);
    }
}

static void start_qemu(Session *s, const Step *step)
{
    const Plan *plan = s->run->plan;
    const char *image = plan->script->image;
    g_autoptr(GString) args = g_string_new(s->controller->machine);

    stop_qemu(s);
    g_string_append_printf(args, " -device adesto-%s,id=flash,%s%s",
                           plan->config.part->name, s->controller->wiring,
                           step->name);
    if (plan->restarts || image) {
        if (step->kind == STEP_NEW_CHIP) {
            g_autofree char *nvram = image ? image_nvram(image) : NULL;

            make_file("image", image);
            make_file("nvram", nvram);
        }
        g_string_append(args, ",drive=image,nvram=nvram");
        add_drive(args, "image");
        add_drive(args, "nvram");
    }
    handle_signal(SIGCHLD, on_qemu_exit);
    s->qts = qtest_init(args->str);
    set_up_controller(s);
    qobject_unref(s->mistakes_seen);
    s->mistakes_seen = qdict_new();
}

static void print_bytes(const char *label, const uint8_t *bytes, unsigned count)
{
    if (count > 0) {
        printf("  %-8s", label);
        for (unsigned i = 0; i < count; i++) {
            printf(" %02x", bytes[i]);
        }
        printf("\n");
    }
}

/* From here on, a function that returns text returns NULL if all is well. */
static char *play_transfer(Session *s, const Step *step)
{
    g_autofree uint8_t *received = g_malloc0(step->expected->len + 1);
    char *failure = NULL;

    transfer(s->qts, s->controller, step, received);
    if (options.verbose) {
        print_bytes("sent", step->sent->data, step->sent->len);
        print_bytes("received", received, step->expected->len);
    }
    if (!(step->at_last_nanosecond && s->controller->advances_clock)) {
        failure = check_reply(step, received, s->saved);
    }
    if (step->saves_reply) {
        memcpy(s->saved->data + step->saves_at, received, step->expected->len);
    }
    return failure;
}

/* In a loop, it starts with the time that it @waited in the last round. */
static char *wait_until_ready(Session *s, const Step *step, int64_t *waited)
{
    g_autofree uint8_t *status = g_malloc0(step->expected->len);
    int64_t pause = *waited;

    *waited = 0;
    for (;;) {
        char *failure;

        if (pause > 0) {
            qtest_clock_step(s->qts, pause);
            *waited += pause;
        }
        transfer(s->qts, s->controller, step, status);
        failure = check_reply(step, status, s->saved);
        if (!failure || *waited > step->value) {
            return failure;
        }
        g_free(failure);
        pause = MAX(*waited / POLL_FRACTION, SHORTEST_POLL_NS);
    }
}

static char *check_mistakes(Session *s, const Step *step)
{
    g_autoptr(QDict) stats = get_stats(s);
    g_autoptr(QDict) before = s->mistakes_seen;
    g_autoptr(GString) found = g_string_new(NULL);
    QDict *now = qdict_get_qdict(stats, "mistakes-by-kind");
    bool other_kind = false;
    int64_t total = 0;

    s->mistakes_seen = qobject_ref(now);
    for (const QDictEntry *e = qdict_first(now); e; e = qdict_next(now, e)) {
        int64_t count = qdict_get_int(now, e->key) -
                        qdict_get_try_int(before, e->key, 0);

        if (count != 0) {
            g_string_append_printf(found, " %" PRId64 " %s", count, e->key);
            other_kind |= step->name && !g_str_equal(step->name, e->key);
            total += count;
        }
    }
    if (!other_kind && (step->value == total || step->value == ANY_MISTAKES ||
                        (step->value == SOME_MISTAKES && total > 0))) {
        return NULL;
    }
    return g_strdup_printf("  the chip counted%s",
                           total ? found->str : " none");
}

static char *play_steps(Session *s, unsigned first, unsigned end);

static char *play_rounds(Session *s, const Step *step, unsigned index)
{
    for (int64_t round = step->rounds_played; round++ < step->value;) {
        g_autofree char *failure = play_steps(s, step->loop_start, index);

        if (failure) {
            return g_strdup_printf("%s\n  in round %" PRId64 " of the 'repeat' "
                                   "on line %u", failure, round, step->line);
        }
    }
    return NULL;
}

static char *play_step(Session *s, const Step *step, unsigned index)
{
    switch (step->kind) {
    case STEP_REPEAT:
        return play_rounds(s, step, index);
    case STEP_WAIT_READY:
        return wait_until_ready(s, step, &s->last_waits[index]);
    case STEP_COMMAND:
    case STEP_EXCHANGE:
        return play_transfer(s, step);
    case STEP_MISTAKES:
        return check_mistakes(s, step);
    case STEP_NEW_CHIP:
    case STEP_RESTART:
        start_qemu(s, step);
        break;
    case STEP_SELECT:
        s->controller->select(s->qts);
        break;
    case STEP_DESELECT:
        s->controller->deselect(s->qts);
        break;
    case STEP_WAIT:
        qtest_clock_step(s->qts, step->value);
        break;
    case STEP_PIN:
        qtest_set_irq_in(s->qts, CHIP_PATH, step->name, 0, (int)step->value);
        break;
    case STEP_POWER:
        qtest_qom_set_bool(s->qts, CHIP_PATH, "power", step->value);
        break;
    case STEP_MACHINE_RESET:
        qtest_system_reset(s->qts);
        set_up_controller(s);
        break;
    }
    return NULL;
}

static char *play_steps(Session *s, unsigned first, unsigned end)
{
    const Plan *plan = s->run->plan;

    for (unsigned i = first; i < end; i++) {
        const Step *step = plan->steps->pdata[i];
        const bool is_loop = step->kind == STEP_REPEAT;
        g_autofree char *failure = NULL;

        alarm(SECONDS_PER_STEP);
        *s->run->line = step->line;
        if (options.verbose && step->kind != STEP_WAIT && !is_loop) {
            printf("%u: %s\n", step->line, step->text);
        }
        failure = play_step(s, step, i);
        if (failure) {
            return is_loop ? g_steal_pointer(&failure) :
                   g_strdup_printf("%s:%u: %s\n%s", plan->script->path,
                                   step->line, step->text, failure);
        }
    }
    return NULL;
}

int play(const Run *run)
{
    const Plan *plan = run->plan;
    g_autofree char *qemu = qemu_path(run->controller);
    g_autofree char *quoted_qemu = g_shell_quote(qemu);
    g_autoptr(GByteArray) saved = g_byte_array_new();
    g_autofree char *failure = NULL;
    Session session = {
        .run = run, .controller = run->controller,
        .last_waits = g_new0(int64_t, plan->steps->len),
        .saved = g_byte_array_set_size(saved, plan->saved_bytes),
    };

    /* libqtest hands its sockets' paths to the shell unquoted. */
    g_assert_no_errno(chdir(run->dir));
    g_setenv("TMPDIR", ".", true);
    g_setenv("QTEST_QEMU_BINARY", quoted_qemu, true);
    /* A run is mostly QEMU's start, and that is mostly faults on its heap. */
    g_setenv("GLIBC_TUNABLES",
             "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=16777216", false);
    failure = play_steps(&session, 0, plan->steps->len);
    if (failure) {
        printf("%s\n", failure);
    }
    stop_qemu(&session);
    qobject_unref(session.mistakes_seen);
    g_free(session.last_waits);
    return failure ? PLAY_FAILED : PLAY_PASSED;
}
