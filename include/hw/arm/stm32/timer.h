/*
 * The timers of an STM32, as counters and sources of interrupts
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_TIMER_H
#define HW_ARM_STM32_TIMER_H

#include "exec/hwaddr.h"
#include "hw/clock.h"

enum {
    STM32_TIMER_32_BITS = 1 << 0,
    /* RCR and BDTR. With four channels, also four consecutive interrupts. */
    STM32_TIMER_ADVANCED = 1 << 1,
};

/*
 * The rate of TIM2 to TIM5 on the F2 and F4 until firmware sets the clock,
 * which no setting of the RCC reaches. Firmware written for QEMU's boards
 * relies on it, and on a new prescaler taking effect at once.
 */
#define STM32_TIMER_UNSET_HZ 1000000000

typedef struct STM32TimerInfo {
    const char *name;
    hwaddr base;
    const char *clock; /* an output of the RCC */
    uint8_t irq; /* at most two timers share one */
    uint8_t channels;
    uint8_t features;
} STM32TimerInfo;

/* Add @count timers to @soc, once @armv7m is realized */
bool stm32_timers_create(DeviceState *soc, DeviceState *armv7m,
                         DeviceState *rcc, const STM32TimerInfo *timers,
                         size_t count, Error **errp);

#endif
