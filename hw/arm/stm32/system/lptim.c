/*
 * Low-power timer of the STM32L4
 *
 * Nothing is plugged in, so no trigger comes, and no pulse is counted.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/cycles.h"
#include "hw/arm/stm32/exti.h"
#include "hw/arm/stm32/soc.h"
#include "hw/qemu-compat.h"
#include "qemu/log.h"
#include "low-power.h"
#include "lptim.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32LptimState, STM32_LPTIM)

enum { ISR, ICR, IER, CFGR, CR, CMP, ARR, CNT, OR };

FIELD(ISR, CMPM, 0, 1)
FIELD(ISR, ARRM, 1, 1)
FIELD(ISR, CMPOK, 3, 1)
FIELD(ISR, ARROK, 4, 1)
FIELD(CFGR, CKSEL, 0, 1)
FIELD(CFGR, PRESC, 9, 3)
FIELD(CFGR, TRIGEN, 17, 2)
FIELD(CFGR, PRELOAD, 22, 1)
FIELD(CFGR, COUNTMODE, 23, 1)
FIELD(CFGR, ENC, 24, 1)
FIELD(CR, ENABLE, 0, 1)
FIELD(CR, SNGSTRT, 1, 1)
FIELD(CR, CNTSTRT, 2, 1)

#define NEEDS_AN_INPUT (R_CFGR_CKSEL_MASK | R_CFGR_TRIGEN_MASK |               \
                        R_CFGR_COUNTMODE_MASK | R_CFGR_ENC_MASK)
#define LPTIM1_EXTI_LINE 32
#define NEVER UINT64_MAX

struct STM32LptimState {
    STM32BlockState parent_obj;

    STM32Cycles cycles;
    QEMUTimer timer;

    bool counting;
    bool continuous;
    uint8_t prescaled;  /* the cycles since the last step */
    uint16_t compare;   /* with PRELOAD, these two lag behind CMP and ARR */
    uint16_t top;
};

static const STM32Register layout[] = {
    [ISR] =  { "ISR" },
    [ICR] =  { "ICR" },
    [IER] =  { "IER",  0, 0x0000007f },
    [CFGR] = { "CFGR", 0, 0x01feeedf },
    [CR] =   { "CR",   0, 0x00000001 },
    [CMP] =  { "CMP",  0, 0x0000ffff },
    [ARR] =  { "ARR",  1, 0x0000ffff },
    [CNT] =  { "CNT" },
    [OR] =   { "OR",   0, 0x00000003 },
};

static unsigned stm32_lptim_exti_line(const STM32BlockState *block)
{
    return LPTIM1_EXTI_LINE + stm32_block_number(block) - 1;
}

bool stm32_lptim_will_wake(STM32SocState *soc, bool for_event)
{
    STM32BlockState *block = NULL;

    while ((block = stm32_soc_next_block(soc, TYPE_STM32_LPTIM, block))) {
        if (timer_pending(&STM32_LPTIM(block)->timer) &&
            (stm32_irq_would_wake(soc, block->row->irqs[0]) ||
             stm32_exti_would_wake(soc, stm32_lptim_exti_line(block), true,
                                   for_event))) {
            return true;
        }
    }
    return false;
}

static unsigned stm32_lptim_shift(const STM32LptimState *s)
{
    return FIELD_EX32(s->parent_obj.regs[CFGR], CFGR, PRESC);
}

static void stm32_lptim_take_values(STM32LptimState *s)
{
    s->compare = s->parent_obj.regs[CMP];
    s->top = s->parent_obj.regs[ARR];
}

/* A counter that is past the top runs on to FFFFh. */
static uint32_t stm32_lptim_steps_to_wrap(const STM32LptimState *s)
{
    uint16_t counter = s->parent_obj.regs[CNT];

    return (counter <= s->top ? s->top : UINT16_MAX) + 1 - counter;
}

