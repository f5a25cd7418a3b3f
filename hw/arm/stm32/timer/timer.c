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
#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/cycles.h"
#include "hw/arm/stm32/timer.h"
#include "hw/irq.h"
#include "hw/or-irq.h"
#include "hw/qdev-clock.h"
#include "hw/qdev-properties.h"
#include "qapi/error.h"
#include "qemu/log.h"
#include "qemu/timer.h"
#include "counter.h"

#define TYPE_STM32_TIMER "stm32-timer"
OBJECT_DECLARE_SIMPLE_TYPE(STM32TimerState, STM32_TIMER)

/* The interrupts of TIM1 and TIM8. The others have one for all events. */
static const uint32_t split_irq_events[] = {
    TIM_BREAK, TIM_UPDATE, TIM_TRIGGER | TIM_COMMUTATION, TIM_ANY_COMPARE
};

/* The registers in version 1 of the snapshot, which is QEMU's own timer */
static const uint8_t version_1_regs[] = {
    TIM_CR1, TIM_CR2, TIM_SMCR, TIM_DIER, TIM_SR, TIM_EGR, TIM_CCMR1,
    TIM_CCMR2, TIM_CCER, TIM_PSC, TIM_ARR, TIM_CCR1, TIM_CCR2, TIM_CCR3,
    TIM_CCR4, TIM_DCR, TIM_DMAR, TIM_OR
};

typedef struct STM32TimerVersion1 {
    int64_t tick_offset;
    uint32_t regs[ARRAY_SIZE(version_1_regs)];
} STM32TimerVersion1;

struct STM32TimerState {
    STM32BlockState parent_obj;

    uint8_t features;
    STM32Register layout[TIM_NUM_REGS];
    qemu_irq irq[ARRAY_SIZE(split_irq_events)];
    QEMUTimer *alarm;

    STM32Cycles cycles;
    STM32Counter counter;

    STM32TimerVersion1 version_1;
};

static unsigned stm32_timer_num_irqs(const STM32TimerState *s)
{
    return (s->features & STM32_TIMER_ADVANCED) &&
           s->counter.channels == TIM_MAX_CHANNELS ? ARRAY_SIZE(s->irq) : 1;
}

static void stm32_timer_update_irqs(STM32TimerState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint32_t pending = regs[TIM_SR] & regs[TIM_DIER];
    unsigned count = stm32_timer_num_irqs(s);

    for (unsigned i = 0; i < count; i++) {
        uint32_t events = count > 1 ? split_irq_events[i] : TIM_ANY_EVENT;

        qemu_set_irq(s->irq[i], !!(pending & events));
    }
}

static void stm32_timer_set_alarm(STM32TimerState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint64_t cycles = stm32_counter_cycles_until(&s->counter, regs[TIM_DIER] &
                                                              ~regs[TIM_SR]);
    int64_t deadline = cycles == STM32_COUNTER_NEVER ? INT64_MAX :
                       stm32_cycles_deadline(&s->cycles, cycles);

    if (deadline == INT64_MAX) {
        timer_del(s->alarm);
    } else {
        timer_mod(s->alarm, deadline);
    }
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

static void stm32_timer_clock_event(void *opaque, ClockEvent event)
{
    STM32TimerState *s = opaque;

    if (event == ClockPreUpdate) {
        stm32_timer_refresh(opaque);
    } else {
        stm32_cycles_restart(&s->cycles);
        stm32_timer_set_alarm(s);
    }
}

static void stm32_timer_log_unimplemented(unsigned reg, uint32_t value)
{
    if (reg == TIM_SMCR &&
        (value & (R_TIM_SMCR_SMS_MASK | R_TIM_SMCR_ECE_MASK))) {
        qemu_log_mask(LOG_UNIMP, "%s: Slave modes and external clocks are not "
                      "implemented\n", TYPE_STM32_TIMER);
    } else if (reg == TIM_DIER && (value & ~TIM_ANY_EVENT)) {
        qemu_log_mask(LOG_UNIMP, "%s: DMA requests are not implemented\n",
                      TYPE_STM32_TIMER);
    }
}

static void stm32_timer_write(STM32BlockState *block, unsigned reg,
                              uint32_t value)
{
    STM32TimerState *s = STM32_TIMER(block);
    uint32_t *regs = block->regs;

    value &= s->layout[reg].writable;
    stm32_timer_log_unimplemented(reg, value);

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
        if (clock_get_hz(s->cycles.clock) == STM32_TIMER_UNSET_HZ) {
            s->counter.prescaler = value;
            s->counter.prescaler_count = 0;
        }
        break;
    default:
        regs[reg] = value;
        break;
    }
    stm32_counter_load_unbuffered(&s->counter);
    stm32_timer_update_irqs(s);
    stm32_timer_set_alarm(s);
}

