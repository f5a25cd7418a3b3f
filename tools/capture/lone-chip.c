/*
 * adesto-capture: a chip core with no QEMU around it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "lone-chip.h"

static int64_t now_of(AdestoChip *core)
{
    return ((LoneChip *)core)->now;
}

/* It catches up whenever its clock is advanced. */
static void wake_at(AdestoChip *core, int64_t time)
{
}

static bool store_pages(AdestoChip *core, AdestoPages pages, bool erased)
{
    return true;
}

static bool store_registers(AdestoChip *core)
{
    return true;
}

static void transaction_ended(AdestoChip *core)
{
    LoneChip *chip = (LoneChip *)core;

    if (chip->command_ended) {
        chip->command_ended(core, chip->opaque);
    }
}

static void power_was_cut(AdestoChip *core)
{
    g_assert_not_reached();
}

static const AdestoHost host = {
    .now = now_of,
    .wake_at = wake_at,
    .store_pages = store_pages,
    .store_registers = store_registers,
    .transaction_ended = transaction_ended,
    .power_was_cut = power_was_cut,
};

void lone_chip_init(LoneChip *chip, const AdestoPart *part, uint8_t undriven)
{
    AdestoConfig config = {
        .timing = ADESTO_TIMING_TYPICAL, .undriven = undriven,
    };

    *chip = (LoneChip) { };
    adesto_chip_init(&chip->core, adesto_memory_new(part, 0), &config, &host);
}

void lone_chip_clear(LoneChip *chip)
{
    adesto_memory_free(chip->core.memory);
}

void lone_chip_advance(LoneChip *chip, int64_t now)
{
    chip->now = now;
    adesto_chip_catch_up(&chip->core);
}

int64_t busy_time_left(const LoneChip *chip)
{
    const AdestoState *state = &chip->core.state;

    return MIN(state->running_since + state->running.left, state->suspends_at) -
           chip->now;
}
