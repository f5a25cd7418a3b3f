/*
 * Adesto serial flash: what a finished, torn or failing write leaves behind
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"
#include "noise.h"

/* The page number that a register has for the sake of adesto_noise() */
#define REGISTER_PAGE UINT32_MAX

/*
 * Take @cells part of the way to @target. Of the bits that differ, at least
 * one stays as it is and, if there are two, at least one changes.
 */
static void tear(const AdestoChip *chip, uint32_t page, uint8_t *cells,
                 const uint8_t *target, uint32_t size)
{
    uint32_t due = 0, done = 0, last = 0;
    uint8_t last_bit = 0;

    for (uint32_t i = 0; i < size; i++) {
        uint8_t differing = cells[i] ^ target[i];
        uint8_t flips = differing & adesto_noise(chip->config.seed,
                                                 ADESTO_NOISE_TORN_BITS,
                                                 page, i);

        if (differing) {
            last = i;
            last_bit = differing & -differing;
        }
        due += __builtin_popcount(differing);
        done += __builtin_popcount(flips);
        cells[i] ^= flips;
    }
    if (done == due || (done == 0 && due > 1)) {
        cells[last] ^= last_bit;
    }
}

static void erase(const AdestoChip *chip, uint32_t page, uint8_t *cells,
                  uint32_t size, bool torn)
{
    uint8_t target[ADESTO_MAX_PAGE_SIZE];

    memset(torn ? target : cells, ADESTO_ERASED, size);
    if (torn) {
        tear(chip, page, cells, target, size);
    }
}

/* D11, N13 */
static void program(const AdestoChip *chip, uint32_t page, uint8_t *cells,
                    const uint8_t *data, uint32_t size, bool torn)
{
    uint8_t target[ADESTO_MAX_PAGE_SIZE];

    for (uint32_t i = 0; i < size; i++) {
        target[i] = cells[i] & data[i];
    }
    if (torn) {
        tear(chip, page, cells, target, size);
    } else {
        memcpy(cells, target, size);
    }
}

/* A failing page has a few bits that no longer erase, always the same ones. */
static void stick_bits(const AdestoChip *chip, uint32_t page, uint8_t *cells)
{
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t bit = adesto_noise(chip->config.seed, ADESTO_NOISE_STUCK_BITS,
                                    page, i);

        cells[bit / 8 % chip->part->binary_page_size] &= ~(1u << bit % 8);
    }
}

/* A program with built-in erase is torn in a half that has work to do. */
static bool tears_while_erasing(const AdestoChip *chip,
                                const AdestoOperation *op, uint32_t page)
{
    if (!adesto_op_does(op, ADESTO_ERASES)) {
        return false;
    }
    if (adesto_is_erased(op->data, chip->part->full_page_size)) {
        return true;
    }
    return !adesto_memory_page_is_erased(chip->memory, page) &&
           adesto_noise(chip->config.seed, ADESTO_NOISE_TORN_PHASE, page,
                        chip->memory->wear[page].erases & 0xffff) % 2;
}

/* Returns whether the page failed. An erase takes in the spare bytes (D14). */
static bool write_page(AdestoChip *chip, const AdestoOperation *op,
                       uint32_t page, bool torn)
{
    uint32_t size = chip->part->full_page_size;
    AdestoWear *wear = &chip->memory->wear[page];
    bool torn_erase = torn && tears_while_erasing(chip, op, page);
    uint8_t cells[ADESTO_MAX_PAGE_SIZE];

    adesto_memory_get_page(chip->memory, page, cells);
    if (adesto_op_does(op, ADESTO_ERASES)) {
        wear->erases += wear->erases < UINT32_MAX;
        erase(chip, page, cells, size, torn_erase);
        if (adesto_page_fails(chip, page) && !torn_erase) {
            stick_bits(chip, page, cells);
        }
    }
    if (adesto_op_does(op, ADESTO_PROGRAMS) && !torn_erase) {
        program(chip, page, cells, op->data, size,
                torn || adesto_page_fails(chip, page));
    }
    adesto_memory_set_page(chip->memory, page, cells);
    return adesto_page_fails(chip, page);
}

bool adesto_op_writes(const AdestoChip *chip, const AdestoOperation *op,
                      uint32_t page)
{
    return page - op->pages.first < op->pages.count &&
           !adesto_sector_is_marked(chip->part, op->spared, page);
}

/* A torn operation verified nothing, so it leaves EPE alone (N17). */
static void record_outcome(AdestoChip *chip, bool failed, bool torn)
{
    if (!torn) {
        chip->state.status.failed = failed;
    }
}

void adesto_finish_write(AdestoChip *chip, const AdestoOperation *op, bool torn)
{
    uint32_t end = op->pages.first + op->pages.count;
    uint32_t written_at = 0;
    bool failed = false;

    for (uint32_t page = op->pages.first; page < end; page++) {
        if (chip->part->rewrite_interval &&
            (page == op->pages.first || page % chip->part->sector_pages == 0)) {
            written_at = adesto_sector_writes(chip, page) + 1;
        }
        if (adesto_op_writes(chip, op, page)) {
            failed |= write_page(chip, op, page, torn);
            chip->memory->wear[page].written_at = written_at;
        }
    }
    failed |= !chip->host->store_pages(chip, op->pages,
                                       adesto_op_does(op, ADESTO_ERASES));
    record_outcome(chip, failed, torn);
}

void adesto_finish_register_erase(AdestoChip *chip, uint8_t *cells,
                                  uint32_t size, bool torn)
{
    erase(chip, REGISTER_PAGE, cells, size, torn);
    record_outcome(chip, !chip->host->store_registers(chip), torn);
}

void adesto_finish_register_program(AdestoChip *chip, const AdestoOperation *op,
                                    uint8_t *cells, uint32_t size, bool torn)
{
    program(chip, REGISTER_PAGE, cells, op->data, size, torn);
    record_outcome(chip, !chip->host->store_registers(chip), torn);
}

/* Even a torn program uses the register up (D27, N25). */
void adesto_finish_otp(AdestoChip *chip, const AdestoOperation *op, bool torn)
{
    AdestoRegisters *regs = &chip->memory->registers;

    regs->otp_used = true;
    adesto_finish_register_program(chip, op, regs->security, ADESTO_OTP_SIZE,
                                   torn);
}

/* For a setting, which touches EPE only if the host cannot store it */
void adesto_store_registers(AdestoChip *chip)
{
    if (!chip->host->store_registers(chip)) {
        chip->state.status.failed = true;
    }
}
