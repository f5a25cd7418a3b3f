/*
 * What the two watchdogs of an STM32 share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_WATCHDOG_INTERNAL_H
#define HW_ARM_STM32_SYSTEM_WATCHDOG_INTERNAL_H

#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/cycles.h"
#include "qemu/timer.h"

#define TYPE_STM32_WATCHDOG "stm32-watchdog"
OBJECT_DECLARE_TYPE(STM32WatchdogState, STM32WatchdogClass, STM32_WATCHDOG)

struct STM32WatchdogState {
    STM32BlockState parent_obj;

    STM32Cycles cycles;
    QEMUTimer timer;
    int64_t fed_ns;
    int64_t saved_hunger_ns;

    bool running;
    bool frozen;
    bool has_bitten;
    uint16_t counter;       /* the steps that it has left before the last */
    uint32_t prescaled;     /* the cycles since the last step */
};

struct STM32WatchdogClass {
    STM32BlockClass parent_class;

    STM32Reset cause;
    uint32_t (*cycles_per_step)(const STM32BlockState *block);
    /* Optional: the counter has reached 0, and has one step to go. */
    void (*warn)(STM32BlockState *block);
};

#define VMSTATE_STM32_WATCHDOG(_state)                                         \
    VMSTATE_STRUCT(parent_obj, _state, 0, vmstate_stm32_watchdog,              \
                   STM32WatchdogState)

extern const VMStateDescription vmstate_stm32_watchdog;

void stm32_watchdog_start(STM32WatchdogState *s);
void stm32_watchdog_feed(STM32WatchdogState *s, uint16_t counter);

/* @why follows "since", as in "it was not fed in time". */
void stm32_watchdog_bite(STM32WatchdogState *s, const char *why);

/* For a model's own reset and update to call */
void stm32_watchdog_reset(STM32BlockState *block, uint16_t counter);
void stm32_watchdog_update(STM32BlockState *block);

#endif
