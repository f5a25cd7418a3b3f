/*
 * A chip core with a clock, a disk and a driver that does anything
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_FUZZ_RIG_H
#define ADESTO_FUZZ_RIG_H

#include "hw/block/adesto/chip.h"
#include "fuzz.h"
#include "memories.h"

typedef struct Rig {
    AdestoChip chip;
    AdestoMemory *disk;         /* what the core has asked to store */
    AdestoMemory *new_chip;
    int64_t now;
    int64_t wake_at;
    uint64_t pages_written;
    bool disk_fails;
    bool is_damaged;            /* by a snapshot, which may undo any rule */
} Rig;

/* A factory-new chip, of a part and with properties that @choices picks */
Rig *rig_start(Choices *choices);
/* Whether there is input left, and time to spend on it */
bool rig_goes_on(const Rig *rig, const Choices *choices);
/* One command, byte, edge or wait */
void rig_step(Rig *rig, Choices *choices);
/* Checks that all work ends unpolled, and that every change was stored. */
void rig_finish(Rig *rig);

#endif