/*
 * Vendor libraries touch registers that a timer lacks, so every timer has
 * them all, some with no bits.
 */
static void stm32_timer_make_layout(STM32TimerState *s)
{
    unsigned channels = s->counter.channels;
    bool advanced = s->features & STM32_TIMER_ADVANCED;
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
    stm32_block_set_layout(&s->parent_obj, s->layout, TIM_NUM_REGS);
}

static void stm32_timer_reset_enter(Object *obj, ResetType type)
{
    STM32TimerState *s = STM32_TIMER(obj);

    stm32_block_reset(&s->parent_obj);
    stm32_counter_load(&s->counter);
    stm32_cycles_restart(&s->cycles);
    timer_del(s->alarm);
}

static void stm32_timer_reset_hold(Object *obj, ResetType type)
{
    stm32_timer_update_irqs(STM32_TIMER(obj));
}

static void stm32_timer_init(Object *obj)
{
    STM32TimerState *s = STM32_TIMER(obj);

    s->counter.regs = s->parent_obj.regs;
    s->cycles.clock = qdev_init_clock_in(DEVICE(obj), "clk",
                                         stm32_timer_clock_event, s,
                                         ClockPreUpdate | ClockUpdate);
}

static void stm32_timer_realize(DeviceState *dev, Error **errp)
{
    STM32TimerState *s = STM32_TIMER(dev);

    assert(s->counter.channels <= TIM_MAX_CHANNELS);
    s->counter.max = s->features & STM32_TIMER_32_BITS ? UINT32_MAX
                                                       : UINT16_MAX;
    stm32_timer_make_layout(s);
    for (unsigned i = 0; i < stm32_timer_num_irqs(s); i++) {
        sysbus_init_irq(SYS_BUS_DEVICE(dev), &s->irq[i]);
    }
    s->alarm = timer_new_ns(QEMU_CLOCK_VIRTUAL, stm32_timer_alarm, s);
}

/* That timer counted nanoseconds without end, and its ARR started from 0 */
static void stm32_timer_upgrade(STM32TimerState *s)
{
    uint32_t *regs = s->parent_obj.regs;
    uint64_t count;

    for (size_t i = 0; i < ARRAY_SIZE(version_1_regs); i++) {
        stm32_block_store(&s->parent_obj, version_1_regs[i],
                          s->version_1.regs[i]);
    }
    regs[TIM_EGR] = 0;
    regs[TIM_ARR] = regs[TIM_ARR] ?: s->counter.max;
    count = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) / (regs[TIM_PSC] + 1);
    regs[TIM_CNT] = (count - s->version_1.tick_offset) % (regs[TIM_ARR] + 1ULL);
    stm32_counter_load(&s->counter);
    stm32_cycles_restart(&s->cycles);
    stm32_timer_update_irqs(s);
}

static int stm32_timer_post_load(void *opaque, int version_id)
{
    STM32TimerState *s = opaque;
    const STM32Counter *c = &s->counter;

    if (version_id == 1) {
        stm32_timer_upgrade(s);
    }
    if (c->prescaler_count > c->prescaler || c->regs[TIM_CNT] > c->max ||
        c->regs[TIM_ARR] > c->max || c->reload > c->max) {
        return -EINVAL;
    }
    stm32_timer_set_alarm(s);
    return 0;
}

static bool stm32_timer_is_version_1(void *opaque, int version_id)
{
    return version_id == 1;
}

static const VMStateDescription vmstate_version_1 = {
    .name = "stm32f2xx-timer/version-1",
    .fields = (const VMStateField[]) {
        VMSTATE_INT64(tick_offset, STM32TimerVersion1),
        VMSTATE_UINT32_ARRAY(regs, STM32TimerVersion1,
                             ARRAY_SIZE(version_1_regs)),
        VMSTATE_END_OF_LIST()
    }
};

