/*
 * Adesto serial flash: the ways in which a write can be cut short
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_TEAR_H
#define HW_BLOCK_ADESTO_TEAR_H

typedef enum AdestoTear {
    ADESTO_TEAR_HALF,
    ADESTO_TEAR_NONE,
    ADESTO_TEAR_EARLY,
    ADESTO_TEAR_LATE,
    ADESTO_TEAR_IN_ORDER,
    ADESTO_TEAR_ZEROED,
    ADESTO_TEAR_WEAK_EARLY,
    ADESTO_TEAR_WEAK_LATE,
    ADESTO_TEAR_TIMED,
    ADESTO_TEAR_COUNT
} AdestoTear;

/* Where a program with built-in erase is torn */
typedef enum AdestoHalf {
    ADESTO_HALF_SEEDED,
    ADESTO_HALF_ERASE,
    ADESTO_HALF_BETWEEN,
    ADESTO_HALF_PROGRAM,
} AdestoHalf;

/* The value of the tear property, such as "weak-late" */
const char *adesto_tear_name(AdestoTear tear);

#endif
