/*
 * An STM32's own flash: the L4's torn double words, which are ECC errors
 *
 * Reads are checked only in a few windows over the pages that have one, so the
 * rest of the flash keeps its speed.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/cutils.h"
#include "internal.h"

#define WORD STM32_FLASH_ECC_WORD
#define PAGE (2 * KiB)
#define MARK_BYTES(size) ((size) / WORD / BITS_PER_BYTE)

static bool is_torn(STM32FlashState *s, uint32_t offset)
{
    return s->extras->torn[MARK_BYTES(offset)] & BIT(offset / WORD % 8);
}

/* Returns whether that is a change. */
static bool set_torn(STM32FlashState *s, uint32_t offset, bool torn)
{
    if (is_torn(s, offset) == torn) {
        return false;
    }
    s->extras->torn[MARK_BYTES(offset)] ^= BIT(offset / WORD % 8);
    stm32_flash_changed(s, STM32_FLASH_EXTRA(s, torn) + MARK_BYTES(offset), 1);
    return true;
}

static MemTxResult checked_read(void *opaque, hwaddr addr, uint64_t *value,
                                unsigned size, MemTxAttrs attrs)
{
    STM32FlashState *s = opaque;

    if (!attrs.debug) {
        stm32_flash_wait(s);
        if (is_torn(s, addr)) {
            stm32_l4_flash_show_ecc_error(s, ROUND_DOWN(addr, WORD));
        }
        stm32_flash_update_irq(s);
    }
    *value = ldn_le_p(&s->cells[addr], size);
    return MEMTX_OK;
}

static MemTxResult checked_write(void *opaque, hwaddr addr, uint64_t value,
                                 unsigned size, MemTxAttrs attrs)
{
    STM32FlashState *s = opaque;

    return s->rom.ops->write_with_attrs(s, addr, value, size, attrs);
}

static const MemoryRegionOps checked_ops = {
    .read_with_attrs = checked_read,
    .write_with_attrs = checked_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.min_access_size = 1,
    .valid.max_access_size = 8,
    .impl.max_access_size = 4,
};

static void create_windows(STM32FlashState *s)
{
    MemoryRegion *checked;

    s->ecc_windows = g_new0(MemoryRegion, STM32_FLASH_ECC_WINDOWS + 1);
    checked = &s->ecc_windows[STM32_FLASH_ECC_WINDOWS];
    memory_region_init_io(checked, OBJECT(s), &checked_ops, s, "flash.ecc",
                          s->size);
    for (int i = 0; i < STM32_FLASH_ECC_WINDOWS; i++) {
        memory_region_init_alias(&s->ecc_windows[i], OBJECT(s), "flash.torn",
                                 checked, 0, PAGE);
        memory_region_add_subregion_overlap(&s->physical, 0, &s->ecc_windows[i],
                                            1);
    }
}

void stm32_flash_ecc_update_map(STM32FlashState *s)
{
    STM32FlashSpan spans[STM32_FLASH_ECC_WINDOWS] = { 0 };
    STM32FlashSpan *last = NULL;

    for (uint32_t page = 0; s->family->has_ecc && page < s->size;
         page += PAGE) {
        if (buffer_is_zero(&s->extras->torn[MARK_BYTES(page)],
                           MARK_BYTES(PAGE))) {
            continue;
        }
        /* The last window grows over all that is left. */
        if (!last || (last->base + last->size < page &&
                      last < &spans[STM32_FLASH_ECC_WINDOWS - 1])) {
            last = last ? last + 1 : spans;
            last->base = page;
        }
        last->size = page + PAGE - last->base;
    }
    if (!last && !s->ecc_windows) {
        return;
    }
    memory_region_transaction_begin();
    if (!s->ecc_windows) {
        create_windows(s);
    }
    for (int i = 0; i < STM32_FLASH_ECC_WINDOWS; i++) {
        MemoryRegion *window = &s->ecc_windows[i];

        memory_region_set_enabled(window, spans[i].size != 0);
        if (spans[i].size) {
            memory_region_set_size(window, spans[i].size);
            memory_region_set_alias_offset(window, spans[i].base);
            memory_region_set_address(window, spans[i].base);
        }
    }
    memory_region_transaction_commit();
}

void stm32_flash_ecc_tear(STM32FlashState *s, uint32_t offset, uint32_t size,
                          const uint8_t *before, const uint8_t *target)
{
    if (!s->family->has_ecc || offset >= s->size) {
        return;
    }
    for (uint32_t i = 0; i < size; i += WORD) {
        const uint8_t *now = &s->cells[offset + i];

        if (memcmp(now, &before[i], WORD) != 0) {
            set_torn(s, offset + i, memcmp(now, &target[i], WORD) != 0);
        }
    }
    stm32_flash_ecc_update_map(s);
}

void stm32_flash_ecc_mend(STM32FlashState *s, uint32_t offset, uint32_t size)
{
    bool changed = false;

    if (!s->ecc_windows || offset >= s->size) {
        return;
    }
    for (uint32_t i = ROUND_DOWN(offset, WORD); i < offset + size; i += WORD) {
        changed |= set_torn(s, i, false);
    }
    if (changed) {
        stm32_flash_ecc_update_map(s);
    }
}
