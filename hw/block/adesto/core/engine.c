/*
 * Adesto serial flash: runs, suspends, tears and finishes operations
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

int64_t adesto_chip_now(AdestoChip *chip)
{
    return chip->host->now(chip) + chip->clock_offset;
}

int64_t adesto_duration(const AdestoChip *chip, AdestoTime time)
{
    const AdestoDuration *duration = &chip->part->times[time];
    int64_t us = duration->typical_us;

    if (chip->config.timing == ADESTO_TIMING_INSTANT) {
        return 0;
    }
    if (chip->config.timing == ADESTO_TIMING_MAX && duration->max_us) {
        us = duration->max_us;
    }
    return us * ADESTO_NS_PER_US;
}

static void run_from_now(AdestoChip *chip)
{
    AdestoState *state = &chip->state;

    state->running_since = state->resumes_at = adesto_chip_now(chip);
    state->suspends_at = ADESTO_NEVER;
}

/* Go busy with the current command. The caller fills in the rest. */
AdestoOperation *adesto_start(AdestoChip *chip, AdestoPages pages)
{
    const AdestoCommand *command = chip->state.tx.command;
    AdestoOperation *op = &chip->state.running;

    *op = (AdestoOperation) {
        .command = command,
        .opcode = command->opcode,
        .pages = pages,
        .left = adesto_duration(chip, command->action->time),
    };
    memset(op->data, ADESTO_ERASED, sizeof(op->data));
    run_from_now(chip);
    return op;
}

static int64_t ends_at(const AdestoState *state)
{
    return state->running_since + state->running.left;
}

static void stop_running(AdestoChip *chip, int64_t when)
{
    AdestoState *state = &chip->state;
    int64_t spent = MAX(when - state->running_since, 0);

    state->running.left -= spent;
    chip->stats.busy_ns += spent;
}

static void vacate(AdestoOperation *op)
{
    op->command = NULL;
    op->opcode = 0;
}

static void finish(AdestoChip *chip, AdestoOperation *op, bool torn)
{
    if (op->command && op->command->action->finish) {
        op->command->action->finish(chip, op, torn);
    }
    vacate(op);
}

static void move(AdestoOperation *to, AdestoOperation *from)
{
    *to = *from;
    vacate(from);
}

void adesto_chip_finish_early(AdestoChip *chip)
{
    if (chip->state.running.command) {
        stop_running(chip, ends_at(&chip->state));
        finish(chip, &chip->state.running, false);
    }
}

void adesto_chip_catch_up(AdestoChip *chip)
{
    AdestoState *state = &chip->state;
    AdestoOperation *op = &state->running;

    if (!op->command ||
        adesto_chip_now(chip) < MIN(ends_at(state), state->suspends_at)) {
        return;
    }
    /* An operation runs on while it is being suspended (D19, N28). */
    if (ends_at(state) <= state->suspends_at) {
        adesto_chip_finish_early(chip);
        return;
    }
    stop_running(chip, state->suspends_at);
    move(adesto_op_does(op, ADESTO_PROGRAMS) ? &state->suspended_program
                                             : &state->suspended_erase, op);
}

/* The result is stored on time whether or not anybody polls (D16, N9). */
void adesto_request_wake(AdestoChip *chip)
{
    const AdestoState *state = &chip->state;

    if (state->running.command) {
        int64_t due = MIN(ends_at(state), state->suspends_at);

        chip->host->wake_at(chip, due - chip->clock_offset);
    }
}

bool adesto_is_busy(AdestoChip *chip)
{
    adesto_chip_catch_up(chip);
    return chip->state.running.command &&
           adesto_chip_now(chip) >= chip->state.running_since;
}

void adesto_suspend(AdestoChip *chip)
{
    AdestoState *state = &chip->state;
    const AdestoOperation *op = &state->running;
    AdestoTime delay = adesto_op_does(op, ADESTO_PROGRAMS) ?
                       ADESTO_T_SUSPEND_PROGRAM : ADESTO_T_SUSPEND_ERASE;
    int64_t now = adesto_chip_now(chip);

    /* No mistake: a driver cannot know that the operation has just ended. */
    if (!op->command || state->suspends_at != ADESTO_NEVER) {
        return;
    }
    if (!adesto_op_does(op, ADESTO_SUSPENDABLE)) {
        adesto_drop(chip, ADESTO_BUSY);
    } else if (now < state->resumes_at) {
        adesto_drop(chip, ADESTO_TOO_SOON);     /* DataFlash 6.12 */
    } else {
        state->suspends_at = now + adesto_duration(chip, delay);
    }
}

/*
 * Let a suspended program, or else a suspended erase, run on from now. Returns
 * tRES, which each family spends in its own way.
 */
int64_t adesto_resume(AdestoChip *chip)
{
    AdestoState *state = &chip->state;
    bool program = state->suspended_program.command;

    if (!program && !state->suspended_erase.command) {
        return 0;
    }
    move(&state->running,
         program ? &state->suspended_program : &state->suspended_erase);
    run_from_now(chip);
    return adesto_duration(chip, program ? ADESTO_T_RESUME_PROGRAM
                                         : ADESTO_T_RESUME_ERASE);
}

/* The program, or the erase, that the status register shows as suspended */
const AdestoOperation *adesto_shown_suspended(AdestoChip *chip, bool program)
{
    const AdestoState *state = &chip->state;
    const AdestoOperation *op =
        program ? &state->suspended_program : &state->suspended_erase;

    if (op->command) {
        return op;
    }
    op = &state->running;
    if (op->command && adesto_op_does(op, ADESTO_PROGRAMS) == program &&
        adesto_chip_now(chip) < state->resumes_at) {
        return op;
    }
    return NULL;
}

/* D22: here 0a and 0b are one sector. */
static bool touches_sector(const AdestoChip *chip, const AdestoOperation *op,
                           uint32_t page)
{
    uint32_t length = chip->part->sector_pages;
    uint32_t first = page - page % length;

    return op->command &&
           (op->pages.first / length == page / length ||
            op->pages.count == chip->part->pages) &&
           (!adesto_sector_is_marked(chip->part, op->spared, first) ||
            !adesto_sector_is_marked(chip->part, op->spared,
                                     first + length - 1));
}

bool adesto_in_suspended_sector(const AdestoChip *chip, uint32_t page)
{
    return touches_sector(chip, &chip->state.suspended_erase, page) ||
           touches_sector(chip, &chip->state.suspended_program, page);
}

/* A reset or the loss of power: tear all that is unfinished (D29, N18). */
void adesto_abort(AdestoChip *chip)
{
    AdestoState *state = &chip->state;

    if (state->running.command) {
        stop_running(chip, MIN(adesto_chip_now(chip), ends_at(state)));
    }
    finish(chip, &state->running, true);
    finish(chip, &state->suspended_program, true);
    finish(chip, &state->suspended_erase, true);
}
