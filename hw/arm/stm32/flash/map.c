/*
 * An STM32's own flash: where the guest sees it
 *
 * The main memory is a ROM device, so reads and code run as fast as from RAM,
 * and only a write comes here.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "hw/qemu-compat.h"
#include "qemu/error-report.h"
#include "internal.h"

#define LARGEST_SRAM (256 * KiB)

/* In place of ST's boot loader: a vector table, and a loop that sleeps */
#define SYSTEM_STACK (STM32_SRAM_BASE + KiB)
#define SYSTEM_CODE 0x200
#define SYSTEM_LOOP 0xe7fdbf30      /* 1: wfi; b 1b */

bool stm32_flash_is_stack_pointer(uint32_t value)
{
    return value % 4 == 0 && (value - STM32_SRAM_BASE - 1 < LARGEST_SRAM ||
                              value - STM32_SECOND_SRAM_BASE - 1 < 64 * KiB);
}

uint32_t stm32_flash_address(STM32FlashState *s, uint32_t offset)
{
    for (int i = 0; i < STM32_FLASH_AREA_COUNT; i++) {
        const STM32FlashArea *area = &s->areas[i];

        if (offset - area->offset < area->span.size) {
            return area->span.base + offset - area->offset;
        }
    }
    return STM32_FLASH_BASE +
           (s->banks_swapped ? (offset + s->size / 2) % s->size : offset);
}

static MemTxResult write_cells(STM32FlashState *s, uint32_t offset,
                               uint32_t value, unsigned size, MemTxAttrs attrs)
{
    uint8_t bytes[sizeof(value)];
    bool accepted;

    if (attrs.debug) {
        stl_le_p(bytes, value);
        stm32_flash_overwrite(s, offset, bytes, size);
        stm32_flash_store(s);
        return MEMTX_OK;
    }
    stm32_flash_wait(s);
    accepted = s->family->write_cells(s, offset, value, size);
    stm32_flash_update_irq(s);
    return accepted ? MEMTX_OK : MEMTX_ERROR;
}

static MemTxResult main_write(void *opaque, hwaddr addr, uint64_t value,
                              unsigned size, MemTxAttrs attrs)
{
    return write_cells(opaque, addr, value, size, attrs);
}

static uint64_t main_read(void *opaque, hwaddr addr, unsigned size)
{
    return ldn_le_p(stm32_flash_cells(opaque, addr), size);
}

static const MemoryRegionOps main_ops = {
    .read = main_read,
    .write_with_attrs = main_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.min_access_size = 1,
    .valid.max_access_size = 8,
    .impl.max_access_size = 4,
};

static MemTxResult area_write(void *opaque, hwaddr addr, uint64_t value,
                              unsigned size, MemTxAttrs attrs)
{
    STM32FlashArea *area = opaque;

    return write_cells(area->flash, area->offset + addr, value, size, attrs);
}

static uint64_t area_read(void *opaque, hwaddr addr, unsigned size)
{
    STM32FlashArea *area = opaque;

    return main_read(area->flash, area->offset + addr, size);
}

static const MemoryRegionOps area_ops = {
    .read = area_read,
    .write_with_attrs = area_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.min_access_size = 1,
    .valid.max_access_size = 8,
    .impl.max_access_size = 4,
};

static uint64_t system_read(void *opaque, hwaddr addr, unsigned size)
{
    STM32FlashState *s = opaque;
    uint32_t code = s->system_memory.base + SYSTEM_CODE;
    uint32_t word = addr < 4 ? SYSTEM_STACK :
                    addr < SYSTEM_CODE ? code | 1 :
                    addr < SYSTEM_CODE + 4 ? SYSTEM_LOOP : UINT32_MAX;

    if (addr == SYSTEM_CODE && current_cpu &&
        current_cpu->cc->get_pc(current_cpu) == code) {
        warn_report_once("the firmware has started ST's boot loader in the "
                         "system memory, which QEMU does not have; the CPU "
                         "now sleeps");
    }
    return word >> addr % 4 * 8;
}

static void system_write(void *opaque, hwaddr addr, uint64_t value,
                         unsigned size)
{
    STM32FlashState *s = opaque;

    stm32_flash_mistake(s, "the system memory at 0x%08x cannot be written",
                        s->system_memory.base + (uint32_t)addr);
}

static const MemoryRegionOps system_ops = {
    .read = system_read,
    .write = system_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.min_access_size = 1,
    .valid.max_access_size = 8,
    .impl.max_access_size = 4,
};

