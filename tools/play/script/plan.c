/*
 * A plan: the steps that a script comes to on one configuration
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "planner.h"
#include "text-input.h"

/* In bytes of expanded text and of transfers */
#define PLAN_BUDGET (4 << 20)

bool planner_fail(Planner *p, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    text_fail_at(p->plan->script->path, p->line, p->error, format, args);
    va_end(args);
    return false;
}

bool planner_spend(Planner *p, int64_t cost)
{
    if (cost > p->budget) {
        return planner_fail(p, "the script expands to more than %d MiB; "
                            "split it", PLAN_BUDGET >> 20);
    }
    p->budget -= cost;
    return true;
}

static void clear_exclusion(gpointer exclusion)
{
    g_array_unref(((Exclusion *)exclusion)->bytes);
}

Step *planner_add_step(Planner *p, StepKind kind)
{
    Step *step = g_new0(Step, 1);

    step->kind = kind;
    step->line = p->line;
    step->text = g_strdup(p->statement);
    step->sent = g_byte_array_new();
    step->expected = g_array_new(FALSE, FALSE, sizeof(ExpectedByte));
    step->exclusions = g_array_new(FALSE, FALSE, sizeof(Exclusion));
    g_array_set_clear_func(step->exclusions, clear_exclusion);
    g_ptr_array_add(p->plan->steps, step);
    p->steps_to_play++;
    return step;
}

static void list_variable(gpointer name, gpointer value, gpointer state)
{
    g_string_append_printf(state, "$%s=%s\n", (char *)name, (char *)value);
}

char *planner_state(const Planner *p)
{
    GString *state = g_string_new(NULL);

    /* A saved reply moves only when room is added. */
    g_string_printf(state, "%u %d %u\n", p->page_size, p->selected,
                    p->plan->saved_bytes);
    for (unsigned i = 0; i < p->properties->len; i++) {
        g_string_append_printf(state, "%s\n", (char *)p->properties->pdata[i]);
    }
    g_hash_table_foreach(p->variables, list_variable, state);
    return g_string_free(state, FALSE);
}

static void free_step(gpointer data)
{
    Step *step = data;

    g_free(step->text);
    g_free(step->name);
    g_byte_array_unref(step->sent);
    g_array_unref(step->expected);
    g_array_unref(step->exclusions);
    g_free(step);
}

/* Arrows and brackets are words even with no space around them. */
static gsize punctuation_length(const char *text)
{
    if (text[0] == '-' && text[1] == '>') {
        return 2;
    }
    return text[0] == '[' || text[0] == ']';
}

static gsize word_length(const char *text)
{
    gsize length = 0;

    while (text[length] && !g_ascii_isspace(text[length]) &&
           !punctuation_length(text + length)) {
        length++;
    }
    return length ? length : punctuation_length(text);
}

char **split_words(const char *text)
{
    GPtrArray *words = g_ptr_array_new();

    while (*text) {
        gsize length = word_length(text);

        if (length) {
            g_ptr_array_add(words, g_strndup(text, length));
        }
        text += MAX(length, 1);
    }
    g_ptr_array_add(words, NULL);
    return (char **)g_ptr_array_free(words, FALSE);
}

bool check_name(Planner *p, const char *name)
{
    const char *c = name;

    while (g_ascii_isalnum(*c) || *c == '_') {
        c++;
    }
    if (c == name || *c) {
        return planner_fail(p, "'%s' is not a name; use letters, digits and _",
                            name);
    }
    return true;
}

static bool plan_script(Planner *p)
{
    char *no_properties[] = { NULL };

    if (!plan_new_chip(p, no_properties) || !plan_body(p)) {
        return false;
    }
    return !p->selected || planner_fail(p, "'select' has no 'deselect'");
}

Plan *plan_new(const Script *script, Config config, GError **error)
{
    g_autoptr(Plan) plan = g_new0(Plan, 1);
    g_autoptr(GPtrArray) properties = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) variables =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GHashTable) saved =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    Planner planner = {
        .plan = plan,
        .part = config.part,
        .error = error,
        .line = g_array_index(script->body, ScriptLine, 0).number,
        .statement = "chip",
        .budget = PLAN_BUDGET,
        .variables = variables,
        .saved = saved,
        .properties = properties,
    };

    plan->script = script;
    plan->config = config;
    plan->steps = g_ptr_array_new_with_free_func(free_step);
    return plan_script(&planner) ? g_steal_pointer(&plan) : NULL;
}

void plan_free(Plan *plan)
{
    g_ptr_array_unref(plan->steps);
    g_free(plan);
}
