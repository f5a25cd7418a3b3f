/*
 * adesto-sweep's helper: what a power cut leaves, worked out from a record
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_SWEEP_DERIVE_H
#define ADESTO_SWEEP_DERIVE_H

#include "hw/block/adesto/record.h"

/* A chip as it was at some point of a record */
typedef struct Replay {
    const uint8_t *next, *end;
    AdestoMemory *memory;
    AdestoConfig config;
    uint32_t layout;
    uint64_t writes;
    AdestoWriteEntry write;     /* the last to have begun */
    bool interrupted;           /* the record shows a suspend or a tear */
} Replay;

/* replay.c */
G_GNUC_PRINTF(1, 2) G_GNUC_NORETURN void fail(const char *format, ...);
void replay_open(Replay *replay, const char *filename);
/* Go on until that write has begun, or else to the end, and return false. */
bool replay_until(Replay *replay, uint64_t write);
/* End the last write in @memory: torn as the config says, or finished. */
void replay_end_write(const Replay *replay, AdestoMemory *memory, bool torn);

/* explain.c: print what @replay's last write has left in @left */
void explain(const Replay *replay, const AdestoMemory *before,
             const AdestoMemory *wanted, const AdestoMemory *left);

#endif
