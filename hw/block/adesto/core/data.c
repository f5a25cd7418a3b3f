/*
 * Adesto serial flash: the data phase, where both families agree
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"
#include "noise.h"

/* Each weak bit in @mask reads as 0 or 1, drawn afresh for every read. */
static uint8_t sense_weak(AdestoChip *chip, uint32_t page, uint32_t offset,
                          uint8_t mask)
{
    AdestoWeakBits *weak = &chip->memory->weak;
    uint64_t seed = adesto_draw(chip->config.seed, chip->config.tear_draw);

    /* The nvram counts boots, or a bit read once a boot would never vary. */
    if (chip->state.weak_reads++ == 0) {
        weak->boots++;
        chip->host->store_registers(chip);
    }
    seed = adesto_draw(seed,
                       (uint64_t)weak->boots << 32 | chip->state.weak_reads);
    return mask & adesto_noise(seed, ADESTO_NOISE_WEAK_READ, page, offset);
}

/* A suspended sector reads as junk, into a buffer too (D22, N31). */
uint8_t adesto_sense(AdestoChip *chip, uint32_t page, uint32_t offset)
{
    uint8_t cells = *adesto_memory_byte(chip->memory, page, offset);
    uint8_t weak;

    if (G_LIKELY(!adesto_is_suspended(chip) && !chip->memory->weak.count)) {
        return cells;
    }
    if (adesto_in_suspended_sector(chip, page)) {
        return adesto_noise(chip->config.seed, ADESTO_NOISE_SUSPENDED, page,
                            offset);
    }
    weak = adesto_weak_mask(&chip->memory->weak, page, offset);
    return weak ? (cells & ~weak) | sense_weak(chip, page, offset, weak)
                : cells;
}

uint8_t adesto_read_cell(AdestoChip *chip, uint32_t page, uint32_t offset)
{
    chip->stats.bytes_read++;
    if (adesto_is_suspended(chip) && adesto_in_suspended_sector(chip, page)) {
        adesto_doubt(chip, ADESTO_SUSPENDED_SECTOR);
    }
    return adesto_sense(chip, page, offset);
}

/* Runs on across pages, and from the last page to the first. */
uint8_t adesto_read_array(AdestoChip *chip)
{
    AdestoTransaction *tx = &chip->state.tx;

    if (tx->offset >= adesto_page_size(chip)) {
        tx->offset = 0;
        tx->page = (tx->page + 1) % chip->part->pages;
    }
    return adesto_read_cell(chip, tx->page, tx->offset++);
}

/* Past the end of @bytes the chip lets go of its output (D2, N1). */
uint8_t adesto_read_once(AdestoChip *chip, const uint8_t *bytes, size_t size)
{
    uint64_t index = chip->state.tx.count;

    return index < size ? bytes[index] : chip->config.undriven;
}

uint8_t adesto_read_id(AdestoChip *chip)
{
    return adesto_read_once(chip, chip->part->id,
                            adesto_part_id_length(chip->part));
}

/* Steps through something of @size bytes that wraps. */
uint32_t adesto_next_offset(AdestoChip *chip, uint32_t size)
{
    AdestoTransaction *tx = &chip->state.tx;

    if (tx->offset >= size) {
        tx->offset %= size;
    }
    return tx->offset++;
}

/* The last byte sent to an offset wins (D12, N14). */
void adesto_collect(AdestoChip *chip, uint8_t *to, uint32_t size, uint8_t byte)
{
    uint32_t offset = adesto_next_offset(chip, size);

    if (offset == 0 && chip->state.tx.count) {
        adesto_doubt(chip, ADESTO_WRAPPED);
    }
    to[offset] = byte;
}

void adesto_latch_page(AdestoChip *chip, uint8_t byte)
{
    adesto_collect(chip, chip->state.latch, adesto_page_size(chip), byte);
}

void adesto_latch_otp(AdestoChip *chip, uint8_t byte)
{
    adesto_collect(chip, chip->state.latch, ADESTO_OTP_SIZE, byte);
}

/* Copy the bytes that this transaction collected, and count them. */
uint32_t adesto_overlay(const AdestoChip *chip, uint8_t *to,
                        const uint8_t *from, uint32_t size)
{
    uint32_t start = adesto_addressed_byte(chip) % size;
    uint32_t count = MIN(chip->state.tx.count, size);
    uint32_t before_wrap = MIN(count, size - start);

    memcpy(to + start, from + start, before_wrap);
    memcpy(to, from, count - before_wrap);
    return count;
}
