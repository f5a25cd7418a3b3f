/*
 * Adesto serial flash: runs, suspends, tears and finishes operations
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

/* With timing=quick, one status read is not yet a wait. */
#define QUICK_POLLS 2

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
    state->seen_busy = 0;
}

void adesto_set_duration(AdestoOperation *op, int64_t duration)
{
    op->duration = op->left = duration;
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
    };
    adesto_set_duration(op, adesto_duration(chip, command->action->time));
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
    op->doomed = false;
}

static void finish(AdestoChip *chip, AdestoOperation *op, bool torn)
{
    if (op->command && op->command->action->finish &&
        !(torn && adesto_tears_before_start(chip, op))) {
        op->command->action->finish(chip, op, torn);
    }
    vacate(op);
}

static void move(AdestoOperation *to, AdestoOperation *from)
{
    *to = *from;
    vacate(from);
}

/* It does not catch up first, or a write that is due would escape its cut. */
static void cut_power(AdestoChip *chip)
{
    adesto_stop_dead(chip, ADESTO_UNPOWERED);
    chip->state.powered = false;
    chip->state.supply_cut = true;
    chip->host->power_was_cut(chip);
}

/* Cut the write that has just started, now or as it is about to end. */
void adesto_doom(AdestoChip *chip)
{
    chip->doomed_by = chip->state.tx;
    chip->state.running.doomed = true;
    if (chip->config.power_cut_at == ADESTO_CUT_AT_START) {
        /* No time has passed, whatever a busy host's clock says. */
        chip->state.running.duration = 0;
        cut_power(chip);
    }
}

void adesto_chip_finish_early(AdestoChip *chip)
{
    AdestoOperation *op = &chip->state.running;

    if (!op->command) {
        return;
    }
    stop_running(chip, ends_at(&chip->state));
    if (op->doomed) {
        /* All of its time has passed, even if it takes none. */
        op->duration = MAX(op->duration, 1);
        cut_power(chip);
    } else {
        finish(chip, op, false);
    }
}

/* An operation runs on while it is being suspended, and may end (D19, N28). */
static int64_t stops_at(const AdestoState *state)
{
    return MIN(ends_at(state), state->suspends_at);
}

/* A program counts as one even during its built-in erase (D19). */
static AdestoOperation *slot_for_running(AdestoState *state)
{
    return adesto_op_does(&state->running, ADESTO_PROGRAMS) ?
           &state->suspended_program : &state->suspended_erase;
}

/* Finish or suspend the running operation, whichever comes first. */
static void stop(AdestoChip *chip)
{
    AdestoState *state = &chip->state;

    if (ends_at(state) <= state->suspends_at) {
        adesto_chip_finish_early(chip);
        return;
    }
    stop_running(chip, state->suspends_at);
    move(slot_for_running(state), &state->running);
}

/*
 * The result is stored on time whether or not anybody polls (D16, N9). Moving
 * a host's timer is slow, so one that comes too early is left to run out.
 */
static void request_wake(AdestoChip *chip, int64_t now)
{
    int64_t due = stops_at(&chip->state) - chip->clock_offset;

    if (due < chip->wakes_at || chip->wakes_at <= now - chip->clock_offset) {
        chip->wakes_at = due;
        chip->host->wake_at(chip, due);
    }
}

void adesto_request_wake(AdestoChip *chip)
{
    if (chip->state.running.command) {
        request_wake(chip, adesto_chip_now(chip));
    }
}

void adesto_chip_catch_up(AdestoChip *chip)
{
    int64_t now;

    if (!chip->state.running.command) {
        return;
    }
    now = adesto_chip_now(chip);
    if (now < stops_at(&chip->state)) {
        request_wake(chip, now);
    } else {
        stop(chip);
    }
}

/* timing=quick ends it between two status reads, so that their bytes agree. */
void adesto_end_if_seen_busy(AdestoChip *chip)
{
    if (chip->state.running.command && chip->state.seen_busy >= QUICK_POLLS) {
        stop(chip);
    }
}

/* For each status byte. A status read starts anew with each @first_byte. */
bool adesto_poll_busy(AdestoChip *chip, bool first_byte)
{
    AdestoState *state = &chip->state;
    bool busy;

    if (first_byte) {
        adesto_end_if_seen_busy(chip);
    }
    adesto_chip_catch_up(chip);
    busy = state->running.command &&
           adesto_chip_now(chip) >= state->running_since;
    if (busy && first_byte && chip->config.timing == ADESTO_TIMING_QUICK) {
        state->seen_busy++;
    }
    /* A write that has just lost its power must not be seen as done. */
    return busy || chip->store_pending || state->tx.dropped;
}

void adesto_chip_await_store(AdestoChip *chip, bool waits)
{
    chip->store_pending = waits;
}

void adesto_chip_fail_store(AdestoChip *chip)
{
    chip->state.status.failed = true;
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
        /* It is ignored until the last resume is over (DataFlash 6.12). */
        adesto_drop(chip, ADESTO_TOO_SOON);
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

/* What has left @slot shows as suspended until tRES is over (D20, N29). */
static const AdestoOperation *shown_suspended(AdestoChip *chip,
                                              const AdestoOperation *slot)
{
    AdestoState *state = &chip->state;

    if (slot->command) {
        return slot;
    }
    if (state->running.command && slot_for_running(state) == slot &&
        adesto_chip_now(chip) < state->resumes_at) {
        return &state->running;
    }
    return NULL;
}

const AdestoOperation *adesto_shown_suspended_program(AdestoChip *chip)
{
    return shown_suspended(chip, &chip->state.suspended_program);
}

const AdestoOperation *adesto_shown_suspended_erase(AdestoChip *chip)
{
    return shown_suspended(chip, &chip->state.suspended_erase);
}

/* A suspend takes in a full sector, so 0a and 0b count as one (D22). */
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

/* A reset or the loss of power tears all that is unfinished (D29, N18). */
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

/* RESET# and the loss of power also end the command and any sleep (D31). */
void adesto_stop_dead(AdestoChip *chip, AdestoMistake reason)
{
    adesto_abort(chip);
    if (chip->state.tx.phase != ADESTO_DESELECTED) {
        adesto_drop(chip, reason);
    }
    chip->state.sleep = ADESTO_AWAKE;
    chip->state.guard = ADESTO_NO_GUARD;
}
