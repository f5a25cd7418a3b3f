/*
 * Power control of the STM32F100, F205 and F405
 *
 * The supply is always good, and Stop and Standby are only Sleep.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/block.h"
#include "hw/irq.h"
#include "hw/qdev-properties.h"
#include "hw/registerfields.h"
#include "pwr.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32FPwrState, STM32F_PWR)

enum { CR, CSR, NUM_REGS };

FIELD(CR, DBP, 8, 1)
FIELD(CSR, BRR, 3, 1)
FIELD(CSR, BRE, 9, 1)
FIELD(CSR, VOSRDY, 14, 1)

struct STM32FPwrState {
    STM32BlockState parent_obj;

    uint8_t family;
    qemu_irq backup_access;
};

static const STM32Register layouts[][NUM_REGS] = {
    [STM32_F1] = { { "CR", 0x0000, 0x01f3 }, { "CSR", 0, 0x0100 } },
    [STM32_F2] = { { "CR", 0x0000, 0x03f3 }, { "CSR", 0, 0x0300 } },
    [STM32_F4] = { { "CR", 0x4000, 0x43f3 }, { "CSR", 0, 0x0300 } },
};

/*
 * VOSRDY is clear after reset. Some firmware waits for it after choosing a
 * scale, and some after starting the PLL, so either sets it.
 */
static void stm32f_pwr_settle_regulator(STM32FPwrState *s)
{
    if (s->family == STM32_F4) {
        s->parent_obj.regs[CSR] |= R_CSR_VOSRDY_MASK;
    }
}

static void stm32f_pwr_set_pll_ready(void *opaque, int n, int level)
{
    if (level) {
        stm32f_pwr_settle_regulator(opaque);
    }
}

static void stm32f_pwr_write(STM32BlockState *block, unsigned reg,
                             uint32_t value)
{
    STM32FPwrState *s = STM32F_PWR(block);
    uint32_t *regs = block->regs;

    /* BRE is in the backup domain */
    if (reg == CSR && !FIELD_EX32(regs[CR], CR, DBP)) {
        value = FIELD_DP32(value, CSR, BRE, FIELD_EX32(regs[CSR], CSR, BRE));
    }
    stm32_block_store(block, reg, value);
    if (reg == CR) {
        stm32f_pwr_settle_regulator(s);
        qemu_set_irq(s->backup_access, FIELD_EX32(regs[CR], CR, DBP));
    } else {
        regs[CSR] = FIELD_DP32(regs[CSR], CSR, BRR,
                               FIELD_EX32(regs[CSR], CSR, BRE));
    }
}

static void stm32f_pwr_reset_hold(Object *obj, ResetType type)
{
    qemu_irq_lower(STM32F_PWR(obj)->backup_access);
}

static void stm32f_pwr_init(Object *obj)
{
    qdev_init_gpio_in_named(DEVICE(obj), stm32f_pwr_set_pll_ready,
                            "pll-ready", 1);
    qdev_init_gpio_out_named(DEVICE(obj), &STM32F_PWR(obj)->backup_access,
                             "backup-access", 1);
}

static void stm32f_pwr_realize(DeviceState *dev, Error **errp)
{
    STM32FPwrState *s = STM32F_PWR(dev);

    assert(s->family < ARRAY_SIZE(layouts));
    stm32_block_set_layout(&s->parent_obj, layouts[s->family], NUM_REGS);
}

static const VMStateDescription vmstate_stm32f_pwr = {
    .name = TYPE_STM32F_PWR,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32FPwrState),
        VMSTATE_END_OF_LIST()
    }
};

static const Property stm32f_pwr_properties[] = {
    DEFINE_PROP_UINT8("family", STM32FPwrState, family, STM32_F4),
};

static void stm32f_pwr_class_init(ObjectClass *klass, void *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->realize = stm32f_pwr_realize;
    dc->vmsd = &vmstate_stm32f_pwr;
    device_class_set_props(dc, stm32f_pwr_properties);
    RESETTABLE_CLASS(klass)->phases.hold = stm32f_pwr_reset_hold;
    STM32_BLOCK_CLASS(klass)->write = stm32f_pwr_write;
}

static const TypeInfo stm32f_pwr_types[] = {
    {
        .name = TYPE_STM32F_PWR,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32FPwrState),
        .instance_init = stm32f_pwr_init,
        .class_init = stm32f_pwr_class_init,
    },
};

DEFINE_TYPES(stm32f_pwr_types)
