/*
 * Judging what a chip keeps without power
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_FUZZ_MEMORIES_H
#define ADESTO_FUZZ_MEMORIES_H

#include "hw/block/adesto/memory.h"

static inline bool memories_match(const AdestoMemory *a, const AdestoMemory *b)
{
    size_t pages = a->part->pages;

    return !memcmp(&a->registers, &b->registers, sizeof(a->registers)) &&
           !memcmp(a->cycles, b->cycles, sizeof(a->cycles)) &&
           !memcmp(&a->weak, &b->weak, sizeof(a->weak)) &&
           !memcmp(a->array, b->array, pages * a->part->binary_page_size) &&
           !memcmp(a->spare, b->spare,
                   pages * adesto_part_spare_size(a->part)) &&
           !memcmp(a->wear, b->wear, pages * sizeof(*a->wear));
}

/* A setting that the part lacks would make an nvram that never opens again. */
static inline void check_settings(const AdestoMemory *memory)
{
    const AdestoRegisters *registers = &memory->registers;
    uint32_t features_in_use =
        (registers->otp_used ? ADESTO_HAS_OTP : 0) |
        (registers->lockdown_frozen ? ADESTO_HAS_FREEZE : 0) |
        (registers->quad_enabled ? ADESTO_HAS_QUAD : 0) |
        (registers->array_protected ? ADESTO_HAS_ARRAY_PROTECTION : 0) |
        (registers->settings ? ADESTO_HAS_SETTINGS : 0);

    g_assert_true(adesto_part_has(memory->part, features_in_use));
    g_assert_true(adesto_part_has_page_size(memory->part,
                                            registers->page_size));
    g_assert_cmpuint(memory->weak.count, <=, ADESTO_MAX_WEAK_BITS);
    for (uint32_t i = 0; i < memory->weak.count; i++) {
        g_assert_cmpuint(memory->weak.bits[i].page, <, memory->part->pages);
        g_assert_cmpuint(memory->weak.bits[i].bit / 8, <,
                         memory->part->full_page_size);
    }
}

#endif
