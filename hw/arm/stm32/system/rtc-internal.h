/*
 * What the two versions of the STM32's RTC share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_RTC_INTERNAL_H
#define HW_ARM_STM32_SYSTEM_RTC_INTERNAL_H

#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/cycles.h"
#include "qemu/timer.h"
#include "calendar.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32RtcState, STM32_RTC)

#define STM32_RTC_NEVER UINT64_MAX
#define STM32_RTC_COUNTER_REGS 10

typedef struct STM32RtcOutputs {
    bool irq;               /* the F1's own interrupt */
    uint32_t high_lines;    /* of the EXTI, as is the next */
    uint32_t coming_lines;
    uint64_t cycles_to_change;
} STM32RtcOutputs;

typedef struct STM32RtcVersion {
    void (*set_layout)(STM32BlockState *block);
    /* Let @cycles of RTCCLK pass. */
    void (*count)(STM32RtcState *s, uint64_t cycles);
    /* Do what takes a cycle or two of RTCCLK, before each access. */
    void (*synchronize)(STM32RtcState *s);
    uint32_t (*read)(STM32RtcState *s, unsigned reg);
    void (*write)(STM32RtcState *s, unsigned reg, uint32_t value);
    /* @whole is false for a reset that spares the backup domain. */
    void (*reset)(STM32RtcState *s, bool whole);
    void (*get_outputs)(STM32RtcState *s, STM32RtcOutputs *outputs);
} STM32RtcVersion;

extern const STM32RtcVersion stm32_rtc_counter;
extern const STM32RtcVersion stm32_rtc_calendar;

struct STM32RtcState {
    STM32BlockState parent_obj;

    const STM32RtcVersion *version;
    STM32Cycles cycles;
    QEMUTimer timer;
    uint32_t high_lines;
    uint32_t coming_lines;

    /* The counter's writes wait here for the end of configuration mode. */
    uint16_t written[STM32_RTC_COUNTER_REGS];
    uint16_t written_regs;

    /* The calendar itself. TR, DR and SSR are its shadows. */
    STM32Calendar calendar;
    uint16_t subseconds;
    uint8_t prescaled;      /* the cycles since subseconds last changed */
    uint8_t keys;           /* the number of right ones in WPR */
    bool time_is_held;
    bool date_is_held;
    uint32_t wakeup_left;   /* in cycles or in seconds, as WUCKSEL says */

    bool refused_init;      /* only for advice, and so in no snapshot */
};

/* Drive the EXTI's lines and the PWR's wake-up input. */
void stm32_rtc_set_lines(STM32RtcState *s, uint32_t high_lines);

/*
 * Take @ticks from a counter that runs out after *@left of them, and then after
 * every @period. Returns how often it has.
 */
uint64_t stm32_rtc_count_down(uint32_t *left, uint32_t period, uint64_t ticks);

#endif
