/*
 * Adesto serial flash: whether a program or erase may start, and its start
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

/* Protection counts once, as CS rises, and not while the write runs (D24). */
static bool is_writable(const AdestoChip *chip, uint32_t page,
                        AdestoMistake *why_not)
{
    const uint8_t *lockdown = chip->memory->registers.lockdown;

    if (adesto_sector_is_marked(chip->part, lockdown, page)) {
        *why_not = ADESTO_LOCKED_DOWN;
    } else if (adesto_family(chip->part)->is_protected(chip, page)) {
        *why_not = ADESTO_PROTECTED;
    } else if (adesto_in_suspended_sector(chip, page)) {
        *why_not = ADESTO_SUSPENDED_SECTOR;
    } else {
        return true;
    }
    return false;
}

/*
 * Drops the transaction if the answer is no. @pages lie in one sector, of which
 * only a stretch at one end can differ from the rest.
 */
bool adesto_may_write(AdestoChip *chip, AdestoPages pages)
{
    AdestoMistake why_not;

    if (!is_writable(chip, pages.first, &why_not) ||
        (pages.count > 1 &&
         !is_writable(chip, pages.first + pages.count - 1, &why_not))) {
        adesto_drop(chip, why_not);
        return false;
    }
    return true;
}

static void count_write(AdestoChip *chip, AdestoOperation *op)
{
    op->bad = ++chip->stats.cut_points == chip->config.bad_write;
    chip->stats.programs += adesto_op_does(op, ADESTO_PROGRAMS);
    chip->stats.erases += adesto_op_does(op, ADESTO_ERASES);
    adesto_check_wear(chip, op);
}

/* A program only clears bits, so a 1 over a 0 is a mistake (D11, N13). */
static void check_erased(AdestoChip *chip, const uint8_t *cells,
                         const uint8_t *wanted, uint32_t size)
{
    uint8_t must_rise = 0;

    for (uint32_t i = 0; i < size; i++) {
        must_rise |= wanted[i] & ~cells[i];
    }
    if (must_rise) {
        adesto_doubt(chip, ADESTO_UNERASED);
    }
}

/* Program @extent of the addressed page from @from. NULL if it is refused. */
AdestoOperation *adesto_start_program(AdestoChip *chip, const uint8_t *from,
                                      AdestoExtent extent)
{
    uint32_t page = adesto_addressed_page(chip);
    uint32_t size = adesto_page_size(chip);
    uint8_t cells[ADESTO_MAX_PAGE_SIZE], wanted[ADESTO_MAX_PAGE_SIZE];
    AdestoOperation *op;

    if (!adesto_may_write(chip, (AdestoPages) { page, 1 })) {
        return NULL;
    }
    op = adesto_start(chip, (AdestoPages) { page, 1 });
    adesto_memory_get_page(chip->memory, page, cells);
    if (extent == ADESTO_WHOLE_PAGE) {
        memcpy(wanted, from, size);
        memcpy(op->data, from, size);
        chip->stats.bytes_programmed += size;
    } else {
        memcpy(wanted, cells, size);
        adesto_overlay(chip, wanted, from, size);
        chip->stats.bytes_programmed +=
            adesto_overlay(chip, op->data, from, size);
    }
    if (!adesto_op_does(op, ADESTO_ERASES)) {
        check_erased(chip, cells, wanted, size);
    }
    count_write(chip, op);
    return op;
}

static void erase(AdestoChip *chip, AdestoPages pages)
{
    if (adesto_may_write(chip, pages)) {
        count_write(chip, adesto_start(chip, pages));
    }
}

/* Any address in a block of so many @pages names the block. */
void adesto_erase_aligned(AdestoChip *chip, uint32_t pages)
{
    uint32_t page = adesto_addressed_page(chip);

    erase(chip, (AdestoPages) { page - page % pages, pages });
}

void adesto_erase_page(AdestoChip *chip)
{
    adesto_erase_aligned(chip, 1);
}

void adesto_erase_block(AdestoChip *chip)
{
    adesto_erase_aligned(chip, chip->part->block_pages);
}

void adesto_erase_sector(AdestoChip *chip)
{
    erase(chip, adesto_part_sector_at(chip->part, adesto_addressed_page(chip)));
}

/* It passes over protected and locked sectors (DataFlash 6.10). */
void adesto_erase_chip(AdestoChip *chip)
{
    const AdestoPart *part = chip->part;
    AdestoOperation *op = adesto_start(chip, (AdestoPages) { 0, part->pages });
    AdestoMistake why_not;

    for (uint32_t page = 0; page < part->pages;
         page += adesto_part_sector_at(part, page).count) {
        if (!is_writable(chip, page, &why_not)) {
            adesto_sector_mark(part, op->spared, page);
        }
    }
    count_write(chip, op);
}

/* Program the latched bytes into a register that now holds @cells. */
AdestoOperation *adesto_start_register_program(AdestoChip *chip,
                                               const uint8_t *cells,
                                               uint32_t size)
{
    AdestoOperation *op = adesto_start(chip, (AdestoPages) { 0 });
    uint8_t wanted[ADESTO_MAX_PAGE_SIZE];

    memcpy(wanted, cells, size);
    adesto_overlay(chip, wanted, chip->state.latch, size);
    adesto_overlay(chip, op->data, chip->state.latch, size);
    check_erased(chip, cells, wanted, size);
    return op;
}

/* Only the first program is accepted, whatever its data (D27, N25). */
void adesto_program_otp(AdestoChip *chip)
{
    const AdestoRegisters *regs = &chip->memory->registers;

    if (regs->otp_used) {
        adesto_drop(chip, ADESTO_OTP_USED);
    } else {
        adesto_start_register_program(chip, regs->security, ADESTO_OTP_SIZE);
    }
}
