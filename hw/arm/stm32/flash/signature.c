/*
 * What the factory writes into an STM32: its unique ID, size and calibration
 *
 * This is a ROM, so that -device loader can give a board another ID.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"

/* A die's place on the wafer, the wafer's number, and the lot in ASCII */
static const uint8_t unique_id[12] = {
    0x21, 0x00, 0x35, 0x00, 0x07, 'Q', 'E', 'M', 'U', '0', '0', '1'
};

bool stm32_flash_create_signature(STM32FlashState *s, Error **errp)
{
    const STM32Signature *signature = s->signature;
    uint32_t base = signature->base;
    uint8_t *bytes;

    if (!memory_region_init_rom(&s->signature_region, OBJECT(s),
                                "STM32.signature", KiB, errp)) {
        return false;
    }
    bytes = memory_region_get_ram_ptr(&s->signature_region);
    memset(bytes, STM32_FLASH_ERASED, KiB);
    memcpy(&bytes[signature->uid - base], unique_id, sizeof(unique_id));
    stw_le_p(&bytes[signature->flash_size - base], s->size / KiB);
    for (size_t i = 0; i < ARRAY_SIZE(signature->calibration); i++) {
        if (signature->calibration[i].address) {
            stw_le_p(&bytes[signature->calibration[i].address - base],
                     signature->calibration[i].value);
        }
    }
    return true;
}
