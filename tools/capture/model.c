/*
 * adesto-capture: the model, and what is known of the real chip
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "model.h"

static void inherit_settings(AdestoChip *chip, const AdestoChip *from)
{
    chip->memory->registers = from->memory->registers;
    chip->state.status = from->state.status;
    chip->state.asserted[ADESTO_PIN_WP] = from->state.asserted[ADESTO_PIN_WP];
}

Model *model_new(const AdestoPart *part, uint32_t page_size, bool knows_wp,
                 const Model *earlier)
{
    Model *model = g_new0(Model, 1);
    AdestoChip *origin = &model->origin.core;

    model->part = part;
    model->knows_wp = knows_wp;
    lone_chip_init(&model->origin, part, 0xff);
    lone_chip_init(&model->chips[LOW], part, 0);
    lone_chip_init(&model->chips[HIGH], part, 0xff);
    origin->memory->registers.page_size = page_size;
    /* A write is taken to succeed, unless something shows that it cannot. */
    memset(origin->state.status.protection, 0,
           sizeof(origin->state.status.protection));
    if (earlier) {
        inherit_settings(origin, &earlier->origin.core);
    }
    FOR_BOTH_CHIPS(chip, model) {
        inherit_settings(chip, origin);
    }
    contents_init(model);
    settings_init(model);
    return model;
}

void model_free(Model *model)
{
    contents_clear(model);
    lone_chip_clear(&model->origin);
    lone_chip_clear(&model->chips[LOW]);
    lone_chip_clear(&model->chips[HIGH]);
    g_free(model);
}

void model_advance(Model *model, int64_t now)
{
    lone_chip_advance(&model->chips[LOW], now);
    lone_chip_advance(&model->chips[HIGH], now);
}

uint8_t model_send(Model *model, uint8_t sent, uint8_t unseen)
{
    bool is_data = core_of(model)->state.tx.phase == ADESTO_IN_DATA;

    /* The two chips must take the same address. */
    adesto_chip_transfer(&model->chips[LOW].core, sent & ~unseen);
    return adesto_chip_transfer(core_of(model),
                                is_data ? sent | unseen : sent & ~unseen);
}

Answer model_receive(Model *model, uint8_t real)
{
    uint8_t uncompared = settings_learn(model, real);
    uint8_t low = adesto_chip_transfer(&model->chips[LOW].core, 0);
    uint8_t high = adesto_chip_transfer(core_of(model), 0);
    Answer answer = {
        .real = real, .expected = high, .known = ~(low ^ high),
        .is_driven = true,
    };

    if (contents_learn(model, &answer)) {
        return answer;
    }
    answer.is_driven = low == high;
    answer.known &= ~uncompared;
    if (wrong_bits(&answer)) {
        answer.reading = settings_reading(model, wrong_bits(&answer));
    }
    return answer;
}

/*
 * The trace is to show the typical time, as QEMU's does. A command with no time
 * of its own may start a guard time, which the driver must wait out in full.
 */
static void deselect(AdestoChip *chip, bool in_mid_byte)
{
    const AdestoCommand *command = chip->state.tx.command;

    chip->config.timing = command && command->action->time != ADESTO_T_NONE ?
                          ADESTO_TIMING_TYPICAL : ADESTO_TIMING_MAX;
    if (in_mid_byte) {
        adesto_chip_cut_byte(chip);
    }
    adesto_chip_deselect(chip);
}

static void take_longest_time(AdestoChip *chip)
{
    AdestoOperation *op = &chip->state.running;
    const AdestoDuration *time = &chip->part->times[op->command->action->time];

    op->duration = op->left =
        MAX(op->left, (int64_t)MAX(time->typical_us, time->max_us) * NS_PER_US);
}

static bool is_unfinished(const AdestoState *state)
{
    return state->running.command || is_suspended(state);
}

static AdestoPages pages_written_by(const AdestoOperation *op)
{
    return op->command &&
           (op->command->action->flags & (ADESTO_ERASES | ADESTO_PROGRAMS)) ?
           op->pages : (AdestoPages) { };
}

int64_t model_deselect(Model *model, bool in_mid_byte)
{
    const AdestoState *state = &core_of(model)->state;
    const AdestoPages at_risk[] = {
        pages_written_by(&state->running),
        pages_written_by(&state->suspended_erase),
        pages_written_by(&state->suspended_program),
    };
    const AdestoOperation *started = NULL;
    int64_t typical = 0;

    FOR_BOTH_CHIPS(chip, model) {
        deselect(chip, in_mid_byte);
        if (!chip->state.tx.dropped &&
            chip->state.tx.command == chip->state.running.command) {
            started = &chip->state.running;
            typical = started->duration;
            take_longest_time(chip);
        }
    }
    /* Only a reset ends an operation, and nobody knows how it tears. */
    for (size_t i = 0; i < G_N_ELEMENTS(at_risk) && !is_unfinished(state);
         i++) {
        contents_forget_pages(model, at_risk[i]);
    }
    if (state->tx.command) {
        settings_follow(model, started);
        contents_follow(model, started);
    }
    return typical;
}

void model_stop_early(Model *model)
{
    FOR_BOTH_CHIPS(chip, model) {
        if (chip->state.suspends_at == ADESTO_NEVER) {
            adesto_chip_finish_early(chip);
        } else {
            chip->state.suspends_at = adesto_chip_now(chip);
            adesto_chip_catch_up(chip);
        }
    }
}
