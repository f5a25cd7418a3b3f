/*
 * The statements that start with a keyword
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "planner.h"

/* A wait that is no multiple of this aims at an edge. */
#define COARSE_WAIT_NS 100

static bool check_deselected(Planner *p)
{
    return !p->selected ||
           planner_fail(p, "'%s' must come after 'deselect'", p->statement);
}

static bool check_no_arguments(Planner *p, char **args)
{
    return !args[0] ||
           planner_fail(p, "stray '%s'; put ; between statements", args[0]);
}

/* The shell and QEMU's option parser see these, so allow nothing special. */
static bool is_property(const char *text)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyz0123456789-_.:";
    const char *equals = text + strspn(text, plain);

    return equals != text && equals[0] == '=' && equals[1] &&
           !equals[1 + strspn(equals + 1, plain)];
}

static bool set_property(Planner *p, const char *word)
{
    g_autofree char *property = g_ascii_strdown(word, -1);
    gsize name_len = strcspn(property, "=") + 1;

    if (!is_property(property)) {
        return planner_fail(p, "'%s' is not a property; write NAME=VALUE, "
                            "with spaces between properties", word);
    }
    if (!planner_spend(p, p->properties->len)) {
        return false;
    }
    for (unsigned i = 0; i < p->properties->len; i++) {
        if (strncmp(p->properties->pdata[i], property, name_len) == 0) {
            g_ptr_array_remove_index(p->properties, i);
            break;
        }
    }
    if (g_str_has_prefix(property, "timing=")) {
        p->max_timing = is_word(property, "timing=max");
    }
    g_ptr_array_add(p->properties, g_steal_pointer(&property));
    return true;
}

static bool plan_start(Planner *p, StepKind kind, char **properties)
{
    GString *options;

    for (; *properties; properties++) {
        if (!set_property(p, *properties)) {
            return false;
        }
    }
    options = g_string_new(NULL);
    for (unsigned i = 0; i < p->properties->len; i++) {
        const char *property = p->properties->pdata[i];

        g_string_append_printf(options, ",%s", property);
        if (kind == STEP_NEW_CHIP && g_str_has_prefix(property, "page-size=")) {
            /* QEMU refuses a size that the part lacks. */
            unsigned size = datasheet_page_size(p->part,
                                                strchr(property, '=') + 1);

            p->page_size = size ? size : p->page_size;
        }
    }
    p->budget -= (int64_t)options->len;
    planner_add_step(p, kind)->name = g_string_free(options, FALSE);
    return check_deselected(p);
}

bool plan_new_chip(Planner *p, char **properties)
{
    /* Do not start QEMU for a chip that nothing has used. */
    if (p->plan->steps->len == 1) {
        g_ptr_array_set_size(p->plan->steps, 0);
    }
    p->page_size = p->plan->config.page_size;
    p->max_timing = false;
    g_ptr_array_set_size(p->properties, 0);
    g_ptr_array_add(p->properties, g_strdup("strict=on"));
    if (datasheet_has_two_page_sizes(p->part)) {
        g_ptr_array_add(p->properties,
                        g_strdup_printf("page-size=%u", p->page_size));
    }
    return plan_start(p, STEP_NEW_CHIP, properties);
}

static bool plan_restart(Planner *p, char **args)
{
    p->plan->restarts = true;
    return plan_start(p, STEP_RESTART, args);
}

static bool plan_machine_reset(Planner *p, char **args)
{
    planner_add_step(p, STEP_MACHINE_RESET);
    return check_no_arguments(p, args) && check_deselected(p);
}

static bool plan_select(Planner *p, char **args)
{
    if (!check_no_arguments(p, args) || !check_deselected(p)) {
        return false;
    }
    planner_add_step(p, STEP_SELECT);
    p->selected = true;
    p->plan->acts_in_mid_command = true;
    return true;
}

static bool plan_deselect(Planner *p, char **args)
{
    if (!p->selected) {
        return planner_fail(p, "'deselect' has no 'select'");
    }
    planner_add_step(p, STEP_DESELECT);
    p->selected = false;
    return check_no_arguments(p, args);
}

static bool parse_time(Planner *p, char **args, int64_t *ns)
{
    g_autofree char *text = g_strjoinv(" ", args);

    if (!args[0]) {
        return planner_fail(p, "'%s' needs a time, such as 10us", p->statement);
    }
    if (!evaluate_time(p, text, ns)) {
        return false;
    }
    p->plan->needs_exact_clock |= *ns % COARSE_WAIT_NS != 0;
    return true;
}

static void add_wait(Planner *p, int64_t ns)
{
    if (ns > 0) {
        planner_add_step(p, STEP_WAIT)->value = ns;
    }
}

