/*
 * Tell the user when firmware drives an STM32's PLL beyond its limits
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_RCC_PLL_H
#define HW_ARM_STM32_RCC_PLL_H

#include "model.h"

/* Return true if each stage is in its range, and otherwise print a warning */
bool stm32_pll_check(const STM32Pll *pll, const STM32SocConfig *config);

#endif
