/*
 * The timers of an STM32, as counters and sources of interrupts
 *
 * They have no pins, no DMA requests and no triggers from one another.
 *
 * The counter is brought up to date when the guest looks at it. A QEMU timer
 * runs only for a flag that is enabled and still clear, so that no rate makes
 * more work than the guest does in clearing the flags.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/trigger.h"
#include "qemu/log.h"
#include "timer.h"

/* The interrupts of TIM1 and TIM8. The others have one for all events. */
static const uint32_t split_irq_events[] = {
    TIM_BREAK, TIM_UPDATE, TIM_TRIGGER | TIM_COMMUTATION, TIM_ANY_COMPARE
};

static void stm32_timer_update_irqs(STM32TimerState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint32_t pending = regs[TIM_SR] & regs[TIM_DIER];
    unsigned count = s->parent_obj.row->num_irqs;

    for (unsigned i = 0; i < count; i++) {
        uint32_t events = count > 1 ? split_irq_events[i] : TIM_ANY_EVENT;

        stm32_block_set_irq(&s->parent_obj, i, pending & events);
    }
}

static void stm32_timer_set_alarm(STM32TimerState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint64_t cycles = stm32_counter_cycles_until(&s->counter, regs[TIM_DIER] &
                                                              ~regs[TIM_SR]);

    stm32_cycles_set_timer(&s->cycles, &s->alarm, cycles);
}

static void stm32_timer_refresh(STM32BlockState *block)
{
    STM32TimerState *s = STM32_TIMER(block);
    uint32_t flags = block->regs[TIM_SR];

    stm32_counter_advance(&s->counter, stm32_cycles_take(&s->cycles));
    if (block->regs[TIM_SR] != flags) {
        stm32_timer_update_irqs(s);
    }
}

static void stm32_timer_alarm(void *opaque)
{
    stm32_timer_refresh(opaque);
    stm32_timer_set_alarm(opaque);
}

static void stm32_timer_update(STM32BlockState *block)
{
    stm32_timer_update_irqs(STM32_TIMER(block));
    stm32_timer_set_alarm(STM32_TIMER(block));
}

static void stm32_timer_clock_event(STM32BlockState *block, ClockEvent event)
{
    STM32TimerState *s = STM32_TIMER(block);

    if (event == ClockPreUpdate) {
        stm32_timer_refresh(block);
    } else {
        stm32_cycles_restart(&s->cycles);
        stm32_timer_set_alarm(s);
        notifier_list_notify(&block->soc->timer_notifiers, block);
    }
}

/* With a lower mode than the update's, TRGO only marks a reset or a start. */
#define MMS_UPDATE 2

int64_t stm32_trigger_period_ns(STM32SocState *soc, STM32Trigger trigger)
{
    bool is_output = trigger & STM32_TRIGGER_OUTPUT(0);
    unsigned number = trigger & ~STM32_TRIGGER_OUTPUT(0);
    STM32BlockState *block = NULL;
    const uint32_t *regs;
    uint64_t cycles;

    if (!trigger) {
        return 0;
    }
    do {
        block = stm32_soc_next_block(soc, TYPE_STM32_TIMER, block);
    } while (block && stm32_block_number(block) != number);
    regs = block ? block->regs : NULL;
    if (!regs || !FIELD_EX32(regs[TIM_CR1], TIM_CR1, CEN) || !regs[TIM_ARR] ||
        (is_output && FIELD_EX32(regs[TIM_CR2], TIM_CR2, MMS) < MMS_UPDATE)) {
        return 0;
    }
    cycles = FIELD_EX32(regs[TIM_CR1], TIM_CR1, CMS)
             ? regs[TIM_ARR] * (is_output ? 1ULL : 2ULL) : regs[TIM_ARR] + 1ULL;
    cycles *= (regs[TIM_PSC] + 1ULL) * (is_output ? regs[TIM_RCR] + 1 : 1);
    return MIN(clock_ticks_to_ns(block->clock, cycles),
               STM32_LONGEST_PERIOD_NS);
}

static uint32_t stm32_timer_read(STM32BlockState *block, unsigned reg,
                                 uint32_t lanes)
{
    const uint32_t *regs = block->regs;

    if (reg == TIM_CNT && FIELD_EX32(regs[TIM_CR1], TIM_CR1, UIFREMAP)) {
        return FIELD_DP32(regs[reg], TIM_CNT, UIFCPY,
                          !!(regs[TIM_SR] & TIM_UPDATE));
    }
    return regs[reg];
}

