/*
 * Adesto serial flash: endurance, bad pages and the DataFlash rewrite rule
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

bool adesto_page_fails(const AdestoChip *chip, const AdestoOperation *op,
                       uint32_t page)
{
    const AdestoConfig *config = &chip->config;

    return op->bad || (config->bad_pages && config->bad_pages[page]) ||
           (config->endurance &&
            chip->memory->wear[page].erases > config->endurance);
}

/* How many programs and erases the sector around @page has seen */
static uint32_t sector_writes(const AdestoChip *chip, uint32_t page)
{
    uint32_t length = chip->part->sector_pages;
    const AdestoWear *wear = &chip->memory->wear[page - page % length];
    uint32_t writes = 0;

    for (uint32_t i = 0; i < length; i++) {
        writes = MAX(writes, wear[i].written_at);
    }
    return writes;
}

static void count_up(uint32_t *count)
{
    *count += *count < UINT32_MAX;
}

/* Count @op, finished or torn, against the pages that it writes. */
void adesto_wear_pages(AdestoChip *chip, const AdestoOperation *op)
{
    uint32_t sector = UINT32_MAX, written_at = 0;

    ADESTO_FOR_EACH_WRITTEN_PAGE(page, chip, op) {
        AdestoWear *wear = &chip->memory->wear[page];

        if (chip->part->rewrite_interval &&
            sector != page / chip->part->sector_pages) {
            sector = page / chip->part->sector_pages;
            written_at = sector_writes(chip, page) + 1;
        }
        wear->written_at = written_at;
        if (adesto_op_does(op, ADESTO_ERASES)) {
            count_up(&wear->erases);
        }
    }
}

static bool passes_endurance(const AdestoChip *chip, const AdestoOperation *op)
{
    uint32_t limit = chip->config.endurance ? chip->config.endurance
                                            : chip->part->rated_erases;
    uint64_t added = adesto_op_does(op, ADESTO_ERASES);

    ADESTO_FOR_EACH_WRITTEN_PAGE(page, chip, op) {
        if (chip->memory->wear[page].erases + added > limit) {
            return true;
        }
    }
    return false;
}

/*
 * Each page must be rewritten within so many writes to its sector (DataFlash
 * 9.3). If @op is one too many for a page that holds data, that is @overdue.
 */
static bool breaks_rewrite_rule(const AdestoChip *chip,
                                const AdestoOperation *op, uint32_t *overdue)
{
    uint32_t length = chip->part->sector_pages;
    uint32_t first = op->pages.first - op->pages.first % length;
    uint32_t writes = sector_writes(chip, first);

    if (writes < chip->part->rewrite_interval) {
        return false;
    }
    for (uint32_t page = first; page < first + length; page++) {
        uint32_t age = writes - chip->memory->wear[page].written_at;

        if (age == chip->part->rewrite_interval &&
            !adesto_op_writes(chip, op, page) &&
            !adesto_memory_page_is_erased(chip->memory, page)) {
            *overdue = page;
            return true;
        }
    }
    return false;
}

/* Past either limit the datasheets promise nothing, so we only say so (D36). */
void adesto_check_wear(AdestoChip *chip, const AdestoOperation *op)
{
    if (passes_endurance(chip, op)) {
        adesto_doubt(chip, ADESTO_ENDURANCE);
    }
    if (chip->part->rewrite_interval &&
        breaks_rewrite_rule(chip, op, &chip->overdue_page)) {
        adesto_doubt(chip, ADESTO_REWRITE_RULE);
    }
}

/* Past its rated cycles a register still works, as a mistake (D38). */
void adesto_check_register_wear(AdestoChip *chip, AdestoWornRegister reg)
{
    if (chip->memory->cycles[reg] >= ADESTO_RATED_REGISTER_CYCLES) {
        adesto_doubt(chip, ADESTO_ENDURANCE);
    }
}

void adesto_wear_register(AdestoChip *chip, AdestoWornRegister reg)
{
    count_up(&chip->memory->cycles[reg]);
}
