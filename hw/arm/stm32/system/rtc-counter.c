/*
 * The RTC of the STM32F1: a counter of seconds (RM0008, "Real-time clock")
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/exti.h"
#include "hw/qemu-compat.h"
#include "qemu/log.h"
#include "backup.h"
#include "rtc-internal.h"

/* From PRL on, each value has a register for its high half, then its low. */
enum { CRH, CRL, PRL, DIV = 4, CNT = 6, ALR = 8 };

/* CRH enables the first three as interrupts */
FIELD(CRL, SECF, 0, 1)
FIELD(CRL, ALRF, 1, 1)
FIELD(CRL, OWF, 2, 1)
FIELD(CRL, RSF, 3, 1)
FIELD(CRL, CNF, 4, 1)
FIELD(CRL, RTOFF, 5, 1)

#define ALARM_LINE 17
#define CYCLES_TO_LOOK_AGAIN 4

static const STM32Register layout[STM32_RTC_COUNTER_REGS] = {
    [CRH] = { "CRH",  0x0000, 0x0007 },
    [CRL] = { "CRL",  0x0020, 0x0010, .cleared_by_0 = 0x000f },
    [PRL] = { "PRLH", 0x0000, 0x000f }, { "PRLL", 0x8000, 0xffff },
    [DIV] = { "DIVH", 0x0000 },         { "DIVL", 0x8000 },
    [CNT] = { "CNTH", 0x0000, 0xffff }, { "CNTL", 0x0000, 0xffff },
    [ALR] = { "ALRH", 0xffff, 0xffff }, { "ALRL", 0xffff, 0xffff },
};

static uint32_t get_pair(const STM32RtcState *s, unsigned reg)
{
    return s->parent_obj.regs[reg] << 16 | s->parent_obj.regs[reg + 1];
}

static void set_pair(STM32RtcState *s, unsigned reg, uint32_t value)
{
    s->parent_obj.regs[reg] = value >> 16;
    s->parent_obj.regs[reg + 1] = value & 0xffff;
}

static uint32_t cycles_per_count(const STM32RtcState *s)
{
    return extract32(get_pair(s, PRL), 0, 20) + 1;
}

/* Until the counter leaves @value */
static uint64_t cycles_to_end_of(const STM32RtcState *s, uint32_t value)
{
    return get_pair(s, DIV) + 1ULL +
           (uint64_t)(value - get_pair(s, CNT)) * cycles_per_count(s);
}

/* It comes in the last cycle in which the counter equals ALR. */
static uint64_t cycles_to_alarm(const STM32RtcState *s)
{
    return cycles_to_end_of(s, get_pair(s, ALR)) - 1 ?:
           (uint64_t)cycles_per_count(s) << 32;
}

static void stm32_rtc_counter_count(STM32RtcState *s, uint64_t cycles)
{
    uint32_t *regs = s->parent_obj.regs;
    bool rings = cycles >= cycles_to_alarm(s);
    uint32_t left = get_pair(s, DIV) + 1;
    uint64_t counts = stm32_rtc_count_down(&left, cycles_per_count(s), cycles);
    uint64_t counter = get_pair(s, CNT) + counts;

    set_pair(s, DIV, left - 1);
    set_pair(s, CNT, counter);
    regs[CRL] |= (counts ? R_CRL_SECF_MASK : 0) |
                 (counter > UINT32_MAX ? R_CRL_OWF_MASK : 0);
    if (rings) {
        regs[CRL] |= R_CRL_ALRF_MASK;
        stm32_rtc_set_lines(s, BIT(ALARM_LINE));
        stm32_rtc_set_lines(s, 0);
    }
}

