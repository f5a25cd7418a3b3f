/*
 * Adesto serial flash: stopping the machine at a power cut or a mistake
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "system/cpus.h"
#include "system/runstate.h"
#include "device.h"

static int exit_status;

/* The main loop acts later, and until then the guest must say no more. */
void adesto_flash_stop_cpus(void)
{
    CPUState *cpu;

    cpu_stop_current();
    CPU_FOREACH(cpu) {
        if (cpu != current_cpu && !cpu->stopped) {
            cpu->stop = true;
            qemu_cpu_kick(cpu);
        }
    }
}

/* Semihosting calls exit() on the vCPU's thread, with a status of its own. */
static void overrule_semihosting(void)
{
    if (qemu_in_vcpu_thread()) {
        fflush(NULL);
        _exit(exit_status);
    }
}

void adesto_flash_exit_qemu(int status)
{
    exit_status = status;
    qemu_system_shutdown_request_with_code(SHUTDOWN_CAUSE_GUEST_SHUTDOWN,
                                           status);
    /* A write that is cut as it ends may have been ended by exit() itself. */
    atexit(overrule_semihosting);
    adesto_flash_stop_cpus();
}

void adesto_flash_pause_machine(void)
{
    qemu_system_vmstop_request_prepare();
    qemu_system_vmstop_request(RUN_STATE_PAUSED);
    adesto_flash_stop_cpus();
}

void adesto_flash_reset_machine(void)
{
    qemu_system_reset_request(SHUTDOWN_CAUSE_GUEST_RESET);
    adesto_flash_stop_cpus();
}
