/*
 * What the Stop mode of an STM32L4 needs to know of its low-power timers
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_LPTIM_H
#define HW_ARM_STM32_SYSTEM_LPTIM_H

#include "hw/arm/stm32/block.h"

/* Whether one of them will end a WFI, or a WFE if @for_event */
bool stm32_lptim_will_wake(STM32SocState *soc, bool for_event);

#endif
