/*
 * Transfers: the bytes sent, an arrow, and the bytes expected
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "planner.h"

#define ADDRESS_BYTES 3
#define ADDRESS_LIMIT (1 << 24)

/* Reads hex digits, written as 9f, 9Fh or 0x9f.  Returns how many, or 0. */
static unsigned take_hex(const char **text, uint32_t *value)
{
    const char *c = *text;
    unsigned digits = 0;

    if (g_ascii_strncasecmp(c, "0x", 2) == 0) {
        c += 2;
    }
    for (*value = 0; g_ascii_isxdigit(*c); c++, digits++) {
        *value = *value << 4 | (uint32_t)g_ascii_xdigit_value(*c);
    }
    *text = c + (g_ascii_tolower(*c) == 'h');
    return digits;
}

static bool take_byte(const char **text, uint8_t *byte)
{
    uint32_t value;
    unsigned digits = take_hex(text, &value);

    *byte = (uint8_t)value;
    return digits == 2;
}

static bool take_prefix(const char **text, const char *prefix)
{
    bool found = g_ascii_strncasecmp(*text, prefix, strlen(prefix)) == 0;

    *text += found ? strlen(prefix) : 0;
    return found;
}

/* Reads 9f, xx or 80/c0. */
static bool take_masked_byte(const char **text, ExpectedByte *byte)
{
    *byte = (ExpectedByte) { 0 };
    if (take_prefix(text, "xxh") || take_prefix(text, "xx")) {
        return true;
    }
    byte->mask = 0xff;
    return take_byte(text, &byte->value) &&
           (!take_prefix(text, "/") || take_byte(text, &byte->mask));
}

bool is_transfer(const char *first_word)
{
    ExpectedByte byte;

    return is_word(first_word, "->") || first_word[0] == '@' ||
           g_ascii_isdigit(first_word[0]) ||
           (take_masked_byte(&first_word, &byte) &&
            !g_ascii_isalpha(first_word[0]));
}

static bool parse_count(Planner *p, const char *text, int64_t *count)
{
    /* ff*page-4 would read as (ff*page)-4. */
    if (text[0] != '(' && strpbrk(text, "+-*/")) {
        return planner_fail(p, "put the count '%s' in parentheses", text);
    }
    return evaluate_number(p, text, count) &&
           (*count >= 0 || planner_fail(p, "the count '%s' is negative", text));
}

/* Appends 9f, xx or 80/c0, perhaps with *COUNT, or the run 00..0f. */
static bool parse_bytes(Planner *p, const char *word, GArray *bytes)
{
    const char *rest = word;
    ExpectedByte byte;
    uint8_t last = 0;
    int64_t count = 1;
    bool valid = take_masked_byte(&rest, &byte);
    bool counts_up = valid && byte.mask == 0xff && take_prefix(&rest, "..");

    if (counts_up) {
        valid = take_byte(&rest, &last) && last >= byte.value;
        count = last - byte.value + 1;
    }
    if (!valid || (*rest && (counts_up || *rest != '*'))) {
        return planner_fail(p, "'%s' is not a byte; write two hex digits, "
                            "as in 9f, ff*4, 00..0f, 80/c0 or xx", word);
    }
    if (byte.value & ~byte.mask) {
        return planner_fail(p, "'%s' sets bits outside its mask", word);
    }
    if ((*rest && !parse_count(p, rest + 1, &count)) ||
        !planner_spend(p, count)) {
        return false;
    }
    for (; count > 0; count--, byte.value += counts_up) {
        g_array_append_val(bytes, byte);
    }
    return true;
}

/* Section 4: the byte field is as wide as the page needs. */
static bool parse_page_address(Planner *p, const char *text, uint32_t *address)
{
    const int64_t span = (int64_t)1 << g_bit_storage(p->page_size - 1);
    g_auto(GStrv) fields = g_strsplit(text, ":", 2);
    int64_t page;
    int64_t byte;

    if (!evaluate_number(p, fields[0], &page) ||
        !evaluate_number(p, fields[1], &byte)) {
        return false;
    }
    page += page < 0 ? p->part->pages : 0;
    byte += byte < 0 ? p->page_size : 0;
    if (page < 0 || page >= ADDRESS_LIMIT / span || byte < 0 || byte >= span) {
        return planner_fail(p, "@%s does not fit the address bits of the %s "
                            "with %u-byte pages", text, p->part->name,
                            p->page_size);
    }
    *address = (uint32_t)(page * span + byte);
    return true;
}

static bool parse_address(Planner *p, const char *text, uint32_t *address)
{
    const char *rest = text;
    unsigned digits;

    if (strchr(text, ':')) {
        return parse_page_address(p, text, address);
    }
    digits = take_hex(&rest, address);
    if (digits == 0 || digits > 2 * ADDRESS_BYTES || *rest) {
        return planner_fail(p, "'@%s' is not an address; write @PAGE:BYTE in "
                            "decimal, or up to six hex digits", text);
    }
    return true;
}

static bool send_address(Planner *p, const char *text, Step *step)
{
    uint32_t address = 0;

    if (!parse_address(p, text, &address)) {
        return false;
    }
    if (step->sent->len == 1) {
        step->address_len = ADDRESS_BYTES;
    }
    for (int shift = 16; shift >= 0; shift -= 8) {
        uint8_t byte = (uint8_t)(address >> shift);

        g_byte_array_append(step->sent, &byte, 1);
    }
    return true;
}

