/*
 * Arithmetic on counts and times
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "planner.h"

#define NESTING_LIMIT 16
/* Eleven days in nanoseconds; the sum of two values cannot overflow */
#define VALUE_LIMIT 1000000000000000LL

typedef struct Value {
    int64_t amount;
    bool is_time;
} Value;

typedef struct Expression {
    Planner *planner;
    const char *whole;
    const char *rest;
    unsigned depth;
} Expression;

static bool parse_sum(Expression *e, Value *value);

static bool reject(Expression *e, const char *reason)
{
    return planner_fail(e->planner, "'%s' %s", e->whole, reason);
}

static bool check_size(Expression *e, int64_t amount)
{
    return (amount <= VALUE_LIMIT && amount >= -VALUE_LIMIT) ||
           reject(e, "is too large");
}

static char peek(Expression *e)
{
    while (g_ascii_isspace(*e->rest)) {
        e->rest++;
    }
    return *e->rest;
}

static char *take_name(Expression *e)
{
    const char *start = e->rest;

    while (g_ascii_isalnum(*e->rest) || *e->rest == '.') {
        e->rest++;
    }
    return g_strndup(start, (gsize)(e->rest - start));
}

static bool parse_unit(Expression *e, int64_t *scale)
{
    static const char *const units[] = { "ns", "us", "ms", "s" };
    g_autofree char *unit = take_name(e);

    *scale = 1;
    for (gsize i = 0; i < G_N_ELEMENTS(units); i++, *scale *= 1000) {
        if (is_word(unit, units[i])) {
            return true;
        }
    }
    return reject(e, "needs decimal numbers, and times in ns, us, ms or s");
}

static bool parse_literal(Expression *e, Value *value)
{
    int64_t divisor = 1;
    int64_t scale = 1;
    bool in_fraction = false;

    value->amount = 0;
    for (; g_ascii_isdigit(*e->rest) || *e->rest == '.'; e->rest++) {
        if (*e->rest == '.') {
            if (in_fraction) {
                return reject(e, "has a number with two points");
            }
            in_fraction = true;
            continue;
        }
        value->amount = value->amount * 10 + (*e->rest - '0');
        divisor *= in_fraction ? 10 : 1;
        if (!check_size(e, MAX(value->amount, divisor))) {
            return false;
        }
    }
    value->is_time = g_ascii_isalpha(peek(e));
    if (value->is_time && !parse_unit(e, &scale)) {
        return false;
    }
    if (scale % divisor != 0) {
        return reject(e, "is finer than a whole count or nanosecond");
    }
    if (value->amount > VALUE_LIMIT / (scale / divisor)) {
        return reject(e, "is too large");
    }
    value->amount *= scale / divisor;
    return true;
}

static bool parse_name(Expression *e, Value *value)
{
    Planner *p = e->planner;
    const struct {
        const char *name;
        unsigned amount;
    } sizes[] = {
        { "page", p->page_size },
        { "binary", p->part->binary_page_size },
        { "full", p->part->full_page_size },
        { "pages", p->part->pages },
        { "sector", p->part->sector_pages },
        { "sectors", p->part->pages / p->part->sector_pages },
    };
    g_autofree char *name = take_name(e);
    g_autoptr(GString) known = g_string_new(NULL);

    for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++) {
        if (is_word(name, sizes[i].name)) {
            *value = (Value) { sizes[i].amount, false };
            return true;
        }
    }
    for (const Duration *d = p->part->durations; d->name; d++) {
        if (is_word(name, d->name)) {
            value->amount = p->max_timing ? d->max_ns : d->typical_ns;
            value->is_time = true;
            return true;
        }
        g_string_append_printf(known, ", %s", d->name);
    }
    return planner_fail(p, "unknown name '%s'; the %s has page, binary, full, "
                        "pages, sector, sectors%s", name, p->part->name,
                        known->str);
}

static bool parse_factor(Expression *e, Value *value)
{
    char first = peek(e);

    if (g_ascii_isdigit(first)) {
        return parse_literal(e, value);
    }
    if (g_ascii_isalpha(first)) {
        return parse_name(e, value);
    }
    if (first != '(') {
        return reject(e, "lacks a number or a name");
    }
    if (++e->depth > NESTING_LIMIT) {
        return reject(e, "nests too deep");
    }
    e->rest++;
    if (!parse_sum(e, value)) {
        return false;
    }
    if (peek(e) != ')') {
        return reject(e, "lacks a ')'");
    }
    e->rest++;
    e->depth--;
    return true;
}

static bool multiply(Expression *e, Value *left, Value right)
{
    if (left->is_time && right.is_time) {
        return reject(e, "multiplies two times");
    }
    if (right.amount && ABS(left->amount) > VALUE_LIMIT / ABS(right.amount)) {
        return reject(e, "is too large");
    }
    left->amount *= right.amount;
    left->is_time |= right.is_time;
    return true;
}

static bool divide(Expression *e, Value *left, Value right)
{
    if ((right.is_time && !left->is_time) || right.amount == 0) {
        return reject(e, "divides a number by a time, or by zero");
    }
    left->amount /= right.amount;
    left->is_time &= !right.is_time;
    return true;
}

static bool parse_product(Expression *e, Value *value)
{
    if (!parse_factor(e, value)) {
        return false;
    }
    while (peek(e) == '*' || peek(e) == '/') {
        bool multiplies = *e->rest++ == '*';
        Value right = { 0 };

        if (!parse_factor(e, &right) ||
            !(multiplies ? multiply : divide)(e, value, right)) {
            return false;
        }
    }
    return true;
}

static bool parse_sum(Expression *e, Value *value)
{
    /* A leading minus subtracts from zero. */
    *value = (Value) { 0 };
    if (peek(e) != '-' && !parse_product(e, value)) {
        return false;
    }
    while (peek(e) == '+' || peek(e) == '-') {
        bool adds = *e->rest++ == '+';
        Value right = { 0 };

        if (!parse_product(e, &right)) {
            return false;
        }
        if (right.is_time != value->is_time) {
            return reject(e, "mixes times and plain numbers; add a unit");
        }
        value->amount += adds ? right.amount : -right.amount;
        if (!check_size(e, value->amount)) {
            return false;
        }
    }
    return true;
}

static bool evaluate(Planner *p, const char *text, bool is_time,
                     int64_t *amount)
{
    Expression e = { .planner = p, .whole = text, .rest = text };
    Value value;

    if (!parse_sum(&e, &value)) {
        return false;
    }
    if (peek(&e)) {
        return planner_fail(p, "'%s' has a stray '%s'", text, e.rest);
    }
    if (value.is_time != is_time) {
        return reject(&e, is_time ? "needs a unit: ns, us, ms or s" :
                                    "is a time, where a number belongs");
    }
    *amount = value.amount;
    return true;
}

bool evaluate_number(Planner *p, const char *text, int64_t *number)
{
    return evaluate(p, text, false, number);
}

bool evaluate_time(Planner *p, const char *text, int64_t *ns)
{
    return evaluate(p, text, true, ns) &&
           (*ns >= 0 || planner_fail(p, "'%s' is negative", text));
}
