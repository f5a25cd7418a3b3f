/*
 * Adesto serial flash: cells that a tear has left between 0 and 1
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <glib.h>
#include "hw/block/adesto/weak.h"

static void remove_at(AdestoWeakBits *weak, uint32_t index)
{
    weak->count--;
    memmove(&weak->bits[index], &weak->bits[index + 1],
            (weak->count - index) * sizeof(AdestoWeakBit));
    weak->bits[weak->count] = (AdestoWeakBit) { 0 };
}

void adesto_weak_add(AdestoWeakBits *weak, AdestoWeakBit bit)
{
    if (adesto_weak_mask(weak, bit.page, bit.bit / 8) & 1 << bit.bit % 8) {
        return;
    }
    if (weak->count == ADESTO_MAX_WEAK_BITS) {
        remove_at(weak, 0);
    }
    weak->bits[weak->count++] = bit;
}

uint8_t adesto_weak_mask(const AdestoWeakBits *weak, uint32_t page,
                         uint32_t offset)
{
    uint8_t mask = 0;

    for (uint32_t i = 0; i < weak->count; i++) {
        if (weak->bits[i].page == page && weak->bits[i].bit / 8 == offset) {
            mask |= 1 << weak->bits[i].bit % 8;
        }
    }
    return mask;
}

void adesto_weak_settle(AdestoWeakBits *weak, uint32_t page,
                        const uint8_t *data)
{
    for (uint32_t i = weak->count; i > 0; i--) {
        AdestoWeakBit bit = weak->bits[i - 1];

        if (bit.page == page &&
            !(data && (data[bit.bit / 8] & 1 << bit.bit % 8))) {
            remove_at(weak, i - 1);
        }
    }
}

bool adesto_weak_bits_fit(const AdestoPart *part, const AdestoWeakBits *weak)
{
    if (weak->count > ADESTO_MAX_WEAK_BITS) {
        return false;
    }
    for (uint32_t i = 0; i < weak->count; i++) {
        if (weak->bits[i].page >= part->pages ||
            weak->bits[i].bit / 8 >= part->full_page_size) {
            return false;
        }
    }
    return true;
}
