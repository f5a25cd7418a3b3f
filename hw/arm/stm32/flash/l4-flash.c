/*
 * The flash interface of the STM32L4x5 (RM0351, 3.7)
 *
 * Wait states and caches are only stored. The registers lock and unlock, but
 * the flash itself is a ROM.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/l4.h"
#include "hw/registerfields.h"
#include "qemu/log.h"

OBJECT_DECLARE_SIMPLE_TYPE(Stm32l4x5FlashState, STM32L4X5_FLASH)

enum {
    ACR, PDKEYR, KEYR, OPTKEYR, SR, CR, ECCR,
    OPTR = 0x20 / 4, PCROP1SR, PCROP1ER, WRP1AR, WRP1BR,
    PCROP2SR = 0x44 / 4, PCROP2ER, WRP2AR, WRP2BR,
};

FIELD(CR, PG, 0, 1)
FIELD(CR, STRT, 16, 1)
FIELD(CR, OPTSTRT, 17, 1)
FIELD(CR, FSTPG, 18, 1)
FIELD(CR, OPTLOCK, 30, 1)
FIELD(CR, LOCK, 31, 1)

#define CR_OPERATIONS (R_CR_PG_MASK | R_CR_STRT_MASK | R_CR_OPTSTRT_MASK | \
                       R_CR_FSTPG_MASK)

/* The last two keys written to KEYR or OPTKEYR */
#define KEYS 0x45670123cdef89abULL
#define OPTION_KEYS 0x08192a3b4c5d6e7fULL

struct Stm32l4x5FlashState {
    STM32BlockState parent_obj;

    uint64_t keys;
};

/* The option bytes are as ST ships them: nothing is protected */
static const STM32Register layout[] = {
    /*             name        reset       writable */
    [ACR] =      { "ACR",      0x00000600, 0x00005f07 },
    [PDKEYR] =   { "PDKEYR" },
    [KEYR] =     { "KEYR" },
    [OPTKEYR] =  { "OPTKEYR" },
    [SR] =       { "SR" },
    [CR] =       { "CR",       0xc0000000, 0xc7048fff },
    [ECCR] =     { "ECCR",     0x00000000, 0x01000000 },
    [OPTR] =     { "OPTR",     0xffeff8aa },
    [PCROP1SR] = { "PCROP1SR", 0xffffffff },
    [PCROP1ER] = { "PCROP1ER", 0x0fff0000 },
    [WRP1AR] =   { "WRP1AR",   0xff00ffff },
    [WRP1BR] =   { "WRP1BR",   0xff00ffff },
    [PCROP2SR] = { "PCROP2SR", 0xffffffff },
    [PCROP2ER] = { "PCROP2ER", 0xffff0000 },
    [WRP2AR] =   { "WRP2AR",   0xff00ffff },
    [WRP2BR] =   { "WRP2BR",   0xff00ffff },
};

static void stm32l4x5_flash_write(STM32BlockState *block, unsigned reg,
                                  uint32_t value)
{
    Stm32l4x5FlashState *s = STM32L4X5_FLASH(block);
    uint32_t *cr = &block->regs[CR];
    bool locked = *cr & R_CR_LOCK_MASK;

    if (reg == KEYR || reg == OPTKEYR) {
        s->keys = s->keys << 32 | value;
        if (reg == KEYR && s->keys == KEYS) {
            *cr &= ~R_CR_LOCK_MASK;
        } else if (reg == OPTKEYR && s->keys == OPTION_KEYS && !locked) {
            *cr &= ~R_CR_OPTLOCK_MASK;
        }
    } else if (reg != CR) {
        stm32_block_store(block, reg, value);
    } else if (!locked) {
        if (value & CR_OPERATIONS) {
            qemu_log_mask(LOG_UNIMP, "%s: The internal flash cannot be "
                          "programmed or erased\n", TYPE_STM32L4X5_FLASH);
        }
        stm32_block_store(block, CR, value | (*cr & R_CR_OPTLOCK_MASK));
    }
}

static void stm32l4x5_flash_reset_hold(Object *obj, ResetType type)
{
    STM32L4X5_FLASH(obj)->keys = 0;
}

static void stm32l4x5_flash_init(Object *obj)
{
    stm32_block_set_layout(STM32_BLOCK(obj), layout, ARRAY_SIZE(layout));
}

static const VMStateDescription vmstate_stm32l4x5_flash = {
    .name = TYPE_STM32L4X5_FLASH,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(Stm32l4x5FlashState),
        VMSTATE_UINT64(keys, Stm32l4x5FlashState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32l4x5_flash_class_init(ObjectClass *klass, void *data)
{
    DEVICE_CLASS(klass)->vmsd = &vmstate_stm32l4x5_flash;
    RESETTABLE_CLASS(klass)->phases.hold = stm32l4x5_flash_reset_hold;
    STM32_BLOCK_CLASS(klass)->write = stm32l4x5_flash_write;
}

static const TypeInfo stm32l4x5_flash_types[] = {
    {
        .name = TYPE_STM32L4X5_FLASH,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(Stm32l4x5FlashState),
        .instance_init = stm32l4x5_flash_init,
        .class_init = stm32l4x5_flash_class_init,
    },
};

DEFINE_TYPES(stm32l4x5_flash_types)
