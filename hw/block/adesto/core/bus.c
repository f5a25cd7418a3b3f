/*
 * Adesto serial flash: the decoder that frames every command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

#define SEQUENCE_BYTES 4

/* A mode byte with these bits lets the next read leave out its opcode (S3). */
#define MODE_MASK 0x30
#define MODE_CONTINUE 0x20

void adesto_chip_select(AdestoChip *chip)
{
    AdestoState *state = &chip->state;

    state->tx = (AdestoTransaction) {
        .phase = ADESTO_IN_OPCODE,
        .guard = adesto_current_guard(chip),
    };
    if (!state->powered) {
        adesto_drop(chip, ADESTO_UNPOWERED);
    } else if (adesto_pin_acts(chip, ADESTO_PIN_RESET)) {
        adesto_drop(chip, ADESTO_IN_RESET);
    } else if (state->sleep == ADESTO_ULTRA_DEEP) {
        state->tx.selected_at = adesto_chip_now(chip);
    }
}

static void expect_dummies(AdestoTransaction *tx)
{
    tx->pending = tx->command->dummies;
    tx->phase = tx->pending ? ADESTO_IN_DUMMIES : ADESTO_IN_DATA;
}

static void take_opcode_byte(AdestoChip *chip, uint8_t byte)
{
    AdestoTransaction *tx = &chip->state.tx;
    const AdestoCommand *first = chip->by_first_byte[byte];

    tx->opcode = tx->opcode << 8 | byte;
    if (tx->opcode_length++ == 0) {
        if (chip->state.sleep) {
            adesto_wake_by_long_select(chip);
        }
        if (first && first->opcode != byte) {
            return;
        }
        tx->command = first;
    } else if (tx->opcode_length < SEQUENCE_BYTES) {
        return;
    } else {
        tx->command = adesto_command_find(chip->part, tx->opcode);
    }

    /* A dropped command is still framed, so that the log has its address. */
    adesto_admit(chip);
    if (!tx->command) {
        tx->phase = ADESTO_IN_DATA;
    } else if (tx->command->action->addressing == ADESTO_NO_ADDRESS) {
        expect_dummies(tx);
    } else {
        tx->phase = ADESTO_IN_ADDRESS;
        tx->pending = ADESTO_ADDRESS_BYTES;
    }
}

static void take_address_byte(AdestoChip *chip, uint8_t byte)
{
    AdestoTransaction *tx = &chip->state.tx;

    tx->address = tx->address << 8 | byte;
    if (--tx->pending == 0) {
        tx->page = adesto_addressed_page(chip);
        tx->offset = adesto_addressed_byte(chip) % adesto_page_size(chip);
        expect_dummies(tx);
    }
}

static void take_mode_byte(AdestoChip *chip, uint8_t byte)
{
    const AdestoTransaction *tx = &chip->state.tx;
    bool continues = (byte & MODE_MASK) == MODE_CONTINUE;

    chip->state.status.continued_opcode = continues ? tx->opcode : 0;
    if (!tx->continued) {
        chip->asked_to_continue = continues;
    }
}

static void take_dummy_byte(AdestoChip *chip, uint8_t byte)
{
    AdestoTransaction *tx = &chip->state.tx;

    if ((tx->command->action->flags & ADESTO_TAKES_MODE) &&
        tx->pending == tx->command->dummies && !tx->dropped) {
        take_mode_byte(chip, byte);
    }
    if (--tx->pending == 0) {
        tx->phase = ADESTO_IN_DATA;
    }
}

static uint8_t count_data_byte(AdestoTransaction *tx, uint8_t byte)
{
    if (G_UNLIKELY(tx->count < ADESTO_FIRST_BYTES)) {
        tx->first_bytes[tx->count] = byte;
    }
    tx->count++;
    return byte;
}

/* Not inlined, so that streaming need not save the registers that it uses */
G_GNUC_NO_INLINE
static uint8_t exchange_data_byte(AdestoChip *chip, uint8_t byte)
{
    AdestoTransaction *tx = &chip->state.tx;
    uint8_t reply = chip->config.undriven;

    if (!tx->dropped) {
        const AdestoAction *action = tx->command->action;

        if (action->out) {
            byte = reply = action->out(chip);
        } else if (action->in) {
            action->in(chip, byte);
        }
    } else {
        reply = adesto_dropped_reply(chip);
    }
    count_data_byte(tx, byte);
    return reply;
}

G_GNUC_NO_INLINE
static uint8_t exchange_header_byte(AdestoChip *chip, uint8_t byte)
{
    AdestoTransaction *tx = &chip->state.tx;

    if (tx->phase == ADESTO_IN_OPCODE) {
        /* In continuous read mode the opcode goes without saying. */
        uint8_t implied = chip->state.status.continued_opcode;

        take_opcode_byte(chip, implied ?: byte);
        if (!implied) {
            return chip->config.undriven;
        }
        tx->continued = true;
    }
    if (tx->phase == ADESTO_IN_ADDRESS) {
        take_address_byte(chip, byte);
    } else if (tx->phase == ADESTO_IN_DUMMIES) {
        take_dummy_byte(chip, byte);
    }
    return chip->config.undriven;
}

/* Most bytes by far are the next in a page of a read of the array. */
static bool is_streaming(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;

    return !tx->dropped && tx->command->action->out == adesto_read_array &&
           tx->offset < chip->part->binary_page_size &&
           !adesto_is_suspended(chip) && !chip->memory->weak.count;
}

