/*
 * Under -icount, spare the host the turns of a loop that waits for a flag
 *
 * A frame lasts for hundreds of instructions, and each read of a register is
 * dear. If a turn of a loop leaves the CPU's registers and the RAM as they were
 * and touches no other peripheral, then so will the next. Those turns are
 * counted as executed. A loop that counts towards a time-out runs in full.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/polling.h"
#include "hw/arm/stm32/soc.h"
#include "qemu/crc32c.h"
#include "qemu/timer.h"
#include "system/cpu-timers.h"
#include "target/arm/cpu.h"

#define LINK_REGISTER 14
#define MOST_VERDICTS 1024

/* Checksums are dear: take them seldom, and only if another turn will come. */
#define TURNS_TO_WATCH 3
#define ACCESSES_PER_WATCH 4096

/* A load, a test and a branch */
#define TIGHT_LOOP 3

enum { NO_VERDICT, WRITES_RAM, LEAVES_RAM };

static uint32_t checksum(uint32_t start, MemoryRegion *ram)
{
    if (!memory_region_is_ram(ram)) {
        return start;
    }
    return crc32c(start, memory_region_get_ram_ptr(ram),
                  memory_region_size(ram));
}

/* The read may be in a function that many loops call. LR may also hold data. */
static uint64_t loop_id(const STM32Polling *polling, int64_t period)
{
    uint32_t lr = polling->regs[LINK_REGISTER];
    bool may_return = period > TIGHT_LOOP && (lr & 1) &&
                      lr >> 24 == STM32_FLASH_BASE >> 24;

    return (polling->pc + (may_return ? lr : 0)) ^ (uint64_t)period << 48;
}

static int verdict_on(STM32Polling *polling, uint64_t loop)
{
    polling->verdicts = polling->verdicts ?:
        g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    return GPOINTER_TO_INT(g_hash_table_lookup(polling->verdicts, &loop));
}

static bool leaves_ram(STM32Polling *polling, STM32SocState *soc,
                       int64_t period, int64_t turns)
{
    uint64_t loop = loop_id(polling, period);
    bool was_watched = polling->watched_loop == loop;
    uint32_t before = polling->ram_checksum;
    int verdict = verdict_on(polling, loop);
    bool may_watch = turns >= TURNS_TO_WATCH &&
                     soc->accesses >= polling->next_watch;

    if (verdict != NO_VERDICT || !(was_watched || may_watch)) {
        return verdict == LEAVES_RAM;
    }

    polling->next_watch = soc->accesses + ACCESSES_PER_WATCH;
    polling->watched_loop = loop;
    polling->ram_checksum = checksum(checksum(0, &soc->sram),
                                     &soc->second_sram);
    if (was_watched) {
        if (g_hash_table_size(polling->verdicts) == MOST_VERDICTS) {
            g_hash_table_remove_all(polling->verdicts);
        }
        verdict = polling->ram_checksum == before ? LEAVES_RAM : WRITES_RAM;
        g_hash_table_insert(polling->verdicts, g_memdup2(&loop, sizeof(loop)),
                            GINT_TO_POINTER(verdict));
    }
    return verdict == LEAVES_RAM;
}

/* What the CPU may execute before the next timer is due */
static int64_t budget(CPUState *cpu)
{
    if (cpu_loop_exit_requested(cpu)) {
        return 0;
    }
    return cpu->neg.icount_decr.u16.low + cpu->icount_extra;
}

/* An access to a device ends its translation block, so none is under way. */
static void count_as_executed(CPUState *cpu, int64_t instructions)
{
    int64_t extra = MIN(instructions, cpu->icount_extra);

    cpu->icount_extra -= extra;
    cpu->neg.icount_decr.u16.low -= instructions - extra;
}

/* The turns before the one in which some read can see the change */
static int64_t turns_until(int64_t until_ns, int64_t period, uint64_t reads)
{
    int64_t ns = until_ns - qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

    return ns > 0 ? (ns - 1) / icount_to_ns(period) + (reads == 1) : 0;
}

static void remember(STM32Polling *polling, CPUState *cpu, const uint32_t *regs)
{
    polling->pc = cpu->mem_io_pc;
    memcpy(polling->regs, regs, sizeof(polling->regs));
    polling->instructions = icount_get_raw();
    polling->reads_then = polling->reads;
}

/*
 * In its first turn a loop changes the register that it loads. A tight one that
 * has once come back to the same state has no room for any other change.
 */
static bool repeats(STM32Polling *polling, const uint32_t *regs, int64_t period)
{
    return !memcmp(regs, polling->regs, sizeof(polling->regs)) ||
           (period <= TIGHT_LOOP &&
            verdict_on(polling, loop_id(polling, period)) == LEAVES_RAM);
}

void stm32_polling_reread(STM32Polling *polling, uint32_t value)
{
    polling->value = value;
    polling->reads = polling->reads_then = 1;
    polling->watched_loop = 0;
}

bool stm32_polling_skip(STM32Polling *polling, STM32SocState *soc,
                        uint32_t value, int64_t until_ns)
{
    const uint32_t *regs = soc->armv7m.cpu->env.regs;
    CPUState *cpu = current_cpu;
    int64_t period, turns;

    if (!cpu || !icount_enabled()) {
        return false;
    }
    if (value != polling->value || soc->accesses != polling->last_access + 1) {
        polling->reads = polling->pc = polling->watched_loop = 0;
    }
    polling->value = value;
    polling->last_access = soc->accesses;
    polling->reads++;
    period = MAX(icount_get_raw() - polling->instructions, 1);

    /* Doubling the distance finds a loop with any number of reads. */
    if (cpu->mem_io_pc != polling->pc || !repeats(polling, regs, period)) {
        if (is_power_of_2(polling->reads)) {
            remember(polling, cpu, regs);
        }
        return false;
    }

    turns = turns_until(until_ns, period, polling->reads - polling->reads_then);
    turns = MIN(turns, budget(cpu) / period);
    if (!leaves_ram(polling, soc, period, turns)) {
        turns = 0;
    }
    count_as_executed(cpu, turns * period);
    remember(polling, cpu, regs);
    return turns;
}
