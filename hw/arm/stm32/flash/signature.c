/*
 * What the factory writes into an STM32: its unique ID, size and calibration
 *
 * This is a ROM, so that -device loader can give a board another ID.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "exec/address-spaces.h"
#include "exec/memory.h"
#include "hw/arm/stm32/signature.h"
#include "qapi/error.h"
#include "qemu/units.h"

/* A die's place on the wafer, the wafer's number, and the lot in ASCII */
static const uint8_t unique_id[12] = {
    0x21, 0x00, 0x35, 0x00, 0x07, 'Q', 'E', 'M', 'U', '0', '0', '1'
};

/*
 * What the ADC reads at 3.3 V from the datasheet's typical 1.21 V reference,
 * and from its typical temperature sensor at 30 and 110 degrees
 */
static const uint16_t calibration[] = { 1502, 959, 1207 };

bool stm32_signature_create(DeviceState *soc, const STM32Signature *signature,
                            Error **errp)
{
    ERRP_GUARD();
    MemoryRegion *rom = g_new(MemoryRegion, 1);
    hwaddr base = signature->base;
    uint8_t *bytes;

    memory_region_init_rom(rom, OBJECT(soc), "STM32.signature", KiB, errp);
    if (*errp) {
        g_free(rom);
        return false;
    }
    memory_region_add_subregion(get_system_memory(), base, rom);

    bytes = memory_region_get_ram_ptr(rom);
    memset(bytes, 0xff, KiB);
    memcpy(&bytes[signature->uid - base], unique_id, sizeof(unique_id));
    stw_le_p(&bytes[signature->flash_size - base], signature->flash_kib);
    if (signature->calibration) {
        for (size_t i = 0; i < ARRAY_SIZE(calibration); i++) {
            stw_le_p(&bytes[signature->calibration - base + i * 2],
                     calibration[i]);
        }
    }
    return true;
}
