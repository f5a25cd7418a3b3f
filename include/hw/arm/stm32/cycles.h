/*
 * Count the cycles of a clock whose rate can change
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_CYCLES_H
#define HW_ARM_STM32_CYCLES_H

#include "hw/qemu-compat.h"
#include "migration/vmstate.h"
#include "qemu/timer.h"

/*
 * Cycles are reckoned from the last change of rate, so rounding errors do not
 * add up however often they are taken. The owner takes them on ClockPreUpdate
 * and restarts on ClockUpdate.
 */
typedef struct STM32Cycles {
    Clock *clock;
    int64_t start_ns;
    int64_t saved_age_ns;
    uint64_t taken;
} STM32Cycles;

extern const VMStateDescription vmstate_stm32_cycles;

#define VMSTATE_STM32_CYCLES(_field, _state, _version) \
    VMSTATE_STRUCT(_field, _state, _version, vmstate_stm32_cycles, STM32Cycles)

void stm32_cycles_restart(STM32Cycles *cycles);

/* The cycles that have passed since the last call, or the restart */
uint64_t stm32_cycles_take(STM32Cycles *cycles);

/* The virtual time at which @count more can be taken, or INT64_MAX for never */
int64_t stm32_cycles_deadline(const STM32Cycles *cycles, uint64_t count);

/* Have @timer expire at that time. A @count of UINT64_MAX stops it. */
void stm32_cycles_set_timer(const STM32Cycles *cycles, QEMUTimer *timer,
                            uint64_t count);

#endif