static bool send_bytes(Planner *p, const char *word, Step *step)
{
    g_autoptr(GArray) bytes = g_array_new(FALSE, FALSE, sizeof(ExpectedByte));

    if (!parse_bytes(p, word, bytes)) {
        return false;
    }
    for (unsigned i = 0; i < bytes->len; i++) {
        ExpectedByte byte = g_array_index(bytes, ExpectedByte, i);

        if (byte.mask != 0 && byte.mask != 0xff) {
            return planner_fail(p, "'%s' has a mask, so it belongs after ->",
                                word);
        }
        if (byte.mask == 0 &&
            step->sent->len == 1 + step->address_len + step->dummy_len) {
            step->dummy_len++;
        }
        g_byte_array_append(step->sent, &byte.value, 1);
    }
    return true;
}

/* Appends <name>. */
static bool expect_saved(Planner *p, const char *word, GArray *bytes)
{
    g_autofree char *name = g_ascii_strdown(word + 1,
                                            (gssize)strcspn(word + 1, ">"));
    const SavedReply *reply = g_hash_table_lookup(p->saved, name);

    if (!reply || strcmp(word + 1 + strlen(name), ">") != 0) {
        return planner_fail(p, "no reply was saved as %s; end an earlier "
                            "transfer with 'as NAME'", word);
    }
    for (unsigned i = 0; i < reply->length; i++) {
        ExpectedByte byte = { 0, 0xff, true, reply->start + i };

        g_array_append_val(bytes, byte);
    }
    return planner_spend(p, reply->length);
}

static bool expect_bytes(Planner *p, const char *word, GArray *bytes)
{
    return word[0] == '<' ? expect_saved(p, word, bytes) :
                            parse_bytes(p, word, bytes);
}

/* Reads one "[...]", leaving *words after it. */
static bool parse_bracket(Planner *p, char ***words, GArray *bytes)
{
    for (++*words; !is_word(**words, "]"); ++*words) {
        if (!**words) {
            return planner_fail(p, "'[' has no ']'");
        }
        if (!expect_bytes(p, **words, bytes)) {
            return false;
        }
    }
    ++*words;
    return true;
}

/* Reads the "[...] [...]" of a "not". */
static bool expect_none_of(Planner *p, char ***words, Step *step)
{
    const ExpectedByte any = { 0 };
    unsigned length = 0;

    while (is_word(**words, "[")) {
        Exclusion exclusion = {
            step->expected->len, g_array_new(FALSE, FALSE, sizeof(any))
        };

        g_array_append_val(step->exclusions, exclusion);
        if (!parse_bracket(p, words, exclusion.bytes)) {
            return false;
        }
        if (exclusion.bytes->len == 0 ||
            (length && exclusion.bytes->len != length)) {
            return planner_fail(p, "the brackets of a 'not' must all hold "
                                "the same number of bytes, at least one");
        }
        length = exclusion.bytes->len;
    }
    for (unsigned i = 0; i < length; i++) {
        g_array_append_val(step->expected, any);
    }
    return length > 0 || planner_fail(p, "write 'not [BYTES]'");
}

/* Uses the name's room again if it can, so that a loop needs no more. */
static bool save_reply(Planner *p, char **words, Step *step)
{
    g_autofree char *name = NULL;
    SavedReply *reply;

    if (!words[0] || words[1]) {
        return planner_fail(p, "'as' takes one name, and ends the transfer");
    }
    if (!check_name(p, words[0])) {
        return false;
    }
    name = g_ascii_strdown(words[0], -1);
    reply = g_hash_table_lookup(p->saved, name);
    if (!reply || reply->length != step->expected->len) {
        reply = g_new(SavedReply, 1);
        *reply = (SavedReply) { p->plan->saved_bytes, step->expected->len };
        p->plan->saved_bytes += reply->length;
        g_hash_table_insert(p->saved, g_steal_pointer(&name), reply);
    }
    step->saves_reply = true;
    step->saves_at = reply->start;
    return true;
}

static bool parse_reply(Planner *p, char **words, Step *step)
{
    while (*words && !is_word(*words, "as")) {
        const char *word = *words++;

        if (!(is_word(word, "not") ? expect_none_of(p, &words, step) :
                                     expect_bytes(p, word, step->expected))) {
            return false;
        }
    }
    if (step->expected->len == 0) {
        return planner_fail(p, "no bytes follow ->; xx accepts any byte");
    }
    return !*words || save_reply(p, words + 1, step);
}

bool plan_transfer(Planner *p, char **words)
{
    Step *step = planner_add_step(p, p->selected ? STEP_EXCHANGE :
                                                   STEP_COMMAND);

    for (; *words && !is_word(*words, "->"); words++) {
        if (!(**words == '@' ? send_address(p, *words + 1, step) :
                               send_bytes(p, *words, step))) {
            return false;
        }
    }
    if (step->sent->len == 0 && !p->selected) {
        return planner_fail(p, "a command starts with its opcode; to carry "
                            "one on, use 'select' and 'deselect'");
    }
    return !*words || parse_reply(p, words + 1, step);
}
