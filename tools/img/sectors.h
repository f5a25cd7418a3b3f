/*
 * adesto-img: the names and states of sectors and pages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_SECTORS_H
#define ADESTO_IMG_SECTORS_H

#include "hw/block/adesto/memory.h"

#define FOR_EACH_SECTOR(sector, part) \
    for (AdestoPages sector = adesto_part_sector_at(part, 0); \
         (sector).first < (part)->pages; \
         (sector) = adesto_part_sector_at(part, \
                                          (sector).first + (sector).count))

/* "0a", "0b", "1", ... for the sector that holds @page */
char *sector_name(const AdestoPart *part, uint32_t page);

/* Sets @marks for a list such as "0a,3-5" or "all", or dies. */
void sectors_mark(const AdestoPart *part, uint8_t *marks, const char *option,
                  const char *list);

typedef bool PageTest(const AdestoMemory *memory, uint32_t page);

bool page_is_used(const AdestoMemory *memory, uint32_t page);
bool page_is_locked(const AdestoMemory *memory, uint32_t page);
/* By what the chip keeps without power: the protection register, or BP bits */
bool page_is_protected(const AdestoMemory *memory, uint32_t page);
/* The same for any of the sector that starts at @page */
bool sector_is_protected(const AdestoMemory *memory, uint32_t page);

bool parts_have_same_pages(const AdestoPart *a, const AdestoPart *b);
/* For such parts. Hidden bytes count too. */
bool pages_differ(const AdestoMemory *a, const AdestoMemory *b, uint32_t page);

/* The first run of pages from @start on that pass; none if its count is 0 */
AdestoPages find_pages(const AdestoMemory *memory, PageTest *test,
                       uint32_t start);

#define FOR_EACH_RUN(run, memory, test) \
    for (AdestoPages run = find_pages(memory, test, 0); (run).count; \
         (run) = find_pages(memory, test, (run).first + (run).count))

/* The linear address of @bit's byte, or SIZE_MAX if @page_size hides it */
static inline size_t weak_bit_address(AdestoWeakBit bit, uint32_t page_size)
{
    uint32_t offset = bit.bit / 8;

    return offset < page_size ? (size_t)bit.page * page_size + offset
                              : SIZE_MAX;
}

/* Keeps the weak bits for which @keep, which may move them, is true. */
typedef bool WeakBitFilter(AdestoWeakBit *bit, const void *opaque);
void filter_weak_bits(AdestoMemory *memory, WeakBitFilter *keep,
                      const void *opaque);

/* Whether @part counts the cycles of that register */
bool has_worn_register(const AdestoPart *part, AdestoWornRegister which);

/* The D series' binary page size can never be undone. */
bool page_size_is_final(const AdestoMemory *memory);

typedef struct Totals {
    uint32_t used_pages;
    uint64_t erases;
    uint32_t pages_erased;
    uint32_t pages_past_rating;
    uint32_t most_erases;
    uint32_t most_erased_page;  /* the first, if several are level */
} Totals;

Totals count_totals(const AdestoMemory *memory);

#endif
