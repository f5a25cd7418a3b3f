/*
 * Window watchdog of the STM32
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "watchdog-internal.h"

enum { CR, CFR, SR };

FIELD(CR, COUNTER, 0, 6)
FIELD(CR, T6, 6, 1)
FIELD(CR, WDGA, 7, 1)
FIELD(CFR, W, 0, 7)
FIELD(CFR, WDGTB, 7, 2)
FIELD(CFR, EWI, 9, 1)
FIELD(SR, EWIF, 0, 1)

static const STM32Register layout[] = {
    [CR] =  { "CR",  0x7f, 0x0ff },
    [CFR] = { "CFR", 0x7f, 0x3ff },
    [SR] =  { "SR",  .cleared_by_0 = R_SR_EWIF_MASK },
};

static uint32_t stm32_wwdg_cycles_per_step(const STM32BlockState *block)
{
    return 4096 << FIELD_EX32(block->regs[CFR], CFR, WDGTB);
}

static void stm32_wwdg_warn(STM32BlockState *block)
{
    block->regs[SR] |= R_SR_EWIF_MASK;
}

static uint32_t stm32_wwdg_read(STM32BlockState *block, unsigned reg,
                                uint32_t lanes)
{
    return reg == CR ? FIELD_DP32(block->regs[CR], CR, COUNTER,
                                  STM32_WATCHDOG(block)->counter)
                     : block->regs[reg];
}

static void stm32_wwdg_write_cr(STM32BlockState *block, uint32_t value)
{
    STM32WatchdogState *s = STM32_WATCHDOG(block);
    bool is_early = s->running && (R_CR_T6_MASK | s->counter) >
                                  FIELD_EX32(block->regs[CFR], CFR, W);

    stm32_block_store(block, CR, value | (block->regs[CR] & R_CR_WDGA_MASK));
    if (FIELD_EX32(value, CR, WDGA)) {
        stm32_watchdog_start(s);
    }
    if (s->running && !FIELD_EX32(value, CR, T6)) {
        stm32_watchdog_bite(s, "CR.T6 was cleared");
    } else if (is_early && !s->has_bitten) {
        stm32_watchdog_bite(s, "it was fed before its window");
    } else {
        stm32_watchdog_feed(s, FIELD_EX32(value, CR, COUNTER));
    }
}

/* Only a reset clears WDGA and EWI. */
static void stm32_wwdg_write(STM32BlockState *block, unsigned reg,
                             uint32_t value, uint32_t lanes)
{
    if (reg == CR) {
        stm32_wwdg_write_cr(block, value);
    } else if (reg == CFR) {
        stm32_block_store(block, CFR,
                          value | (block->regs[CFR] & R_CFR_EWI_MASK));
    } else {
        stm32_block_store(block, reg, value);
    }
}

static void stm32_wwdg_reset(STM32BlockState *block, STM32Reset cause)
{
    stm32_watchdog_reset(block, FIELD_EX32(layout[CR].reset, CR, COUNTER));
}

static void stm32_wwdg_update(STM32BlockState *block)
{
    stm32_block_set_irq(block, 0, FIELD_EX32(block->regs[CFR], CFR, EWI) &&
                                  FIELD_EX32(block->regs[SR], SR, EWIF));
    stm32_watchdog_update(block);
}

static void stm32_wwdg_realize(DeviceState *dev, Error **errp)
{
    stm32_block_set_layout(STM32_BLOCK(dev), layout, ARRAY_SIZE(layout));
}

static void stm32_wwdg_class_init(ObjectClass *klass, ClassData data)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);
    STM32WatchdogClass *wc = STM32_WATCHDOG_CLASS(klass);

    DEVICE_CLASS(klass)->realize = stm32_wwdg_realize;
    bc->read = stm32_wwdg_read;
    bc->write = stm32_wwdg_write;
    bc->reset = stm32_wwdg_reset;
    bc->update = stm32_wwdg_update;
    wc->cause = STM32_RESET_WWDG;
    wc->cycles_per_step = stm32_wwdg_cycles_per_step;
    wc->warn = stm32_wwdg_warn;
}

static const TypeInfo stm32_wwdg_types[] = {
    {
        .name = TYPE_STM32_WWDG,
        .parent = TYPE_STM32_WATCHDOG,
        .class_init = stm32_wwdg_class_init,
    },
};

DEFINE_TYPES(stm32_wwdg_types)
