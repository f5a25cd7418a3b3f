/*
 * adesto-capture: what is known of the array, buffers and security register
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/block/adesto/image.h"
#include "model.h"

#define READ_SECURITY 0x77
#define READ_SECURITY_PAGES 0x48

static const uint8_t unknown[CHIPS] = { [LOW] = 0, [HIGH] = 0xff };

static uint8_t *cell(Model *model, int chip, uint32_t page, uint32_t offset)
{
    return adesto_memory_byte(model->chips[chip].core.memory, page, offset);
}

static uint8_t *buffer(Model *model, int chip, unsigned index)
{
    return model->chips[chip].core.state.buffers[index];
}

static void part_twins(Model *model, AdestoPages pages)
{
    for (size_t i = 0; i < G_N_ELEMENTS(model->twins); i++) {
        if (model->twins[i] - pages.first < pages.count) {
            model->twins[i] = NO_PAGE;
        }
    }
}

void contents_forget_pages(Model *model, AdestoPages pages)
{
    uint8_t data[ADESTO_MAX_PAGE_SIZE];

    for (int chip = 0; chip < CHIPS && pages.count; chip++) {
        memset(data, unknown[chip], sizeof(data));
        for (uint32_t i = 0; i < pages.count; i++) {
            adesto_memory_set_page(model->chips[chip].core.memory,
                                   pages.first + i, data);
        }
    }
    part_twins(model, pages);
}

static void forget_buffers(Model *model)
{
    for (int chip = 0; chip < CHIPS; chip++) {
        AdestoState *state = &model->chips[chip].core.state;

        memset(state->buffers, unknown[chip], sizeof(state->buffers));
    }
    model->twins[0] = model->twins[1] = NO_PAGE;
}

void contents_init(Model *model)
{
    const AdestoPart *part = model->part;

    model->last_written = g_malloc0(part->pages);
    model->origin_is_read =
        g_malloc0(adesto_image_size(part, part->full_page_size) / 8);
    contents_forget_pages(model, (AdestoPages) { 0, part->pages });
    forget_buffers(model);
    for (int chip = 0; chip < CHIPS; chip++) {
        AdestoRegisters *regs = &model->chips[chip].core.memory->registers;

        memset(regs->security, unknown[chip], sizeof(regs->security));
        memset(regs->security_pages, unknown[chip],
               sizeof(regs->security_pages));
    }
}

void contents_clear(Model *model)
{
    g_free(model->last_written);
    g_free(model->origin_is_read);
}

/* Where a program has cleared a bit, what was there before does not matter. */
static uint8_t as_it_began(const Answer *answer)
{
    return answer->real | (answer->known & ~answer->expected);
}

static void learn_cell(Model *model, uint32_t page, uint32_t offset,
                       const Answer *answer)
{
    size_t index = (size_t)page * model->part->full_page_size + offset;
    uint8_t *is_read = &model->origin_is_read[index / 8];

    *cell(model, LOW, page, offset) = answer->real;
    *cell(model, HIGH, page, offset) = answer->real;
    if (answer->known != 0xff && !(*is_read & 1 << index % 8)) {
        *is_read |= 1 << index % 8;
        *adesto_memory_byte(model->origin.core.memory, page, offset) =
            as_it_began(answer);
    }
}

/* An unknown byte that was copied is the same in both places. */
static bool is_twin(Model *model, unsigned index, uint32_t page,
                    uint32_t offset)
{
    uint8_t low = buffer(model, LOW, index)[offset];
    uint8_t high = buffer(model, HIGH, index)[offset];

    return page != NO_PAGE && model->twins[index] == page && low != high &&
           low == *cell(model, LOW, page, offset) &&
           high == *cell(model, HIGH, page, offset);
}

static void learn_buffer(Model *model, unsigned index, uint32_t offset,
                         uint8_t real)
{
    buffer(model, LOW, index)[offset] = real;
    buffer(model, HIGH, index)[offset] = real;
}

static void read_array(Model *model, const AdestoTransaction *tx,
                       Answer *answer)
{
    uint32_t offset = tx->offset - 1, size = page_size_of(core_of(model));
    uint32_t sent_offset = tx->address % (1 << g_bit_storage(size - 1));

    for (unsigned i = 0; i < G_N_ELEMENTS(model->twins); i++) {
        if (is_twin(model, i, tx->page, offset)) {
            learn_buffer(model, i, offset, answer->real);
        }
    }
    learn_cell(model, tx->page, offset, answer);
    answer->reading = sent_offset >= size ? ON_BYTE_ADDRESS
                                          : model->last_written[tx->page];
}

static void read_buffer(Model *model, const AdestoTransaction *tx,
                        Answer *answer)
{
    unsigned index = tx->command->buffer - 1;
    uint32_t offset = tx->offset - 1;

    if (is_twin(model, index, model->twins[index], offset)) {
        learn_cell(model, model->twins[index], offset, answer);
    }
    learn_buffer(model, index, offset, answer->real);
    answer->reading = ON_BUFFERS;
}