static const VMStateDescription vmstate_stm32_counter = {
    .name = "stm32-counter",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT16(prescaler, STM32Counter),
        VMSTATE_UINT32(reload, STM32Counter),
        VMSTATE_UINT32_ARRAY(compare, STM32Counter, TIM_MAX_CHANNELS),
        VMSTATE_UINT16(prescaler_count, STM32Counter),
        VMSTATE_UINT8(repetitions_left, STM32Counter),
        VMSTATE_END_OF_LIST()
    }
};

static const VMStateDescription vmstate_stm32_timer = {
    .name = "stm32f2xx-timer",
    .version_id = 2,
    .minimum_version_id = 1,
    .post_load = stm32_timer_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STRUCT_TEST(version_1, STM32TimerState,
                            stm32_timer_is_version_1, 0, vmstate_version_1,
                            STM32TimerVersion1),
        VMSTATE_UINT32_ARRAY_V(parent_obj.regs, STM32TimerState,
                               STM32_BLOCK_REGS, 2),
        VMSTATE_STM32_CYCLES(cycles, STM32TimerState, 2),
        VMSTATE_STRUCT(counter, STM32TimerState, 2, vmstate_stm32_counter,
                       STM32Counter),
        VMSTATE_END_OF_LIST()
    }
};

static const Property stm32_timer_properties[] = {
    DEFINE_PROP_UINT8("channels", STM32TimerState, counter.channels, 0),
    DEFINE_PROP_UINT8("features", STM32TimerState, features, 0),
};

static void stm32_timer_class_init(ObjectClass *klass, void *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    ResettableClass *rc = RESETTABLE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_timer_realize;
    dc->vmsd = &vmstate_stm32_timer;
    device_class_set_props(dc, stm32_timer_properties);
    rc->phases.enter = stm32_timer_reset_enter;
    rc->phases.hold = stm32_timer_reset_hold;
    bc->refresh = stm32_timer_refresh;
    bc->write = stm32_timer_write;
}

static const TypeInfo stm32_timer_types[] = {
    {
        .name = TYPE_STM32_TIMER,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32TimerState),
        .instance_init = stm32_timer_init,
        .class_init = stm32_timer_class_init,
    },
};

DEFINE_TYPES(stm32_timer_types)

/* A way into the NVIC's line @irq, which a second timer may ask for too */
static qemu_irq stm32_timer_share_irq(DeviceState *soc, DeviceState *armv7m,
                                      unsigned irq)
{
    g_autofree char *name = g_strdup_printf("timer-irq%u", irq);
    DeviceState *gate = DEVICE(object_resolve_path_component(OBJECT(soc),
                                                             name));

    if (gate) {
        return qdev_get_gpio_in(gate, 1);
    }
    gate = qdev_new(TYPE_OR_IRQ);
    object_property_add_child(OBJECT(soc), name, OBJECT(gate));
    qdev_prop_set_uint16(gate, "num-lines", 2);
    qdev_realize_and_unref(gate, NULL, &error_abort);
    qdev_connect_gpio_out(gate, 0, qdev_get_gpio_in(armv7m, irq));
    return qdev_get_gpio_in(gate, 0);
}

bool stm32_timers_create(DeviceState *soc, DeviceState *armv7m,
                         DeviceState *rcc, const STM32TimerInfo *timers,
                         size_t count, Error **errp)
{
    for (const STM32TimerInfo *info = timers; info < timers + count; info++) {
        DeviceState *dev = qdev_new(TYPE_STM32_TIMER);

        qdev_prop_set_uint8(dev, "channels", info->channels);
        qdev_prop_set_uint8(dev, "features", info->features);
        qdev_connect_clock_in(dev, "clk", qdev_get_clock_out(rcc, info->clock));
        if (!stm32_block_add(soc, info->name, dev, info->base, errp)) {
            return false;
        }
        for (unsigned i = 0; i < stm32_timer_num_irqs(STM32_TIMER(dev)); i++) {
            sysbus_connect_irq(SYS_BUS_DEVICE(dev), i,
                               stm32_timer_share_irq(soc, armv7m,
                                                     info->irq + i));
        }
    }
    return true;
}
