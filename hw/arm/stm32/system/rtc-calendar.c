/*
 * The RTC of the STM32F2, F4 and L4: a calendar, two alarms and a wake-up timer
 *
 * Calibration changes no rate, and no time stamp or tampering ever comes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/advice.h"
#include "hw/qemu-compat.h"
#include "qemu/log.h"
#include "backup.h"
#include "rtc-internal.h"

enum {
    TR, DR, CR, ISR, PRER, WUTR, CALIBR, ALRMAR, ALRMBR, WPR, SSR, SHIFTR,
    TSTR, TSDR, TSSSR, CALR, TAFCR, ALRMASSR, ALRMBSSR, OR, BKP0R
};

/* A bit for each, in this order, is in each of the fields called EVENTS. */
typedef enum Event { ALARM_A, ALARM_B, WAKEUP, NUM_EVENTS } Event;

FIELD(DR, YEAR, 16, 8)
FIELD(CR, WUCKSEL, 0, 3)
FIELD(CR, BYPSHAD, 5, 1)
FIELD(CR, FMT, 6, 1)
FIELD(CR, EVENTS_ENABLED, 8, 3)
FIELD(CR, EVENTS_INTERRUPT, 12, 3)
FIELD(CR, ADD1H, 16, 1)
FIELD(CR, SUB1H, 17, 1)
FIELD(ISR, EVENTS_WRITABLE, 0, 3)
FIELD(ISR, INITS, 4, 1)
FIELD(ISR, RSF, 5, 1)
FIELD(ISR, INITF, 6, 1)
FIELD(ISR, INIT, 7, 1)
FIELD(ISR, EVENTS, 8, 3)
FIELD(PRER, PREDIV_S, 0, 15)
FIELD(PRER, PREDIV_A, 16, 7)
FIELD(SHIFTR, SUBFS, 0, 15)
FIELD(SHIFTR, ADD1S, 31, 1)
FIELD(ALRMSSR, MASKSS, 24, 4)

enum { WUCKSEL_SECONDS = 4, WUCKSEL_LONG = 6 };

#define SECONDS_PER_HOUR 3600

static const uint8_t keys[] = { 0xca, 0x53 };

static const uint8_t exti_lines[STM32_FAMILY_COUNT][NUM_EVENTS] = {
    [STM32_F2] = { 17, 17, 22 },
    [STM32_F4] = { 17, 17, 22 },
    [STM32_L4] = { 18, 18, 20 },
};

enum { F2 = BIT(STM32_F2), F4 = BIT(STM32_F4), L4 = BIT(STM32_L4) };

static const struct {
    unsigned reg;
    unsigned families;
    STM32Register info;
} registers[] = {
    { TR,       F2 | F4 | L4, { "TR",       0x00000000, 0x007f7f7f } },
    { DR,       F2 | F4 | L4, { "DR",       0x00002101, 0x00ffff3f } },
    { CR,       F2,           { "CR",       0x00000000, 0x00f4ffdf } },
    { CR,       F4,           { "CR",       0x00000000, 0x00fcffff } },
    { CR,       L4,           { "CR",       0x00000000, 0x01fcff7f } },
    { ISR,      F2 | F4 | L4, { "ISR",      0x00000007, 0x00000080,
                                .cleared_by_0 = 0x00000720 } },
    { PRER,     F2,           { "PRER",     0x007f00ff, 0x007f1fff } },
    { PRER,     F4 | L4,      { "PRER",     0x007f00ff, 0x007f7fff } },
    { WUTR,     F2 | F4 | L4, { "WUTR",     0x0000ffff, 0x0000ffff } },
    { CALIBR,   F2 | F4,      { "CALIBR",   0x00000000, 0x0000009f } },
    { ALRMAR,   F2 | F4 | L4, { "ALRMAR",   0x00000000, 0xffffffff } },
    { ALRMBR,   F2 | F4 | L4, { "ALRMBR",   0x00000000, 0xffffffff } },
    { WPR,      F2 | F4 | L4, { "WPR" } },
    { SSR,      F4 | L4,      { "SSR" } },
    { SHIFTR,   F4 | L4,      { "SHIFTR" } },
    { TSTR,     F2 | F4 | L4, { "TSTR" } },
    { TSDR,     F2 | F4 | L4, { "TSDR" } },
    { TSSSR,    F4 | L4,      { "TSSSR" } },
    { CALR,     F4 | L4,      { "CALR",     0x00000000, 0x0000e1ff } },
    { TAFCR,    F2,           { "TAFCR",    0x00000000, 0x00070007 } },
    { TAFCR,    F4,           { "TAFCR",    0x00000000, 0x0007ff9f } },
    { TAFCR,    L4,           { "TAMPCR",   0x00000000, 0x01ffffff } },
    { ALRMASSR, F4 | L4,      { "ALRMASSR", 0x00000000, 0x0f007fff } },
    { ALRMBSSR, F4 | L4,      { "ALRMBSSR", 0x00000000, 0x0f007fff } },
    { OR,       L4,           { "OR",       0x00000000, 0x00000003 } },
};

