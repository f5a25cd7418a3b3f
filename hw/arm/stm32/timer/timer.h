/*
 * The state of an STM32 timer
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_TIMER_TIMER_H
#define HW_ARM_STM32_TIMER_TIMER_H

#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/cycles.h"
#include "qemu/timer.h"
#include "counter.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32TimerState, STM32_TIMER)

struct STM32TimerState {
    STM32BlockState parent_obj;

    STM32Register layout[TIM_NUM_REGS];
    QEMUTimer alarm;

    STM32Cycles cycles;
    STM32Counter counter;
};

/* After a snapshot is loaded: check the counter, and go on with it. */
int stm32_timer_resume(void *timer, int version_id);

#endif
