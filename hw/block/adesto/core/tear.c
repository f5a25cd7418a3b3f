/*
 * Adesto serial flash: taking cells only part of the way
 *
 * The datasheets say only that an interrupted write leaves its pages undefined,
 * so each of these tears is allowed. None has been observed on an Adesto chip.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <glib.h>
#include "hw/block/adesto/memory.h"
#include "noise.h"
#include "tear.h"

/* Headers and commit marks lie within so many bytes of a write's two ends. */
#define END_BYTES 8
#define END_BITS (END_BYTES * 8 / 2)    /* those of them that a write changes */

/* The bits of a byte that have yet to change */
static uint8_t due(const AdestoTearing *work, uint32_t i)
{
    return work->cells[i] ^ work->target[i];
}

typedef enum Zone {
    ANYWHERE,
    NEAR_START,
    NEAR_END,
    ZONE_COUNT
} Zone;

typedef struct Dice {
    uint64_t state;
    Zone zone;                  /* three draws in a row visit all three */
} Dice;

/* The dice depend on the data too, or a page would always tear in one place. */
static Dice dice_for(const AdestoTearing *work)
{
    uint64_t state = adesto_noise(work->seed, ADESTO_NOISE_TORN_PLACE,
                                  work->first_page, work->erasing);

    for (uint32_t i = 0; i < work->size; i++) {
        state = due(work, i) ? adesto_mix(state + due(work, i)) + i : state;
    }
    return (Dice) {
        .state = adesto_draw(state, work->draw),
        .zone = (state % ZONE_COUNT + work->draw) % ZONE_COUNT,
    };
}

/* From 0 to @sides - 1 */
static uint32_t roll(Dice *dice, uint32_t sides)
{
    dice->state = adesto_mix(dice->state + 1);
    return dice->state % sides;
}

/* An index below @count: any, or one of the first or last @near, by the zone */
static uint32_t pick(Dice *dice, uint32_t count, uint32_t near)
{
    uint32_t index = roll(dice, dice->zone == ANYWHERE ? count
                                                       : MIN(count, near));

    return dice->zone == NEAR_END ? count - 1 - index : index;
}

/* Neither old nor new: a due bit always stays, and one of several changes. */
static void tear_page_in_half(AdestoTearing *work, uint32_t index)
{
    uint64_t seed = adesto_draw(work->seed, work->draw);
    uint32_t start = index * work->page_size;
    uint32_t wanted = 0, done = 0, last = start;
    uint8_t last_bit = 0;

    for (uint32_t i = start; i < start + work->page_size; i++) {
        uint8_t differing = due(work, i);
        uint8_t flips = differing &
                        adesto_noise(seed, ADESTO_NOISE_TORN_BITS,
                                     work->first_page + index, i - start);

        if (differing) {
            last = i;
            last_bit = differing & -differing;
        }
        wanted += __builtin_popcount(differing);
        done += __builtin_popcount(flips);
        work->cells[i] ^= flips;
    }
    if (done == wanted || (done == 0 && wanted > 1)) {
        work->cells[last] ^= last_bit;
    }
}

static void tear_in_half(AdestoTearing *work)
{
    for (uint32_t index = 0; index < work->size / work->page_size; index++) {
        tear_page_in_half(work, index);
    }
}

static void tear_before_it_began(AdestoTearing *work)
{
}

/* The number of the @nth bit that has yet to change */
static uint32_t find_due_bit(const AdestoTearing *work, uint32_t nth)
{
    uint32_t i = 0;
    uint8_t bits;

    for (; nth >= (uint32_t)__builtin_popcount(due(work, i)); i++) {
        nth -= __builtin_popcount(due(work, i));
    }
    for (bits = due(work, i); nth > 0; nth--) {
        bits &= bits - 1;
    }
    return i * 8 + __builtin_ctz(bits);
}

/* Change a few bits, but not all unless there is only one. */
static void tear_early(AdestoTearing *work)
{
    Dice dice = dice_for(work);
    uint32_t few = 1 + roll(&dice, ADESTO_FEW);
    uint32_t left = 0;

    for (uint32_t i = 0; i < work->size; i++) {
        left += __builtin_popcount(due(work, i));
    }
    few = left > 1 ? MIN(few, left - 1) : 1;
    for (; work->weak_count < few && left > 0; left--) {
        uint32_t bit = find_due_bit(work, pick(&dice, left, END_BITS));

        work->cells[bit / 8] ^= 1 << bit % 8;
        work->weak[work->weak_count++] = bit;
    }
}

