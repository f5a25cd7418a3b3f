/*
 * Tell the user when firmware drives an STM32's PLL beyond its limits
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_PLL_H
#define HW_ARM_STM32_PLL_H

/* The input is the one after the divider. The F1 has 0 for the VCO. */
typedef enum { PLL_INPUT, PLL_VCO, PLL_OUTPUT, PLL_STAGES } STM32PllStage;

typedef struct STM32Pll {
    bool from_hse;
    uint64_t hz[PLL_STAGES];
} STM32Pll;

typedef struct STM32PllRange {
    uint32_t min, max;
} STM32PllRange;

/* Return true if each stage is in its range, and otherwise print a warning */
bool stm32_pll_check(const STM32Pll *pll, const STM32PllRange range[PLL_STAGES],
                     uint32_t hse_frequency);

#endif
