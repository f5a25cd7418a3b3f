/*
 * The names of parts, families, features and page sizes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "planner.h"

/* A name that takes more edits than this is not a slip. */
#define HINT_DISTANCE 3

static const struct {
    const char *name;
    unsigned bit;
} features[] = {
    { "suspend", FEATURE_SUSPEND },
    { "lockdown", FEATURE_LOCKDOWN },
    { "otp", FEATURE_OTP },
    { "legacy", FEATURE_LEGACY },
    { "quad", FEATURE_QUAD },
    { "long-select", FEATURE_LONG_SELECT },
    { "freeze", FEATURE_FREEZE },
    { "ultra-deep", FEATURE_ULTRA_DEEP },
    { "software-reset", FEATURE_SOFTWARE_RESET },
    { "status-2", FEATURE_STATUS_2 },
    { "byte-program", FEATURE_BYTE_PROGRAM },
    { "page-erase", FEATURE_PAGE_ERASE },
    { "rapid-read", FEATURE_RAPID_READ },
    { "low-power-read", FEATURE_LOW_POWER_READ },
    { "buffer-2", FEATURE_BUFFER_2 },
    { "modify", FEATURE_MODIFY },
    { "one-time-size", FEATURE_ONE_TIME_SIZE },
    { "busy-buffer-read", FEATURE_BUSY_BUFFER_READ },
    { "suspended-compare", FEATURE_SUSPENDED_COMPARE },
    { "dual-program", FEATURE_DUAL_PROGRAM },
    { "64k-erase", FEATURE_64K_ERASE },
    { "sector-protection", FEATURE_SECTOR_PROTECTION },
    { "array-protection", FEATURE_ARRAY_PROTECTION },
};

/* A part may be named as -device names it. */
static const char *without_prefix(const char *name)
{
    static const char prefix[] = "adesto-";
    const size_t length = sizeof(prefix) - 1;

    return g_ascii_strncasecmp(name, prefix, length) ? name : name + length;
}

bool datasheet_matches(const Datasheet *part, const char *name)
{
    name = without_prefix(name);
    return is_word(name, part->name) || is_word(name, part->family->name);
}

unsigned datasheet_set(const char *name)
{
    unsigned set = 0;

    for (unsigned i = 0; i < datasheet_count; i++) {
        if (datasheet_matches(&datasheets[i], name)) {
            set |= 1U << i;
        }
    }
    return set;
}

bool part_list_add(PartList *list, const char *name)
{
    const unsigned set = datasheet_set(name);

    if (is_word(name, "all")) {
        list->invited = ~0U;
        return true;
    }
    for (unsigned i = 0; i < datasheet_count; i++) {
        if (is_word(without_prefix(name), datasheets[i].name)) {
            list->invited |= set;
        }
    }
    list->among |= set;
    return set != 0;
}

bool part_list_admits(PartList list, const Datasheet *part)
{
    return !list.among || list.among & 1U << (part - datasheets);
}

bool part_list_invites(PartList list, const Datasheet *part)
{
    return list.invited & 1U << (part - datasheets);
}

/*
 * The fewest edits that make @name of the start of @text.  The rest is free,
 * since an order code goes on with a package and a grade.
 */
static gsize edits_to(const char *name, const char *text)
{
    const gsize length = strlen(name);
    gsize *edits = g_new(gsize, length + 1);
    gsize fewest = length;

    for (gsize i = 0; i <= length; i++) {
        edits[i] = i;
    }
    for (; *text && edits[0] < length + HINT_DISTANCE; text++) {
        gsize diagonal = edits[0]++;

        for (gsize i = 1; i <= length; i++) {
            gsize replaced = diagonal + (name[i - 1] != g_ascii_tolower(*text));

            diagonal = edits[i];
            edits[i] = MIN(replaced, MIN(edits[i], edits[i - 1]) + 1);
        }
        fewest = MIN(fewest, edits[length]);
    }
    g_free(edits);
    return fewest;
}

