/*
 * Adesto serial flash: a chip core on a test bench, with no QEMU
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TESTS_UNIT_RIG_H
#define TESTS_UNIT_RIG_H

#include "hw/block/adesto/chip.h"

#define US 1000LL
#define MS (1000 * US)
#define SECONDS (1000 * MS)

typedef struct Rig {
    AdestoChip chip;
    AdestoMemory *memory;
    AdestoMemory *stored;       /* what the chip has asked the host to keep */
    int64_t now;
    int64_t wake_at;
    bool disk_full;
    unsigned power_cuts;
    char *transaction;          /* the last one, in words */
    char *mistakes;
} Rig;

/* @config may be NULL, for the device's defaults. */
Rig *rig_new(const AdestoPart *part, uint32_t page_size,
             const AdestoConfig *config);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

/* Put contents in the chip behind its back. */
void rig_fill_page(Rig *rig, uint32_t page, uint8_t value);

/* Time passes; the chip hears of it only when it asked to be woken. */
void rig_wait(Rig *rig, int64_t ns);

/* Clock in hexadecimal bytes, such as "03 00 01 00". */
void rig_shift(Rig *rig, const char *hex);
/* A whole command. The result is its next @replies bytes, as one number. */
uint64_t rig_command(Rig *rig, const char *hex, unsigned replies);

void rig_assert_same_memory(const AdestoMemory *a, const AdestoMemory *b);

#endif
