/*
 * Adesto serial flash: cells that a tear has left between 0 and 1
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_WEAK_H
#define HW_BLOCK_ADESTO_WEAK_H

#include "hw/block/adesto/part.h"

/* As many as fit into the nvram's first record, and so change all at once */
#define ADESTO_MAX_WEAK_BITS 48

typedef struct AdestoWeakBit {
    uint16_t page;
    uint16_t bit;               /* 8 x the byte in the page, + 0 for its LSB */
} AdestoWeakBit;

typedef struct AdestoWeakBits {
    uint32_t count;
    /* Power-ups that have read one, so that no two boots read the same */
    uint32_t boots;
    AdestoWeakBit bits[ADESTO_MAX_WEAK_BITS];   /* oldest first, then zeros */
} AdestoWeakBits;

/* In a full list, the oldest bit settles at the value that the array holds. */
void adesto_weak_add(AdestoWeakBits *weak, AdestoWeakBit bit);

/* The weak bits of one byte */
uint8_t adesto_weak_mask(const AdestoWeakBits *weak, uint32_t page,
                         uint32_t offset);

/* Make solid the bits of @page that are 0 in @data, or all if that is NULL. */
void adesto_weak_settle(AdestoWeakBits *weak, uint32_t page,
                        const uint8_t *data);

/* False if @weak is too long, or names a bit that @part does not have */
bool adesto_weak_bits_fit(const AdestoPart *part, const AdestoWeakBits *weak);

#endif
