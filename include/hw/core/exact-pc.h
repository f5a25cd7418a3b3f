/*
 * Where an Arm CPU is while it accesses a device
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_CORE_EXACT_PC_H
#define HW_CORE_EXACT_PC_H

#include "exec/cpu-common.h"
#include "exec/target_page.h"
#include "hw/qemu-compat.h"
#include "system/tcg.h"

/* In the middle of a translated block, only the page of r15 is up to date. */
static inline uint32_t exact_pc(CPUState *cpu, uint32_t r15)
{
    uint64_t state[3];

    if (tcg_enabled() && cpu_unwind_state_data(cpu, cpu->mem_io_pc, state)) {
        return deposit32(r15, 0, qemu_target_page_bits(), state[0]);
    }
    return r15;
}

#endif
