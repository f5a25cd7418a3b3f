/*
 * adesto-capture: a chip core with no QEMU around it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_LONE_CHIP_H
#define ADESTO_CAPTURE_LONE_CHIP_H

#include "hw/block/adesto/chip.h"

#define NS_PER_US 1000

typedef struct LoneChip LoneChip;

struct LoneChip {
    AdestoChip core;
    int64_t now;
    /* Optional: called when the adesto_describe_*() functions may be */
    void (*command_ended)(const AdestoChip *core, void *opaque);
    void *opaque;
};

/* A new chip with typical times, and strict=off */
void lone_chip_init(LoneChip *chip, const AdestoPart *part, uint8_t undriven);
void lone_chip_clear(LoneChip *chip);

void lone_chip_advance(LoneChip *chip, int64_t now);

static inline bool is_busy(const LoneChip *chip)
{
    return chip->core.state.running.command;
}

static inline bool is_suspended(const AdestoState *state)
{
    return state->suspended_erase.command || state->suspended_program.command;
}

/* How long it will be busy for, if it is */
int64_t busy_time_left(const LoneChip *chip);

#endif
