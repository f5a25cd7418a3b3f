/*
 * Tell the user why firmware on an STM32 is stuck
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "cpu.h"
#include "disas/disas.h"
#include "exec/cpu-common.h"
#include "hw/arm/stm32/advice.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/watchdog.h"
#include "hw/core/exact-pc.h"
#include "qemu/error-report.h"
#include "system/cpus.h"
#include "system/reset.h"
#include "system/runstate.h"
#include "system/tcg.h"
#include "tcg/insn-start-words.h"

/* Reads with no write between them, which make a wait */
#define POLLS_OF_A_WAIT 10000

/* The host's time, so that looking at the CPU changes nothing for the guest */
#define LOOK_MS 500

#define EXTERNAL_MEMORY_BASE 0x60000000
#define EXTERNAL_MEMORY_END 0xe0000000

typedef struct CpuWatch {
    STM32SocState *soc;
    Notifier lockup;
    QEMUTimer timer;
    bool was_in_fault;
    uint32_t fault_sp;
    bool told_of_fault;
    bool told_of_stack;
    bool told_of_lockup;
} CpuWatch;

static char *describe_address(uint32_t address)
{
    const char *function = lookup_symbol(address);

    return *function ? g_strdup_printf("%s (0x%08x)", function, address)
                     : g_strdup_printf("0x%08x", address);
}

char *stm32_describe_pc(STM32SocState *soc)
{
    uint32_t r15 = soc->armv7m.cpu->env.regs[15];

    return describe_address(current_cpu ? exact_pc(current_cpu, r15) : r15);
}

void stm32_note_poll(STM32BlockState *block, hwaddr offset, const char *why)
{
    g_autofree char *name = NULL;
    g_autofree char *place = NULL;

    if (block->told_of_polls || ++block->polls < POLLS_OF_A_WAIT) {
        return;
    }
    block->told_of_polls = true;
    name = g_ascii_strup(block->row->name, -1);
    place = stm32_describe_pc(block->soc);
    warn_report("The firmware keeps polling %s, %s. It reads the register at "
                "0x%08" HWADDR_PRIx " in %s, and may wait for ever.", name, why,
                block->row->base + offset, place);
}

/* A stack is empty while its pointer is just past its end. */
static bool holds_stack(const MemoryRegion *ram, uint32_t sp)
{
    return sp > ram->addr && sp - ram->addr <= int128_get64(ram->size);
}

static void check_stack(CpuWatch *watch)
{
    STM32SocState *soc = watch->soc;
    const STM32Mcu *mcu = &soc->config.mcu;
    uint32_t sp = soc->armv7m.cpu->env.regs[13];

    if (watch->told_of_stack || holds_stack(&soc->sram, sp) ||
        holds_stack(&soc->second_sram, sp) ||
        (sp >= EXTERNAL_MEMORY_BASE && sp <= EXTERNAL_MEMORY_END)) {
        return;
    }
    watch->told_of_stack = true;
    if (sp >= EXTERNAL_MEMORY_END) {
        warn_report("The stack pointer, 0x%08x, is outside this MCU's SRAM. "
                    "The vector table seems to be in erased flash: give the "
                    "firmware with -kernel.", sp);
        return;
    }
    warn_report("The stack pointer, 0x%08x, is outside this MCU's SRAM. The %s "
                "has %u KiB, from 0x%08x to 0x%08x. If the firmware was built "
                "for another MCU, give that with -M stm32,mcu=CODE.", sp,
                mcu->code, mcu->sram_size / 1024, STM32_SRAM_BASE,
                STM32_SRAM_BASE + mcu->sram_size);
}

/* In a lock-up, QEMU has not yet set the status bits of these. */
static uint32_t fault_under_way(const CPUARMState *env)
{
    switch (env_cpu_const(env)->exception_index) {
    case EXCP_UDEF:
        return R_V7M_CFSR_UNDEFINSTR_MASK;
    case EXCP_NOCP:
        return R_V7M_CFSR_NOCP_MASK;
    case EXCP_INVSTATE:
        return R_V7M_CFSR_INVSTATE_MASK;
    case EXCP_UNALIGNED:
        return R_V7M_CFSR_UNALIGNED_MASK;
    case EXCP_DIVBYZERO:
        return R_V7M_CFSR_DIVBYZERO_MASK;
    default:
        return 0;
    }
}

