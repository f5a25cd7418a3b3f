/*
 * System configuration controller of the STM32, and the F1's AFIO
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/flash.h"
#include "hw/arm/stm32/gpio.h"
#include "hw/arm/stm32/soc.h"
#include "hw/qemu-compat.h"
#include "qemu/log.h"
#include "syscfg.h"

enum { MEMRMP, PMC, EXTICR1, EXTICR4 = 0x14 / 4, CMPCR = 0x20 / 4 };
enum { EVCR, MAPR, MAPR2 = 0x1c / 4 };
enum { CFGR1 = 0x04 / 4, SCSR = 0x18 / 4, CFGR2, SWPR, SKR };

FIELD(MEMRMP, MEM_MODE, 0, 3)
FIELD(MEMRMP, FB_MODE, 8, 1)
FIELD(MAPR, SWJ_CFG, 24, 3)
FIELD(CMPCR, CMP_PD, 0, 1)
FIELD(CMPCR, READY, 8, 1)
FIELD(SCSR, SRAM2ER, 0, 1)
FIELD(CFGR2, LOCKS, 0, 4)

/* SKR is write-only, so its slot holds the last two keys */
#define SRAM2_ERASE_KEYS 0xca53

/* MAPR.SWJ_CFG is write-only, so it keeps the most that it has released. */
static const STM32Register afio_layout[] = {
    [EVCR] =   { "EVCR",   0, 0x000000ff },
    [MAPR] =   { "MAPR",   0, 0x001fffff },
    [EXTICR1 ... EXTICR4] = { "EXTICRx", 0, 0xffff },
    [MAPR2] =  { "MAPR2",  0, 0x00003fff },
};

static const STM32Register f2_layout[] = {
    [MEMRMP] = { "MEMRMP", 0, 0x00000003 },
    [PMC] =    { "PMC",    0, 0x00870000 },
    [EXTICR1 ... EXTICR4] = { "EXTICRx", 0, 0xffff },
    [CMPCR] =  { "CMPCR",  0, 0x00000001 },
};

static const STM32Register f429_layout[] = {
    [MEMRMP] = { "MEMRMP", 0, 0x00000d07 },
    [PMC] =    { "PMC",    0, 0x00870000 },
    [EXTICR1 ... EXTICR4] = { "EXTICRx", 0, 0xffff },
    [CMPCR] =  { "CMPCR",  0, 0x00000001 },
    [0x2c / 4] = { "CFGR", 0, 0x00000003 },
};

static const STM32Register l4_layout[] = {
    [MEMRMP] = { "MEMRMP", 0, 0x00000107 },
    [CFGR1] =  { "CFGR1",  0x7c000001, 0xfcff0100, .cleared_by_0 = 1 },
    [EXTICR1 ... EXTICR4] = { "EXTICRx", 0, 0xffff },
    [SCSR] =   { "SCSR" },
    [CFGR2] =  { "CFGR2" },
    [SWPR] =   { "SWPR" },
    [SKR] =    { "SKR" },
};

unsigned stm32_syscfg_exti_port(const STM32BlockState *syscfg, unsigned line)
{
    return extract32(syscfg->regs[EXTICR1 + line / 4], line % 4 * 4, 4);
}

static void stm32_syscfg_erase_sram2(STM32BlockState *block)
{
    if (block->regs[SKR] != SRAM2_ERASE_KEYS) {
        stm32_block_log(block, LOG_GUEST_ERROR,
                        "SRAM2ER is ignored until SKR gets 0xca and 0x53");
        return;
    }
    address_space_set(&address_space_memory, STM32_SECOND_SRAM_BASE, 0,
                      memory_region_size(&block->soc->second_sram),
                      MEMTXATTRS_UNSPECIFIED);
}

static void stm32_syscfg_write_l4(STM32BlockState *block, unsigned reg,
                                  uint32_t value)
{
    uint32_t *regs = block->regs;

    switch (reg) {
    case SCSR:
        if (FIELD_EX32(value, SCSR, SRAM2ER)) {
            stm32_syscfg_erase_sram2(block);
        }
        break;
    case CFGR2:
        regs[CFGR2] |= value & R_CFGR2_LOCKS_MASK;
        break;
    case SWPR:
        if (value & ~regs[SWPR]) {
            stm32_block_log(block, LOG_UNIMP, "SRAM2 stays writable in QEMU");
        }
        regs[SWPR] |= value;
        break;
    case SKR:
        regs[SKR] = (uint16_t)(regs[SKR] << 8 | (uint8_t)value);
        break;
    }
}

static uint32_t stm32_syscfg_read(STM32BlockState *block, unsigned reg,
                                  uint32_t lanes)
{
    uint32_t value = block->regs[reg];

    if (block->family == STM32_L4) {
        return reg == SKR ? 0 : value;
    }
    if (block->family == STM32_F1 && reg == MAPR) {
        return value & ~R_MAPR_SWJ_CFG_MASK;
    }
    if (reg == CMPCR && FIELD_EX32(value, CMPCR, CMP_PD)) {
        value |= R_CMPCR_READY_MASK;
    }
    return value;
}

static void stm32_syscfg_write(STM32BlockState *block, unsigned reg,
                               uint32_t value, uint32_t lanes)
{
    stm32_block_store(block, reg, value);
    if (block->family == STM32_L4) {
        stm32_syscfg_write_l4(block, reg, value);
    } else if (block->family == STM32_F1 && reg == MAPR &&
               is_power_of_2(value & R_MAPR_SWJ_CFG_MASK)) {
        block->regs[MAPR] |= value & R_MAPR_SWJ_CFG_MASK;
        stm32_gpio_debug_pins_changed(block->soc);
    }
}

static void stm32_syscfg_reset(STM32BlockState *block, STM32Reset cause)
{
    stm32_block_reset_registers(block);
    if (stm32_flash_boots_from_second_bank(block->soc)) {
        block->regs[MEMRMP] |= R_MEMRMP_FB_MODE_MASK;
    }
}

static void stm32_syscfg_update(STM32BlockState *block)
{
    uint32_t memrmp = block->regs[MEMRMP];

    if (block->family != STM32_F1) {
        stm32_flash_remap(block->soc, FIELD_EX32(memrmp, MEMRMP, MEM_MODE),
                          FIELD_EX32(memrmp, MEMRMP, FB_MODE));
    }
}

static void stm32_syscfg_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);

    if (block->family == STM32_F1) {
        stm32_block_set_layout(block, afio_layout, ARRAY_SIZE(afio_layout));
    } else if (block->family == STM32_L4) {
        stm32_block_set_layout(block, l4_layout, ARRAY_SIZE(l4_layout));
    } else if (stm32_soc_has(block->soc, STM32_OVERDRIVE)) {
        stm32_block_set_layout(block, f429_layout, ARRAY_SIZE(f429_layout));
    } else {
        stm32_block_set_layout(block, f2_layout, ARRAY_SIZE(f2_layout));
    }
}

static void stm32_syscfg_class_init(ObjectClass *klass, ClassData data)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    DEVICE_CLASS(klass)->realize = stm32_syscfg_realize;
    bc->read = stm32_syscfg_read;
    bc->write = stm32_syscfg_write;
    bc->reset = stm32_syscfg_reset;
    bc->update = stm32_syscfg_update;
}

static const TypeInfo stm32_syscfg_types[] = {
    {
        .name = TYPE_STM32_SYSCFG,
        .parent = TYPE_STM32_BLOCK,
        .class_init = stm32_syscfg_class_init,
    },
};

DEFINE_TYPES(stm32_syscfg_types)