static bool is_enabled(const STM32RtcState *s, Event event)
{
    return FIELD_EX32(s->parent_obj.regs[CR], CR, EVENTS_ENABLED) & BIT(event);
}

static bool is_flagged(const STM32RtcState *s, Event event)
{
    return FIELD_EX32(s->parent_obj.regs[ISR], ISR, EVENTS) & BIT(event);
}

static bool is_initializing(const STM32RtcState *s)
{
    return FIELD_EX32(s->parent_obj.regs[ISR], ISR, INIT);
}

/* A tick is a step of the subseconds. */
static uint32_t cycles_per_tick(const STM32RtcState *s)
{
    return FIELD_EX32(s->parent_obj.regs[PRER], PRER, PREDIV_A) + 1;
}

static uint32_t ticks_per_second(const STM32RtcState *s)
{
    return FIELD_EX32(s->parent_obj.regs[PRER], PRER, PREDIV_S) + 1;
}

/* Until the start of the @n-th second from now */
static uint64_t ticks_to_second(const STM32RtcState *s, uint32_t n)
{
    return s->subseconds + 1 + (n - 1ULL) * ticks_per_second(s);
}

static uint64_t cycles_to_tick(const STM32RtcState *s, uint64_t n)
{
    return is_initializing(s) ? STM32_RTC_NEVER
                              : n * cycles_per_tick(s) - s->prescaled;
}

/* The highest subseconds below @limit that the alarm accepts, if not < 0 */
static int matching_subseconds(uint32_t alrmssr, int limit)
{
    uint32_t mask = BIT(FIELD_EX32(alrmssr, ALRMSSR, MASKSS)) - 1;

    return limit - 1 - (int)((limit - 1 - alrmssr) & mask);
}

static uint64_t cycles_to_alarm(const STM32RtcState *s, Event which)
{
    uint32_t alarm = s->parent_obj.regs[ALRMAR + which];
    uint32_t alrmssr = s->parent_obj.regs[ALRMASSR + which];
    int in_this_second = matching_subseconds(alrmssr, s->subseconds);
    int in_others = matching_subseconds(alrmssr, ticks_per_second(s));
    uint32_t seconds;

    if (FIELD_EX32(alrmssr, ALRMSSR, MASKSS) && in_this_second >= 0 &&
        stm32_calendar_matches(&s->calendar, alarm)) {
        return cycles_to_tick(s, s->subseconds - in_this_second);
    }
    seconds = stm32_calendar_seconds_to(&s->calendar, alarm);
    if (!seconds || in_others < 0) {
        return STM32_RTC_NEVER;
    }
    return cycles_to_tick(s, ticks_to_second(s, seconds + 1) - 1 - in_others);
}

static bool wakeup_counts_seconds(const STM32RtcState *s)
{
    return FIELD_EX32(s->parent_obj.regs[CR], CR, WUCKSEL) >= WUCKSEL_SECONDS;
}

static uint32_t wakeup_period(const STM32RtcState *s)
{
    unsigned wucksel = FIELD_EX32(s->parent_obj.regs[CR], CR, WUCKSEL);
    uint32_t count = (uint16_t)s->parent_obj.regs[WUTR] + 1;

    if (wucksel < WUCKSEL_SECONDS) {
        return count * (16 >> wucksel);
    }
    return wucksel < WUCKSEL_LONG ? count : count + 0x10000;
}

/* Until its flag rises */
static uint64_t cycles_to_event(const STM32RtcState *s, Event event)
{
    if (!is_enabled(s, event) || is_flagged(s, event)) {
        return STM32_RTC_NEVER;
    }
    if (event != WAKEUP) {
        return cycles_to_alarm(s, event);
    }
    return wakeup_counts_seconds(s)
           ? cycles_to_tick(s, ticks_to_second(s, s->wakeup_left))
           : s->wakeup_left;
}

/* Returns the seconds that have begun. */
static uint64_t count_calendar(STM32RtcState *s, uint64_t cycles)
{
    uint64_t ticks = (s->prescaled + cycles) / cycles_per_tick(s);
    uint32_t left = s->subseconds + 1;
    uint64_t seconds = stm32_rtc_count_down(&left, ticks_per_second(s), ticks);

    s->prescaled = (s->prescaled + cycles) % cycles_per_tick(s);
    s->subseconds = left - 1;
    stm32_calendar_add(&s->calendar, seconds);
    return seconds;
}

