/*
 * The interface to the internal flash of the STM32F100, F205 and F405
 *
 * Its settings read back and its locks work, but the flash itself is a ROM.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "flash.h"
#include "hw/arm/stm32/block.h"
#include "hw/qdev-properties.h"
#include "hw/registerfields.h"
#include "qemu/log.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32FFlashState, STM32F_FLASH)

enum {
    ACR, KEYR, OPTKEYR, SR, CR,
    F2_OPTCR = 0x14 / 4,
    F1_AR = 0x14 / 4, F1_OBR = 0x1c / 4, F1_WRPR,
};

FIELD(F1_ACR, PRFTBE, 4, 1)
FIELD(F1_ACR, PRFTBS, 5, 1)
FIELD(F1_CR, STRT, 6, 1)
FIELD(F1_CR, LOCK, 7, 1)
FIELD(F1_CR, OPTWRE, 9, 1)
FIELD(F2_CR, STRT, 16, 1)
FIELD(F2_CR, LOCK, 31, 1)
FIELD(F2_OPTCR, OPTLOCK, 0, 1)
FIELD(CR, PG, 0, 1)

/* The last two keys written to KEYR or OPTKEYR */
#define KEYS 0x45670123cdef89abULL
#define F2_OPTION_KEYS 0x08192a3b4c5d6e7fULL

struct STM32FFlashState {
    STM32BlockState parent_obj;

    uint8_t family;

    uint64_t keys;
};

/*
 * Of ACR the F100 has only HLFCYA. The latency and prefetch bits of the other
 * F1s read back too, since libraries for the whole family check them.
 */
static const STM32Register f1_layout[] = {
    /*             name       reset       writable */
    [ACR] =      { "ACR",     0x00000000, 0x0000001f },
    [KEYR] =     { "KEYR" },
    [OPTKEYR] =  { "OPTKEYR" },
    [SR] =       { "SR" },
    [CR] =       { "CR",      0x00000080, 0x000014b7 },
    [F1_AR] =    { "AR" },
    [F1_OBR] =   { "OBR",     0x03fffffc },
    [F1_WRPR] =  { "WRPR",    0xffffffff },
};

static const STM32Register f2_layout[] = {
    [ACR] =      { "ACR",     0x00000000, 0x00001f07 },
    [KEYR] =     { "KEYR" },
    [OPTKEYR] =  { "OPTKEYR" },
    [SR] =       { "SR" },
    [CR] =       { "CR",      0x80000000, 0x8300037f },
    [F2_OPTCR] = { "OPTCR",   0x0fffaaed, 0x0fffffed },
};

static void stm32f_flash_write_control(STM32BlockState *block, uint32_t value,
                                       uint32_t lock, uint32_t start)
{
    if (block->regs[CR] & lock) {
        return;
    }
    if (value & (R_CR_PG_MASK | start)) {
        qemu_log_mask(LOG_UNIMP, "%s: The internal flash cannot be programmed "
                      "or erased\n", TYPE_STM32F_FLASH);
    }
    stm32_block_store(block, CR, value);
}

static void stm32f1_flash_write(STM32FFlashState *s, unsigned reg,
                                uint32_t value)
{
    STM32BlockState *block = &s->parent_obj;
    uint32_t *regs = block->regs;

    if (reg == ACR) {
        stm32_block_store(block, ACR, value);
        regs[ACR] = FIELD_DP32(regs[ACR], F1_ACR, PRFTBS,
                               FIELD_EX32(value, F1_ACR, PRFTBE));
    } else if (reg == KEYR && s->keys == KEYS) {
        regs[CR] &= ~R_F1_CR_LOCK_MASK;
    } else if (reg == OPTKEYR && s->keys == KEYS) {
        regs[CR] |= R_F1_CR_OPTWRE_MASK;
    } else if (reg == CR) {
        regs[CR] &= value | ~R_F1_CR_OPTWRE_MASK;
        stm32f_flash_write_control(block, value, R_F1_CR_LOCK_MASK,
                                   R_F1_CR_STRT_MASK);
    }
}

static void stm32f2_flash_write(STM32FFlashState *s, unsigned reg,
                                uint32_t value)
{
    STM32BlockState *block = &s->parent_obj;
    uint32_t *regs = block->regs;

    if (reg == KEYR && s->keys == KEYS) {
        regs[CR] &= ~R_F2_CR_LOCK_MASK;
    } else if (reg == OPTKEYR && s->keys == F2_OPTION_KEYS) {
        regs[F2_OPTCR] &= ~R_F2_OPTCR_OPTLOCK_MASK;
    } else if (reg == CR) {
        stm32f_flash_write_control(block, value, R_F2_CR_LOCK_MASK,
                                   R_F2_CR_STRT_MASK);
    } else if (reg != F2_OPTCR || !FIELD_EX32(regs[reg], F2_OPTCR, OPTLOCK)) {
        stm32_block_store(block, reg, value);
    }
}

static void stm32f_flash_write(STM32BlockState *block, unsigned reg,
                               uint32_t value)
{
    STM32FFlashState *s = STM32F_FLASH(block);

    if (reg == KEYR || reg == OPTKEYR) {
        s->keys = s->keys << 32 | value;
    }
    if (s->family == STM32_F1) {
        stm32f1_flash_write(s, reg, value);
    } else {
        stm32f2_flash_write(s, reg, value);
    }
}

static void stm32f_flash_reset_enter(Object *obj, ResetType type)
{
    stm32_block_reset(STM32_BLOCK(obj));
    STM32F_FLASH(obj)->keys = 0;
}

static void stm32f_flash_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);

    if (STM32F_FLASH(dev)->family == STM32_F1) {
        stm32_block_set_layout(block, f1_layout, ARRAY_SIZE(f1_layout));
    } else {
        stm32_block_set_layout(block, f2_layout, ARRAY_SIZE(f2_layout));
    }
}

static const VMStateDescription vmstate_stm32f_flash = {
    .name = TYPE_STM32F_FLASH,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32FFlashState),
        VMSTATE_UINT64(keys, STM32FFlashState),
        VMSTATE_END_OF_LIST()
    }
};

static const Property stm32f_flash_properties[] = {
    DEFINE_PROP_UINT8("family", STM32FFlashState, family, STM32_F4),
};

static void stm32f_flash_class_init(ObjectClass *klass, void *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->realize = stm32f_flash_realize;
    dc->vmsd = &vmstate_stm32f_flash;
    device_class_set_props(dc, stm32f_flash_properties);
    RESETTABLE_CLASS(klass)->phases.enter = stm32f_flash_reset_enter;
    STM32_BLOCK_CLASS(klass)->write = stm32f_flash_write;
}

static const TypeInfo stm32f_flash_types[] = {
    {
        .name = TYPE_STM32F_FLASH,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32FFlashState),
        .class_init = stm32f_flash_class_init,
    },
};

DEFINE_TYPES(stm32f_flash_types)