/* Take @steps that do not wrap, and flag the values that they reach. */
static void stm32_lptim_climb(STM32LptimState *s, int from, uint32_t steps)
{
    uint32_t *regs = s->parent_obj.regs;

    regs[CNT] = from + steps;
    if (from < s->compare && s->compare <= regs[CNT]) {
        regs[ISR] |= R_ISR_CMPM_MASK;
    }
    if (from < s->top && s->top <= regs[CNT]) {
        regs[ISR] |= R_ISR_ARRM_MASK;
    }
}

static void stm32_lptim_count(STM32LptimState *s, uint64_t steps)
{
    uint32_t *regs = s->parent_obj.regs;
    uint32_t to_wrap = stm32_lptim_steps_to_wrap(s);

    stm32_lptim_climb(s, regs[CNT], MIN(steps, to_wrap - 1));
    if (steps < to_wrap) {
        return;
    }
    stm32_lptim_take_values(s);
    if (!s->continuous) {
        s->counting = false;
        regs[CNT] = 0;
        return;
    }
    steps -= to_wrap;
    stm32_lptim_climb(s, -1, MIN(steps, s->top) + 1);
    regs[CNT] = steps % (s->top + 1);
}

static uint64_t stm32_lptim_steps_to_interrupt(const STM32LptimState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint32_t awaited = regs[IER] & ~regs[ISR];
    uint64_t steps = NEVER;

    if (awaited & (R_ISR_CMPM_MASK | R_ISR_ARRM_MASK)) {
        steps = stm32_lptim_steps_to_wrap(s);
    }
    if (awaited & R_ISR_CMPM_MASK && s->compare > regs[CNT]) {
        steps = MIN(steps, s->compare - regs[CNT]);
    }
    if (awaited & R_ISR_ARRM_MASK && s->top > regs[CNT]) {
        steps = MIN(steps, s->top - regs[CNT]);
    }
    /* A value above the top never comes */
    if (!(awaited & R_ISR_ARRM_MASK) && MIN(s->compare, regs[CMP]) >
                                        MAX(s->top, regs[ARR])) {
        steps = NEVER;
    }
    return steps;
}

static void stm32_lptim_set_timer(STM32LptimState *s)
{
    uint64_t steps = s->counting ? stm32_lptim_steps_to_interrupt(s) : NEVER;

    stm32_cycles_set_timer(&s->cycles, &s->timer, steps == NEVER ? NEVER
                           : (steps << stm32_lptim_shift(s)) - s->prescaled);
}

static void stm32_lptim_update(STM32BlockState *block)
{
    bool level = block->regs[ISR] & block->regs[IER];

    if (level && !block->irq_levels) {
        stm32_exti_edge(block->soc, stm32_lptim_exti_line(block), true);
    }
    stm32_block_set_irq(block, 0, level);
    stm32_lptim_set_timer(STM32_LPTIM(block));
}

static void stm32_lptim_refresh(STM32BlockState *block)
{
    STM32LptimState *s = STM32_LPTIM(block);
    uint64_t cycles = s->prescaled + stm32_cycles_take(&s->cycles);

    if (s->counting) {
        s->prescaled = cycles % BIT(stm32_lptim_shift(s));
        stm32_lptim_count(s, cycles >> stm32_lptim_shift(s));
        stm32_lptim_update(block);
    }
}

static void stm32_lptim_expire(void *opaque)
{
    stm32_lptim_refresh(opaque);
}

static void stm32_lptim_write_cr(STM32LptimState *s, uint32_t value)
{
    uint32_t *regs = s->parent_obj.regs;

    if (!FIELD_EX32(value, CR, ENABLE)) {
        s->counting = false;
        s->prescaled = 0;
        regs[CNT] = 0;
    } else if (value & (R_CR_SNGSTRT_MASK | R_CR_CNTSTRT_MASK)) {
        if (!s->counting) {
            stm32_lptim_take_values(s);
        }
        s->counting = !(regs[CFGR] & NEEDS_AN_INPUT);
        s->continuous = FIELD_EX32(value, CR, CNTSTRT);
    }
}

