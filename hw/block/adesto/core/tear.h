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

void adesto_tear(AdestoTear tear, AdestoTearing *work);
bool adesto_tear_weakens(AdestoTear tear);

#endif