static void stm32_rtc_calendar_count(STM32RtcState *s, uint64_t cycles)
{
    uint64_t seconds;

    for (Event event = 0; event < NUM_EVENTS; event++) {
        if (cycles >= cycles_to_event(s, event)) {
            s->parent_obj.regs[ISR] |= BIT(R_ISR_EVENTS_SHIFT + event);
        }
    }
    seconds = is_initializing(s) ? 0 : count_calendar(s, cycles);
    if (is_enabled(s, WAKEUP)) {
        stm32_rtc_count_down(&s->wakeup_left, wakeup_period(s),
                             wakeup_counts_seconds(s) ? seconds : cycles);
    }
}

static void stm32_rtc_calendar_get_outputs(STM32RtcState *s,
                                           STM32RtcOutputs *outputs)
{
    STM32BlockState *block = &s->parent_obj;

    for (Event event = 0; event < NUM_EVENTS; event++) {
        uint32_t line = BIT(exti_lines[block->family][event]);
        uint64_t cycles;

        if (!(FIELD_EX32(block->regs[CR], CR, EVENTS_INTERRUPT) & BIT(event))) {
            continue;
        }
        cycles = cycles_to_event(s, event);
        outputs->cycles_to_change = MIN(outputs->cycles_to_change, cycles);
        outputs->high_lines |= is_flagged(s, event) ? line : 0;
        outputs->coming_lines |= cycles != STM32_RTC_NEVER ? line : 0;
    }
    outputs->coming_lines &= ~outputs->high_lines;
}

static void stm32_rtc_calendar_synchronize(STM32RtcState *s)
{
    uint32_t *regs = s->parent_obj.regs;
    bool bypassed = FIELD_EX32(regs[CR], CR, BYPSHAD);
    uint32_t isr = regs[ISR];

    regs[SSR] = s->subseconds;
    if (bypassed || !s->time_is_held) {
        regs[TR] = s->calendar.time;
    }
    if (bypassed || !s->date_is_held) {
        regs[DR] = s->calendar.date;
    }
    isr |= ~FIELD_EX32(regs[CR], CR, EVENTS_ENABLED) &
           R_ISR_EVENTS_WRITABLE_MASK;
    isr = FIELD_DP32(isr, ISR, INITS, !!FIELD_EX32(s->calendar.date, DR, YEAR));
    isr = FIELD_DP32(isr, ISR, INITF, is_initializing(s));
    regs[ISR] = FIELD_DP32(isr, ISR, RSF, !bypassed && !is_initializing(s));
}

/* A read holds the slower shadows until DR is read, so that all agree. */
static uint32_t stm32_rtc_calendar_read(STM32RtcState *s, unsigned reg)
{
    if (reg == SSR || reg == TR || reg == DR) {
        s->time_is_held = reg == SSR || (reg == TR && s->time_is_held);
        s->date_is_held = reg != DR;
    } else if (reg == ISR && s->refused_init) {
        stm32_note_poll(&s->parent_obj, reg * 4, "whose write protection has "
                        "kept it out of initialization mode");
    }
    return s->parent_obj.regs[reg];
}

static void write_cr(STM32RtcState *s, uint32_t value)
{
    STM32BlockState *block = &s->parent_obj;
    bool was_waking = is_enabled(s, WAKEUP);
    uint32_t enabled = FIELD_EX32(value, CR, EVENTS_ENABLED);

    if (was_waking && enabled & BIT(WAKEUP)) {
        value = FIELD_DP32(value, CR, WUCKSEL, block->regs[CR] &
                                               R_CR_WUCKSEL_MASK);
    }
    stm32_block_store(block, CR, value);
    block->regs[ISR] &= ~enabled;
    if (!was_waking) {
        s->wakeup_left = wakeup_period(s);
    }
    s->calendar.has_12_hours = FIELD_EX32(value, CR, FMT);

    if (FIELD_EX32(value, CR, ADD1H)) {
        stm32_calendar_add(&s->calendar, SECONDS_PER_HOUR);
    } else if (FIELD_EX32(value, CR, SUB1H)) {
        STM32Calendar tomorrow = s->calendar;

        /* It has no effect in a day's first hour */
        stm32_calendar_add(&tomorrow, 23 * SECONDS_PER_HOUR);
        if (tomorrow.date != s->calendar.date) {
            s->calendar.time = tomorrow.time;
        }
    }
}

static void write_isr(STM32RtcState *s, uint32_t value)
{
    bool was_initializing = is_initializing(s);

    stm32_block_store(&s->parent_obj, ISR, value);
    s->refused_init = false;
    if (was_initializing) {
        s->prescaled = 0;
        s->subseconds = ticks_per_second(s) - 1;
    }
    if (was_initializing || !FIELD_EX32(value, ISR, RSF)) {
        s->time_is_held = false;
        s->date_is_held = false;
    }
}

