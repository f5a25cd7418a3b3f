/*
 * A block of STM32 registers, described by a table
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/block.h"
#include "qemu/log.h"

#define STM32_BLOCK_SIZE 0x400

void stm32_block_set_layout(STM32BlockState *block,
                            const STM32Register *layout, size_t layout_len)
{
    assert(layout_len <= STM32_BLOCK_REGS);
    block->layout = layout;
    block->layout_len = layout_len;
}

void stm32_block_store(STM32BlockState *block, unsigned reg, uint32_t value)
{
    uint32_t writable = block->layout[reg].writable;

    block->regs[reg] = (block->regs[reg] & ~writable) | (value & writable);
}

void stm32_block_reset(STM32BlockState *block)
{
    for (size_t reg = 0; reg < block->layout_len; reg++) {
        block->regs[reg] = block->layout[reg].reset;
    }
}

bool stm32_block_add(DeviceState *soc, const char *name, DeviceState *dev,
                     hwaddr base, Error **errp)
{
    object_property_add_child(OBJECT(soc), name, OBJECT(dev));
    if (!sysbus_realize_and_unref(SYS_BUS_DEVICE(dev), errp)) {
        return false;
    }
    sysbus_mmio_map(SYS_BUS_DEVICE(dev), 0, base);
    return true;
}

void stm32_reset_registers(Object *soc, const char *child)
{
    Object *device = object_resolve_path_component(soc, child);
    const ResettablePhases *phases;

    if (!device) {
        return;
    }
    phases = &RESETTABLE_GET_CLASS(device)->phases;
    if (phases->enter) {
        phases->enter(device, RESET_TYPE_COLD);
    }
    if (phases->hold) {
        phases->hold(device, RESET_TYPE_COLD);
    }
    if (phases->exit) {
        phases->exit(device, RESET_TYPE_COLD);
    }
}

static bool stm32_block_begin_access(STM32BlockState *block, hwaddr addr)
{
    STM32BlockClass *bc = STM32_BLOCK_GET_CLASS(block);

    if (addr / 4 >= block->layout_len || !block->layout[addr / 4].name) {
        qemu_log_mask(LOG_GUEST_ERROR, "%s: Bad offset 0x%" HWADDR_PRIx "\n",
                      object_get_typename(OBJECT(block)), addr);
        return false;
    }
    if (bc->refresh) {
        bc->refresh(block);
    }
    return true;
}

static uint64_t stm32_block_read(void *opaque, hwaddr addr, unsigned size)
{
    STM32BlockState *block = opaque;

    if (!stm32_block_begin_access(block, addr)) {
        return 0;
    }
    return extract32(block->regs[addr / 4], addr % 4 * 8, size * 8);
}

static void stm32_block_write(void *opaque, hwaddr addr, uint64_t data,
                              unsigned size)
{
    STM32BlockState *block = opaque;
    unsigned reg = addr / 4;

    if (stm32_block_begin_access(block, addr)) {
        STM32_BLOCK_GET_CLASS(block)->write(
            block, reg,
            deposit32(block->regs[reg], addr % 4 * 8, size * 8, data));
    }
}

static const MemoryRegionOps stm32_block_ops = {
    .read = stm32_block_read,
    .write = stm32_block_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    /* STRD and LDRD reach two registers in one access of 8 bytes */
    .valid.min_access_size = 1,
    .valid.max_access_size = 8,
    .impl.max_access_size = 4,
};

static void stm32_block_reset_enter(Object *obj, ResetType type)
{
    stm32_block_reset(STM32_BLOCK(obj));
}

static void stm32_block_init(Object *obj)
{
    STM32BlockState *block = STM32_BLOCK(obj);

    memory_region_init_io(&block->mmio, obj, &stm32_block_ops, block,
                          object_get_typename(obj), STM32_BLOCK_SIZE);
    sysbus_init_mmio(SYS_BUS_DEVICE(obj), &block->mmio);
}

static void stm32_block_class_init(ObjectClass *klass, void *data)
{
    STM32_BLOCK_CLASS(klass)->write = stm32_block_store;
    RESETTABLE_CLASS(klass)->phases.enter = stm32_block_reset_enter;
}

static const TypeInfo stm32_block_types[] = {
    {
        .name = TYPE_STM32_BLOCK,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(STM32BlockState),
        .instance_init = stm32_block_init,
        .class_size = sizeof(STM32BlockClass),
        .class_init = stm32_block_class_init,
        .abstract = true,
    },
};

DEFINE_TYPES(stm32_block_types)