/* Adds "NAME" or "!NAME" to the status word that is expected. */
static bool expect_status_bit(Planner *p, const char *word, uint16_t *value,
                              uint16_t *mask)
{
    const bool negated = word[0] == '!';
    g_autoptr(GString) known = g_string_new(NULL);

    for (const StatusBit *bit = p->part->status_bits; bit->name; bit++) {
        if (is_word(word + negated, bit->name)) {
            uint16_t wanted = negated == bit->active_low ? bit->mask : 0;

            if (((*value ^ wanted) & *mask & bit->mask) ||
                (!bit->mask && !negated)) {
                return planner_fail(p, "'%s' cannot hold here on the %s", word,
                                    p->part->name);
            }
            *value |= wanted;
            *mask |= bit->mask;
            return true;
        }
        if (bit->mask) {
            g_string_append_printf(known, " %s", bit->name);
        }
    }
    return planner_fail(p, "unknown status bit '%s'; the %s has%s", word,
                        p->part->name, known->str);
}

/* Reads @count bytes with @opcode, of which the last is bits 7:0 of @value. */
static void add_status_read(Planner *p, uint8_t opcode, int count,
                            uint16_t value, uint16_t mask)
{
    Step *step = planner_add_step(p, STEP_COMMAND);

    g_byte_array_append(step->sent, &opcode, 1);
    for (int shift = 8 * (count - 1); shift >= 0; shift -= 8) {
        ExpectedByte byte = {
            .value = (uint8_t)(value >> shift), .mask = (uint8_t)(mask >> shift)
        };

        g_array_append_val(step->expected, byte);
    }
}

/*
 * The fixed bits are always checked, so that silence cannot pass.  The last
 * step that this adds is the one that reads the busy bit.
 */
static bool plan_status(Planner *p, char **args)
{
    const Family *family = p->part->family;
    uint16_t value = p->part->fixed_status;
    uint16_t mask = p->part->fixed_status_mask;

    for (; *args; args++) {
        if (!expect_status_bit(p, *args, &value, &mask)) {
            return false;
        }
    }
    if (family->status_2_opcode) {
        add_status_read(p, family->status_2_opcode, 1, value, mask);
        add_status_read(p, family->status_opcode, 1, value >> 8, mask >> 8);
    } else {
        add_status_read(p, family->status_opcode, 2, value, mask);
    }
    return check_deselected(p);
}

/* Adds a status read that a failure will describe as @moment. */
static Step *add_poll(Planner *p, const char *bit, const char *moment)
{
    g_auto(GStrv) bits = split_words(bit);
    Step *step;

    plan_status(p, bits);
    step = p->plan->steps->pdata[p->plan->steps->len - 1];
    g_free(step->text);
    step->text = g_strdup_printf("%s (%s)", p->statement, moment);
    return step;
}

/* Gives up after twice the longest that the datasheet allows for anything. */
static bool plan_wait_ready(Planner *p, char **args)
{
    Step *step;

    if (!check_no_arguments(p, args) || !check_deselected(p)) {
        return false;
    }
    step = add_poll(p, "READY", "it never was");
    step->kind = STEP_WAIT_READY;
    /* A chip that is not listening yet must get its time too. */
    if (p->part->family->status_2_opcode) {
        g_ptr_array_remove_index(p->plan->steps, p->plan->steps->len - 2);
    }
    for (const Duration *d = p->part->durations; d->name; d++) {
        step->value = MAX(step->value, 2 * d->max_ns);
    }
    return true;
}

static bool plan_wait(Planner *p, char **args)
{
    char **condition = args + is_word(args[0], "until");
    int64_t ns = 0;

    if (is_word(condition[0], "ready")) {
        return plan_wait_ready(p, condition + 1);
    }
    if (!parse_time(p, args, &ns)) {
        return false;
    }
    add_wait(p, ns);
    return true;
}

static bool plan_busy(Planner *p, char **args)
{
    int64_t ns = 0;

    if (!check_deselected(p) || !parse_time(p, args, &ns)) {
        return false;
    }
    if (ns == 0) {
        return planner_fail(p, "for no busy time, write 'status READY'");
    }
    add_poll(p, "BUSY", "not busy at the start");
    add_wait(p, ns - 1);
    add_poll(p, "BUSY", "ready too early")->at_last_nanosecond = true;
    add_wait(p, 1);
    add_poll(p, "READY", "not ready at the end");
    return true;
}

/* Without 02h, the rest of the page has to go through the buffer too. */
static char *spell_program(const Datasheet *part, const char *address,
                           const char *data)
{
    if (!datasheet_has_two_page_sizes(part)) {
        return g_strdup_printf("06; 02 %s %s; wait tPP", address, data);
    }
    if (part->features & FEATURE_BYTE_PROGRAM) {
        return g_strdup_printf("02 %s %s; wait tP", address, data);
    }
    return g_strdup_printf("53 %s; wait tXFR; 82 %s %s; wait tEP", address,
                           address, data);
}