static void stm32_rtc_counter_finish_writes(STM32RtcState *s)
{
    STM32BlockState *block = &s->parent_obj;

    if (block->regs[CRL] & R_CRL_CNF_MASK) {
        return;
    }
    if (s->written_regs && !clock_is_enabled(block->clock)) {
        block->regs[CRL] &= ~R_CRL_RTOFF_MASK;
        return;
    }
    for (unsigned reg = PRL; reg < ARRAY_SIZE(layout); reg++) {
        if (extract32(s->written_regs, reg, 1)) {
            stm32_block_store(block, reg, s->written[reg]);
        }
    }
    if (s->written_regs & (3 << PRL | 3 << CNT)) {
        set_pair(s, DIV, get_pair(s, PRL));
    }
    s->written_regs = 0;
    block->regs[CRL] |= R_CRL_RTOFF_MASK;
}

static void stm32_rtc_counter_synchronize(STM32RtcState *s)
{
    STM32BlockState *block = &s->parent_obj;

    block->regs[CRL] |= R_CRL_RSF_MASK;
    if (s->written_regs) {
        stm32_rtc_counter_finish_writes(s);
        block->ops->update(block);
    }
}

static uint32_t stm32_rtc_counter_read(STM32RtcState *s, unsigned reg)
{
    return s->parent_obj.regs[reg];
}

static void stm32_rtc_counter_write(STM32RtcState *s, unsigned reg,
                                    uint32_t value)
{
    STM32BlockState *block = &s->parent_obj;

    /* These two are not in the backup domain */
    if (reg == CRH || reg == CRL) {
        stm32_block_store(block, reg, value);
        stm32_rtc_counter_finish_writes(s);
        return;
    }
    if (!layout[reg].writable || !stm32_backup_check_access(block, reg)) {
        return;
    }
    if (!(block->regs[CRL] & R_CRL_CNF_MASK)) {
        stm32_block_log(block, LOG_GUEST_ERROR,
                        "a write to %s is ignored, since CRL.CNF is clear",
                        layout[reg].name);
        return;
    }
    s->written[reg] = value;
    s->written_regs |= BIT(reg);
}

static void stm32_rtc_counter_reset(STM32RtcState *s, bool whole)
{
    s->parent_obj.regs[CRH] = layout[CRH].reset;
    s->parent_obj.regs[CRL] = layout[CRL].reset;
    s->written_regs = 0;
    memset(s->written, 0, sizeof(s->written));
}

static void stm32_rtc_counter_get_outputs(STM32RtcState *s,
                                          STM32RtcOutputs *outputs)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint32_t awaited = regs[CRH] & ~regs[CRL];
    uint32_t raised = regs[CRH] & regs[CRL];
    uint64_t alarm = cycles_to_alarm(s);
    uint64_t next = STM32_RTC_NEVER;

    /* An alarm that is decades away is one that has passed, or was not set */
    if (alarm / cycles_per_count(s) <= INT32_MAX) {
        outputs->coming_lines = BIT(ALARM_LINE);
        next = alarm;
    }
    if (awaited & R_CRL_SECF_MASK) {
        next = MIN(next, cycles_to_end_of(s, get_pair(s, CNT)));
    }
    if (awaited & R_CRL_OWF_MASK) {
        next = MIN(next, cycles_to_end_of(s, UINT32_MAX));
    }
    /*
     * The alarm reaches the EXTI before it sets ALRF, and firmware counts on
     * that: only the handler that comes first need clear the flag.
     */
    if (raised & R_CRL_ALRF_MASK &&
        stm32_exti_awaits_cpu(s->parent_obj.soc, ALARM_LINE)) {
        raised &= ~R_CRL_ALRF_MASK;
        next = MIN(next, CYCLES_TO_LOOK_AGAIN);
    }
    outputs->cycles_to_change = next;
    outputs->irq = raised;
}

static void stm32_rtc_counter_set_layout(STM32BlockState *block)
{
    stm32_block_set_layout(block, layout, ARRAY_SIZE(layout));
}

const STM32RtcVersion stm32_rtc_counter = {
    .set_layout = stm32_rtc_counter_set_layout,
    .count = stm32_rtc_counter_count,
    .synchronize = stm32_rtc_counter_synchronize,
    .read = stm32_rtc_counter_read,
    .write = stm32_rtc_counter_write,
    .reset = stm32_rtc_counter_reset,
    .get_outputs = stm32_rtc_counter_get_outputs,
};
