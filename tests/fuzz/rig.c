/*
 * A chip core with a clock, a disk and a driver that does anything
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "rig.h"

#define MAX_PAGES_WRITTEN 8192
#define LONGEST_OPERATION_NS (1000 * 1000000000LL)
#define WRITE_ENABLE 0x06

static Rig *rig_of(AdestoChip *chip)
{
    return (Rig *)chip;
}

static int64_t now(AdestoChip *chip)
{
    return rig_of(chip)->now;
}

static void wake_at(AdestoChip *chip, int64_t time)
{
    rig_of(chip)->wake_at = time;
}

static bool store_pages(AdestoChip *chip, AdestoPages pages, bool erased)
{
    Rig *rig = rig_of(chip);
    const uint8_t *lockdown = rig->disk->registers.lockdown;
    uint8_t old[ADESTO_MAX_PAGE_SIZE], new[ADESTO_MAX_PAGE_SIZE];

    g_assert_cmpuint((uint64_t)pages.first + pages.count, <=,
                     chip->part->pages);
    for (uint32_t p = pages.first; p < pages.first + pages.count; p++) {
        adesto_memory_get_page(chip->memory, p, new);
        if (!rig->is_damaged &&
            adesto_sector_is_marked(chip->part, lockdown, p)) {
            adesto_memory_get_page(rig->disk, p, old);
            g_assert_true(memcmp(old, new, chip->part->full_page_size) == 0);
        }
        adesto_memory_set_page(rig->disk, p, new);
        rig->disk->wear[p] = chip->memory->wear[p];
    }
    rig->pages_written += pages.count;
    return !rig->disk_fails;
}

static bool store_registers(AdestoChip *chip)
{
    AdestoMemory *disk = rig_of(chip)->disk;

    disk->registers = chip->memory->registers;
    memcpy(disk->cycles, chip->memory->cycles, sizeof(disk->cycles));
    disk->weak = chip->memory->weak;
    return !rig_of(chip)->disk_fails;
}

static void transaction_ended(AdestoChip *chip)
{
    g_free(adesto_describe_transaction(chip));
    if (chip->state.tx.mistakes) {
        g_free(adesto_describe_mistakes(chip));
    }
}

static void power_was_cut(AdestoChip *chip)
{
    g_assert_false(chip->state.powered);
    g_free(adesto_describe_cut(chip));
}

static const AdestoHost host = {
    .now = now,
    .wake_at = wake_at,
    .store_pages = store_pages,
    .store_registers = store_registers,
    .transaction_ended = transaction_ended,
    .power_was_cut = power_was_cut,
};

/* Few pages run fast, and low limits put the wear rules within reach. */
static const AdestoPart *miniature_of(const AdestoPart *real)
{
    AdestoPart *part = g_memdup2(real, sizeof(*real));

    if (part->family == ADESTO_DATAFLASH) {
        part->sector_pages = 2 * part->block_pages;
        part->pages = adesto_part_sectors(real) * part->sector_pages;
        part->rewrite_interval = 5;
    } else {
        part->pages = MIN(part->pages, 2 * part->sector_pages);
    }
    part->rated_erases = 5;
    return part;
}

/* Megabytes take too long to allocate each time, so the rigs stay. */
static Rig *choose_rig(Choices *choices)
{
    static Rig *rigs;
    size_t index = take(choices, 1) % adesto_part_count;
    bool is_real = take(choices, 1) == UINT8_MAX;
    const AdestoPart *part = &adesto_parts[index];
    Rig *rig;

    rigs = rigs ?: g_new0(Rig, 2 * adesto_part_count);
    rig = &rigs[2 * index + is_real];
    if (!rig->disk) {
        part = is_real ? part : miniature_of(part);
        rig->chip.memory = adesto_memory_new(part, 0);
        rig->disk = adesto_memory_new(part, 0);
        rig->new_chip = adesto_memory_new(part, 0);
    }
    return rig;
}

