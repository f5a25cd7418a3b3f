/*
 * STM32 ADC: the registers that all the ADCs of an F2, F4 or L4 share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/soc.h"
#include "adc.h"

/* In both versions CSR comes first, and CCR and CDR last. */
#define CSR 0
#define CCR(block) ((block)->num_regs - 2)
#define CDR(block) ((block)->num_regs - 1)

#define MULTI_TRIPLE BIT(4)
#define DMA_MODE_ONE_BY_ONE 1

static const STM32Register f4_layout[] = {
    { "CSR" }, { "CCR", .writable = 0x00c3ef1f }, { "CDR" },
};

static const STM32Register l4_layout[] = {
    { "CSR" }, { }, { "CCR", .writable = 0x01ffef1f }, { "CDR" },
};

uint32_t stm32_adc_ccr(STM32AdcState *s)
{
    return s->common->regs[CCR(s->common)];
}

void stm32_adc_decode_multi(STM32AdcState *s, STM32AdcSetup *setup)
{
    uint32_t ccr = stm32_adc_ccr(s);
    unsigned multi = FIELD_EX32(ccr, ADC_CCR, MULTI);
    unsigned dma_mode = FIELD_EX32(ccr, ADC_CCR, DMA_MODE);

    if (!multi || !s->slaves[0]) {
        return;
    }
    setup->slaves = multi & MULTI_TRIPLE ? 2 : 1;
    if (dma_mode) {
        setup->uses_dma = true;
        setup->packs_slave = dma_mode != DMA_MODE_ONE_BY_ONE;
        setup->stops_with_dma = s->parent_obj.family == STM32_L4 &&
                                !(ccr & R_ADC_CCR_DMA_GOES_ON_MASK);
        setup->dma_register = s->common->row->base - s->parent_obj.row->base +
                              CDR(s->common) * sizeof(uint32_t);
    }
}

/* CSR and CDR show the ADCs' own registers side by side. */
static uint32_t common_read(STM32BlockState *block, unsigned reg,
                            uint32_t lanes)
{
    unsigned width = reg == CSR && block->family != STM32_L4 ? 8 : 16;
    STM32BlockState *adc = NULL;
    uint64_t value = 0;

    if (reg == CCR(block)) {
        return block->regs[reg];
    }
    while ((adc = stm32_soc_next_block(block->soc, TYPE_STM32_ADC, adc))) {
        unsigned own = reg == CSR ? ADC_STATUS : STM32_ADC(adc)->version->dr;

        adc->ops->refresh(adc);
        value |= (uint64_t)adc->regs[own] <<
                 (stm32_block_number(adc) - 1) * width;
    }
    return value;
}

static void common_update(STM32BlockState *block)
{
    STM32BlockState *master = stm32_soc_block(block->soc, "adc1");

    master->ops->update(master);
}

static void common_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);

    if (block->family == STM32_L4) {
        stm32_block_set_layout(block, l4_layout, ARRAY_SIZE(l4_layout));
    } else {
        stm32_block_set_layout(block, f4_layout, ARRAY_SIZE(f4_layout));
    }
}

static void common_class_init(ObjectClass *klass, ClassData data)
{
    DEVICE_CLASS(klass)->realize = common_realize;
    STM32_BLOCK_CLASS(klass)->read = common_read;
    STM32_BLOCK_CLASS(klass)->update = common_update;
}

static const TypeInfo common_types[] = {
    {
        .name = TYPE_STM32_ADC_COMMON,
        .parent = TYPE_STM32_BLOCK,
        .class_init = common_class_init,
    },
};

DEFINE_TYPES(common_types)