static void stm32_timer_log_unimplemented(STM32BlockState *block, unsigned reg,
                                          uint32_t value)
{
    if (reg == TIM_SMCR &&
        (value & (R_TIM_SMCR_SMS_MASK | R_TIM_SMCR_ECE_MASK))) {
        stm32_block_log(block, LOG_UNIMP,
                        "Slave modes and external clocks are not implemented");
    } else if (reg == TIM_DIER && (value & ~TIM_ANY_EVENT)) {
        stm32_block_log(block, LOG_UNIMP, "DMA requests are not implemented");
    }
}

static void stm32_timer_write(STM32BlockState *block, unsigned reg,
                              uint32_t value, uint32_t lanes)
{
    STM32TimerState *s = STM32_TIMER(block);
    uint32_t *regs = block->regs;

    value &= s->layout[reg].writable;
    stm32_timer_log_unimplemented(block, reg, value);

    switch (reg) {
    case TIM_CR1:
        /* Centre-aligned, the counter chooses its own direction */
        if (FIELD_EX32(regs[reg], TIM_CR1, CMS) &&
            FIELD_EX32(value, TIM_CR1, CMS)) {
            value = FIELD_DP32(value, TIM_CR1, DIR,
                               FIELD_EX32(regs[reg], TIM_CR1, DIR));
        }
        regs[reg] = value;
        break;
    case TIM_SR:
        regs[reg] &= value;
        break;
    case TIM_EGR:
        regs[TIM_SR] |= value & ~TIM_UPDATE;
        if (value & TIM_UPDATE) {
            stm32_counter_restart(&s->counter);
        }
        break;
    case TIM_PSC:
        regs[reg] = value;
        if (clock_get_hz(block->clock) == STM32_STOCK_TIMER_HZ) {
            s->counter.prescaler = value;
            s->counter.prescaler_count = 0;
        }
        break;
    default:
        regs[reg] = value;
        break;
    }
    stm32_counter_load_unbuffered(&s->counter);
    if (reg <= TIM_CR2 || (reg >= TIM_PSC && reg <= TIM_RCR)) {
        notifier_list_notify(&block->soc->timer_notifiers, block);
    }
}

/* The L4's have wider fields, and TIM1 and TIM8 two more channels inside. */
static void stm32_timer_widen_for_l4(STM32TimerState *s, bool advanced)
{
    unsigned channels = s->counter.channels;
    bool largest = advanced && channels == TIM_MAX_CHANNELS;
    uint32_t modes = channels > 1 ? 0x01010000 : channels ? 0x00010000 : 0;
    STM32Register *layout = s->layout;

    layout[TIM_CR1].writable |= R_TIM_CR1_UIFREMAP_MASK;
    layout[TIM_CR2].writable |= largest ? 0x00f50000 : 0;
    layout[TIM_SMCR].writable |= channels > 1 ? 0x00010000 : 0;
    layout[TIM_CCMR1].writable |= modes;
    layout[TIM_CCMR2].writable |= channels > 2 ? modes : 0;
    layout[TIM_CCER].writable |= largest ? 0x00338000 : 0;
    layout[TIM_RCR].writable |= largest ? 0xffff : 0;
    layout[TIM_BDTR].writable |= largest ? 0x03ff0000 : 0;
    layout[TIM_OR].writable |= channels ? 0x1f : 0;
    layout[TIM_CCMR3] = (STM32Register) { "CCMR3", 0, largest * 0x0101fcfcU };
    layout[TIM_CCR5] = (STM32Register) { "CCR5", 0, largest * 0xe000ffffU };
    layout[TIM_CCR6] = (STM32Register) { "CCR6", 0, largest * 0xffffU };
    layout[TIM_OR2] = (STM32Register) { "OR2", advanced, 0x0001cf07 };
    layout[TIM_OR3] = (STM32Register) { "OR3", largest, largest * 0x0f07U };
}

/*
 * Vendor libraries touch registers that a timer lacks, so every timer has
 * them all, some with no bits.
 */