/* The byte of the security register that was just read, or NULL */
static uint8_t *security_byte(AdestoChip *chip, const AdestoTransaction *tx)
{
    AdestoRegisters *regs = &chip->memory->registers;
    uint64_t at = tx->address + tx->count - 1;
    uint64_t page = at / ADESTO_SECURITY_PAGE_SIZE %
                    (ADESTO_SECURITY_PAGES + 1);

    if (tx->opcode == READ_SECURITY_PAGES && page) {
        return &regs->security_pages[page - 1][at % ADESTO_SECURITY_PAGE_SIZE];
    }
    if (tx->opcode != READ_SECURITY ||
        (chip->part->family == ADESTO_DATAFLASH &&
         at >= ADESTO_SECURITY_SIZE)) {
        return NULL;
    }
    return &regs->security[at % ADESTO_SECURITY_SIZE];
}

static void learn_security(AdestoChip *chip, const AdestoTransaction *tx,
                           uint8_t value)
{
    AdestoRegisters *regs = &chip->memory->registers;
    uint8_t *byte = security_byte(chip, tx);

    *byte = value;
    regs->otp_used |= adesto_part_has(chip->part, ADESTO_HAS_OTP) &&
                      byte < regs->security + ADESTO_OTP_SIZE &&
                      value != ADESTO_ERASED;
}

static void read_security(Model *model, const AdestoTransaction *tx,
                          Answer *answer)
{
    if (answer->known != 0xff) {
        learn_security(&model->origin.core, tx, as_it_began(answer));
        model->has_news = true;
    }
    FOR_BOTH_CHIPS(chip, model) {
        learn_security(chip, tx, answer->real);
    }
    answer->reading = ON_SECURITY;
}

/* A byte that differs is learnt too, so that it is reported once. */
bool contents_learn(Model *model, Answer *answer)
{
    const AdestoTransaction *tx = &core_of(model)->state.tx;
    AdestoAddressing addressing = tx->command->action->addressing;

    if (addressing == ADESTO_ARRAY_ADDRESS) {
        read_array(model, tx, answer);
    } else if (addressing == ADESTO_BUFFER_ADDRESS) {
        read_buffer(model, tx, answer);
    } else if (security_byte(core_of(model), tx)) {
        read_security(model, tx, answer);
    } else {
        return false;
    }
    if (tx->command->needs & ADESTO_HAS_LEGACY_OPCODES) {
        answer->reading = ON_LEGACY_READS;
    }
    return true;
}

/* What a write touches, by the first of its mistakes or else by its kind */
static Reading reading_of_write(const AdestoTransaction *tx)
{
    static const struct {
        AdestoMistake mistake;
        Reading reading;
    } by_mistake[] = {
        { ADESTO_BUSY, ON_WHILE_BUSY },
        { ADESTO_SUSPENDED, ON_WHILE_SUSPENDED },
        { ADESTO_ASLEEP, ON_WHILE_ASLEEP },
        { ADESTO_CUT_SHORT, ON_SHORT_COMMANDS },
        { ADESTO_BYTE_ADDRESS, ON_BYTE_ADDRESS },
        { ADESTO_WRAPPED, ON_WRAPPING },
    };
    const AdestoAction *action = tx->command->action;

    for (size_t i = 0; i < G_N_ELEMENTS(by_mistake); i++) {
        if (tx->mistakes & 1u << by_mistake[i].mistake) {
            return by_mistake[i].reading;
        }
    }
    return tx->dropped ? ON_REFUSAL :
           !(action->flags & ADESTO_PROGRAMS) ? ON_ERASE :
           !(action->flags & ADESTO_ERASES) ? ON_PROGRAM :
           action->topic == ADESTO_ON_MODIFY ? ON_MODIFY : ON_BUFFER_TO_PAGE;
}

void contents_follow(Model *model, const AdestoOperation *started)
{
    const AdestoState *state = &core_of(model)->state;
    const AdestoCommand *command = state->tx.command;
    uint32_t flags = command->action->flags;
    AdestoPages pages = started ? started->pages
                                : (AdestoPages) { state->tx.page, 1 };

    if (state->sleep == ADESTO_ULTRA_DEEP) {
        forget_buffers(model);
    }
    if (flags & (ADESTO_ERASES | ADESTO_PROGRAMS)) {
        memset(model->last_written + pages.first,
               (int)reading_of_write(&state->tx), pages.count);
        part_twins(model, started ? pages : (AdestoPages) { });
    }
    /* After a transfer, or a program with its erase, the two are the same. */
    if (started && command->buffer && pages.count &&
        !(flags & ADESTO_COMPARES) &&
        ((flags & ADESTO_ERASES) || !(flags & ADESTO_PROGRAMS))) {
        model->twins[command->buffer - 1] = pages.first;
    }
}

bool contents_decide(Model *model, const AdestoOperation *compare)
{
    unsigned index = compare->command->buffer - 1;
    uint32_t page = compare->pages.first;
    bool is_open = false;

    for (uint32_t i = 0; i < page_size_of(core_of(model)); i++) {
        uint8_t in_page = *cell(model, LOW, page, i);
        uint8_t in_buffer = buffer(model, LOW, index)[i];
        uint8_t unsure = (in_page ^ *cell(model, HIGH, page, i)) |
                         (in_buffer ^ buffer(model, HIGH, index)[i]);

        if ((in_page ^ in_buffer) & ~unsure) {
            return true;
        }
        is_open |= unsure && !is_twin(model, index, page, i);
    }
    return !is_open;
}