uint8_t adesto_chip_transfer(AdestoChip *chip, uint8_t byte)
{
    AdestoTransaction *tx = &chip->state.tx;
    uint32_t index;

    if (adesto_pin_acts(chip, ADESTO_PIN_HOLD)) {
        return chip->config.undriven;
    }
    if (tx->phase != ADESTO_IN_DATA) {
        return exchange_header_byte(chip, byte);
    }
    if (!is_streaming(chip)) {
        return exchange_data_byte(chip, byte);
    }
    chip->stats.bytes_read++;
    index = tx->page * chip->part->binary_page_size + tx->offset++;
    return count_data_byte(tx, chip->memory->array[index]);
}

bool adesto_chip_will_drive(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;

    return tx->phase == ADESTO_IN_DATA && tx->command &&
           tx->command->action->out &&
           (!tx->dropped || adesto_answers_junk(chip)) &&
           !adesto_pin_acts(chip, ADESTO_PIN_HOLD);
}

void adesto_chip_cut_byte(AdestoChip *chip)
{
    chip->in_mid_byte = chip->state.tx.phase != ADESTO_DESELECTED;
}

/* Nothing is under way or due, and nothing keeps a command from being heard. */
static bool is_at_rest(AdestoChip *chip)
{
    const AdestoState *state = &chip->state;
    AdestoGuard guard = adesto_current_guard(chip);

    return state->powered && state->sleep == ADESTO_AWAKE &&
           state->tx.phase == ADESTO_DESELECTED &&
           !state->status.continued_opcode &&
           !adesto_pin_acts(chip, ADESTO_PIN_HOLD) &&
           !adesto_pin_acts(chip, ADESTO_PIN_RESET) &&
           !state->running.command && !adesto_is_suspended(chip) &&
           (guard == ADESTO_NO_GUARD || guard == ADESTO_GUARD_POWER_UP_WRITE);
}

/*
 * A controller does not say what it sends as a mode byte, but it asks only
 * after many reads of the same kind.
 */
static bool is_plain_read(const AdestoChip *chip, const AdestoAction *action)
{
    return action->out == adesto_read_array &&
           (!(action->flags & ADESTO_NEEDS_QUAD_ENABLE) ||
            adesto_is_quad(chip)) &&
           !((action->flags & ADESTO_TAKES_MODE) && chip->asked_to_continue);
}

bool adesto_chip_reads_as_rom(AdestoChip *chip, uint8_t opcode,
                              unsigned address_bytes, unsigned dummies)
{
    const AdestoCommand *command = adesto_command_find(chip->part, opcode);

    return command && is_plain_read(chip, command->action) &&
           address_bytes == ADESTO_ADDRESS_BYTES &&
           dummies == command->dummies &&
           chip->wire.hz <= adesto_command_max_hz(chip->part, command) &&
           adesto_page_size(chip) == chip->part->binary_page_size &&
           !chip->memory->weak.count && is_at_rest(chip);
}

/* What acts as CS rises needs whole bytes; a read just ends (D5, N6). */
static bool is_complete(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;

    if (!tx->command || (chip->in_mid_byte && tx->command->action->run)) {
        return false;
    }
    if (tx->phase == ADESTO_IN_DUMMIES) {
        return tx->command->action->flags & ADESTO_MAY_SKIP_DUMMIES;
    }
    return tx->phase == ADESTO_IN_DATA &&
           (tx->count || !(tx->command->action->flags & ADESTO_NEEDS_DATA));
}

static void run_command(AdestoChip *chip)
{
    AdestoTransaction *tx = &chip->state.tx;
    const AdestoAction *action = tx->command->action;

    /* A byte address past the page wraps, which matters only to data (D7). */
    if (tx->count && (action->in || action->out) &&
        adesto_addressed_byte(chip) >= adesto_page_size(chip)) {
        adesto_doubt(chip, ADESTO_BYTE_ADDRESS);
    }
    if (action->run) {
        action->run(chip);
    }
}

static void report_transaction(AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;
    AdestoStats *stats = &chip->stats;

    if (!tx->dropped) {
        stats->commands++;
        stats->served[tx->command - adesto_commands(chip->part)]++;
    }
    for (int i = 0; tx->mistakes >> i; i++) {
        stats->mistakes[i] += adesto_chip_counted_mistakes(chip) >> i & 1;
    }
    chip->host->transaction_ended(chip);
}

void adesto_chip_deselect(AdestoChip *chip)
{
    const AdestoFamilyOps *family = adesto_family(chip->part);
    AdestoTransaction *tx = &chip->state.tx;
    bool held = adesto_pin_acts(chip, ADESTO_PIN_HOLD);
    uint64_t earlier_cut_points = chip->stats.cut_points;

    if (tx->phase == ADESTO_DESELECTED) {
        return;
    }
    adesto_chip_catch_up(chip);
    if (family->deselect) {
        family->deselect(chip);
    }
    if (held) {
        adesto_drop(chip, ADESTO_HELD);
    }
    if (chip->state.sleep) {
        adesto_wake_by_pulse(chip);
    }
    if (!tx->dropped && is_complete(chip)) {
        run_command(chip);
    } else {
        adesto_drop(chip, ADESTO_CUT_SHORT);
    }
    if (tx->opcode_length || held) {
        report_transaction(chip);
    }
    if (chip->wire.hz) {
        chip->wire.bytes += adesto_bytes_clocked(tx);
    }
    tx->phase = ADESTO_DESELECTED;
    chip->in_mid_byte = false;

    if (chip->stats.cut_points != earlier_cut_points &&
        chip->stats.cut_points == chip->config.power_cut) {
        adesto_doom(chip);
    }
    adesto_end_if_seen_busy(chip);
    if (!tx->dropped && tx->command->action->run) {
        adesto_chip_catch_up(chip);
    }
}
