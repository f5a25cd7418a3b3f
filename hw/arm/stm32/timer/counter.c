/*
 * The time-base unit and compare channels of an STM32 timer (RM0090,
 * "Advanced-control timers")
 *
 * The counter runs in straight stretches, each of which ends in a turn: an
 * overflow or an underflow.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/bitops.h"
#include "counter.h"

FIELD(CCMR, CCS, 0, 2)
FIELD(CCMR, OCPE, 3, 1)

/* The slave modes that leave the counter on the internal clock */
enum { SMS_OFF = 0, SMS_RESET = 4, SMS_TRIGGER = 6 };

/* CMS has a bit for each direction in which a match sets the flag */
enum { CMS_MATCH_DOWN = 1, CMS_MATCH_UP = 2 };

#define CR1(c, field) FIELD_EX32((c)->regs[TIM_CR1], TIM_CR1, field)

static uint32_t channel_mode(const STM32Counter *c, unsigned channel)
{
    return extract32(c->regs[TIM_CCMR1 + channel / 2], channel % 2 * 8, 8);
}

static bool is_output(const STM32Counter *c, unsigned channel)
{
    return !FIELD_EX32(channel_mode(c, channel), CCMR, CCS);
}

/* A reload value of 0 blocks the counter, and no input ever has an edge */
static bool is_running(const STM32Counter *c)
{
    unsigned slave_mode = FIELD_EX32(c->regs[TIM_SMCR], TIM_SMCR, SMS);

    return CR1(c, CEN) && c->reload &&
           !FIELD_EX32(c->regs[TIM_SMCR], TIM_SMCR, ECE) &&
           (slave_mode == SMS_OFF || slave_mode == SMS_RESET ||
            slave_mode == SMS_TRIGGER);
}

/* Such a counter goes on to its highest value, and wraps with no event */
static bool has_missed_reload(const STM32Counter *c)
{
    return !CR1(c, DIR) && c->regs[TIM_CNT] > c->reload;
}

static uint64_t counts_to_turn(const STM32Counter *c)
{
    uint64_t count = c->regs[TIM_CNT];
    uint64_t to_end = CR1(c, DIR) ? count : c->reload - count;

    if (has_missed_reload(c)) {
        return (c->max - count) + 1;
    }
    /* Centre-aligned, it turns on reaching the end; otherwise on leaving it */
    return CR1(c, CMS) ? MAX(to_end, 1) : to_end + 1;
}

/* In the present direction, as if there were no turn */
static uint64_t counts_to_match(const STM32Counter *c, unsigned channel)
{
    int64_t ahead = (int64_t)c->compare[channel] - c->regs[TIM_CNT];
    unsigned direction = CR1(c, DIR) ? CMS_MATCH_DOWN : CMS_MATCH_UP;

    if (CR1(c, DIR)) {
        ahead = -ahead;
    }
    if (ahead <= 0 || !is_output(c, channel) ||
        (CR1(c, CMS) && !(CR1(c, CMS) & direction))) {
        return STM32_COUNTER_NEVER;
    }
    return ahead;
}

static uint64_t counts_to_cycles(const STM32Counter *c, uint64_t counts)
{
    return counts * (c->prescaler + 1) - c->prescaler_count;
}

/* @counts falls short of the turn */
static void move(STM32Counter *c, uint32_t counts)
{
    for (unsigned channel = 0; channel < c->channels; channel++) {
        if (counts_to_match(c, channel) <= counts) {
            c->regs[TIM_SR] |= TIM_COMPARE(channel);
        }
    }
    c->regs[TIM_CNT] += CR1(c, DIR) ? -counts : counts;
}

void stm32_counter_load(STM32Counter *c)
{
    c->prescaler = c->regs[TIM_PSC];
    c->reload = c->regs[TIM_ARR];
    memcpy(c->compare, &c->regs[TIM_CCR1], sizeof(c->compare));
    c->prescaler_count = 0;
    c->repetitions_left = c->regs[TIM_RCR];
}

