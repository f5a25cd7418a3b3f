/*
 * Adesto serial flash: finding a part, and a part's sectors
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <glib.h>
#include "hw/block/adesto/part.h"

static const char *without_prefix(const char *name)
{
    static const char prefix[] = "adesto-";

    return g_ascii_strncasecmp(name, prefix, strlen(prefix)) == 0 ?
           name + strlen(prefix) : name;
}

const AdestoPart *adesto_part_find(const char *name)
{
    for (size_t i = 0; i < adesto_part_count; i++) {
        if (!g_ascii_strcasecmp(without_prefix(name), adesto_parts[i].name)) {
            return &adesto_parts[i];
        }
    }
    return NULL;
}

/*
 * The fewest edits that make some stretch of @text into @name. What lies around
 * that stretch is free, as an order code's package and packing are.
 */
static size_t edits_to(const char *name, const char *text)
{
    size_t length = strlen(name), fewest = length;
    g_autofree size_t *edits = g_new(size_t, length + 1);

    for (size_t i = 0; i <= length; i++) {
        edits[i] = i;
    }
    for (; *text; text++) {
        size_t diagonal = 0;

        for (size_t i = 1; i <= length; i++) {
            size_t replace = diagonal + (name[i - 1] != g_ascii_tolower(*text));

            diagonal = edits[i];
            edits[i] = MIN(replace, MIN(edits[i], edits[i - 1]) + 1);
        }
        fewest = MIN(fewest, edits[length]);
    }
    return fewest; /* NOLINT: g_autofree is no leak */
}

typedef struct MissingPart {
    const char *label;
    const char *nearest;        /* the NOR part closest to it in size */
} MissingPart;

/* A label comes before any shorter one that it begins with. */
static const MissingPart missing_parts[] = {
    { "AT25SF041B", "at25sf041" },
    { "AT25SF081B", "at25sf081" },
    { "AT25SF161B", "at25sf161" },
    { "AT25SF321B", "at25df321a" },
    { "AT25SF321", "at25df321a" },
    { "AT25SF641B", "at25df321a" },
    { "AT25SF641", "at25df321a" },
    { "AT25SF128A", "at25df321a" },
};

static const MissingPart *find_missing(const char *name)
{
    g_autofree char *upper = g_ascii_strup(name, -1);

    for (size_t i = 0; i < G_N_ELEMENTS(missing_parts); i++) {
        if (strstr(upper, missing_parts[i].label + strlen("AT"))) {
            return &missing_parts[i];
        }
    }
    return NULL;
}

const char *adesto_part_without_datasheet(const char *name)
{
    const MissingPart *missing = find_missing(name);

    return missing ? missing->label : NULL;
}

const AdestoPart *adesto_part_nearest(const char *name)
{
    const MissingPart *missing = find_missing(name);
    const AdestoPart *nearest = NULL;
    size_t fewest = SIZE_MAX;

    if (missing) {
        return adesto_part_find(missing->nearest);
    }
    for (size_t i = 0; i < adesto_part_count; i++) {
        const AdestoPart *part = &adesto_parts[i];
        size_t edits = edits_to(part->name, without_prefix(name));

        if (edits < fewest && edits <= strlen(part->name) / 2) {
            nearest = part;
            fewest = edits;
        }
    }
    return nearest;
}

static bool in_split_sector(const AdestoPart *part, uint32_t page)
{
    return part->family == ADESTO_DATAFLASH && page < part->sector_pages;
}

AdestoPages adesto_part_sector_at(const AdestoPart *part, uint32_t page)
{
    uint32_t length = part->sector_pages;
    uint32_t split = part->block_pages;

    if (!in_split_sector(part, page)) {
        return (AdestoPages) { page - page % length, length };
    }
    if (page < split) {
        return (AdestoPages) { 0, split };
    }
    return (AdestoPages) { split, length - split };
}

/* Sectors 0a and 0b share the first byte (DataFlash Table 7-5). */
static uint8_t sector_field(const AdestoPart *part, uint32_t page)
{
    if (!in_split_sector(part, page)) {
        return 0xff;
    }
    return page < part->block_pages ? 0xc0 : 0x30;
}

bool adesto_sector_is_marked(const AdestoPart *part, const uint8_t *marks,
                             uint32_t page)
{
    return marks[page / part->sector_pages] & sector_field(part, page);
}

void adesto_sector_mark(const AdestoPart *part, uint8_t *marks, uint32_t page)
{
    marks[page / part->sector_pages] |= sector_field(part, page);
}
