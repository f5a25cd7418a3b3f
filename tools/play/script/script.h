/*
 * Scenario scripts, and the steps that they come to on one part
 *
 * docs/reference/scenario-language.md describes the language.
 * This folder needs only C and GLib, so that it can be fuzzed without QEMU.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_SCRIPT_H
#define ADESTO_SCRIPT_H

#include <glib.h>
#include "datasheet.h"

/* A part, and the page size that it starts with */
typedef struct Config {
    const Datasheet *part;
    unsigned page_size;
} Config;

typedef struct ScriptLine {
    unsigned number;
    char *text;                 /* without its comment */
} ScriptLine;

typedef struct Script {
    char *path;
    char *title;
    GPtrArray *citations;       /* the words of "cites", in upper case */
    char *image;                /* the file that a new chip holds, or NULL */
    PartList parts;
    GArray *configs;            /* of Config: all that its header admits */
    GArray *body;               /* of ScriptLine */
} Script;

typedef struct ExpectedByte {
    uint8_t value;
    uint8_t mask;
    bool is_saved;              /* the value was received earlier, and is... */
    unsigned saved_at;          /* ...at this index among all saved bytes */
} ExpectedByte;

/* Bytes that the reply must not hold at @offset */
typedef struct Exclusion {
    unsigned offset;
    GArray *bytes;              /* of ExpectedByte */
} Exclusion;

typedef enum StepKind {
    STEP_NEW_CHIP,              /* name: the device's properties */
    STEP_RESTART,               /* likewise */
    STEP_COMMAND,               /* a transfer with its own chip select */
    STEP_SELECT,
    STEP_EXCHANGE,              /* a transfer between select and deselect */
    STEP_DESELECT,
    STEP_WAIT,                  /* value: nanoseconds */
    STEP_WAIT_READY,            /* a status read; value: when to give up */
    STEP_PIN,                   /* name: the GPIO input; value: its level */
    STEP_POWER,                 /* value: 1 for on */
    STEP_MACHINE_RESET,
    STEP_MISTAKES,              /* value: how many; name: their kind or NULL */
    STEP_REPEAT,                /* value: how many rounds in all */
} StepKind;

#define SOME_MISTAKES (-1)      /* at least one */
#define ANY_MISTAKES (-2)

typedef struct Step {
    StepKind kind;
    unsigned line;
    char *text;                 /* the statement, with its variables filled */
    char *name;
    int64_t value;

    GByteArray *sent;
    unsigned address_len;
    unsigned dummy_len;
    GArray *expected;           /* of ExpectedByte */
    GArray *exclusions;         /* of Exclusion */
    bool saves_reply;
    unsigned saves_at;          /* an index among all saved bytes */
    bool at_last_nanosecond;    /* the last busy poll of a "busy" statement */

    /* A STEP_REPEAT goes back to this step for the rounds not yet played. */
    unsigned loop_start;
    int64_t rounds_played;
} Step;

typedef struct Plan {
    const Script *script;
    Config config;
    GPtrArray *steps;           /* of Step; the first is a STEP_NEW_CHIP */
    unsigned saved_bytes;       /* room for all saved replies */
    bool restarts;
    bool acts_in_mid_command;
    bool needs_exact_clock;
} Plan;

/* Reads only the header, so that configurations can be dropped unchecked. */
Script *script_open(const char *path, GError **error);
/* Makes sure that plan_new() works for each of script->configs. */
bool script_check(const Script *script, GError **error);
/* Reads and checks a script in memory.  Messages call it @name. */
Script *script_parse(const char *name, const void *data, gsize size,
                     GError **error);
void script_free(Script *script);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Script, script_free)

Plan *plan_new(const Script *script, Config config, GError **error);
void plan_free(Plan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)

#endif