bool stm32_flash_create_memory(STM32FlashState *s, Error **errp)
{
    g_autofree char *name = stm32_soc_memory_name(s->parent_obj.soc, "flash");

    if (!memory_region_init_rom_device(&s->rom, OBJECT(s), &main_ops, s, name,
                                       s->size, errp)) {
        return false;
    }
    /* So that a debugger's writes come to main_write() too */
    memory_region_set_readonly(&s->rom, true);
    s->cells = memory_region_get_ram_ptr(&s->rom);
    memset(s->cells, STM32_FLASH_ERASED, s->size);
    return true;
}

static void map_main_memory(STM32FlashState *s)
{
    uint32_t half = s->size / 2;

    memory_region_init(&s->physical, OBJECT(s), "flash.physical", s->size);
    memory_region_add_subregion(&s->physical, 0, &s->rom);
    memory_region_init(&s->main, OBJECT(s), "flash.main", s->size);
    for (uint32_t i = 0; i < ARRAY_SIZE(s->halves); i++) {
        uint32_t offset = i * half;

        memory_region_init_alias(&s->halves[i], OBJECT(s), "flash.half",
                                 &s->physical, offset, half);
        memory_region_add_subregion(&s->main, offset, &s->halves[i]);
    }
    memory_region_add_subregion(get_system_memory(), STM32_FLASH_BASE,
                                &s->main);
}

/* The signature lies in the F1's system memory, and around the F4's OTP. */
static void map_information_block(STM32FlashState *s)
{
    MemoryRegion *system = get_system_memory();

    memory_region_init_io(&s->system_region, OBJECT(s), &system_ops, s,
                          "flash.system-memory", s->system_memory.size);
    memory_region_add_subregion_overlap(system, s->system_memory.base,
                                        &s->system_region, 0);
    memory_region_add_subregion_overlap(system, s->signature->base,
                                        &s->signature_region, 1);

    s->areas[STM32_FLASH_OTP].offset = STM32_FLASH_EXTRA(s, otp);
    s->areas[STM32_FLASH_OPTIONS_1].offset = STM32_FLASH_EXTRA(s, options);
    s->areas[STM32_FLASH_OPTIONS_2].offset =
        STM32_FLASH_EXTRA(s, options[STM32_FLASH_BANK_2_OPTIONS]);
    for (int i = 0; i < STM32_FLASH_AREA_COUNT; i++) {
        STM32FlashArea *area = &s->areas[i];

        if (area->span.size) {
            area->flash = s;
            memory_region_init_io(&area->region, OBJECT(s), &area_ops, area,
                                  i == STM32_FLASH_OTP ? "flash.otp"
                                                       : "flash.options",
                                  area->span.size);
            memory_region_add_subregion_overlap(system, area->span.base,
                                                &area->region, 2);
        }
    }
}

static void map_at_zero(STM32FlashState *s, STM32BootMemory which,
                        MemoryRegion *memory)
{
    memory_region_init_alias(&s->at_zero[which], OBJECT(s), "boot-memory",
                             memory, 0, memory_region_size(memory));
    memory_region_add_subregion_overlap(get_system_memory(), 0,
                                        &s->at_zero[which], 0);
}

void stm32_flash_map(STM32FlashState *s)
{
    memory_region_transaction_begin();
    map_main_memory(s);
    map_information_block(s);
    map_at_zero(s, STM32_BOOT_FLASH, &s->main);
    map_at_zero(s, STM32_BOOT_SYSTEM_MEMORY, &s->system_region);
    map_at_zero(s, STM32_BOOT_SRAM, &s->parent_obj.soc->sram);
    stm32_flash_update_map(s);
    stm32_flash_ecc_update_map(s);
    memory_region_transaction_commit();
}

void stm32_flash_update_map(STM32FlashState *s)
{
    uint32_t half = s->size / 2;

    memory_region_transaction_begin();
    for (size_t i = 0; i < ARRAY_SIZE(s->at_zero); i++) {
        if (s->at_zero[i].alias) {
            memory_region_set_enabled(&s->at_zero[i], i == s->boot_memory);
        }
    }
    memory_region_set_alias_offset(&s->halves[0], s->banks_swapped ? half : 0);
    memory_region_set_alias_offset(&s->halves[1], s->banks_swapped ? 0 : half);
    memory_region_transaction_commit();
}

void stm32_flash_remap(STM32SocState *soc, STM32BootMemory memory,
                       bool swap_banks)
{
    STM32FlashState *s = stm32_flash_of(soc);

    swap_banks = swap_banks && s->family->can_swap_banks &&
                 s->family->can_swap_banks(s);
    if (memory != s->boot_memory || swap_banks != s->banks_swapped) {
        s->boot_memory = memory;
        s->banks_swapped = swap_banks;
        stm32_flash_update_map(s);
    }
}
