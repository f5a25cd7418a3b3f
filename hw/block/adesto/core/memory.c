/*
 * Adesto serial flash: everything in a chip that survives power-off
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/block/adesto/memory.h"
#include "noise.h"

static size_t array_size(const AdestoPart *part)
{
    return (size_t)part->pages * part->binary_page_size;
}

static size_t spare_size(const AdestoPart *part)
{
    return (size_t)part->pages * adesto_part_spare_size(part);
}

static void init_security(AdestoMemory *memory, uint64_t seed)
{
    uint8_t *security = memory->registers.security;
    uint32_t factory_start =
        adesto_part_has(memory->part, ADESTO_HAS_OTP) ? ADESTO_OTP_SIZE : 0;

    memset(memory->registers.security_pages, ADESTO_ERASED,
           sizeof(memory->registers.security_pages));
    if (adesto_part_has(memory->part, ADESTO_HAS_SECURITY_PAGES)) {
        return;
    }
    memset(security, ADESTO_ERASED, factory_start);
    for (uint32_t i = factory_start; i < ADESTO_SECURITY_SIZE; i++) {
        security[i] = adesto_noise(seed, ADESTO_NOISE_FACTORY_ID, 0, i);
    }
}

AdestoMemory *adesto_memory_new_in(const AdestoPart *part, uint64_t seed,
                                   uint8_t *array)
{
    AdestoMemory *memory = g_new0(AdestoMemory, 1);

    memory->part = part;
    memory->registers.page_size = part->factory_page_size;
    init_security(memory, seed);
    memory->array = memset(array, ADESTO_ERASED, array_size(part));
    /* Never NULL, so that NOR parts need no special case in memcpy() calls */
    memory->spare = g_malloc(MAX(spare_size(part), 1));
    memset(memory->spare, ADESTO_ERASED, spare_size(part));
    memory->wear = g_new0(AdestoWear, part->pages);
    return memory;
}

AdestoMemory *adesto_memory_new(const AdestoPart *part, uint64_t seed)
{
    AdestoMemory *memory =
        adesto_memory_new_in(part, seed, g_malloc(array_size(part)));

    memory->owns_array = true;
    return memory;
}

void adesto_memory_free(AdestoMemory *memory)
{
    if (!memory) {
        return;
    }
    if (memory->owns_array) {
        g_free(memory->array);
    }
    g_free(memory->spare);
    g_free(memory->wear);
    g_free(memory);
}

bool adesto_registers_fit(const AdestoPart *part, const AdestoRegisters *regs)
{
    uint32_t used = (regs->otp_used ? ADESTO_HAS_OTP : 0) |
                    (regs->lockdown_frozen ? ADESTO_HAS_FREEZE : 0) |
                    (regs->quad_enabled ? ADESTO_HAS_QUAD : 0) |
                    (regs->array_protected ? ADESTO_HAS_ARRAY_PROTECTION : 0) |
                    (regs->settings ? ADESTO_HAS_SETTINGS : 0);

    return adesto_part_has(part, used) &&
           !(regs->settings & ~(ADESTO_SETTINGS & ~ADESTO_SETTING_QE)) &&
           (regs->settings & ADESTO_SETTING_SRP) != ADESTO_SETTING_SRP1 &&
           adesto_part_has_page_size(part, regs->page_size);
}

void adesto_memory_copy(AdestoMemory *to, const AdestoMemory *from)
{
    const AdestoPart *part = from->part;

    g_assert(to->part == part);
    to->registers = from->registers;
    memcpy(to->cycles, from->cycles, sizeof(to->cycles));
    to->weak = from->weak;
    memcpy(to->array, from->array, array_size(part));
    memcpy(to->spare, from->spare, spare_size(part));
    memcpy(to->wear, from->wear, part->pages * sizeof(AdestoWear));
}

void adesto_memory_get_page(const AdestoMemory *memory, uint32_t page,
                            uint8_t *data)
{
    uint32_t split = memory->part->binary_page_size;

    memcpy(data, adesto_memory_byte(memory, page, 0), split);
    memcpy(data + split, adesto_memory_byte(memory, page, split),
           adesto_part_spare_size(memory->part));
}

void adesto_memory_set_page(AdestoMemory *memory, uint32_t page,
                            const uint8_t *data)
{
    uint32_t split = memory->part->binary_page_size;

    memcpy(adesto_memory_byte(memory, page, 0), data, split);
    memcpy(adesto_memory_byte(memory, page, split), data + split,
           adesto_part_spare_size(memory->part));
}

bool adesto_memory_page_is_erased(const AdestoMemory *memory, uint32_t page)
{
    uint8_t data[ADESTO_MAX_PAGE_SIZE];

    adesto_memory_get_page(memory, page, data);
    return adesto_is_erased(data, memory->part->full_page_size);
}

bool adesto_is_erased(const uint8_t *data, size_t length)
{
    return length == 0 || (data[0] == ADESTO_ERASED &&
                           memcmp(data, data + 1, length - 1) == 0);
}
