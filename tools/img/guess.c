/*
 * adesto-img: telling the part from an image's length
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "hw/block/adesto/format.h"
#include "hw/block/adesto/image.h"
#include "cli.h"
#include "guess.h"
#include "sectors.h"

/* Scripts count on these keeping the lengths that other parts share. */
static const char *const favoured_parts[] = {
    "at45db641e", "at25pe80", "at25cy042", "at25df321a", "at25dn256", NULL
};

size_t longest_image(void)
{
    size_t longest = 0;

    for (size_t i = 0; i < adesto_part_count; i++) {
        const AdestoPart *part = &adesto_parts[i];

        longest = MAX(longest, adesto_image_size(part, part->full_page_size));
    }
    return longest;
}

static GPtrArray *parts_of_length(uint64_t length)
{
    GPtrArray *parts = g_ptr_array_new();

    for (size_t i = 0; i < adesto_part_count; i++) {
        if (adesto_image_full_layout(&adesto_parts[i], length)) {
            g_ptr_array_add(parts, (void *)&adesto_parts[i]);
        }
    }
    return parts;
}

bool is_image_length(uint64_t length)
{
    g_autoptr(GPtrArray) parts = parts_of_length(length);

    return parts->len > 0;
}

/* "--part at45db161e or --part at45db161d" */
static char *list_options(const GPtrArray *parts)
{
    GString *list = g_string_new(NULL);

    for (unsigned i = 0; i < parts->len; i++) {
        const AdestoPart *part = parts->pdata[i];

        g_string_append_printf(list, "%s--part %s", i ? " or " : "",
                               part->name);
    }
    return g_string_free(list, false);
}

/* A part with the same pages would make no odds to any address. */
static void note_rivals(const char *path, const AdestoPart *part,
                        const GPtrArray *parts)
{
    g_autoptr(GPtrArray) rivals = g_ptr_array_new();
    g_autofree char *options = NULL;

    for (unsigned i = 0; i < parts->len; i++) {
        const AdestoPart *rival = parts->pdata[i];

        if (!parts_have_same_pages(rival, part) &&
            !adesto_part_has(rival, ADESTO_HAS_SETTINGS)) {
            g_ptr_array_add(rivals, parts->pdata[i]);
        }
    }
    options = list_options(rivals);
    if (rivals->len) {
        note("%s is taken for an %s by its length, which also suits %s", path,
             part->label, options);
    }
}

const AdestoPart *guess_part(const char *path, uint64_t length)
{
    g_autoptr(GPtrArray) parts = parts_of_length(length);

    for (unsigned i = 0; i < parts->len; i++) {
        const AdestoPart *part = parts->pdata[i];

        if (parts->len == 1 || g_strv_contains(favoured_parts, part->name)) {
            note_rivals(path, part, parts);
            return part;
        }
    }
    if (parts->len) {
        die("%s has %" PRIu64 " bytes, which is the size of %s\nAdd %s.", path,
            length, adesto_format_length_owners(length),
            list_options(parts));
    }
    die("%s has %" PRIu64 " bytes, which is not the size of any part\n"
        "Add --part with one of these:\n%s", path, length, part_names());
}
