/*
 * Conditions, loops and variables: from lines to plain statements
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "planner.h"

#define DEPTH_LIMIT 16
#define STATEMENT_COST 32
#define STEP_LIMIT 100000000

/* Lines [next, end) of the script's body */
typedef struct Block {
    unsigned next;
    unsigned end;
    unsigned depth;
} Block;

static bool plan_block(Planner *p, Block block);

static const ScriptLine *line_at(const Planner *p, unsigned index)
{
    return &g_array_index(p->plan->script->body, ScriptLine, index);
}

/* Returns what follows @keyword, or NULL if @text starts otherwise. */
static const char *after_keyword(const char *text, const char *keyword)
{
    gsize length = strlen(keyword);

    if (g_ascii_strncasecmp(text, keyword, length) != 0 ||
        (text[length] && !g_ascii_isspace(text[length]))) {
        return NULL;
    }
    return text + length;
}

static const char *skip_space(const char *text)
{
    while (g_ascii_isspace(*text)) {
        text++;
    }
    return text;
}

/* Returns @text with each $name replaced, or NULL. */
static char *substitute(Planner *p, const char *text)
{
    g_autoptr(GString) result = g_string_new(NULL);

    while (*text) {
        g_autofree char *name = NULL;
        const char *value;
        gssize length = 0;

        if (*text++ != '$') {
            g_string_append_c(result, text[-1]);
            continue;
        }
        while (g_ascii_isalnum(text[length]) || text[length] == '_') {
            length++;
        }
        name = g_ascii_strdown(text, length);
        value = g_hash_table_lookup(p->variables, name);
        if (!value) {
            planner_fail(p, "$%s has no value on the %s; set it with 'let'",
                         name, p->part->name);
            return NULL;
        }
        if (!planner_spend(p, (int64_t)strlen(value))) {
            return NULL;
        }
        g_string_append(result, value);
        text += length;
    }
    return g_string_free(g_steal_pointer(&result), FALSE);
}

static bool set_variable(Planner *p, const char *name, const char *text)
{
    char *value = check_name(p, name) ? substitute(p, text) : NULL;

    if (value) {
        g_hash_table_insert(p->variables, g_ascii_strdown(name, -1),
                            g_strstrip(value));
    }
    return value != NULL;
}

static bool plan_let(Planner *p, const char *text)
{
    g_auto(GStrv) sides = g_strsplit(text, "=", 2);

    if (g_strv_length(sides) != 2) {
        return planner_fail(p, "write 'let NAME = TEXT'");
    }
    return set_variable(p, g_strstrip(sides[0]), sides[1]);
}

static bool test_condition(Planner *p, const char *text, bool *holds)
{
    g_autofree char *condition = g_strndup(text, strcspn(text, ":"));
    g_auto(GStrv) words = split_words(condition);

    *holds = false;
    if (!words[0]) {
        return planner_fail(p, "'if' needs a part, a family, a feature or a "
                            "page size");
    }
    for (char **word = words; *word; word++) {
        const bool negated = **word == '!';
        const char *name = *word + negated;
        bool applies;

        if (datasheet_set(name)) {
            applies = datasheet_matches(p->part, name) ||
                      is_word(name, p->part->family->kind);
        } else if (datasheet_feature(name)) {
            applies = p->part->features & datasheet_feature(name);
        } else if (datasheet_is_page_size(name)) {
            applies = datasheet_page_size(p->part, name) == p->page_size;
        } else {
            return planner_fail(p, "unknown condition '%s'%s; choose from %s, "
                                "%s, %s", name, datasheet_hint(name),
                                datasheet_names(), datasheet_features(),
                                datasheet_page_sizes());
        }
        *holds |= applies != negated;
    }
    return true;
}