Rig *rig_start(Choices *choices)
{
    static const bool bad_pages[1 << 16] = { [1] = true, [8] = true };
    Rig *rig = choose_rig(choices);
    AdestoMemory *memory = rig->chip.memory;
    AdestoConfig config = { .undriven = 0xff };
    uint8_t flags = take(choices, 1);
    uint8_t timing = take(choices, 1);
    uint8_t cut = take(choices, 1);

    g_assert_cmpuint(memory->part->pages, <=, G_N_ELEMENTS(bad_pages));
    config.strict = flags & 1;
    config.bad_pages = flags & 2 ? bad_pages : NULL;
    config.endurance = flags >> 5;
    config.power_up_delay = flags & 16;
    config.timing = timing % 4;
    config.tear = timing / 4 % ADESTO_TEAR_COUNT;
    config.power_cut = cut % 8;
    config.power_cut_at = cut / 8 % 2;
    config.tear_half = cut / 16 % 4;
    config.tear_draw = cut / 64;
    config.bad_write = timing / 64;
    config.seed = take(choices, 1);

    adesto_memory_copy(memory, rig->new_chip);
    memory->registers.page_size = flags & 4 ? memory->part->full_page_size
                                            : memory->part->binary_page_size;
    adesto_memory_copy(rig->disk, memory);
    *rig = (Rig) {
        .disk = rig->disk,
        .new_chip = rig->new_chip,
        .wake_at = ADESTO_NEVER,
        .disk_fails = flags & 8,
    };
    adesto_chip_init(&rig->chip, memory, &config, &host);
    return rig;
}

bool rig_goes_on(const Rig *rig, const Choices *choices)
{
    return choices->left && rig->pages_written < MAX_PAGES_WRITTEN;
}

static void wait_ns(Rig *rig, int64_t duration)
{
    rig->now += duration;
    while (rig->wake_at <= rig->now) {
        rig->wake_at = ADESTO_NEVER;
        adesto_chip_catch_up(&rig->chip);
    }
}

/* Up to three pages' worth of one byte */
static void send_many(AdestoChip *chip, Choices *choices)
{
    uint8_t byte = take(choices, 1);
    uint32_t count = take(choices, 1);

    for (count *= count < 128 ? 1 : 3; count > 0; count--) {
        adesto_chip_transfer(chip, byte);
    }
}

/* A row of the table, so that few inputs are wasted on unknown opcodes */
static void start_command(AdestoChip *chip, Choices *choices)
{
    const AdestoCommand *table = adesto_commands(chip->part);
    const AdestoCommand *row = table;

    for (int skip = take(choices, 1); skip > 0; skip--) {
        row = row[1].name ? row + 1 : table;
    }
    if (row->action->flags & ADESTO_NEEDS_WRITE_ENABLE) {
        adesto_chip_select(chip);
        adesto_chip_transfer(chip, WRITE_ENABLE);
        adesto_chip_deselect(chip);
    }
    adesto_chip_select(chip);
    for (int shift = row->opcode > 0xff ? 24 : 0; shift >= 0; shift -= 8) {
        adesto_chip_transfer(chip, row->opcode >> shift);
    }
    for (int i = 0; i < 3 && row->action->addressing; i++) {
        adesto_chip_transfer(chip, take(choices, 1));
    }
    send_many(chip, choices);
}

/* Whatever state a guest can bring about must survive a snapshot. */
static void save_and_restore(Rig *rig)
{
    AdestoChip *chip = &rig->chip;
    AdestoState state = chip->state;

    if (rig->is_damaged) {
        return;
    }
    g_assert_true(memories_match(chip->memory, rig->disk));
    rig->wake_at = ADESTO_NEVER;
    g_assert_true(adesto_chip_restore(chip, &state, rig->disk,
                                      adesto_chip_now(chip)));
    rig->pages_written += chip->part->pages / 8;
}

void rig_step(Rig *rig, Choices *choices)
{
    AdestoChip *chip = &rig->chip;
    uint8_t choice = take(choices, 1);
    uint8_t detail = choice >> 4;

    switch (choice % 16) {
    case 0:
        adesto_chip_select(chip);
        break;
    case 1:
        adesto_chip_deselect(chip);
        break;
    case 2:
        adesto_chip_transfer(chip, take(choices, 1));
        break;
    case 3:
        send_many(chip, choices);
        break;
    case 4:
        adesto_chip_set_pin(chip, detail / 2 % ADESTO_PIN_COUNT, detail & 1);
        break;
    case 5:
        adesto_chip_set_power(chip, detail & 3);
        break;
    case 6:
    case 7:
        wait_ns(rig, take(choices, 1) << 2 * detail);
        break;
    case 8:
        adesto_chip_finish_early(chip);
        break;
    case 9:
        save_and_restore(rig);
        break;
    case 10:
        start_command(chip, choices);
        break;
    case 11:
        adesto_chip_set_clock(chip, detail / 2 * 20000000, detail & 1);
        break;
    case 12:
        adesto_chip_cut_byte(chip);
        adesto_chip_deselect(chip);
        break;
    default:
        start_command(chip, choices);
        adesto_chip_deselect(chip);
    }
}

void rig_finish(Rig *rig)
{
    wait_ns(rig, LONGEST_OPERATION_NS);
    g_assert_true(rig->is_damaged || !rig->chip.state.running.command);
    g_assert_true(memories_match(rig->chip.memory, rig->disk));
}
