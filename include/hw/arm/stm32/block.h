/*
 * A block of STM32 registers, described by a table
 *
 * This base type maps the registers as sysbus MMIO region 0, serves accesses
 * of any width, and restores the reset values.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_BLOCK_H
#define HW_ARM_STM32_BLOCK_H

#include "hw/sysbus.h"
#include "migration/vmstate.h"

#define TYPE_STM32_BLOCK "stm32-block"
OBJECT_DECLARE_TYPE(STM32BlockState, STM32BlockClass, STM32_BLOCK)

/* Snapshots hold this many registers of each block */
#define STM32_BLOCK_REGS 38

typedef enum STM32Family {
    STM32_F1,
    STM32_F2,
    STM32_F4,
} STM32Family;

/* A layout is an array of these, indexed by offset / 4. A gap has no name. */
typedef struct STM32Register {
    const char *name;
    uint32_t reset;
    uint32_t writable;
} STM32Register;

struct STM32BlockState {
    SysBusDevice parent_obj;

    MemoryRegion mmio;
    const STM32Register *layout;
    size_t layout_len;

    uint32_t regs[STM32_BLOCK_REGS];
};

struct STM32BlockClass {
    SysBusDeviceClass parent_class;

    /* Optional: bring the registers up to date, before each access */
    void (*refresh)(STM32BlockState *block);
    /*
     * Act on a write; stm32_block_store() by default. The bytes of @value
     * that the guest did not write are the register's present ones.
     */
    void (*write)(STM32BlockState *block, unsigned reg, uint32_t value);
};

#define VMSTATE_STM32_BLOCK(_state) \
    VMSTATE_UINT32_ARRAY(parent_obj.regs, _state, STM32_BLOCK_REGS)

/* Give @block its registers, no later than in realize */
void stm32_block_set_layout(STM32BlockState *block,
                            const STM32Register *layout, size_t layout_len);

/* Set the writable bits of @reg from @value */
void stm32_block_store(STM32BlockState *block, unsigned reg, uint32_t value);

/* The enter phase of reset, for a subtype that has more to reset */
void stm32_block_reset(STM32BlockState *block);

/* Realize the new device @dev as @soc's child @name, and map it at @base */
bool stm32_block_add(DeviceState *soc, const char *name, DeviceState *dev,
                     hwaddr base, Error **errp);

/*
 * Reset @soc's @child, if it has one. Unlike device_cold_reset(), this leaves
 * alone the chips on an SPI controller's bus.
 */
void stm32_reset_registers(Object *soc, const char *child);

#endif
