/*
 * Adesto serial flash: the settings in an AT25SF part's two status bytes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_SETTINGS_H
#define HW_BLOCK_ADESTO_SETTINGS_H

#include "hw/block/adesto/part.h"

/* Status byte 1 is the low byte (AT25SF161 Tables 10-1 and 10-2). */
enum {
    ADESTO_SETTING_BP_SHIFT = 2,
    ADESTO_SETTING_BP = 7 << ADESTO_SETTING_BP_SHIFT,
    ADESTO_SETTING_TB = 1 << 5,
    ADESTO_SETTING_SEC = 1 << 6,
    ADESTO_SETTING_SRP0 = 1 << 7,
    ADESTO_SETTING_SRP1 = 1 << 8,
    ADESTO_SETTING_QE = 1 << 9,
    ADESTO_SETTING_LB1 = 1 << 11,       /* LB2 and LB3 follow it */
    ADESTO_SETTING_LB = 7 * ADESTO_SETTING_LB1,
    ADESTO_SETTING_CMP = 1 << 14,

    ADESTO_SETTING_SRP = ADESTO_SETTING_SRP1 | ADESTO_SETTING_SRP0,
    ADESTO_SETTING_RANGE = ADESTO_SETTING_CMP | ADESTO_SETTING_SEC |
                           ADESTO_SETTING_TB | ADESTO_SETTING_BP,
    ADESTO_SETTINGS = ADESTO_SETTING_RANGE | ADESTO_SETTING_SRP |
                      ADESTO_SETTING_QE | ADESTO_SETTING_LB,
};

/* The pages that @settings protect. With none, the count is 0. */
AdestoPages adesto_protected_range(const AdestoPart *part, uint16_t settings);

#endif
