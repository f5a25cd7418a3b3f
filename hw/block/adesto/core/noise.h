/*
 * Adesto serial flash: junk that is the same for the same seed
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_CORE_NOISE_H
#define HW_BLOCK_ADESTO_CORE_NOISE_H

#include <stdint.h>

/* Users' expected bytes depend on these numbers: add new ones at the end. */
typedef enum AdestoNoise {
    ADESTO_NOISE_FACTORY_ID = 1,
    ADESTO_NOISE_BUFFER,
    ADESTO_NOISE_SUSPENDED,
    ADESTO_NOISE_TORN_BITS,
    ADESTO_NOISE_TORN_PHASE,
    ADESTO_NOISE_STUCK_BITS,
    ADESTO_NOISE_TORN_PLACE,
    ADESTO_NOISE_BIT_MOMENT,
    ADESTO_NOISE_WEAK_READ,
    ADESTO_NOISE_TOO_FAST,
} AdestoNoise;

/* The SplitMix64 finalizer */
static inline uint64_t adesto_mix(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31);
}

/* The seed for draw number @n of a tear; draw 0 is @seed itself. */
static inline uint64_t adesto_draw(uint64_t seed, uint64_t n)
{
    return seed ^ adesto_mix(n);
}

/*
 * A function of its arguments, not a generator: there is no state to migrate,
 * and what the guest did earlier cannot change the result.
 */
static inline uint32_t adesto_noise(uint64_t seed, AdestoNoise use,
                                    uint32_t page, uint32_t offset)
{
    uint64_t place = (uint64_t)use << 56 | (uint64_t)page << 16 | offset;

    return adesto_mix(adesto_mix(seed) ^ place) >> 32;
}

#endif
