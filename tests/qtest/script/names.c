/*
 * The names of parts, families, features and page sizes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "planner.h"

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
};

bool datasheet_matches(const Datasheet *part, const char *name)
{
    static const char device_prefix[] = "adesto-";
    const size_t prefix_len = sizeof(device_prefix) - 1;

    if (g_ascii_strncasecmp(name, device_prefix, prefix_len) == 0) {
        name += prefix_len;
    }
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
