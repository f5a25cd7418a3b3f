/*
 * Extended interrupt and event controller of the STM32
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/exti.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/trace.h"
#include "low-power.h"
#include "syscfg.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32ExtiState, STM32_EXTI)

/* The registers of one bank of 32 lines */
enum { IMR, EMR, RTSR, FTSR, SWIER, PR, BANK_REGS = 0x20 / 4 };

struct STM32ExtiState {
    STM32BlockState parent_obj;

    STM32BlockState *syscfg;
    Notifier pin_notifier;
};

static const STM32Register f1_layout[] = {
    { "IMR", 0, 0x07ffff },   { "EMR", 0, 0x07ffff },
    { "RTSR", 0, 0x07ffff },  { "FTSR", 0, 0x07ffff },
    { "SWIER", 0, 0x07ffff }, { "PR", .cleared_by_1 = 0x07ffff },
};

static const STM32Register f2_layout[] = {
    { "IMR", 0, 0x7fffff },   { "EMR", 0, 0x7fffff },
    { "RTSR", 0, 0x7fffff },  { "FTSR", 0, 0x7fffff },
    { "SWIER", 0, 0x7fffff }, { "PR", .cleared_by_1 = 0x7fffff },
};

/* A direct line has only its two masks, and starts unmasked. */
static const STM32Register l4_layout[] = {
    { "IMR1", 0xff820000, 0xffffffff }, { "EMR1", 0, 0xffffffff },
    { "RTSR1", 0, 0x7dffff },  { "FTSR1", 0, 0x7dffff },
    { "SWIER1", 0, 0x7dffff }, { "PR1", .cleared_by_1 = 0x7dffff },
    [BANK_REGS] = { "IMR2", 0x87, 0xff }, { "EMR2", 0, 0xff },
    { "RTSR2", 0, 0x78 },      { "FTSR2", 0, 0x78 },
    { "SWIER2", 0, 0x78 },     { "PR2", .cleared_by_1 = 0x78 },
};

static bool stm32_exti_bit(const STM32BlockState *block, unsigned reg,
                           unsigned line)
{
    return extract32(block->regs[line / 32 * BANK_REGS + reg], line % 32, 1);
}

static bool stm32_exti_is_direct(const STM32BlockState *block, unsigned line)
{
    return extract32(block->layout[line / 32 * BANK_REGS + IMR].reset,
                     line % 32, 1);
}

static bool stm32_exti_detects(const STM32BlockState *block, unsigned line,
                               bool rising)
{
    if (stm32_exti_is_direct(block, line)) {
        return rising;
    }
    return stm32_exti_bit(block, rising ? RTSR : FTSR, line);
}

static bool stm32_exti_makes_event(const STM32BlockState *block, unsigned line)
{
    return stm32_exti_bit(block, EMR, line) ||
           (stm32_exti_bit(block, IMR, line) &&
            !stm32_exti_bit(block, PR, line) &&
            stm32_pending_is_event(block->soc));
}

static void stm32_exti_update(STM32BlockState *block)
{
    for (unsigned line = 0; line < block->row->num_irqs; line++) {
        stm32_block_set_irq(block, line, stm32_exti_bit(block, PR, line) &&
                                         stm32_exti_bit(block, IMR, line));
    }
}

static void stm32_exti_trigger(STM32BlockState *block, unsigned line)
{
    trace_stm32_exti_trigger(line);
    if (stm32_exti_makes_event(block, line)) {
        stm32_send_event(block->soc);
    }
    if (stm32_exti_bit(block, IMR, line) &&
        !stm32_exti_is_direct(block, line)) {
        block->regs[line / 32 * BANK_REGS + PR] |= BIT(line % 32);
        stm32_block_set_irq(block, line, true);
    }
}

void stm32_exti_edge(STM32SocState *soc, unsigned line, bool rising)
{
    STM32BlockState *block = stm32_soc_block(soc, "exti");

    if (stm32_exti_detects(block, line, rising)) {
        stm32_exti_trigger(block, line);
    }
}

bool stm32_exti_would_wake(STM32SocState *soc, unsigned line, bool rising,
                           bool for_event)
{
    STM32BlockState *block = stm32_soc_block(soc, "exti");

    if (!stm32_exti_detects(block, line, rising)) {
        return false;
    }
    if (for_event && stm32_exti_makes_event(block, line)) {
        return true;
    }
    return stm32_exti_bit(block, IMR, line) && line < block->row->num_irqs &&
           stm32_irq_would_wake(soc, block->row->irqs[line]);
}

bool stm32_exti_awaits_cpu(STM32SocState *soc, unsigned line)
{
    uint8_t irq = stm32_soc_block(soc, "exti")->row->irqs[line];
    const VecInfo *vectors = &soc->armv7m.nvic.vectors[NVIC_INTERNAL_VECTORS];

    return vectors[irq].enabled && vectors[irq].pending;
}

static void stm32_exti_pins_changed(Notifier *notifier, void *data)
{
    STM32ExtiState *s = container_of(notifier, STM32ExtiState, pin_notifier);
    STM32BlockState *block = &s->parent_obj;
    const STM32PinChange *pins = data;
    uint32_t edges = pins->changed & ((block->regs[RTSR] & pins->levels) |
                                      (block->regs[FTSR] & ~pins->levels));

    for (; edges; edges &= edges - 1) {
        unsigned line = ctz32(edges);

        if (stm32_syscfg_exti_port(s->syscfg, line) == pins->port) {
            stm32_exti_trigger(block, line);
        }
    }
}

static void stm32_exti_write(STM32BlockState *block, unsigned reg,
                             uint32_t value, uint32_t lanes)
{
    unsigned bank = reg / BANK_REGS;
    uint32_t *regs = &block->regs[bank * BANK_REGS];
    uint32_t old_swier = regs[SWIER];

    stm32_block_store(block, reg, value);
    if (reg % BANK_REGS == PR) {
        regs[SWIER] &= ~value;
    }
    for (uint32_t set = regs[SWIER] & ~old_swier; set; set &= set - 1) {
        stm32_exti_trigger(block, bank * 32 + ctz32(set));
    }
}

static void stm32_exti_connect(STM32BlockState *block)
{
    STM32ExtiState *s = STM32_EXTI(block);

    s->syscfg = stm32_soc_next_block(block->soc, TYPE_STM32_SYSCFG, NULL);
    s->pin_notifier.notify = stm32_exti_pins_changed;
    notifier_list_add(&block->soc->pin_notifiers, &s->pin_notifier);
}

static void stm32_exti_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);

    if (block->family == STM32_F1) {
        stm32_block_set_layout(block, f1_layout, ARRAY_SIZE(f1_layout));
    } else if (block->family == STM32_L4) {
        stm32_block_set_layout(block, l4_layout, ARRAY_SIZE(l4_layout));
    } else {
        stm32_block_set_layout(block, f2_layout, ARRAY_SIZE(f2_layout));
    }
}

static void stm32_exti_class_init(ObjectClass *klass, ClassData data)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    DEVICE_CLASS(klass)->realize = stm32_exti_realize;
    bc->connect = stm32_exti_connect;
    bc->write = stm32_exti_write;
    bc->update = stm32_exti_update;
}

static const TypeInfo stm32_exti_types[] = {
    {
        .name = TYPE_STM32_EXTI,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32ExtiState),
        .class_init = stm32_exti_class_init,
    },
};

DEFINE_TYPES(stm32_exti_types)
