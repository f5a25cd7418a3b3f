/*
 * An STM32's own flash: what adesto-sweep sees of it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"

#define UNIT STM32_FLASH_UNIT

static STM32FlashState *flash_of(SweepFlash *flash)
{
    return container_of(flash, STM32FlashState, sweep);
}

static void get_unit(SweepFlash *flash, uint32_t unit, uint8_t *data)
{
    memcpy(data, stm32_flash_cells(flash_of(flash), unit * UNIT), UNIT);
}

static void set_unit(SweepFlash *flash, uint32_t unit, const uint8_t *data)
{
    STM32FlashState *s = flash_of(flash);
    uint32_t offset = unit * UNIT;

    if (!memcmp(stm32_flash_cells(s, offset), data, UNIT)) {
        return;
    }
    memcpy(stm32_flash_cells(s, offset), data, UNIT);
    stm32_flash_mark_dirty(s, offset, UNIT);
    if (offset < s->size) {
        memory_region_flush_rom_device(&s->rom, offset, UNIT);
    } else {
        stm32_flash_ecc_update_map(s);
    }
}

/* The sweep's addresses are the guest's, but with the banks never swapped. */
static uint8_t peek(SweepFlash *flash, uint32_t address, uint8_t *weak)
{
    STM32FlashState *s = flash_of(flash);
    const STM32FlashSpan *otp = &s->areas[STM32_FLASH_OTP].span;

    *weak = 0;
    return address - otp->base < otp->size
           ? s->extras->otp[address - otp->base]
           : s->cells[(address - STM32_FLASH_BASE) % s->size];
}

void stm32_flash_announce(STM32FlashState *s, const STM32FlashWrite *write)
{
    uint32_t address = stm32_flash_address(s, write->offset);
    const char *name = write->erasing ? "Erase" : "Program";
    g_autofree char *text = NULL;

    if (!sweep_is_listening()) {
        return;
    }
    text = g_strdup_printf("%s of %" PRIu32 " %s at 0x%08x", name,
                           write->size / (write->erasing ? (int)KiB : 1),
                           write->erasing ? "KiB" :
                           write->size > 1 ? "bytes" : "byte", address);
    sweep_flash_addressed(&s->sweep);
    sweep_flash_write_begins(&s->sweep, &(SweepWrite) {
        .name = name,
        .text = text,
        .erases = write->erasing,
        .programs = !write->erasing,
        .length = write->erasing ? 0 : write->size,
        .address = write->offset < s->size ? STM32_FLASH_BASE + write->offset
                                           : address,
        .size = write->size,
        .operation = write,
        .operation_size = sizeof(*write),
    });
}

static bool has_weak_bits(SweepFlash *flash)
{
    return false;
}

static bool is_busy(SweepFlash *flash)
{
    return flash_of(flash)->operation.size;
}

static void arm(SweepFlash *flash)
{
    flash_of(flash)->cut_points = 0;
}

static void finish(SweepFlash *flash)
{
    if (is_busy(flash)) {
        stm32_flash_timer_expired(flash_of(flash));
    }
}

static void power_off(SweepFlash *flash)
{
    stm32_flash_power_off(flash_of(flash));
}

static void replay(SweepFlash *flash, const void *operation, bool torn)
{
    STM32FlashWrite write;

    memcpy(&write, operation, sizeof(write));
    stm32_flash_replay(flash_of(flash), &write, torn);
}

static bool store(SweepFlash *flash)
{
    bool in_memory = flash->in_memory;
    STM32FlashStored stored;

    flash->in_memory = false;
    stored = stm32_flash_store(flash_of(flash));
    flash->in_memory = in_memory;
    return stored == STM32_FLASH_STORED;
}

static const SweepFlashOps ops = {
    .get_unit = get_unit,
    .set_unit = set_unit,
    .peek = peek,
    .has_weak_bits = has_weak_bits,
    .is_busy = is_busy,
    .arm = arm,
    .finish = finish,
    .power_off = power_off,
    .replay = replay,
    .store = store,
};

void stm32_flash_join_sweep(STM32FlashState *s)
{
    s->sweep = (SweepFlash) {
        .ops = &ops,
        .device = DEVICE(s),
        .name = "mcu",
        .units = (s->size + s->extras_size) / UNIT,
        .unit_size = UNIT,
    };
    sweep_flash_register(&s->sweep);
}