static void stm32_lptim_write(STM32BlockState *block, unsigned reg,
                              uint32_t value, uint32_t lanes)
{
    STM32LptimState *s = STM32_LPTIM(block);
    uint32_t *regs = block->regs;
    bool is_value = reg == CMP || reg == ARR;

    if (is_value && !FIELD_EX32(regs[CR], CR, ENABLE)) {
        stm32_block_log(block, LOG_GUEST_ERROR, "a write to %s is ignored, "
                        "since CR.ENABLE is clear", layout[reg].name);
        return;
    }
    stm32_block_store(block, reg, value);
    if (is_value) {
        regs[ISR] |= reg == CMP ? R_ISR_CMPOK_MASK : R_ISR_ARROK_MASK;
        if (!FIELD_EX32(regs[CFGR], CFGR, PRELOAD)) {
            stm32_lptim_take_values(s);
        }
    } else if (reg == ICR) {
        regs[ISR] &= ~value;
    } else if (reg == CFGR) {
        s->prescaled %= BIT(stm32_lptim_shift(s));
    } else if (reg == CR) {
        stm32_lptim_write_cr(s, value);
    }
}

static void stm32_lptim_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32LptimState *s = STM32_LPTIM(block);

    stm32_block_reset_registers(block);
    stm32_cycles_restart(&s->cycles);
    stm32_lptim_take_values(s);
    s->counting = false;
    s->continuous = false;
    s->prescaled = 0;
}

static void stm32_lptim_clock_event(STM32BlockState *block, ClockEvent event)
{
    STM32LptimState *s = STM32_LPTIM(block);

    if (event == ClockPreUpdate) {
        stm32_lptim_refresh(block);
    } else {
        stm32_cycles_restart(&s->cycles);
        stm32_lptim_set_timer(s);
    }
}

static void stm32_lptim_realize(DeviceState *dev, Error **errp)
{
    STM32LptimState *s = STM32_LPTIM(dev);

    stm32_block_set_layout(&s->parent_obj, layout, ARRAY_SIZE(layout));
    s->cycles.clock = s->parent_obj.clock;
    timer_init_ns(&s->timer, QEMU_CLOCK_VIRTUAL, stm32_lptim_expire, s);
}

static int stm32_lptim_post_load(void *opaque, int version_id)
{
    STM32LptimState *s = opaque;

    if (s->prescaled >> stm32_lptim_shift(s) ||
        s->parent_obj.regs[CNT] > UINT16_MAX) {
        return -EINVAL;
    }
    stm32_lptim_set_timer(s);
    return 0;
}

static const VMStateDescription vmstate_stm32_lptim = {
    .name = TYPE_STM32_LPTIM,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = stm32_lptim_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32LptimState),
        VMSTATE_STM32_CYCLES(cycles, STM32LptimState, 0),
        VMSTATE_BOOL(counting, STM32LptimState),
        VMSTATE_BOOL(continuous, STM32LptimState),
        VMSTATE_UINT8(prescaled, STM32LptimState),
        VMSTATE_UINT16(compare, STM32LptimState),
        VMSTATE_UINT16(top, STM32LptimState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_lptim_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_lptim_realize;
    dc->vmsd = &vmstate_stm32_lptim;
    bc->refresh = stm32_lptim_refresh;
    bc->write = stm32_lptim_write;
    bc->reset = stm32_lptim_reset;
    bc->update = stm32_lptim_update;
    bc->clock_event = stm32_lptim_clock_event;
}

static const TypeInfo stm32_lptim_types[] = {
    {
        .name = TYPE_STM32_LPTIM,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32LptimState),
        .class_init = stm32_lptim_class_init,
    },
};

DEFINE_TYPES(stm32_lptim_types)