void stm32_counter_load_unbuffered(STM32Counter *c)
{
    if (!CR1(c, ARPE)) {
        c->reload = c->regs[TIM_ARR];
    }
    for (unsigned channel = 0; channel < c->channels; channel++) {
        if (!FIELD_EX32(channel_mode(c, channel), CCMR, OCPE)) {
            c->compare[channel] = c->regs[TIM_CCR1 + channel];
        }
    }
}

static void update_event(STM32Counter *c, bool sets_flag)
{
    stm32_counter_load(c);
    if (sets_flag) {
        c->regs[TIM_SR] |= TIM_UPDATE;
    }
    if (CR1(c, OPM)) {
        c->regs[TIM_CR1] &= ~R_TIM_CR1_CEN_MASK;
    }
}

static void start_stretch(STM32Counter *c)
{
    c->prescaler_count = 0;
    c->regs[TIM_CNT] = CR1(c, DIR) ? c->reload : 0;
}

void stm32_counter_restart(STM32Counter *c)
{
    if (!CR1(c, UDIS)) {
        update_event(c, !CR1(c, URS));
    }
    if (CR1(c, CMS)) {
        c->regs[TIM_CR1] &= ~R_TIM_CR1_DIR_MASK;
    }
    start_stretch(c);
}

/* A compare value beyond the reload value matches where the counter wraps */
static void match_at_turn(STM32Counter *c, bool wrapped)
{
    for (unsigned channel = 0; channel < c->channels; channel++) {
        if (is_output(c, channel) &&
            (c->compare[channel] == c->regs[TIM_CNT] ||
             (wrapped && c->compare[channel] > c->reload))) {
            c->regs[TIM_SR] |= TIM_COMPARE(channel);
        }
    }
}

/* Take the turn, and return whether the counter repeats itself from here */
static bool turn(STM32Counter *c)
{
    bool repeats = true;

    if (has_missed_reload(c)) {
        start_stretch(c);
        match_at_turn(c, false);
        return false;
    }
    if (!CR1(c, UDIS)) {
        repeats = !c->repetitions_left;
        if (repeats) {
            update_event(c, true);
        } else {
            c->repetitions_left--;
        }
    }
    if (CR1(c, CMS)) {
        c->regs[TIM_CR1] ^= R_TIM_CR1_DIR_MASK;
    }
    start_stretch(c);
    match_at_turn(c, !CR1(c, CMS) || CR1(c, DIR));
    return repeats;
}

/* One whole period sets every flag that more of them would */
static uint64_t skip_repeats(const STM32Counter *c, uint64_t cycles)
{
    uint64_t counts = CR1(c, CMS) ? 2ULL * c->reload : c->reload + 1ULL;
    uint64_t period = counts_to_cycles(c, counts) * (c->repetitions_left + 1);

    return period && cycles > period ? period + cycles % period : cycles;
}

void stm32_counter_advance(STM32Counter *c, uint64_t cycles)
{
    while (is_running(c)) {
        uint64_t counts = counts_to_turn(c);
        uint64_t to_turn = counts_to_cycles(c, counts);

        if (cycles < to_turn) {
            cycles += c->prescaler_count;
            move(c, cycles / (c->prescaler + 1));
            c->prescaler_count = cycles % (c->prescaler + 1);
            return;
        }
        cycles -= to_turn;
        move(c, counts - 1);
        if (turn(c)) {
            cycles = skip_repeats(c, cycles);
        }
    }
}

uint64_t stm32_counter_cycles_until(const STM32Counter *c, uint32_t events)
{
    bool can_happen = (events & TIM_UPDATE) && !CR1(c, UDIS);
    uint64_t counts = counts_to_turn(c);

    for (unsigned channel = 0; channel < c->channels; channel++) {
        if ((events & TIM_COMPARE(channel)) && is_output(c, channel)) {
            counts = MIN(counts, counts_to_match(c, channel));
            can_happen = true;
        }
    }
    return can_happen && is_running(c) ? counts_to_cycles(c, counts)
                                       : STM32_COUNTER_NEVER;
}
