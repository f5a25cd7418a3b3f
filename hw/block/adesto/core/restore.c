/*
 * Adesto serial flash: taking on a saved state without trusting it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

/* Some 70 years: sums and differences of such times cannot overflow. */
#define MAX_TIME (INT64_MAX / 4)

static bool is_time(int64_t time)
{
    return time >= 0 && time <= MAX_TIME;
}

/* Find the command of @op, whose slot is only for actions with all @flags. */
static bool link_operation(const AdestoPart *part, AdestoOperation *op,
                           uint32_t flags)
{
    const AdestoAction *action;

    op->command = adesto_command_find(part, op->opcode);
    if (!op->command) {
        return op->opcode == 0;
    }
    action = op->command->action;
    return action->time != ADESTO_T_NONE && (action->flags & flags) == flags &&
           is_time(op->left) && is_time(op->duration) &&
           op->pages.first < part->pages &&
           op->pages.count <= part->pages - op->pages.first &&
           (op->pages.count ||
            !adesto_op_does(op, ADESTO_ERASES | ADESTO_PROGRAMS));
}

static bool link_operations(const AdestoPart *part, AdestoState *state)
{
    if (!link_operation(part, &state->running, 0) ||
        !link_operation(part, &state->suspended_erase,
                        ADESTO_SUSPENDABLE | ADESTO_ERASES) ||
        !link_operation(part, &state->suspended_program,
                        ADESTO_SUSPENDABLE | ADESTO_PROGRAMS) ||
        !is_time(state->running_since) || !is_time(state->resumes_at)) {
        return false;
    }
    if (!state->running.command || state->suspends_at == ADESTO_NEVER) {
        return true;
    }
    return is_time(state->suspends_at) &&
           adesto_op_does(&state->running, ADESTO_SUSPENDABLE);
}

static bool link_transaction(const AdestoPart *part, AdestoTransaction *tx)
{
    tx->command = NULL;
    if (tx->phase > ADESTO_IN_DATA || tx->guard >= ADESTO_GUARD_COUNT ||
        tx->mistakes >> ADESTO_COMMAND_MISTAKES || !is_time(tx->selected_at) ||
        tx->opcode_length > sizeof(tx->opcode) || tx->page >= part->pages ||
        tx->offset > part->full_page_size) {
        return false;
    }
    if (tx->phase == ADESTO_DESELECTED) {
        return true;
    }
    if (tx->phase == ADESTO_IN_OPCODE) {
        return tx->opcode_length < sizeof(tx->opcode) && tx->count == 0;
    }
    tx->command = adesto_command_find(part, tx->opcode);
    if (tx->phase == ADESTO_IN_DATA) {
        return tx->command || tx->dropped;
    }
    return tx->command && tx->pending > 0 && tx->count == 0;
}

static bool pins_fit(const AdestoPart *part, const AdestoState *state)
{
    for (int pin = 0; pin < ADESTO_PIN_COUNT; pin++) {
        if (state->asserted[pin] && !adesto_part_has_pin(part, pin)) {
            return false;
        }
    }
    return !(state->powered && state->asserted[ADESTO_PIN_VCC]);
}

static bool status_fits(const AdestoPart *part, const AdestoStatus *status)
{
    const AdestoCommand *read =
        adesto_command_find(part, status->continued_opcode);

    return !(status->settings & ~ADESTO_SETTINGS) &&
           (!status->continued_opcode ||
            (read && (read->action->flags & ADESTO_TAKES_MODE)));
}

/* The guards of a power-up follow from powered_at, and are never stored. */
static bool is_stored_guard(uint8_t guard)
{
    return guard <= ADESTO_GUARD_RESUME;
}

bool adesto_chip_restore(AdestoChip *chip, const AdestoState *state,
                         const AdestoMemory *memory, int64_t now)
{
    const AdestoPart *part = chip->part;
    AdestoState linked = *state;

    if (memory->part != part ||
        !adesto_registers_fit(part, &memory->registers) ||
        !adesto_weak_bits_fit(part, &memory->weak) ||
        !is_time(now) || !is_time(linked.powered_at) ||
        !is_time(linked.guard_until) ||
        linked.sleep > ADESTO_ULTRA_DEEP ||
        !is_stored_guard(linked.guard) || !pins_fit(part, &linked) ||
        !status_fits(part, &linked.status) ||
        !link_transaction(part, &linked.tx) ||
        !link_operations(part, &linked)) {
        return false;
    }
    /* Snapshots hold supply_cut only where the VCC pin hides it. */
    if (!linked.asserted[ADESTO_PIN_VCC]) {
        linked.supply_cut = !linked.powered;
    }
    adesto_memory_copy(chip->memory, memory);
    chip->wire.bytes += adesto_bytes_clocked(&chip->state.tx) -
                        adesto_bytes_clocked(&linked.tx);
    chip->state = linked;
    chip->clock_offset = now - chip->host->now(chip);
    chip->wakes_at = ADESTO_NEVER;
    adesto_request_wake(chip);
    return true;
}
