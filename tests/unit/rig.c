/*
 * Adesto serial flash: a chip core on a test bench, with no QEMU
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "rig.h"

static Rig *rig_of(AdestoChip *chip)
{
    return (Rig *)chip;
}

static int64_t host_now(AdestoChip *chip)
{
    return rig_of(chip)->now;
}

static void host_wake_at(AdestoChip *chip, int64_t time)
{
    rig_of(chip)->wake_at = time;
}

/* Every test checks this: a bit rises only in a page that counted an erase. */
static void store_page(Rig *rig, uint32_t page, bool erased)
{
    uint8_t old[ADESTO_MAX_PAGE_SIZE], new[ADESTO_MAX_PAGE_SIZE];

    adesto_memory_get_page(rig->stored, page, old);
    adesto_memory_get_page(rig->memory, page, new);
    if (rig->memory->wear[page].erases == rig->stored->wear[page].erases) {
        for (uint32_t i = 0; i < rig->chip.part->full_page_size; i++) {
            g_assert_cmphex(new[i] & ~old[i], ==, 0);
        }
    } else {
        g_assert_true(erased);
    }
    adesto_memory_set_page(rig->stored, page, new);
    rig->stored->wear[page] = rig->memory->wear[page];
}

static bool host_store_pages(AdestoChip *chip, AdestoPages pages, bool erased)
{
    for (uint32_t i = 0; i < pages.count; i++) {
        store_page(rig_of(chip), pages.first + i, erased);
    }
    return !rig_of(chip)->disk_full;
}

static bool host_store_registers(AdestoChip *chip)
{
    AdestoMemory *stored = rig_of(chip)->stored;

    stored->registers = chip->memory->registers;
    memcpy(stored->cycles, chip->memory->cycles, sizeof(stored->cycles));
    stored->weak = chip->memory->weak;
    return !rig_of(chip)->disk_full;
}

static void host_transaction_ended(AdestoChip *chip)
{
    Rig *rig = rig_of(chip);

    g_free(rig->transaction);
    g_free(rig->mistakes);
    rig->transaction = adesto_describe_transaction(chip);
    rig->mistakes = adesto_describe_mistakes(chip);
    /* Every test checks this: the part's row has each section that is cited. */
    g_assert_null(strstr(rig->mistakes, "section unknown"));
}

static void host_power_was_cut(AdestoChip *chip)
{
    rig_of(chip)->power_cuts++;
}

static const AdestoHost host = {
    .now = host_now,
    .wake_at = host_wake_at,
    .store_pages = host_store_pages,
    .store_registers = host_store_registers,
    .transaction_ended = host_transaction_ended,
    .power_was_cut = host_power_was_cut,
};

Rig *rig_new(const AdestoPart *part, uint32_t page_size,
             const AdestoConfig *config)
{
    static const AdestoConfig defaults = {
        .timing = ADESTO_TIMING_TYPICAL, .undriven = 0xff,
    };
    Rig *rig = g_new0(Rig, 1);

    config = config ? config : &defaults;
    rig->memory = adesto_memory_new(part, config->seed);
    rig->stored = adesto_memory_new(part, config->seed);
    rig->memory->registers.page_size = page_size;
    rig->stored->registers.page_size = page_size;
    rig->wake_at = ADESTO_NEVER;
    adesto_chip_init(&rig->chip, rig->memory, config, &host);
    return rig;
}

void rig_free(Rig *rig)
{
    adesto_memory_free(rig->memory);
    adesto_memory_free(rig->stored);
    g_free(rig->transaction);
    g_free(rig->mistakes);
    g_free(rig);
}

void rig_fill_page(Rig *rig, uint32_t page, uint8_t value)
{
    uint8_t data[ADESTO_MAX_PAGE_SIZE];

    memset(data, value, sizeof(data));
    adesto_memory_set_page(rig->memory, page, data);
    adesto_memory_set_page(rig->stored, page, data);
}

void rig_wait(Rig *rig, int64_t ns)
{
    int64_t end = rig->now + ns;

    while (rig->wake_at <= end) {
        rig->now = MAX(rig->now, rig->wake_at);
        rig->wake_at = ADESTO_NEVER;
        adesto_chip_catch_up(&rig->chip);
    }
    rig->now = end;
}

void rig_shift(Rig *rig, const char *hex)
{
    for (char *end; *hex; hex = end) {
        uint64_t byte = g_ascii_strtoull(hex, &end, 16);

        g_assert_true(end > hex && byte <= UINT8_MAX);
        adesto_chip_transfer(&rig->chip, byte);
    }
}

uint64_t rig_command(Rig *rig, const char *hex, unsigned replies)
{
    uint64_t reply = 0;

    adesto_chip_select(&rig->chip);
    rig_shift(rig, hex);
    while (replies--) {
        reply = reply << 8 | adesto_chip_transfer(&rig->chip, 0);
    }
    adesto_chip_deselect(&rig->chip);
    return reply;
}

void rig_assert_same_memory(const AdestoMemory *a, const AdestoMemory *b)
{
    size_t pages = a->part->pages;

    g_assert_true(!memcmp(&a->registers, &b->registers, sizeof(a->registers)));
    g_assert_true(!memcmp(a->cycles, b->cycles, sizeof(a->cycles)));
    g_assert_true(!memcmp(&a->weak, &b->weak, sizeof(a->weak)));
    g_assert_true(!memcmp(a->array, b->array,
                          pages * a->part->binary_page_size));
    g_assert_true(!memcmp(a->spare, b->spare,
                          pages * adesto_part_spare_size(a->part)));
    g_assert_true(!memcmp(a->wear, b->wear, pages * sizeof(AdestoWear)));
}