static void stm32_timer_make_layout(STM32TimerState *s)
{
    unsigned channels = s->counter.channels;
    bool advanced = s->parent_obj.row->features & STM32_TIMER_ADVANCED;
    bool full = channels == TIM_MAX_CHANNELS;
    bool has_dma = advanced || full || !channels;
    uint32_t max = s->counter.max;
    uint32_t modes = (1ULL << channels * 8) - 1;
    uint32_t pins = ((1 << channels * 4) - 1) & (advanced ? 0x3fff : 0xbbbb);
    uint32_t events = TIM_UPDATE | (TIM_COMPARE(channels) - TIM_COMPARE(0)) |
                      (channels > 1 ? TIM_TRIGGER : 0) |
                      (advanced ? TIM_COMMUTATION | TIM_BREAK : 0);
    uint32_t requests = has_dma ? (events & ~TIM_BREAK) << 8 : 0;
    const STM32Register layout[TIM_NUM_REGS] = {
        { "CR1", 0, full ? 0x3ff : channels ? 0x38f : 0x8f },
        { "CR2", 0, advanced ? 0x7ffd : full ? 0xf8 : 0x70 },
        { "SMCR", 0, full ? 0xfff7 : channels > 1 ? 0xf7 : 0 },
        { "DIER", 0, events | requests },
        { "SR", 0, events },
        { "EGR", 0, events },
        { "CCMR1", 0, modes & 0xffff },
        { "CCMR2", 0, modes >> 16 },
        { "CCER", 0, pins },
        { "CNT", 0, max },
        { "PSC", 0, 0xffff },
        { "ARR", max, max },
        { "RCR", 0, advanced ? 0xff : 0 },
        { "CCR1", 0, channels > 0 ? max : 0 },
        { "CCR2", 0, channels > 1 ? max : 0 },
        { "CCR3", 0, full ? max : 0 },
        { "CCR4", 0, full ? max : 0 },
        { "BDTR", 0, advanced ? 0xffff : 0 },
        { "DCR", 0, advanced || full ? 0x1f1f : 0 },
        { "DMAR", 0, advanced || full ? 0xffff : 0 },
        { "OR", 0, channels ? 0xcc3 : 0 },
    };

    memcpy(s->layout, layout, sizeof(layout));
    if (s->parent_obj.family == STM32_L4) {
        stm32_timer_widen_for_l4(s, advanced);
    }
    stm32_block_set_layout(&s->parent_obj, s->layout, TIM_NUM_REGS);
}

static void stm32_timer_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32TimerState *s = STM32_TIMER(block);

    stm32_block_reset_registers(block);
    stm32_counter_load(&s->counter);
    stm32_cycles_restart(&s->cycles);
}

static void stm32_timer_realize(DeviceState *dev, Error **errp)
{
    STM32TimerState *s = STM32_TIMER(dev);
    STM32BlockState *block = &s->parent_obj;
    uint32_t features = block->row->features;

    s->counter.channels = features & STM32_TIMER_CHANNELS;
    s->counter.max = features & STM32_TIMER_32_BITS ? UINT32_MAX : UINT16_MAX;
    stm32_timer_make_layout(s);
    s->counter.regs = block->regs;
    s->cycles.clock = block->clock;
    timer_init_ns(&s->alarm, QEMU_CLOCK_VIRTUAL, stm32_timer_alarm, s);
}

int stm32_timer_resume(void *timer, int version_id)
{
    STM32TimerState *s = timer;
    const STM32Counter *c = &s->counter;

    if (c->prescaler_count > c->prescaler || c->regs[TIM_CNT] > c->max ||
        c->regs[TIM_ARR] > c->max || c->reload > c->max) {
        return -EINVAL;
    }
    stm32_timer_set_alarm(s);
    return 0;
}

static const VMStateDescription vmstate_stm32_timer = {
    .name = TYPE_STM32_TIMER,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = stm32_timer_resume,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32TimerState),
        VMSTATE_STM32_CYCLES(cycles, STM32TimerState, 1),
        VMSTATE_UINT16(counter.prescaler, STM32TimerState),
        VMSTATE_UINT32(counter.reload, STM32TimerState),
        VMSTATE_UINT32_ARRAY(counter.compare, STM32TimerState,
                             TIM_MAX_CHANNELS),
        VMSTATE_UINT16(counter.prescaler_count, STM32TimerState),
        VMSTATE_UINT16(counter.repetitions_left, STM32TimerState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_timer_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_timer_realize;
    dc->vmsd = &vmstate_stm32_timer;
    bc->has_timer_clock = true;
    bc->refresh = stm32_timer_refresh;
    bc->read = stm32_timer_read;
    bc->write = stm32_timer_write;
    bc->reset = stm32_timer_reset;
    bc->update = stm32_timer_update;
    bc->clock_event = stm32_timer_clock_event;
}

static const TypeInfo stm32_timer_types[] = {
    {
        .name = TYPE_STM32_TIMER,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32TimerState),
        .class_init = stm32_timer_class_init,
    },
};

DEFINE_TYPES(stm32_timer_types)