/* Moves to a line and steps over each "if ...:" in front of it. */
static bool enter_line(Planner *p, unsigned index, const char **text,
                       bool *applies)
{
    const char *condition;

    p->line = line_at(p, index)->number;
    *text = line_at(p, index)->text;
    *applies = true;
    if (!planner_spend(p, (int64_t)strlen(*text))) {
        return false;
    }
    while ((condition = after_keyword(*text, "if")) && strchr(condition, ':')) {
        bool holds;

        if (!test_condition(p, condition, &holds)) {
            return false;
        }
        *applies &= holds;
        *text = skip_space(strchr(condition, ':') + 1);
    }
    return true;
}

static bool plan_statements(Planner *p, const char *text)
{
    g_autofree char *expanded = substitute(p, text);
    g_auto(GStrv) statements = NULL;

    if (!expanded) {
        return false;
    }
    statements = g_strsplit(expanded, ";", -1);
    for (char **statement = statements; *statement; statement++) {
        if (!planner_spend(p, STATEMENT_COST) ||
            !plan_statement(p, g_strstrip(*statement))) {
            return false;
        }
    }
    return true;
}

static bool opens_block(const char *text)
{
    return after_keyword(text, "for") || after_keyword(text, "repeat") ||
           (after_keyword(text, "if") && !strchr(text, ':'));
}

/* Takes the lines up to the matching "end" out of @outer. */
static bool take_block(Planner *p, Block *outer, Block *inner)
{
    unsigned open = 1;

    *inner = (Block) { outer->next, outer->next, outer->depth + 1 };
    if (inner->depth > DEPTH_LIMIT) {
        return planner_fail(p, "blocks nest more than %d deep", DEPTH_LIMIT);
    }
    for (; inner->end < outer->end; inner->end++) {
        const char *text = line_at(p, inner->end)->text;

        open += opens_block(text);
        if (is_word(text, "end") && --open == 0) {
            outer->next = inner->end + 1;
            return planner_spend(p, inner->end - inner->next);
        }
    }
    return planner_fail(p, "this block has no 'end'");
}

static bool plan_list_loop(Planner *p, const char *name, const char *list,
                           Block body)
{
    g_autofree char *expanded = substitute(p, list);
    g_auto(GStrv) values = NULL;

    if (!expanded) {
        return false;
    }
    values = g_strsplit(g_strstrip(expanded), ",", -1);
    if (!values[0]) {
        return planner_fail(p, "list the values after 'in', with commas");
    }
    for (char **value = values; *value; value++) {
        if (!set_variable(p, name, *value) || !plan_block(p, body)) {
            return false;
        }
    }
    return true;
}

static bool bind_row(Planner *p, char **names, const char *row)
{
    g_auto(GStrv) cells = g_strsplit(row, "|", -1);

    /* The first cell is what comes before the first bar. */
    if (g_strv_length(cells) != g_strv_length(names) + 1) {
        return planner_fail(p, "this row needs %u cells, each after a |",
                            g_strv_length(names));
    }
    for (unsigned i = 0; names[i]; i++) {
        if (!set_variable(p, names[i], cells[i + 1])) {
            return false;
        }
    }
    return true;
}

static bool plan_table_loop(Planner *p, char **names, Block body)
{
    const unsigned first_row = body.next;
    const unsigned for_line = p->line;
    const char *text;
    bool applies;

    for (; body.next < body.end; body.next++) {
        if (!enter_line(p, body.next, &text, &applies)) {
            return false;
        }
        if (text[0] != '|') {
            break;
        }
    }
    if (body.next == first_row) {
        p->line = for_line;
        return planner_fail(p, "write 'for NAME in A, B', or 'for NAME...' "
                            "above rows that start with |");
    }
    for (unsigned row = first_row; row < body.next; row++) {
        if (!enter_line(p, row, &text, &applies) ||
            (applies && !(bind_row(p, names, text) && plan_block(p, body)))) {
            return false;
        }
    }
    return true;
}

static bool plan_for(Planner *p, const char *text, Block body)
{
    g_auto(GStrv) words = split_words(text);

    if (words[0] && is_word(words[1], "in")) {
        const char *in = skip_space(skip_space(text) + strlen(words[0]));

        return plan_list_loop(p, words[0], in + strlen("in"), body);
    }
    return plan_table_loop(p, words, body);
}

