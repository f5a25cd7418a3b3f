/*
 * Adesto serial flash: endurance, bad pages and the DataFlash rewrite rule
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

bool adesto_page_fails(const AdestoChip *chip, uint32_t page)
{
    const AdestoConfig *config = &chip->config;

    return (config->bad_pages && config->bad_pages[page]) ||
           (config->endurance &&
            chip->memory->wear[page].erases > config->endurance);
}

/* How many programs and erases the sector around @page has seen */
uint32_t adesto_sector_writes(const AdestoChip *chip, uint32_t page)
{
    uint32_t length = chip->part->sector_pages;
    const AdestoWear *wear = &chip->memory->wear[page - page % length];
    uint32_t writes = 0;

    for (uint32_t i = 0; i < length; i++) {
        writes = MAX(writes, wear[i].written_at);
    }
    return writes;
}

static bool passes_endurance(const AdestoChip *chip, const AdestoOperation *op)
{
    uint32_t end = op->pages.first + op->pages.count;
    uint32_t limit = chip->config.endurance ? chip->config.endurance
                                            : chip->part->rated_erases;
    uint64_t added = adesto_op_does(op, ADESTO_ERASES);

    for (uint32_t page = op->pages.first; page < end; page++) {
        if (chip->memory->wear[page].erases + added > limit &&
            adesto_op_writes(chip, op, page)) {
            return true;
        }
    }
    return false;
}

/*
 * DataFlash 9.3: is @op the write that leaves data elsewhere in its sector
 * without a rewrite for too long?
 */
static bool breaks_rewrite_rule(const AdestoChip *chip,
                                const AdestoOperation *op)
{
    uint32_t length = chip->part->sector_pages;
    uint32_t first = op->pages.first - op->pages.first % length;
    uint32_t writes = adesto_sector_writes(chip, first);

    if (writes < chip->part->rewrite_interval) {
        return false;
    }
    for (uint32_t page = first; page < first + length; page++) {
        uint32_t age = writes - chip->memory->wear[page].written_at;

        if (age == chip->part->rewrite_interval &&
            !adesto_op_writes(chip, op, page) &&
            !adesto_memory_page_is_erased(chip->memory, page)) {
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
    if (chip->part->rewrite_interval && breaks_rewrite_rule(chip, op)) {
        adesto_doubt(chip, ADESTO_REWRITE_RULE);
    }
}
