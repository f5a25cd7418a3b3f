/*
 * Under -icount, spare the host the turns of a loop that waits for a flag
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_POLLING_H
#define HW_ARM_STM32_POLLING_H

#include "hw/arm/stm32/block.h"

/* The guest cannot tell that turns were skipped, so no snapshot has this. */
typedef struct STM32Polling {
    /* A run of reads of one value, with no other access between them */
    uint32_t value;
    uint64_t last_access;
    uint64_t reads;

    /* The CPU at one of them */
    uintptr_t pc;
    uint32_t regs[15];
    int64_t instructions;
    uint64_t reads_then;

    /* For each loop that has been watched for a turn: does it write to RAM? */
    GHashTable *verdicts;
    uint64_t watched_loop;
    uint64_t next_watch;
    uint32_t ram_checksum;
} STM32Polling;

/*
 * The guest is reading @value, which stays as it is until @until_ns or the next
 * timer. Returns true if time has moved on, so that it must be read anew.
 */
bool stm32_polling_skip(STM32Polling *polling, STM32SocState *soc,
                        uint32_t value, int64_t until_ns);

/* After a skip: this is what the guest gets instead. */
void stm32_polling_reread(STM32Polling *polling, uint32_t value);

#endif
