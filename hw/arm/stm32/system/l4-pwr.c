/*
 * Power control of the STM32L4x5 (RM0351, 5.4)
 *
 * The supply is always good, the regulator settles at once, and the low-power
 * modes are only Sleep.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/l4.h"
#include "hw/registerfields.h"

enum { CR1, CR2, CR3, CR4, SR1, SR2, SCR, PUCRA = 0x20 / 4 };

FIELD(CR1, LPR, 14, 1)
FIELD(SR2, REGLPS, 8, 1)
FIELD(SR2, REGLPF, 9, 1)

static const STM32Register layout[] = {
    /*          name     reset   writable */
    [CR1] =   { "CR1",   0x0200, 0x4707 },
    [CR2] =   { "CR2",   0x0000, 0x06ff },
    [CR3] =   { "CR3",   0x8000, 0x851f },
    [CR4] =   { "CR4",   0x0000, 0x031f },
    [SR1] =   { "SR1" },
    [SR2] =   { "SR2" },
    [SCR] =   { "SCR" },
    [PUCRA] = { "PUCRA", 0, 0xbfff }, { "PDCRA", 0, 0x5fff },
              { "PUCRB", 0, 0xffff }, { "PDCRB", 0, 0xffef },
              { "PUCRC", 0, 0xffff }, { "PDCRC", 0, 0xffff },
              { "PUCRD", 0, 0xffff }, { "PDCRD", 0, 0xffff },
              { "PUCRE", 0, 0xffff }, { "PDCRE", 0, 0xffff },
              { "PUCRF", 0, 0xffff }, { "PDCRF", 0, 0xffff },
              { "PUCRG", 0, 0xffff }, { "PDCRG", 0, 0xffff },
              { "PUCRH", 0, 0x0003 }, { "PDCRH", 0, 0x0003 },
};

static void stm32l4x5_pwr_refresh(STM32BlockState *block)
{
    block->regs[SR2] = FIELD_EX32(block->regs[CR1], CR1, LPR)
                       ? R_SR2_REGLPS_MASK | R_SR2_REGLPF_MASK : 0;
}

static void stm32l4x5_pwr_init(Object *obj)
{
    stm32_block_set_layout(STM32_BLOCK(obj), layout, ARRAY_SIZE(layout));
}

static const VMStateDescription vmstate_stm32l4x5_pwr = {
    .name = TYPE_STM32L4X5_PWR,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT32_ARRAY(regs, STM32BlockState, STM32_BLOCK_REGS),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32l4x5_pwr_class_init(ObjectClass *klass, void *data)
{
    DEVICE_CLASS(klass)->vmsd = &vmstate_stm32l4x5_pwr;
    STM32_BLOCK_CLASS(klass)->refresh = stm32l4x5_pwr_refresh;
}

static const TypeInfo stm32l4x5_pwr_types[] = {
    {
        .name = TYPE_STM32L4X5_PWR,
        .parent = TYPE_STM32_BLOCK,
        .instance_init = stm32l4x5_pwr_init,
        .class_init = stm32l4x5_pwr_class_init,
    },
};

DEFINE_TYPES(stm32l4x5_pwr_types)