/* Why @reg cannot be written now, or NULL */
static const char *find_obstacle(const STM32RtcState *s, unsigned reg)
{
    uint32_t isr = s->parent_obj.regs[ISR];
    bool initializing = FIELD_EX32(isr, ISR, INITF);

    if (reg == TAFCR || reg >= OR) {
        return NULL;
    }
    if (s->keys < ARRAY_SIZE(keys)) {
        return "WPR has not had the keys 0xca and 0x53";
    }
    switch (reg) {
    case TR:
    case DR:
    case PRER:
    case CALIBR:
        return initializing ? NULL : "ISR.INITF is clear";
    case WUTR:
        return is_enabled(s, WAKEUP) ? "the wake-up timer is enabled" : NULL;
    case ALRMAR:
    case ALRMBR:
    case ALRMASSR:
    case ALRMBSSR:
        return is_enabled(s, reg - (reg <= ALRMBR ? ALRMAR : ALRMASSR)) &&
               !initializing ? "that alarm is enabled" : NULL;
    default:
        return NULL;
    }
}

/* A write that would change nothing is not worth a line in the log. */
static bool may_write(STM32RtcState *s, unsigned reg, uint32_t value)
{
    STM32BlockState *block = &s->parent_obj;
    const char *obstacle = find_obstacle(s, reg);
    uint32_t changed = (value ^ block->regs[reg]) & block->layout[reg].writable;

    if (obstacle && (changed || reg == SHIFTR)) {
        stm32_block_log(block, LOG_GUEST_ERROR,
                        "a write to %s is ignored, since %s",
                        block->layout[reg].name, obstacle);
    }
    return !obstacle;
}

static void stm32_rtc_calendar_write(STM32RtcState *s, unsigned reg,
                                     uint32_t value)
{
    STM32BlockState *block = &s->parent_obj;
    uint32_t *regs = block->regs;

    s->refused_init = reg == ISR && FIELD_EX32(value, ISR, INIT);
    if (!stm32_backup_check_access(block, reg)) {
        return;
    }
    if (reg == WPR) {
        s->keys = (uint8_t)value == keys[0] ? 1
                : (uint8_t)value == keys[1] && s->keys == 1 ? 2 : 0;
        return;
    }
    if (reg == ISR) {
        /* The flags need no key */
        regs[ISR] &= value | ~R_ISR_EVENTS_MASK;
    }
    if (!may_write(s, reg, value)) {
        return;
    }

    switch (reg) {
    case TR:
    case DR:
        stm32_block_store(block, reg, value);
        *(reg == TR ? &s->calendar.time : &s->calendar.date) = regs[reg];
        break;
    case CR:
        write_cr(s, value);
        break;
    case ISR:
        write_isr(s, value);
        break;
    case SHIFTR:
        s->subseconds += FIELD_EX32(value, SHIFTR, SUBFS);
        stm32_calendar_add(&s->calendar, FIELD_EX32(value, SHIFTR, ADD1S));
        break;
    default:
        stm32_block_store(block, reg, value);
    }
}

static void stm32_rtc_calendar_reset(STM32RtcState *s, bool whole)
{
    STM32BlockState *block = &s->parent_obj;

    block->regs[TR] = block->layout[TR].reset;
    block->regs[DR] = block->layout[DR].reset;
    block->regs[SSR] = 0;
    block->regs[ISR] &= ~(R_ISR_INIT_MASK | R_ISR_INITF_MASK | R_ISR_RSF_MASK);
    s->time_is_held = false;
    s->date_is_held = false;
    s->refused_init = false;
    if (whole) {
        s->calendar = (STM32Calendar) { .date = block->regs[DR] };
        s->subseconds = ticks_per_second(s) - 1;
        s->prescaled = 0;
        s->keys = 0;
        s->wakeup_left = wakeup_period(s);
    }
}

static void stm32_rtc_calendar_set_layout(STM32BlockState *block)
{
    size_t num_regs = BKP0R + (block->family == STM32_L4 ? 32 : 20);
    STM32Register *layout = g_new0(STM32Register, num_regs);

    for (size_t i = 0; i < ARRAY_SIZE(registers); i++) {
        if (registers[i].families & BIT(block->family)) {
            layout[registers[i].reg] = registers[i].info;
        }
    }
    for (size_t reg = BKP0R; reg < num_regs; reg++) {
        layout[reg] = (STM32Register) { "BKPxR", 0, UINT32_MAX };
    }
    stm32_block_set_layout(block, layout, num_regs);
}

const STM32RtcVersion stm32_rtc_calendar = {
    .set_layout = stm32_rtc_calendar_set_layout,
    .count = stm32_rtc_calendar_count,
    .synchronize = stm32_rtc_calendar_synchronize,
    .read = stm32_rtc_calendar_read,
    .write = stm32_rtc_calendar_write,
    .reset = stm32_rtc_calendar_reset,
    .get_outputs = stm32_rtc_calendar_get_outputs,
};