/* From the fault status registers (Armv7-M Architecture, B3.2.15 to B3.2.18) */
static char *describe_fault(const CPUARMState *env)
{
    static const struct {
        uint32_t bits;
        const char *text;
    } causes[] = {
        { R_V7M_CFSR_STKERR_MASK | R_V7M_CFSR_UNSTKERR_MASK,
          "a stack in no memory" },
        { R_V7M_CFSR_IBUSERR_MASK | R_V7M_CFSR_IACCVIOL_MASK,
          "a jump to where no code can be" },
        { R_V7M_CFSR_MMFSR_MASK, "an access that the MPU forbids" },
        { R_V7M_CFSR_INVSTATE_MASK, "a jump to an even address" },
        { R_V7M_CFSR_NOCP_MASK, "an instruction for an FPU that is off" },
        { R_V7M_CFSR_UNDEFINSTR_MASK, "an undefined instruction" },
        { R_V7M_CFSR_UNALIGNED_MASK, "an unaligned access" },
        { R_V7M_CFSR_DIVBYZERO_MASK, "a division by zero" },
        { R_V7M_CFSR_INVPC_MASK, "a wrong return from an exception" },
    };
    uint32_t cfsr = env->v7m.cfsr[M_REG_NS] | fault_under_way(env);

    if (cfsr & R_V7M_CFSR_BFARVALID_MASK) {
        return g_strdup_printf("an access to 0x%08x that the bus refuses",
                               env->v7m.bfar);
    }
    for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
        if (cfsr & causes[i].bits) {
            return g_strdup(causes[i].text);
        }
    }
    return g_strdup("a breakpoint, such as semihosting without -semihosting, "
                    "or a supervisor call that cannot be taken");
}

/* The usual handler of a fault is an endless loop that says nothing. */
static void look_at_cpu(void *opaque)
{
    CpuWatch *watch = opaque;
    const CPUARMState *env = &watch->soc->armv7m.cpu->env;
    bool in_fault = env->v7m.exception >= ARMV7M_EXCP_HARD &&
                    env->v7m.exception <= ARMV7M_EXCP_USAGE;

    if (in_fault && watch->was_in_fault && watch->fault_sp == env->regs[13] &&
        !watch->told_of_fault && !watch->told_of_lockup) {
        g_autofree char *place = describe_address(env->regs[15]);
        g_autofree char *cause = describe_fault(env);

        watch->told_of_fault = true;
        check_stack(watch);
        warn_report("The firmware stays in its fault handler, at %s, after %s.",
                    place, cause);
    }
    watch->was_in_fault = in_fault;
    watch->fault_sp = env->regs[13];
    timer_mod(&watch->timer, qemu_clock_get_ms(QEMU_CLOCK_REALTIME) + LOOK_MS);
}

/* A handler that resets the MCU has not stayed. */
static void forget_fault(void *opaque)
{
    CpuWatch *watch = opaque;

    watch->was_in_fault = false;
}

static void follow_run_state(void *opaque, bool running, RunState state)
{
    CpuWatch *watch = opaque;

    forget_fault(watch);
    if (running) {
        check_stack(watch);
        look_at_cpu(watch);
    } else {
        timer_del(&watch->timer);
    }
}

/* Armv7-M Architecture Reference Manual, B1.5.15 */
static G_NORETURN void lock_up(Notifier *notifier, void *data)
{
    CpuWatch *watch = container_of(notifier, CpuWatch, lockup);
    ARMCPU *cpu = watch->soc->armv7m.cpu;
    bool will_reset = stm32_watchdog_will_reset(watch->soc);

    if (!watch->told_of_lockup || !will_reset) {
        g_autofree char *place = describe_address(cpu->env.regs[15]);
        g_autofree char *cause = describe_fault(&cpu->env);

        watch->told_of_lockup = true;
        check_stack(watch);
        error_report("The CPU has locked up at %s: after %s, its fault handler "
                     "could not run, or faulted too.%s", place, cause,
                     will_reset ? " The watchdog will reset it." : "");
    }
    if (!will_reset) {
        qemu_system_shutdown_request_with_code(SHUTDOWN_CAUSE_GUEST_SHUTDOWN,
                                               STM32_LOCKUP_EXIT_STATUS);
        cpu_stop_current();
    }

    /* No interrupt wakes a CPU that is off, and a reset turns it on. */
    turn_arm_cpu_off(cpu);
    CPU(cpu)->halted = 1;
    CPU(cpu)->exception_index = EXCP_HLT;
    cpu_loop_exit(CPU(cpu));
}

void stm32_watch_cpu(STM32SocState *soc)
{
    CpuWatch *watch;

    /* Under qtest, the CPU never runs. */
    if (!tcg_enabled()) {
        return;
    }
    watch = g_new0(CpuWatch, 1);
    watch->soc = soc;
    watch->lockup.notify = lock_up;
    notifier_list_add(&soc->armv7m.nvic.lockup_notifiers, &watch->lockup);
    timer_init_ms(&watch->timer, QEMU_CLOCK_REALTIME, look_at_cpu, watch);
    qemu_register_reset(forget_fault, watch);
    qemu_add_vm_change_state_handler(follow_run_state, watch);
}