/* The bits that an early tear would change are those that stay. */
static void tear_late(AdestoTearing *work)
{
    tear_early(work);
    memcpy(work->cells, work->target, work->size);
    for (uint32_t i = 0; i < work->weak_count; i++) {
        work->cells[work->weak[i] / 8] ^= 1 << work->weak[i] % 8;
    }
}

/* The last due byte always stays, and the first of several always changes. */
static void tear_in_order(AdestoTearing *work)
{
    Dice dice = dice_for(work);
    uint32_t bytes = 0;

    for (uint32_t i = 0; i < work->size; i++) {
        bytes += due(work, i) != 0;
    }
    bytes = bytes > 1 ? 1 + pick(&dice, bytes - 1, END_BYTES) : 0;
    for (uint32_t i = 0; bytes > 0; i++) {
        bytes -= due(work, i) != 0;
        work->cells[i] = work->target[i];
    }
}

/*
 * Some chips begin an erase by programming zeros, from the end backwards. The
 * zone says where that stops: within the first page's data (NEAR_START), within
 * that page (NEAR_END), or in any page.
 */
static void tear_while_zeroing(AdestoTearing *work)
{
    Dice dice = dice_for(work);
    uint32_t length = work->visible_size;
    uint32_t start;

    while (dice.zone == NEAR_START && length > 2 &&
           work->cells[length - 1] == ADESTO_ERASED) {
        length--;
    }
    start = 1 + roll(&dice, length - 1);
    if (dice.zone == ANYWHERE) {
        start += roll(&dice, work->size / work->page_size) * work->page_size;
    }
    memset(work->cells + start, 0, work->size - start);
}

/*
 * A bit's moment follows from its place, so a later cut only adds bits. A sweep
 * cannot choose when it cuts, so a draw stands in for the clock.
 */
static void tear_by_time(AdestoTearing *work)
{
    Dice dice = dice_for(work);
    double now = work->draw ? roll(&dice, UINT32_MAX)
                            : work->progress * (UINT32_MAX + 1.0);

    for (uint32_t i = 0; i < work->size; i++) {
        for (uint8_t bits = due(work, i); bits; bits &= bits - 1) {
            uint32_t bit = __builtin_ctz(bits);
            uint32_t moment =
                adesto_noise(work->seed, ADESTO_NOISE_BIT_MOMENT,
                             work->first_page + i / work->page_size,
                             i % work->page_size * 8 + bit);

            if (moment < now) {
                work->cells[i] ^= 1 << bit;
            }
        }
    }
}

const AdestoTearKind adesto_tears[ADESTO_TEAR_COUNT] = {
    /* Which marks and headers outlast half an erase is a matter of chance. */
    [ADESTO_TEAR_HALF] = { "half", tear_in_half, .erase_draws = 4 },
    [ADESTO_TEAR_NONE] = { "none", tear_before_it_began },
    [ADESTO_TEAR_EARLY] = { "early", tear_early, .draws = 48 },
    [ADESTO_TEAR_LATE] = { "late", tear_late, .draws = 48 },
    [ADESTO_TEAR_IN_ORDER] = { "in-order", tear_in_order, .draws = 32 },
    [ADESTO_TEAR_ZEROED] = { "zeroed", tear_early, .draws = 32,
                             .apply_to_erase = tear_while_zeroing },
    /* A weak bit must also be read the wrong way, so it takes more draws. */
    [ADESTO_TEAR_WEAK_EARLY] = { "weak-early", tear_early, .draws = 96,
                                 .weakens = true },
    [ADESTO_TEAR_WEAK_LATE] = { "weak-late", tear_late, .draws = 96,
                                .weakens = true },
    [ADESTO_TEAR_TIMED] = { "timed", tear_by_time, .draws = 1 },
};

const char *adesto_tear_name(AdestoTear tear)
{
    return adesto_tears[tear].name;
}

void adesto_tear(AdestoTear tear, AdestoTearing *work)
{
    const AdestoTearKind *kind = &adesto_tears[tear];

    if (work->erasing && kind->apply_to_erase) {
        kind->apply_to_erase(work);
    } else {
        kind->apply(work);
    }
    if (!kind->weakens) {
        work->weak_count = 0;
    }
}
