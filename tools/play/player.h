/*
 * adesto-play: plays scenario scripts against QEMU
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_PLAYER_H
#define ADESTO_PLAYER_H

#include "controller.h"
#include "script/script.h"

/* A run that gets no further in this time has hung. */
#define SECONDS_PER_STEP 300

/* The exit statuses, of the player and of the process of each run */
enum {
    PLAY_PASSED,
    PLAY_FAILED,
    PLAY_BAD_INPUT,
};

typedef struct Options {
    char *qemu_dir;
    char *scenario_dir;
    PartList parts;
    char *page_size;            /* NULL for each */
    char *image;
    int jobs;
    gboolean tap;
    gboolean verbose;
    gboolean fail_fast;
    gboolean coverage;
} Options;

extern Options options;

/* One plan on one controller */
typedef struct Run {
    Plan *plan;
    const Controller *controller;
    char *dir;                  /* its working directory */
    pid_t pid;
    unsigned *line;             /* being played; shared with its process */
} Run;

/* A line "OPCODE COUNT" for each row of the command table, per QEMU started */
#define OPCODES_FILE "opcodes"

/* library.c: appends the scripts that @name stands for, or all for NULL */
bool library_load(const char *name, GPtrArray *scripts, GError **error);
char *library_name(const Script *script);

/* choice.c */
typedef bool ConfigTest(Config config, const void *data);
/* Keeps the configurations that pass.  If none does, keeps all and says so. */
bool prefer_configs(Script *script, ConfigTest *test, const void *data);
bool options_admit(Config config);
/* Leaves in script->configs those that are to be played. */
bool choose_configs(Script *script, GError **error);

/* image.c */
/* The nvram that goes with @image, or NULL if there is none */
char *image_nvram(const char *image);
/* Drops the configurations that cannot be those of script->image. */
bool image_narrow_by_nvram(Script *script, GError **error);
bool image_narrow_by_length(Script *script, GError **error);

/* transfer.c */
const char *cannot_play(const Controller *controller, const Plan *plan);
void transfer(QTestState *qts, const Controller *controller, const Step *step,
              uint8_t *received);

/* reply.c: returns NULL, or the lines that show how @received is wrong */
char *check_reply(const Step *step, const uint8_t *received,
                  const GByteArray *saved);

/* session.c: plays @run in this process, and returns the exit status */
char *qemu_path(const Controller *controller);
int play(const Run *run);

/* jobs.c */
void handle_signal(int number, void (*handler)(int));
/* Takes @plan and starts it, then waits until a job is free. */
void jobs_start(const Controller *controller, Plan *plan);
void jobs_finish(void);

/* report.c */
void report_begin(void);
void report_result(const char *name, bool passed, const char *log);
void report_run(const Run *run, bool passed, const char *log);
void report_skip(const Controller *controller, const char *reason);
bool report_has_failure(void);
int report_end(void);

/* coverage.c */
void coverage_cite(const Script *script);
void coverage_add(Config config, const char *opcodes);
void coverage_check(void);

#endif
