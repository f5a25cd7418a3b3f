/*
 * What the low-power modes of an STM32 need to know of its RTC
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_RTC_H
#define HW_ARM_STM32_SYSTEM_RTC_H

#include "hw/arm/stm32/block.h"

/* The flag of an alarm or of the wake-up timer is set, and is enabled. */
bool stm32_rtc_is_signalling(STM32SocState *soc);

/* A bit for each EXTI line that the RTC will raise if it is left alone */
uint32_t stm32_rtc_coming_lines(STM32SocState *soc);

#endif
