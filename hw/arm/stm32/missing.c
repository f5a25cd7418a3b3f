/*
 * A peripheral of an STM32 that has no model
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/advice.h"
#include "qemu/log.h"

static uint32_t stm32_missing_access(STM32BlockState *block, hwaddr offset,
                                     bool is_write, uint32_t value)
{
    if (is_write) {
        stm32_block_log(block, LOG_UNIMP, "Not modelled: 0x%08x is written to "
                        "offset 0x%02" HWADDR_PRIx " and lost", value, offset);
    } else {
        stm32_block_log(block, LOG_UNIMP, "Not modelled: offset 0x%02"
                        HWADDR_PRIx " reads 0", offset);
        stm32_note_poll(block, offset, "which QEMU does not model");
    }
    return 0;
}

static void stm32_missing_class_init(ObjectClass *klass, ClassData data)
{
    /* With no section, a snapshot still loads when the row gets a model. */
    DEVICE_CLASS(klass)->vmsd = NULL;
    STM32_BLOCK_CLASS(klass)->access_gap = stm32_missing_access;
}

static const TypeInfo stm32_missing_types[] = {
    {
        .name = TYPE_STM32_MISSING,
        .parent = TYPE_STM32_BLOCK,
        .class_init = stm32_missing_class_init,
    },
};

DEFINE_TYPES(stm32_missing_types)