static bool plan_program(Planner *p, char **args)
{
    g_autofree char *data = NULL;
    g_autofree char *text = NULL;
    g_auto(GStrv) statements = NULL;

    if (!args[0] || args[0][0] != '@' || !args[1]) {
        return planner_fail(p, "write 'program @ADDRESS BYTES'");
    }
    if (!check_deselected(p)) {
        return false;
    }
    data = g_strjoinv(" ", args + 1);
    text = spell_program(p->part, args[0], data);
    statements = g_strsplit(text, "; ", -1);
    for (char **statement = statements; *statement; statement++) {
        if (!plan_statement(p, *statement)) {
            return false;
        }
    }
    return true;
}

static bool plan_pin(Planner *p, char **args)
{
    const char *second_pin = p->part->family->second_pin;
    Step *step;

    if (!(is_word(args[0], "WP") || is_word(args[0], second_pin)) ||
        !(is_word(args[1], "low") || is_word(args[1], "high"))) {
        return planner_fail(p, "on the %s, write 'pin WP' or 'pin %s' "
                            "(without #), then 'low' or 'high'",
                            p->part->name, second_pin);
    }
    step = planner_add_step(p, STEP_PIN);
    step->name = g_strconcat(is_word(args[0], "WP") ? "WP" : second_pin, "#",
                             NULL);
    step->value = is_word(args[1], "high");
    return check_no_arguments(p, args + 2);
}

static bool plan_power(Planner *p, char **args)
{
    const bool cycles = is_word(args[0], "cycle");

    if (!cycles && !is_word(args[0], "off") && !is_word(args[0], "on")) {
        return planner_fail(p, "'power' takes off, on or cycle");
    }
    if (cycles) {
        planner_add_step(p, STEP_POWER)->value = false;
    }
    planner_add_step(p, STEP_POWER)->value = !is_word(args[0], "off");
    return check_no_arguments(p, args + 1);
}

static bool plan_addressing(Planner *p, char **args)
{
    const unsigned size = datasheet_page_size(p->part, args[0]);

    if (!datasheet_has_two_page_sizes(p->part)) {
        return planner_fail(p, "the %s has one page size", p->part->name);
    }
    if (!size) {
        return planner_fail(p, "on the %s, 'addressing' takes binary, full, "
                            "%u or %u", p->part->name,
                            p->part->binary_page_size, p->part->full_page_size);
    }
    p->page_size = size;
    return check_no_arguments(p, args + 1);
}

static bool plan_mistakes(Planner *p, char **args)
{
    Step *step = planner_add_step(p, STEP_MISTAKES);
    guint64 count = 0;

    if (is_word(args[0], "some")) {
        step->value = SOME_MISTAKES;
    } else if (is_word(args[0], "any")) {
        step->value = ANY_MISTAKES;
    } else if (args[0] && g_ascii_string_to_unsigned(args[0], 10, 0, G_MAXINT,
                                                     &count, NULL)) {
        step->value = (int64_t)count;
    } else {
        return planner_fail(p, "'mistakes' takes a count, 'some' or 'any', and "
                            "then perhaps a kind");
    }
    if (!args[1]) {
        return true;
    }
    step->name = g_ascii_strdown(args[1], -1);
    return check_no_arguments(p, args + 2);
}

static const struct {
    const char *keyword;
    bool (*plan)(Planner *p, char **args);
} statements[] = {
    { "status", plan_status },
    { "wait", plan_wait },
    { "busy", plan_busy },
    { "program", plan_program },
    { "select", plan_select },
    { "deselect", plan_deselect },
    { "pin", plan_pin },
    { "power", plan_power },
    { "machine-reset", plan_machine_reset },
    { "chip", plan_new_chip },
    { "restart", plan_restart },
    { "addressing", plan_addressing },
    { "mistakes", plan_mistakes },
};

static bool reject_statement(Planner *p, const char *word)
{
    g_autoptr(GString) known = g_string_new(NULL);

    if (is_word(word, "end") || word[0] == '|') {
        return planner_fail(p, "'%s' belongs to no block", p->statement);
    }
    if (is_word(word, "for") || is_word(word, "repeat") ||
        is_word(word, "if") || is_word(word, "let")) {
        return planner_fail(p, "'%s' must start its line", word);
    }
    for (gsize i = 0; i < G_N_ELEMENTS(statements); i++) {
        g_string_append_printf(known, "%s, ", statements[i].keyword);
    }
    return planner_fail(p, "unknown statement '%s'; start with a hex byte or "
                        "with %slet, if, for or repeat", word, known->str);
}

bool plan_statement(Planner *p, const char *text)
{
    g_auto(GStrv) words = split_words(text);

    p->statement = text;
    if (!words[0]) {
        return true;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(statements); i++) {
        if (is_word(words[0], statements[i].keyword)) {
            return statements[i].plan(p, words + 1);
        }
    }
    return is_transfer(words[0]) ? plan_transfer(p, words) :
                                   reject_statement(p, words[0]);
}
