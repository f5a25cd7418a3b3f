/*
 * Count the cycles of a clock whose rate can change
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/cycles.h"
#include "qemu/timer.h"

static int64_t stm32_cycles_age(const STM32Cycles *cycles)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) - cycles->start_ns;
}

void stm32_cycles_restart(STM32Cycles *cycles)
{
    cycles->start_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    cycles->taken = 0;
}

uint64_t stm32_cycles_take(STM32Cycles *cycles)
{
    uint64_t before = cycles->taken;

    cycles->taken = clock_ns_to_ticks(cycles->clock, stm32_cycles_age(cycles));
    return cycles->taken - before;
}

int64_t stm32_cycles_deadline(const STM32Cycles *cycles, uint64_t count)
{
    uint64_t total = cycles->taken + count;
    uint64_t age = clock_ticks_to_ns(cycles->clock, total);
    int64_t deadline;

    if (!clock_is_enabled(cycles->clock) || age == INT64_MAX) {
        return INT64_MAX;
    }
    /* Round up: a deadline that came early would be set again for ever */
    if (clock_ns_to_ticks(cycles->clock, age) < total) {
        age++;
    }
    return sadd64_overflow(cycles->start_ns, age, &deadline) ? INT64_MAX
                                                             : deadline;
}

void stm32_cycles_set_timer(const STM32Cycles *cycles, QEMUTimer *timer,
                            uint64_t count)
{
    int64_t deadline = count == UINT64_MAX
                       ? INT64_MAX : stm32_cycles_deadline(cycles, count);

    if (deadline == INT64_MAX) {
        timer_del(timer);
    } else if (deadline != timer_expire_time_ns(timer)) {
        timer_mod(timer, deadline);
    }
}

/* An age is saved, not a time, since qtest's clock does not migrate */
static int stm32_cycles_pre_save(void *opaque)
{
    STM32Cycles *cycles = opaque;

    cycles->saved_age_ns = stm32_cycles_age(cycles);
    return 0;
}

static int stm32_cycles_post_load(void *opaque, int version_id)
{
    STM32Cycles *cycles = opaque;

    if (cycles->saved_age_ns < 0) {
        return -EINVAL;
    }
    cycles->start_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) -
                       cycles->saved_age_ns;
    return 0;
}

const VMStateDescription vmstate_stm32_cycles = {
    .name = "stm32-cycles",
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = stm32_cycles_pre_save,
    .post_load = stm32_cycles_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_CLOCK(clock, STM32Cycles),
        VMSTATE_INT64(saved_age_ns, STM32Cycles),
        VMSTATE_UINT64(taken, STM32Cycles),
        VMSTATE_END_OF_LIST()
    }
};
