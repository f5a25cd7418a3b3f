/*
 * Adesto serial flash: which command an opcode is, and whether it is heard
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

const AdestoCommand *adesto_commands(const AdestoPart *part)
{
    return adesto_family(part)->commands;
}

const AdestoFamilyOps *adesto_other_family(const AdestoPart *part)
{
    return part->family == ADESTO_DATAFLASH ? &adesto_nor : &adesto_dataflash;
}

static const AdestoCommand *find(const AdestoCommand *table, uint32_t opcode,
                                 uint32_t features)
{
    for (const AdestoCommand *row = table; row->name; row++) {
        if (row->opcode == opcode && !(row->needs & ~features)) {
            return row;
        }
    }
    return NULL;
}

const AdestoCommand *adesto_command_find(const AdestoPart *part,
                                         uint32_t opcode)
{
    return find(adesto_commands(part), opcode, part->features);
}

/* Whichever of the family's parts has it */
const AdestoCommand *adesto_family_command(const AdestoFamilyOps *family,
                                           uint32_t opcode)
{
    return find(family->commands, opcode, UINT32_MAX);
}

void adesto_index_commands(AdestoChip *chip)
{
    const AdestoCommand *table = adesto_commands(chip->part);

    for (const AdestoCommand *row = table; row->name; row++) {
        g_assert(row - table < ADESTO_MAX_COMMANDS);
        if (adesto_part_has(chip->part, row->needs)) {
            uint32_t first = row->opcode > 0xff ? row->opcode >> 24
                                                : row->opcode;

            chip->by_first_byte[first] = row;
        }
    }
}

static bool shares_buffer(const AdestoCommand *command,
                          const AdestoOperation *op)
{
    return command->buffer && command->buffer == op->command->buffer;
}

/* D32, N10, N29 */
static void check_guard(AdestoChip *chip, uint32_t heard)
{
    AdestoGuard guard = chip->state.tx.guard;

    if (guard == ADESTO_NO_GUARD ||
        (guard == ADESTO_GUARD_RESET && (heard & ADESTO_WHILE_RESETTING)) ||
        (guard == ADESTO_GUARD_RESUME && (heard & ADESTO_WHILE_RESUMING))) {
        return;
    }
    if (chip->config.strict) {
        adesto_drop(chip, ADESTO_TOO_SOON);
    } else {
        adesto_doubt(chip, ADESTO_TOO_SOON);
    }
}

static void check_sleep(AdestoChip *chip, uint32_t heard)
{
    if (chip->state.sleep == ADESTO_ULTRA_DEEP ||
        (chip->state.sleep == ADESTO_DEEP && !(heard & ADESTO_WHILE_ASLEEP))) {
        adesto_drop(chip, ADESTO_ASLEEP);
    }
}

/* DataFlash 14, D17, N4 */
static void check_busy(AdestoChip *chip, const AdestoCommand *command)
{
    const AdestoOperation *op = &chip->state.running;
    uint32_t heard = command->action->heard;

    if (!op->command) {
        return;
    }
    if (adesto_op_does(op, ADESTO_EXCLUSIVE)) {
        heard &= ADESTO_WHILE_EXCLUSIVE;
    } else if (shares_buffer(command, op)) {
        heard = 0;
    }
    if (heard & (ADESTO_WHILE_BUSY | ADESTO_WHILE_EXCLUSIVE)) {
        return;
    }
    if ((heard & ADESTO_WHILE_BUSY_UNLESS_STRICT) && !chip->config.strict) {
        adesto_doubt(chip, ADESTO_BUSY);
    } else {
        adesto_drop(chip, ADESTO_BUSY);
    }
}

/* DataFlash Table 6-4, NOR Table 8-1 */
static bool barred_by_suspend(const AdestoState *state,
                              const AdestoCommand *command)
{
    const AdestoAction *action = command->action;

    if (state->suspended_erase.command &&
        !(action->heard & ADESTO_WHILE_ERASE_SUSPENDED)) {
        return true;
    }
    return state->suspended_program.command &&
           (!(action->heard & ADESTO_WHILE_PROGRAM_SUSPENDED) ||
            ((action->flags & ADESTO_NEEDS_FREE_BUFFER) &&
             shares_buffer(command, &state->suspended_program)));
}

static void check_enables(AdestoChip *chip, uint32_t flags)
{
    if ((flags & ADESTO_NEEDS_WRITE_ENABLE) &&
        !chip->state.status.write_enabled) {
        adesto_drop(chip, ADESTO_NO_WRITE_ENABLE);
    }
    if ((flags & ADESTO_NEEDS_QUAD_ENABLE) &&
        !chip->memory->registers.quad_enabled) {
        adesto_drop(chip, ADESTO_QUAD_DISABLED);
    }
}

static AdestoMistake why_unknown(const AdestoChip *chip)
{
    uint32_t opcode = chip->state.tx.opcode;

    if (!adesto_family_command(adesto_family(chip->part), opcode) &&
        adesto_family_command(adesto_other_family(chip->part), opcode)) {
        return ADESTO_OTHER_FAMILY;
    }
    return ADESTO_UNKNOWN_OPCODE;
}

/* The opcode is complete: drop the transaction unless the chip hears it. */
void adesto_admit(AdestoChip *chip)
{
    const AdestoCommand *command = chip->state.tx.command;
    uint32_t heard = command ? command->action->heard : 0;

    check_guard(chip, heard);
    check_sleep(chip, heard);
    if (!command) {
        adesto_drop(chip, why_unknown(chip));
        return;
    }
    adesto_chip_catch_up(chip);
    check_busy(chip, command);
    if (barred_by_suspend(&chip->state, command)) {
        adesto_drop(chip, ADESTO_SUSPENDED);
    }
    check_enables(chip, command->action->flags);
}
