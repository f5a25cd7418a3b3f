/*
 * Running plans side by side
 *
 * Each run has its own process, as libqtest aborts when QEMU misbehaves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "player.h"

#define LOG_FILE "log"

static GList *running;
static volatile sig_atomic_t stopped_by;

void handle_signal(int number, void (*handler)(int))
{
    struct sigaction action = {
        .sa_handler = handler, .sa_flags = SA_NOCLDSTOP
    };

    sigaction(number, &action, NULL);
}

static void handle_stop_signals(void (*handler)(int))
{
    handle_signal(SIGINT, handler);
    handle_signal(SIGTERM, handler);
    handle_signal(SIGPIPE, handler);
}

static void on_stop_signal(int number)
{
    stopped_by = number;
}

static G_NORETURN void die(const char *action)
{
    g_printerr("adesto-play: cannot %s: %s\n", action, g_strerror(errno));
    exit(PLAY_BAD_INPUT);
}

static G_NORETURN void run_child(const Run *run)
{
    g_autofree char *path = g_build_filename(run->dir, LOG_FILE, NULL);
    int log = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);

    if (log < 0 || dup2(log, STDOUT_FILENO) < 0 ||
        dup2(log, STDERR_FILENO) < 0) {
        die("write a log");
    }
    handle_stop_signals(SIG_DFL);
    exit(play(run));
}

static char *read_result(const Run *run, const char *name)
{
    g_autofree char *path = g_build_filename(run->dir, name, NULL);
    char *text;

    return g_file_get_contents(path, &text, NULL, NULL) ? text : g_strdup("");
}

static void remove_files(const Run *run)
{
    g_autoptr(GDir) dir = g_dir_open(run->dir, 0, NULL);
    const char *entry;

    while (dir && (entry = g_dir_read_name(dir))) {
        g_autofree char *path = g_build_filename(run->dir, entry, NULL);

        unlink(path);
    }
    rmdir(run->dir);
}

static void finish_run(Run *run, int wait_status)
{
    const int status = WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : -1;
    g_autofree char *output = read_result(run, LOG_FILE);
    g_autofree char *opcodes = read_result(run, OPCODES_FILE);
    g_autoptr(GString) log = g_string_new(output);

    if (status != PLAY_PASSED && status != PLAY_FAILED) {
        g_string_append_printf(log, "%s:%u: QEMU exited or stopped answering\n",
                               run->plan->script->path, *run->line);
    }
    report_run(run, status == PLAY_PASSED, log->str);
    coverage_add(run->plan->config, opcodes);
    remove_files(run);
    munmap(run->line, sizeof(*run->line));
    plan_free(run->plan);
    g_free(run->dir);
    g_free(run);
}

/* Leaves no files behind.  Each QEMU dies with the process of its run. */
static void stop_if_asked(void)
{
    if (!stopped_by) {
        return;
    }
    for (GList *item = running; item; item = item->next) {
        const Run *run = item->data;

        if (waitpid(run->pid, NULL, WNOHANG) == 0) {
            kill(run->pid, SIGKILL);
            waitpid(run->pid, NULL, 0);
        }
        remove_files(run);
    }
    handle_stop_signals(SIG_DFL);
    raise(stopped_by);
}

static void finish_one(void)
{
    int wait_status = 0;
    pid_t pid = stopped_by ? 0 : wait(&wait_status);

    stop_if_asked();
    if (pid < 0) {
        die("wait for a run");
    }
    for (GList *item = running; item; item = item->next) {
        Run *run = item->data;

        if (run->pid == pid) {
            running = g_list_delete_link(running, item);
            finish_run(run, wait_status);
            return;
        }
    }
}

void jobs_start(const Controller *controller, Plan *plan)
{
    /* g_get_tmp_dir() would remember this, and each run sets its own. */
    const char *tmp_dir = g_getenv("TMPDIR") ?: "/tmp";
    Run *run = g_new0(Run, 1);

    handle_stop_signals(on_stop_signal);
    run->plan = plan;
    run->controller = controller;
    run->dir = g_build_filename(tmp_dir, "adesto-play-XXXXXX", NULL);
    if (!g_mkdtemp(run->dir)) {
        die("make a folder in TMPDIR");
    }
    run->line = mmap(NULL, sizeof(*run->line), PROT_READ | PROT_WRITE,
                     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    run->pid = run->line == MAP_FAILED ? -1 : fork();
    if (run->pid < 0) {
        die("start a process");
    }
    if (run->pid == 0) {
        run_child(run);
    }
    running = g_list_prepend(running, run);
    while ((int)g_list_length(running) >= options.jobs) {
        finish_one();
    }
}

void jobs_finish(void)
{
    while (running) {
        finish_one();
    }
}
