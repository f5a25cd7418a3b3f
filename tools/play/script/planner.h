/*
 * What the files that turn a script into a plan share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_SCRIPT_PLANNER_H
#define ADESTO_SCRIPT_PLANNER_H

#include "script.h"

typedef struct SavedReply {
    unsigned start;
    unsigned length;
} SavedReply;

typedef struct Planner {
    Plan *plan;
    const Datasheet *part;
    GError **error;
    unsigned line;
    const char *statement;
    int64_t budget;             /* stops a script that expands without end */
    int64_t steps_to_play;      /* counting each round of a loop */

    GHashTable *variables;      /* lower-case name to text */
    GHashTable *saved;          /* lower-case name to SavedReply */

    GPtrArray *properties;      /* "name=value", of the chip in use */
    unsigned page_size;
    bool max_timing;
    bool selected;
} Planner;

static inline bool is_word(const char *word, const char *keyword)
{
    return word && g_ascii_strcasecmp(word, keyword) == 0;
}

/*
 * Functions that return bool return false once they have set p->error.
 * A list of words ends with NULL.
 */

/* plan.c */
bool planner_fail(Planner *p, const char *format, ...) G_GNUC_PRINTF(2, 3);
bool planner_spend(Planner *p, int64_t cost);
Step *planner_add_step(Planner *p, StepKind kind);
/* All that decides what the next lines come to, as text */
char *planner_state(const Planner *p);
char **split_words(const char *text);
bool check_name(Planner *p, const char *name);

/* expand.c */
bool plan_body(Planner *p);

/* statement.c */
bool plan_statement(Planner *p, const char *text);
bool plan_new_chip(Planner *p, char **properties);

/* transfer.c */
bool is_transfer(const char *first_word);
bool plan_transfer(Planner *p, char **words);

/* expression.c */
bool evaluate_number(Planner *p, const char *text, int64_t *number);
bool evaluate_time(Planner *p, const char *text, int64_t *ns);

#endif
