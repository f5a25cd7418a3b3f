/*
 * Adesto serial flash: what a finished, torn or failing write leaves behind
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"
#include "noise.h"
#include "tear.h"

/* The page number that a register has for the sake of adesto_noise() */
#define REGISTER_PAGE UINT32_MAX

/* A program can only clear bits (D11, N13). With no @data, it is an erase. */
static void write_cells(uint8_t *cells, const uint8_t *data, uint32_t size)
{
    if (!data) {
        memset(cells, ADESTO_ERASED, size);
        return;
    }
    for (uint32_t i = 0; i < size; i++) {
        cells[i] &= data[i];
    }
}

static double progress_of(const AdestoOperation *op)
{
    return op->duration ? 1 - (double)op->left / (double)op->duration : 0;
}

/* write_cells(), cut short, on one page or register. No bit is left weak. */
static void write_some_cells(const AdestoChip *chip, AdestoTear tear,
                             double progress, uint32_t page, uint8_t *cells,
                             const uint8_t *data, uint32_t size)
{
    uint8_t target[ADESTO_MAX_PAGE_SIZE];
    AdestoTearing work = {
        .seed = chip->config.seed,
        .draw = chip->config.tear_draw,
        .erasing = !data,
        .progress = progress,
        .first_page = page,
        .page_size = size,
        .visible_size = size,
        .size = size,
        .cells = cells,
        .target = target,
    };

    write_cells(memcpy(target, cells, size), data, size);
    adesto_tear(tear, &work);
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

/* With no @data it is an erase, which takes in the spare bytes too (D14). */
static void write_pages(AdestoChip *chip, const AdestoOperation *op,
                        const uint8_t *data)
{
    uint32_t size = chip->part->full_page_size;
    uint8_t cells[ADESTO_MAX_PAGE_SIZE];

    ADESTO_FOR_EACH_WRITTEN_PAGE(page, chip, op) {
        bool fails = adesto_page_fails(chip, op, page);

        adesto_memory_get_page(chip->memory, page, cells);
        if (fails && data) {
            write_some_cells(chip, ADESTO_TEAR_HALF, 1, page, cells, data,
                             size);
        } else {
            write_cells(cells, data, size);
        }
        if (fails && !data) {
            stick_bits(chip, page, cells);
        }
        adesto_memory_set_page(chip->memory, page, cells);
        adesto_weak_settle(&chip->memory->weak, page, data);
    }
}

/* write_pages(), cut short. A tear sees all of the pages at once. */
static void tear_pages(AdestoChip *chip, const AdestoOperation *op,
                       const uint8_t *data, double progress)
{
    uint32_t size = chip->part->full_page_size;
    g_autofree uint8_t *cells = g_malloc0_n(op->pages.count, size);
    g_autofree uint8_t *target = g_malloc0_n(op->pages.count, size);
    AdestoTearing work = {
        .seed = chip->config.seed,
        .draw = chip->config.tear_draw,
        .erasing = !data,
        .progress = progress,
        .first_page = op->pages.first,
        .page_size = size,
        .visible_size = adesto_page_size(chip),
        .size = op->pages.count * size,
        .cells = cells,
        .target = target,
    };

    ADESTO_FOR_EACH_WRITTEN_PAGE(page, chip, op) {
        size_t start = (size_t)(page - op->pages.first) * size;

        adesto_memory_get_page(chip->memory, page, cells + start);
        write_cells(memcpy(target + start, cells + start, size), data, size);
    }
    adesto_tear(chip->config.tear, &work);
    ADESTO_FOR_EACH_WRITTEN_PAGE(page, chip, op) {
        adesto_memory_set_page(chip->memory, page,
                               cells + (size_t)(page - op->pages.first) * size);
    }
    for (uint32_t i = 0; i < work.weak_count; i++) {
        adesto_weak_add(&chip->memory->weak, (AdestoWeakBit) {
            .page = op->pages.first + work.weak[i] / 8 / size,
            .bit = work.weak[i] % (8 * size),
        });
    }
}

/* A built-in erase takes the share of tEP that tPE has of tPE + tP (D29). */
static double erase_share(const AdestoChip *chip, const AdestoOperation *op)
{
    double erase = chip->part->times[ADESTO_T_PAGE_ERASE].typical_us;
    double program = chip->part->times[ADESTO_T_PROGRAM].typical_us;

    if (!adesto_op_does(op, ADESTO_PROGRAMS)) {
        return 1;
    }
    return adesto_op_does(op, ADESTO_ERASES) ? erase / (erase + program) : 0;
}

/* Choose a half that has work to do, or at times the moment between them. */
static AdestoHalf seeded_half(const AdestoChip *chip, const AdestoOperation *op)
{
    AdestoTear tear = chip->config.tear;
    uint32_t page = op->pages.first;
    uint64_t seed = adesto_draw(chip->config.seed, chip->config.tear_draw);
    uint32_t dice = adesto_noise(seed, ADESTO_NOISE_TORN_PHASE, page,
                                 chip->memory->wear[page].erases & 0xffff);

    if (adesto_is_erased(op->data, chip->part->full_page_size)) {
        return ADESTO_HALF_ERASE;
    }
    if (adesto_memory_page_is_erased(chip->memory, page)) {
        return ADESTO_HALF_PROGRAM;
    }
    /* tear=half must stay bit for bit, and a weak tear must leave weak bits. */
    if (tear != ADESTO_TEAR_HALF && !adesto_tears[tear].weakens &&
        dice % 5 == 0) {
        return ADESTO_HALF_BETWEEN;
    }
    return dice % 2 ? ADESTO_HALF_ERASE : ADESTO_HALF_PROGRAM;
}

static AdestoHalf torn_half(const AdestoChip *chip, const AdestoOperation *op)
{
    if (!adesto_op_does(op, ADESTO_PROGRAMS)) {
        return ADESTO_HALF_ERASE;
    }
    if (!adesto_op_does(op, ADESTO_ERASES)) {
        return ADESTO_HALF_PROGRAM;
    }
    if (chip->config.tear_half != ADESTO_HALF_SEEDED) {
        return chip->config.tear_half;
    }
    if (chip->config.tear == ADESTO_TEAR_TIMED && !chip->config.tear_draw) {
        return progress_of(op) < erase_share(chip, op) ? ADESTO_HALF_ERASE
                                                       : ADESTO_HALF_PROGRAM;
    }
    return seeded_half(chip, op);
}

/* With tear=none, only a cut after a built-in erase finds anything begun. */
bool adesto_tears_before_start(const AdestoChip *chip,
                               const AdestoOperation *op)
{
    return chip->config.tear == ADESTO_TEAR_NONE &&
           !(adesto_op_does(op, ADESTO_ERASES) &&
             adesto_op_does(op, ADESTO_PROGRAMS) &&
             chip->config.tear_half > ADESTO_HALF_ERASE);
}

static void tear_write(AdestoChip *chip, const AdestoOperation *op)
{
    /* Chosen first, since the choice goes by the page's erase count */
    AdestoHalf half = torn_half(chip, op);
    double progress = progress_of(op), share = erase_share(chip, op);

    adesto_wear_pages(chip, op);
    if (half == ADESTO_HALF_ERASE) {
        tear_pages(chip, op, NULL, progress / share);
    } else if (adesto_op_does(op, ADESTO_ERASES)) {
        write_pages(chip, op, NULL);
    }
    if (half == ADESTO_HALF_PROGRAM) {
        tear_pages(chip, op, op->data, (progress - share) / (1 - share));
    }
}

/* Returns whether a page failed. */
static bool complete_write(AdestoChip *chip, const AdestoOperation *op)
{
    bool failed = false;

    adesto_wear_pages(chip, op);
    if (adesto_op_does(op, ADESTO_ERASES)) {
        write_pages(chip, op, NULL);
    }
    if (adesto_op_does(op, ADESTO_PROGRAMS)) {
        write_pages(chip, op, op->data);
    }
    ADESTO_FOR_EACH_WRITTEN_PAGE(page, chip, op) {
        failed |= adesto_page_fails(chip, op, page);
    }
    return failed;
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
    const AdestoWeakBits weak = chip->memory->weak;
    bool failed = false;

    if (torn) {
        tear_write(chip, op);
    } else {
        failed = complete_write(chip, op);
    }
    failed |= !chip->host->store_pages(chip, op->pages,
                                       adesto_op_does(op, ADESTO_ERASES));
    if (memcmp(&weak, &chip->memory->weak, sizeof(weak)) != 0) {
        failed |= !chip->host->store_registers(chip);
    }
    record_outcome(chip, failed, torn);
}

/* Program @op's data into a register's @cells, or else erase them. */
void adesto_finish_register(AdestoChip *chip, const AdestoOperation *op,
                            uint8_t *cells, uint32_t size, bool torn)
{
    const uint8_t *data = adesto_op_does(op, ADESTO_NEEDS_DATA) ? op->data
                                                                : NULL;

    if (torn) {
        write_some_cells(chip, chip->config.tear, progress_of(op),
                         REGISTER_PAGE, cells, data, size);
    } else {
        write_cells(cells, data, size);
    }
    record_outcome(chip, !chip->host->store_registers(chip), torn);
}

/* Even a torn program uses the register up (D27, N25). */
void adesto_finish_otp(AdestoChip *chip, const AdestoOperation *op, bool torn)
{
    AdestoRegisters *regs = &chip->memory->registers;

    regs->otp_used = true;
    adesto_finish_register(chip, op, regs->security, ADESTO_OTP_SIZE, torn);
}

/* For a setting, which touches EPE only if the host cannot store it */
void adesto_store_registers(AdestoChip *chip)
{
    if (!chip->host->store_registers(chip)) {
        chip->state.status.failed = true;
    }
}
