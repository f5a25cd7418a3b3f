/*
 * What the timers of an STM32 offer its ADCs, as a steady beat
 *
 * The SoC's timer_notifiers hear whenever a period may have changed.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_TRIGGER_H
#define HW_ARM_STM32_TRIGGER_H

#include "hw/arm/stm32/block.h"
#include "qemu/timer.h"

/* The number of a timer and one of its signals, or 0 for none */
typedef uint8_t STM32Trigger;

#define STM32_TRIGGER_COMPARE(timer) (timer)
#define STM32_TRIGGER_OUTPUT(timer) ((timer) | 0x80)
#define STM32_TRIGGER_PIN 0x7f  /* which never comes */

#define STM32_LONGEST_PERIOD_NS (1000000 * NANOSECONDS_PER_SECOND)

/* 0 while @trigger does not come */
int64_t stm32_trigger_period_ns(STM32SocState *soc, STM32Trigger trigger);

#endif
