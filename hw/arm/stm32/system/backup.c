/*
 * The F1's backup registers, and the backup SRAM of the F2 and F4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/soc.h"
#include "qemu/log.h"
#include "qemu/units.h"
#include "backup.h"
#include "low-power.h"

enum { DR1 = 1, RTCCR = 0x2c / 4, CR, CSR, DR11 = 0x40 / 4, DR42 = 0xbc / 4 };

/* MCUs with less flash than this have only DR1 to DR10 */
#define HIGH_DENSITY (256 * KiB)

static const STM32Register bkp_layout[] = {
    [DR1 ... RTCCR - 1] = { "DRx",   0, 0xffff },
    [RTCCR] =             { "RTCCR", 0, 0x03ff },
    [CR] =                { "CR",    0, 0x0003 },
    [CSR] =               { "CSR",   0, 0x0004 },
    [DR11 ... DR42] =     { "DRx",   0, 0xffff },
};

bool stm32_backup_check_access(STM32BlockState *block, unsigned reg)
{
    if (stm32_rcc_has_backup_access(block->soc)) {
        return true;
    }
    stm32_block_log(block, LOG_GUEST_ERROR,
                    "a write to %s is ignored, since PWR_CR.DBP is clear",
                    block->layout[reg].name);
    return false;
}

void stm32_backup_sram_lose(STM32SocState *soc)
{
    STM32BlockState *block = stm32_soc_block(soc, "bkpsram");

    if (block) {
        memset(block->regs, STM32_LOST_BYTE,
               block->num_regs * sizeof(*block->regs));
    }
}

static void stm32_backup_write(STM32BlockState *block, unsigned reg,
                               uint32_t value, uint32_t lanes)
{
    if (stm32_backup_check_access(block, reg)) {
        stm32_block_store(block, reg, value);
    }
}

/* The RCC's BKPRST spares the data too */
static void stm32_bkp_reset(STM32BlockState *block, STM32Reset cause)
{
    if (stm32_resets_backup_domain(cause)) {
        stm32_block_reset_registers(block);
    }
}

static void stm32_bkp_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);

    stm32_block_set_layout(block, bkp_layout,
                           block->soc->config.mcu.flash_size < HIGH_DENSITY
                           ? CSR + 1 : ARRAY_SIZE(bkp_layout));
}

static void stm32_bkp_class_init(ObjectClass *klass, ClassData data)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    DEVICE_CLASS(klass)->realize = stm32_bkp_realize;
    bc->in_backup_domain = true;
    bc->write = stm32_backup_write;
    bc->reset = stm32_bkp_reset;
}

/* BDRST does not reach it (RM0090, RCC_BDCR) */
static void stm32_backup_sram_reset(STM32BlockState *block, STM32Reset cause)
{
    if (cause == STM32_RESET_POWER_ON) {
        stm32_block_reset_registers(block);
    }
}

static void stm32_backup_sram_realize(DeviceState *dev, Error **errp)
{
    /* Filled here, to cost other machines nothing */
    static STM32Register layout[4 * KiB / sizeof(uint32_t)];

    for (size_t reg = 0; reg < ARRAY_SIZE(layout); reg++) {
        layout[reg] = (STM32Register) { "SRAM", 0, UINT32_MAX };
    }
    stm32_block_set_layout(STM32_BLOCK(dev), layout, ARRAY_SIZE(layout));
}

static void stm32_backup_sram_class_init(ObjectClass *klass, ClassData data)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    DEVICE_CLASS(klass)->realize = stm32_backup_sram_realize;
    bc->write = stm32_backup_write;
    bc->reset = stm32_backup_sram_reset;
}

static const TypeInfo stm32_backup_types[] = {
    {
        .name = TYPE_STM32_BKP,
        .parent = TYPE_STM32_BLOCK,
        .class_init = stm32_bkp_class_init,
    }, {
        .name = TYPE_STM32_BACKUP_SRAM,
        .parent = TYPE_STM32_BLOCK,
        .class_init = stm32_backup_sram_class_init,
    },
};

DEFINE_TYPES(stm32_backup_types)
