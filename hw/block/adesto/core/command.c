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

static uint32_t first_byte_of(const AdestoCommand *row)
{
    return row->opcode > 0xff ? row->opcode >> 24 : row->opcode;
}

/*
 * The row that @opcode is, or begins, on any part with @part's table. The
 * AT25SF parts also count the older NOR parts as sisters.
 */
const AdestoCommand *adesto_sisters_command(const AdestoPart *part,
                                            uint32_t opcode)
{
    for (const AdestoCommand *row = adesto_commands(part); row->name; row++) {
        if (row->opcode == opcode || first_byte_of(row) == opcode) {
            return row;
        }
    }
    return part->family == ADESTO_NOR ?
           find(adesto_nor.commands, opcode, UINT32_MAX) : NULL;
}

const AdestoFamilyOps *adesto_other_family(const AdestoPart *part)
{
    return part->family == ADESTO_DATAFLASH ? &adesto_nor : &adesto_dataflash;
}

/* The row of an @opcode that only the other family has */
const AdestoCommand *adesto_foreign_command(const AdestoPart *part,
                                            uint32_t opcode)
{
    return adesto_sisters_command(part, opcode) ? NULL :
           find(adesto_other_family(part)->commands, opcode, UINT32_MAX);
}

void adesto_index_commands(AdestoChip *chip)
{
    const AdestoCommand *table = adesto_commands(chip->part);

    for (const AdestoCommand *row = table; row->name; row++) {
        g_assert(row - table < ADESTO_MAX_COMMANDS);
        if (adesto_part_has(chip->part, row->needs)) {
            chip->by_first_byte[first_byte_of(row)] = row;
        }
    }
}

static bool shares_buffer(const AdestoCommand *command,
                          const AdestoOperation *op)
{
    return command->buffer && command->buffer == op->command->buffer;
}

static void drop_if_strict(AdestoChip *chip, AdestoMistake mistake)
{
    if (chip->config.strict) {
        adesto_drop(chip, mistake);
    } else {
        adesto_doubt(chip, mistake);
    }
}

static bool is_volatile_write(const AdestoChip *chip)
{
    const AdestoCommand *command = chip->state.tx.command;

    return command && (command->action->flags & ADESTO_MAY_BE_VOLATILE) &&
           chip->state.status.volatile_enabled;
}

/* Inside a guard time, only strict=on drops a command (D32, N10, N29). */
static void check_guard(AdestoChip *chip, uint32_t heard)
{
    AdestoGuard guard = chip->state.tx.guard;

    if (guard == ADESTO_NO_GUARD ||
        (guard == ADESTO_GUARD_POWER_UP_WRITE &&
         (!adesto_writes_cells(chip->part, chip->state.tx.command) ||
          is_volatile_write(chip))) ||
        (guard == ADESTO_GUARD_RESET && (heard & ADESTO_WHILE_RESETTING)) ||
        (guard == ADESTO_GUARD_RESUME && (heard & ADESTO_WHILE_RESUMING))) {
        return;
    }
    drop_if_strict(chip, ADESTO_TOO_SOON);
}

static void check_sleep(AdestoChip *chip, uint32_t heard)
{
    if (chip->state.sleep == ADESTO_ULTRA_DEEP ||
        (chip->state.sleep == ADESTO_DEEP && !(heard & ADESTO_WHILE_ASLEEP))) {
        adesto_drop(chip, ADESTO_ASLEEP);
    }
}

/* A busy chip hears few commands, and queues none (DataFlash 14, D17, N4). */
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
    if (!(heard & ADESTO_WHILE_BUSY_ON_SOME_PARTS)) {
        adesto_drop(chip, ADESTO_BUSY);
    } else if (!adesto_part_has(chip->part, ADESTO_HAS_IDLE_BUFFER_READ)) {
        drop_if_strict(chip, ADESTO_BUSY);
    }
}

/* Some parts can compare the buffer of a suspended program (D42). */
static bool needs_free_buffer(const AdestoPart *part, uint32_t flags)
{
    return (flags & ADESTO_NEEDS_FREE_BUFFER) &&
           !((flags & ADESTO_COMPARES) &&
             adesto_part_has(part, ADESTO_HAS_SUSPENDED_COMPARE));
}

/* Under two suspends, a command must be allowed by both (D21, N30). */
static bool barred_by_suspend(const AdestoChip *chip,
                              const AdestoCommand *command)
{
    const AdestoState *state = &chip->state;
    const AdestoAction *action = command->action;

    if (state->suspended_erase.command &&
        !(action->heard & ADESTO_WHILE_ERASE_SUSPENDED)) {
        return true;
    }
    return state->suspended_program.command &&
           (!(action->heard & ADESTO_WHILE_PROGRAM_SUSPENDED) ||
            (needs_free_buffer(chip->part, action->flags) &&
             shares_buffer(command, &state->suspended_program)));
}

static void check_enables(AdestoChip *chip, uint32_t flags)
{
    if ((flags & ADESTO_NEEDS_WRITE_ENABLE) &&
        !chip->state.status.write_enabled && !is_volatile_write(chip)) {
        adesto_drop(chip, ADESTO_NO_WRITE_ENABLE);
    }
    if ((flags & ADESTO_NEEDS_QUAD_ENABLE) && !adesto_is_quad(chip)) {
        adesto_drop(chip, ADESTO_QUAD_DISABLED);
    }
}

/* The opcode is complete: drop the transaction unless the chip hears it. */
void adesto_admit(AdestoChip *chip)
{
    const AdestoCommand *command = chip->state.tx.command;
    uint32_t heard = command ? command->action->heard : 0;

    check_guard(chip, heard);
    check_sleep(chip, heard);
    if (!command) {
        adesto_drop(chip,
                    adesto_foreign_command(chip->part, chip->state.tx.opcode) ?
                    ADESTO_OTHER_FAMILY : ADESTO_UNKNOWN_OPCODE);
        return;
    }
    adesto_chip_catch_up(chip);
    check_busy(chip, command);
    if (barred_by_suspend(chip, command)) {
        adesto_drop(chip, ADESTO_SUSPENDED);
    }
    check_enables(chip, command->action->flags);
    if (chip->wire.hz) {
        adesto_check_clock(chip);
    }
}