/* For a real part that is not modelled, the nearest NOR part; else NULL */
static const char *stand_in_for(const char *name)
{
    static const char *const patterns[][2] = {
        { "25sf041b", "at25sf041" },
        { "25sf081b", "at25sf081" },
        { "25sf161b", "at25sf161" },
        { "25sf(321|641|128a)", "at25df321a" },
    };

    for (gsize i = 0; i < G_N_ELEMENTS(patterns); i++) {
        if (g_regex_match_simple(patterns[i][0], name,
                                 G_REGEX_CASELESS | G_REGEX_RAW, 0)) {
            return patterns[i][1];
        }
    }
    return NULL;
}

const char *datasheet_hint(const char *name)
{
    g_autoptr(GString) hint = g_string_new(NULL);
    const char *stand_in = stand_in_for(name);
    gsize fewest = HINT_DISTANCE;

    if (stand_in) {
        g_string_printf(hint, " (we have no datasheet for it; the nearest NOR "
                        "part is %s)", stand_in);
        return g_intern_string(hint->str);
    }
    for (unsigned i = 0; i < datasheet_count; i++) {
        const char *part = datasheets[i].name;
        gsize edits = edits_to(part, without_prefix(name));

        if (edits < fewest || (edits == fewest && hint->len == 0)) {
            g_string_printf(hint, " (did you mean %s", part);
            fewest = edits;
        } else if (edits == fewest) {
            g_string_append_printf(hint, " or %s", part);
        }
    }
    return hint->len ? g_intern_string(g_string_append(hint, "?)")->str) : "";
}

unsigned datasheet_feature(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(features); i++) {
        if (is_word(name, features[i].name)) {
            return features[i].bit;
        }
    }
    return 0;
}

unsigned datasheet_page_size(const Datasheet *part, const char *name)
{
    guint64 size = 0;

    if (is_word(name, "binary")) {
        return part->binary_page_size;
    }
    if (is_word(name, "full")) {
        return datasheet_has_two_page_sizes(part) ? part->full_page_size : 0;
    }
    if (name &&
        g_ascii_string_to_unsigned(name, 10, 0, G_MAXUINT, &size, NULL) &&
        (size == part->binary_page_size || size == part->full_page_size)) {
        return (unsigned)size;
    }
    return 0;
}

bool datasheet_is_page_size(const char *name)
{
    for (unsigned i = 0; i < datasheet_count; i++) {
        if (datasheet_page_size(&datasheets[i], name)) {
            return true;
        }
    }
    return false;
}

static void list_once(GString *list, const char *name)
{
    g_auto(GStrv) listed = g_strsplit(list->str, ", ", -1);

    if (!g_strv_contains((const char *const *)listed, name)) {
        g_string_append_printf(list, "%s%s", list->len ? ", " : "", name);
    }
}

const char *datasheet_names(void)
{
    g_autoptr(GString) list = g_string_new(NULL);

    for (unsigned i = 0; i < datasheet_count; i++) {
        list_once(list, datasheets[i].family->name);
    }
    for (unsigned i = 0; i < datasheet_count; i++) {
        list_once(list, datasheets[i].name);
    }
    return g_intern_string(list->str);
}

const char *datasheet_features(void)
{
    g_autoptr(GString) list = g_string_new(NULL);

    for (gsize i = 0; i < G_N_ELEMENTS(features); i++) {
        list_once(list, features[i].name);
    }
    return g_intern_string(list->str);
}

const char *datasheet_page_sizes(void)
{
    g_autoptr(GString) list = g_string_new("binary, full");

    for (const Datasheet *part = datasheets;
         part < datasheets + datasheet_count; part++) {
        g_autofree char *binary = g_strdup_printf("%u", part->binary_page_size);
        g_autofree char *full = g_strdup_printf("%u", part->full_page_size);

        list_once(list, binary);
        list_once(list, full);
    }
    return g_intern_string(list->str);
}
