/*
 * adesto-img: the names and states of sectors and pages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "cli.h"
#include "sectors.h"

char *sector_name(const AdestoPart *part, uint32_t page)
{
    AdestoPages sector = adesto_part_sector_at(part, page);

    if (sector.count == part->sector_pages) {
        return g_strdup_printf("%u", page / part->sector_pages);
    }
    return g_strdup(sector.first == 0 ? "0a" : "0b");
}

/* A count of 0 if there is no such sector. "0" stands for 0a and 0b. */
static AdestoPages sector_named(const AdestoPart *part, const char *name)
{
    if (g_ascii_strcasecmp(name, "all") == 0) {
        return (AdestoPages) { 0, part->pages };
    }
    if (g_str_equal(name, "0")) {
        return (AdestoPages) { 0, part->sector_pages };
    }
    FOR_EACH_SECTOR(sector, part) {
        g_autofree char *its_name = sector_name(part, sector.first);

        if (g_ascii_strcasecmp(name, its_name) == 0) {
            return sector;
        }
    }
    return (AdestoPages) { 0, 0 };
}

static bool mark_range(const AdestoPart *part, uint8_t *marks, char *range)
{
    char *dash = strchr(range, '-');
    AdestoPages first, last;

    if (dash) {
        *dash = '\0';
    }
    first = sector_named(part, g_strstrip(range));
    last = dash ? sector_named(part, g_strstrip(dash + 1)) : first;
    if (!first.count || !last.count || last.first + last.count <= first.first) {
        return false;
    }
    for (uint32_t page = first.first; page < last.first + last.count; page++) {
        adesto_sector_mark(part, marks, page);
    }
    return true;
}

void sectors_mark(const AdestoPart *part, uint8_t *marks, const char *option,
                  const char *list)
{
    g_auto(GStrv) ranges = g_strsplit(list, ",", -1);

    for (char **range = ranges; *range; range++) {
        if (!mark_range(part, marks, *range)) {
            die("%s: '%s' is not a list of the %s's sectors\nThey run from %s "
                "to %s. Write a list as 0,3-5 or all.", option, list,
                part->label, sector_name(part, 0),
                sector_name(part, part->pages - 1));
        }
    }
}

bool page_is_used(const AdestoMemory *memory, uint32_t page)
{
    return !adesto_memory_page_is_erased(memory, page);
}

bool page_is_locked(const AdestoMemory *memory, uint32_t page)
{
    return adesto_sector_is_marked(memory->part, memory->registers.lockdown,
                                   page);
}

bool page_is_protected(const AdestoMemory *memory, uint32_t page)
{
    AdestoPages range =
        adesto_protected_range(memory->part, memory->registers.settings);

    return memory->registers.array_protected ||
           page - range.first < range.count ||
           adesto_sector_is_marked(memory->part, memory->registers.protection,
                                   page);
}

bool sector_is_protected(const AdestoMemory *memory, uint32_t page)
{
    AdestoPages sector = adesto_part_sector_at(memory->part, page);

    return page_is_protected(memory, page) ||
           page_is_protected(memory, page + sector.count - 1);
}

bool parts_have_same_pages(const AdestoPart *a, const AdestoPart *b)
{
    return a->pages == b->pages && a->full_page_size == b->full_page_size;
}

bool pages_differ(const AdestoMemory *a, const AdestoMemory *b, uint32_t page)
{
    uint8_t first[ADESTO_MAX_PAGE_SIZE], second[ADESTO_MAX_PAGE_SIZE];

    adesto_memory_get_page(a, page, first);
    adesto_memory_get_page(b, page, second);
    return memcmp(first, second, a->part->full_page_size) != 0;
}

AdestoPages find_pages(const AdestoMemory *memory, PageTest *test,
                       uint32_t start)
{
    uint32_t end;

    while (start < memory->part->pages && !test(memory, start)) {
        start++;
    }
    end = start;
    while (end < memory->part->pages && test(memory, end)) {
        end++;
    }
    return (AdestoPages) { start, end - start };
}

void filter_weak_bits(AdestoMemory *memory, WeakBitFilter *keep,
                      const void *opaque)
{
    AdestoWeakBits kept = { .boots = memory->weak.boots };

    for (uint32_t i = 0; i < memory->weak.count; i++) {
        AdestoWeakBit bit = memory->weak.bits[i];

        if (keep(&bit, opaque)) {
            adesto_weak_add(&kept, bit);
        }
    }
    memory->weak = kept;
}

bool has_worn_register(const AdestoPart *part, AdestoWornRegister which)
{
    return which == ADESTO_WORN_PAGE_SIZE ?
           adesto_part_has(part, ADESTO_HAS_PAGE_SIZE_SWITCH) :
           part->family == ADESTO_DATAFLASH;
}

bool page_size_is_final(const AdestoMemory *memory)
{
    return adesto_part_has(memory->part, ADESTO_HAS_PAGE_SIZE_FUSE) &&
           memory->registers.page_size == memory->part->binary_page_size;
}

Totals count_totals(const AdestoMemory *memory)
{
    Totals totals = { };

    for (uint32_t page = 0; page < memory->part->pages; page++) {
        uint32_t erases = memory->wear[page].erases;

        totals.used_pages += page_is_used(memory, page);
        totals.erases += erases;
        totals.pages_erased += erases > 0;
        totals.pages_past_rating += erases > memory->part->rated_erases;
        if (erases > totals.most_erases) {
            totals.most_erases = erases;
            totals.most_erased_page = page;
        }
    }
    return totals;
}
