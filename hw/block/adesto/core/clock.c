/*
 * Adesto serial flash: the rate of SCK, its limits and the time on the wire
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"
#include "noise.h"

#define NS_PER_BYTE_AT_1_HZ 8e9

/* The bytes of the command under way, so far */
uint64_t adesto_bytes_clocked(const AdestoTransaction *tx)
{
    uint64_t bytes = (tx->continued ? 0 : tx->opcode_length) + tx->count;

    if (tx->phase == ADESTO_DESELECTED) {
        return 0;
    }
    if (tx->phase == ADESTO_IN_OPCODE || !tx->command) {
        return bytes;
    }
    if (tx->command->action->addressing != ADESTO_NO_ADDRESS) {
        bytes += ADESTO_ADDRESS_BYTES;
    }
    if (tx->phase != ADESTO_IN_ADDRESS) {
        bytes += tx->command->dummies;
    }
    return bytes - tx->pending;
}

uint64_t adesto_chip_wire_ns(const AdestoChip *chip)
{
    const AdestoWire *wire = &chip->wire;
    uint64_t bytes = wire->bytes + adesto_bytes_clocked(&chip->state.tx);

    if (!wire->hz) {
        return wire->earlier_ns;
    }
    return wire->earlier_ns +
           (uint64_t)((double)bytes * NS_PER_BYTE_AT_1_HZ / wire->hz + 0.5);
}

/* A chip that is clocked too fast promises nothing (D5, N6). */
void adesto_check_clock(AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;
    AdestoWire *wire = &chip->wire;

    if (tx->dropped ||
        wire->hz <= adesto_command_max_hz(chip->part, tx->command)) {
        return;
    }
    wire->too_fast_hz = wire->hz;
    if (wire->strict) {
        adesto_drop(chip, ADESTO_TOO_FAST);
    } else {
        adesto_doubt(chip, ADESTO_TOO_FAST);
    }
}

void adesto_chip_set_clock(AdestoChip *chip, uint32_t hz, bool strict_board)
{
    const AdestoTransaction *tx = &chip->state.tx;
    AdestoWire *wire = &chip->wire;

    wire->earlier_ns = adesto_chip_wire_ns(chip);
    wire->bytes = -adesto_bytes_clocked(tx);
    wire->hz = hz;
    wire->strict = strict_board;
    if (tx->phase != ADESTO_DESELECTED && tx->command) {
        adesto_check_clock(chip);
    }
}

/* A dropped command is silent, unless it is a read that cannot keep up. */
bool adesto_answers_junk(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;

    return adesto_made(tx, ADESTO_TOO_FAST) && chip->wire.strict &&
           tx->command && tx->command->action->out;
}

uint8_t adesto_dropped_reply(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;

    if (!adesto_answers_junk(chip)) {
        return chip->config.undriven;
    }
    return adesto_noise(chip->config.seed, ADESTO_NOISE_TOO_FAST, tx->address,
                        tx->count);
}

uint32_t adesto_chip_counted_mistakes(const AdestoChip *chip)
{
    uint32_t forgiven = chip->wire.strict ? 0 : 1u << ADESTO_TOO_FAST;

    return chip->state.tx.mistakes & ~forgiven;
}
