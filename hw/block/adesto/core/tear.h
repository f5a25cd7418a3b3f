/*
 * Adesto serial flash: taking cells only part of the way
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_CORE_TEAR_H
#define HW_BLOCK_ADESTO_CORE_TEAR_H

#include <stdbool.h>
#include <stdint.h>
#include "hw/block/adesto/tear.h"

/* "A few bits" are one or two of the whole operation. */
#define ADESTO_FEW 2

/* One erase or one program, of whole pages that lie end to end in @cells */
typedef struct AdestoTearing {
    uint64_t seed;
    uint32_t draw;
    bool erasing;
    double progress;            /* the share of its time that had passed */
    uint32_t first_page;
    uint32_t page_size;
    uint32_t visible_size;      /* a page, less any hidden spare bytes */
    uint32_t size;
    uint8_t *cells;
    const uint8_t *target;      /* the cells, had it finished */

    /* The bits that it has left weak, counted from the first of @cells */
    uint32_t weak[ADESTO_FEW];
    uint32_t weak_count;
} AdestoTearing;

typedef struct AdestoTearKind {
    const char *name;
    void (*apply)(AdestoTearing *work);
    void (*apply_to_erase)(AdestoTearing *work);    /* if that is another */
    bool weakens;

    /*
     * A tear that hits a small part of a write needs several draws to find the
     * part that matters. adesto-sweep --thorough shares @draws out among the
     * writes of one kind, and gives each at least one. With no @draws, it tears
     * a write once, and an erase @erase_draws times.
     */
    unsigned draws;
    unsigned erase_draws;
} AdestoTearKind;

extern const AdestoTearKind adesto_tears[ADESTO_TEAR_COUNT];

void adesto_tear(AdestoTear tear, AdestoTearing *work);

#endif