typedef struct Loop {
    unsigned line;
    int64_t rounds;
    int64_t round;              /* the one being planned, from 1 */
    unsigned first_step;        /* of that round */
    int64_t steps_before;
} Loop;

/* Has the player go back to the round just planned, for all that remain. */
static bool close_loop(Planner *p, const Loop *loop)
{
    const int64_t steps = p->steps_to_play - loop->steps_before + 1;
    const int64_t remaining = loop->rounds - loop->round;
    Step *step;

    p->line = loop->line;
    if (remaining > (STEP_LIMIT - p->steps_to_play) / steps) {
        return planner_fail(p, "the script expands to more than %d million "
                            "steps; repeat less", STEP_LIMIT / 1000000);
    }
    p->steps_to_play += remaining * steps;
    if (loop->first_step < p->plan->steps->len) {
        p->statement = "repeat";
        step = planner_add_step(p, STEP_REPEAT);
        step->value = loop->rounds;
        step->rounds_played = loop->round;
        step->loop_start = loop->first_step;
    }
    return true;
}

/*
 * Once a round leaves the planner as it found it, all later ones are the same.
 * The first does not count, as its "chip" may replace the script's first step.
 */
static bool plan_rounds(Planner *p, int64_t rounds, Block body)
{
    Loop loop = { .line = p->line, .rounds = rounds };
    g_autofree char *before = NULL;

    for (loop.round = 1; loop.round <= rounds; loop.round++) {
        g_autofree char *after = NULL;

        loop.first_step = p->plan->steps->len;
        loop.steps_before = p->steps_to_play;
        if (!plan_block(p, body)) {
            return false;
        }
        after = planner_state(p);
        if (g_strcmp0(before, after) == 0) {
            return close_loop(p, &loop);
        }
        if (!planner_spend(p, (int64_t)strlen(after))) {
            return false;
        }
        g_free(before);
        before = g_steal_pointer(&after);
    }
    return true;
}

static bool plan_repeat(Planner *p, const char *text, Block body)
{
    g_autofree char *expanded = substitute(p, text);
    int64_t count = 0;

    if (!expanded || !evaluate_number(p, g_strstrip(expanded), &count)) {
        return false;
    }
    if (count < 1) {
        return planner_fail(p, "'repeat' takes a count from 1 up");
    }
    return plan_rounds(p, count, body);
}

static bool plan_inner_block(Planner *p, const char *opening, Block *outer)
{
    Block inner;
    bool holds;

    if (!take_block(p, outer, &inner)) {
        return false;
    }
    if (after_keyword(opening, "for")) {
        return plan_for(p, opening + strlen("for"), inner);
    }
    if (after_keyword(opening, "repeat")) {
        return plan_repeat(p, opening + strlen("repeat"), inner);
    }
    return test_condition(p, opening + strlen("if"), &holds) &&
           (!holds || plan_block(p, inner));
}

static bool plan_next_line(Planner *p, Block *block)
{
    const unsigned index = block->next++;
    const char *assignment;
    const char *text;
    bool applies;

    if (!enter_line(p, index, &text, &applies)) {
        return false;
    }
    if (opens_block(line_at(p, index)->text)) {
        return plan_inner_block(p, text, block);
    }
    if (!text[0]) {
        return planner_fail(p, "nothing follows the colon; an 'if' that "
                            "opens a block has none");
    }
    if (!applies) {
        return true;
    }
    assignment = after_keyword(text, "let");
    return assignment ? plan_let(p, assignment) : plan_statements(p, text);
}

static bool plan_block(Planner *p, Block block)
{
    while (block.next < block.end) {
        if (!plan_next_line(p, &block)) {
            return false;
        }
    }
    return true;
}

bool plan_body(Planner *p)
{
    return plan_block(p, (Block) { .end = p->plan->script->body->len });
}
