/*
 * adesto-sweep's helper: reading a record back into a chip's memory
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <stdlib.h>
#include "derive.h"

void fail(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

static void expect(bool condition)
{
    if (!condition) {
        fail("this QEMU writes its record in another way");
    }
}

/* NULL at the end. QEMU may have been killed in the middle of an entry. */
static const uint8_t *next_entry(Replay *replay, AdestoEntryHead *head)
{
    size_t left = replay->end - replay->next;
    const uint8_t *data;

    if (left < sizeof(*head)) {
        return NULL;
    }
    memcpy(head, replay->next, sizeof(*head));
    if (left - sizeof(*head) < head->size) {
        return NULL;
    }
    data = replay->next + sizeof(*head);
    replay->next = data + head->size;
    return data;
}

static void take(void *target, size_t size, const AdestoEntryHead *head,
                 const uint8_t *data)
{
    expect(head->size == size);
    memcpy(target, data, size);
}

static void take_registers(AdestoMemory *memory, const AdestoEntryHead *head,
                           const uint8_t *data)
{
    AdestoRegistersEntry entry;

    take(&entry, sizeof(entry), head, data);
    memory->registers = entry.registers;
    memory->weak = entry.weak;
    memcpy(memory->cycles, entry.cycles, sizeof(entry.cycles));
}

static void take_page(Replay *replay, const AdestoEntryHead *head,
                      const uint8_t *data)
{
    AdestoPageEntry entry;

    expect(head->size >= offsetof(AdestoPageEntry, data) &&
           head->size <= sizeof(entry));
    memset(entry.data, ADESTO_ERASED, replay->memory->part->full_page_size);
    memcpy(&entry, data, head->size);
    expect(entry.page < replay->memory->part->pages);
    adesto_memory_set_page(replay->memory, entry.page, entry.data);
    replay->memory->wear[entry.page] = entry.wear;
}

static bool shows_interruption(Replay replay)
{
    AdestoEntryHead head;

    while (next_entry(&replay, &head)) {
        if (head.kind == ADESTO_ENTRY_INTERRUPTION) {
            return true;
        }
    }
    return false;
}

void replay_open(Replay *replay, const char *filename)
{
    g_autoptr(GError) error = NULL;
    GMappedFile *file = g_mapped_file_new(filename, false, &error);
    const AdestoPart *part;
    const uint8_t *data;
    AdestoEntryHead head;
    AdestoChipEntry chip;

    if (!file) {
        fail("%s", error->message);
    }
    data = (const uint8_t *)g_mapped_file_get_contents(file);
    *replay = (Replay) { data, data + g_mapped_file_get_length(file) };
    data = next_entry(replay, &head);
    expect(data && head.kind == ADESTO_ENTRY_CHIP);
    take(&chip, sizeof(chip), &head, data);
    chip.part[sizeof(chip.part) - 1] = '\0';
    part = adesto_part_find(chip.part);
    expect(part && adesto_part_has_page_size(part, chip.layout));

    replay->memory = adesto_memory_new(part, chip.config.seed);
    replay->config = chip.config;
    replay->config.bad_pages = NULL;
    replay->config.power_cut = 0;
    replay->layout = chip.layout;
    replay->interrupted = shows_interruption(*replay);
}

bool replay_until(Replay *replay, uint64_t write)
{
    AdestoMemory *memory = replay->memory;
    AdestoEntryHead head;
    const uint8_t *data;

    while ((data = next_entry(replay, &head))) {
        switch (head.kind) {
        case ADESTO_ENTRY_BAD_PAGES:
            expect(head.size == memory->part->pages * sizeof(bool));
            replay->config.bad_pages = (const bool *)data;
            break;
        case ADESTO_ENTRY_REGISTERS:
            take_registers(memory, &head, data);
            break;
        case ADESTO_ENTRY_PAGE:
            take_page(replay, &head, data);
            break;
        case ADESTO_ENTRY_WRITE:
            if (++replay->writes == write) {
                take(&replay->write, sizeof(replay->write), &head, data);
                return true;
            }
            break;
        default:
            expect(head.kind == ADESTO_ENTRY_INTERRUPTION);
        }
    }
    return false;
}

/* The world of a chip that ends one write: no time passes, nobody listens. */

static int64_t never_later(AdestoChip *chip)
{
    return 0;
}

static void ignore_wake(AdestoChip *chip, int64_t time)
{
}

static bool keep_pages(AdestoChip *chip, AdestoPages pages, bool erased)
{
    return true;
}

static bool keep_registers(AdestoChip *chip)
{
    return true;
}

static void ignore(AdestoChip *chip)
{
}

static const AdestoHost still_host = {
    .now = never_later,
    .wake_at = ignore_wake,
    .store_pages = keep_pages,
    .store_registers = keep_registers,
    .transaction_ended = ignore,
    .power_was_cut = ignore,
};

void replay_end_write(const Replay *replay, AdestoMemory *memory, bool torn)
{
    AdestoChip chip;
    AdestoOperation *op = &chip.state.running;

    adesto_chip_init(&chip, memory, &replay->config, &still_host);
    chip.state.status = replay->write.status;
    chip.state.suspends_at = ADESTO_NEVER;
    *op = replay->write.operation;
    op->command = adesto_command_find(memory->part, op->opcode);
    expect(op->command);
    op->duration = op->left = MAX(op->left, 1);
    op->doomed = torn;
    if (torn && replay->config.power_cut_at == ADESTO_CUT_AT_START) {
        adesto_chip_set_power(&chip, false);
    } else {
        adesto_chip_finish_early(&chip);
    }
}
