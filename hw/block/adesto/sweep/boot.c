/*
 * adesto-sweep in QEMU: one boot, from its start to whatever ends it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/main-loop.h"
#include "qemu/timer.h"
#include "system/runstate.h"
#include "system/supervisor.h"
#include "system/system.h"
#include "../device.h"
#include "probe.h"

/* So that the sweep sees a prompt, which ends in no newline */
#define FLUSH_MS 100

static struct {
    enum { IDLE, RUNNING, ENDING, STOPPING } phase;
    enum { NO_MARK, MARK_AT_POWER_ON, MARK_IN_BOOT } mark;
    bool in_memory;
    bool waits_for_user;        /* who has given -S */
    bool has_run;
    bool is_sound;              /* no rewind has failed */
    uint64_t selections, pause_at;
    int64_t started_ns;
    SweepEnded ended;
    QEMUBH *stop_bh;
    QEMUTimer *flush_timer;
} boot;

bool sweep_boot_is_running(void)
{
    return boot.phase == RUNNING;
}

/* The end */

static void send_ended(void)
{
    boot.phase = IDLE;
    boot.ended.stranger = sweep_strangers_were_written();
    sweep_channel_send(SWEEP_ENDED, &boot.ended, sizeof(boot.ended));
    sweep_channel_flush();
}

/* The machine is put back while the sweep thinks about the next cut. */
static void stop_machine(void *opaque)
{
    vm_stop(RUN_STATE_PAUSED);
    timer_del(boot.flush_timer);
    send_ended();
    if (boot.mark != NO_MARK) {
        boot.is_sound &= sweep_machine_rewind();
    }
}

/* Unless it is by a cut, a write that is running is finished, or cut then. */
void sweep_boot_end(SweepEnding ending, int status)
{
    if (boot.phase == ENDING && ending == SWEEP_HOST_FAILED) {
        boot.ended.ending = ending;
    }
    if (boot.phase != RUNNING) {
        return;
    }
    boot.phase = ENDING;
    boot.ended.ending = ending;
    boot.ended.status = status;
    if (ending != SWEEP_PAUSED && ending != SWEEP_HOST_FAILED) {
        SWEEP_FOR_EACH_FLASH(flash) {
            if (boot.ended.ending == ending && ending != SWEEP_CUT) {
                flash->ops->finish(flash);
            }
        }
        SWEEP_FOR_EACH_FLASH(flash) {
            flash->ops->power_off(flash);
        }
    }
    boot.phase = STOPPING;
    sweep_recorder_begin(false, 0);
    adesto_flash_stop_cpus();
    qemu_bh_schedule(boot.stop_bh);
}

static void guest_exits(int status)
{
    sweep_boot_end(SWEEP_EXITED, status);
}

static void guest_shuts_down(bool by_reset, int status)
{
    sweep_boot_end(by_reset ? SWEEP_RESET : SWEEP_SHUT_DOWN, status);
}

static void guest_aborts(void)
{
    BQL_LOCK_GUARD();
    sweep_boot_end(SWEEP_ABORTED, 0);
    SWEEP_FOR_EACH_FLASH(flash) {
        if (!flash->in_memory) {
            flash->ops->store(flash);
        }
    }
    send_ended();
    _exit(EXIT_FAILURE);
}

/* What the flashes tell */

void sweep_boot_chip_selected(void)
{
    if (++boot.selections == boot.pause_at) {
        sweep_boot_end(SWEEP_PAUSED, 0);
    }
}

void sweep_boot_flash_used(void)
{
    if (!boot.ended.first_use) {
        boot.ended.first_use = MAX(boot.selections, 1);
        boot.ended.first_use_ns = get_clock() - boot.started_ns;
    }
}

static void write_begins(SweepFlash *flash, const SweepWrite *write)
{
    sweep_boot_flash_used();
    sweep_recorder_write_begins(flash, write);
}

static void changed(SweepFlash *flash, uint32_t first, uint32_t count)
{
    sweep_stage_changed(flash, first, count);
    sweep_recorder_changed(flash, first, count);
}

static void power_was_cut(SweepFlash *flash)
{
    if (boot.phase == ENDING && boot.ended.ending != SWEEP_HOST_FAILED) {
        boot.ended.ending = SWEEP_CUT;
    }
    sweep_boot_end(SWEEP_CUT, 0);
}

static void host_failed(void)
{
    sweep_boot_end(SWEEP_HOST_FAILED, 0);
}

/* The start */

static void mark_flashes(void)
{
    SWEEP_FOR_EACH_FLASH(flash) {
        if (flash->ops->mark) {
            flash->ops->mark(flash);
        }
    }
}

bool sweep_boot_mark(void)
{
    mark_flashes();
    sweep_console_mark();
    boot.mark = boot.has_run ? MARK_IN_BOOT : MARK_AT_POWER_ON;
    /* So the first boot from the mark starts just as the later ones do. */
    return !boot.ended.first_use && sweep_machine_mark(!boot.has_run) &&
           sweep_machine_rewind();
}

/* A reset comes last, since the CPU reads its vectors from the flash. */
static bool take_up_contents(void)
{
    bool power_cycle = boot.mark != MARK_IN_BOOT;

    SWEEP_FOR_EACH_FLASH(flash) {
        if (flash->ops->rewind && !flash->ops->rewind(flash, power_cycle)) {
            return false;
        }
    }
    if (power_cycle) {
        qemu_system_reset(SHUTDOWN_CAUSE_HOST_QMP_SYSTEM_RESET);
    }
    return true;
}

static void flush_now_and_then(void *opaque)
{
    sweep_channel_flush();
    timer_mod(boot.flush_timer,
              qemu_clock_get_ms(QEMU_CLOCK_REALTIME) + FLUSH_MS);
}

void sweep_boot_start(const SweepBoot *request)
{
    boot.ended = (SweepEnded) { .ending = SWEEP_REFUSED };
    if (boot.in_memory && (!boot.is_sound || !take_up_contents())) {
        send_ended();
        return;
    }
    boot.selections = 0;
    boot.pause_at = request->pause_at;
    boot.started_ns = get_clock();
    boot.has_run = true;
    boot.phase = RUNNING;
    sweep_console_begin(request->rules);
    sweep_recorder_begin(request->record, request->dumps);
    flush_now_and_then(NULL);
    if (!boot.waits_for_user) {
        vm_start();
    }
}

void sweep_boot_init(bool in_memory)
{
    static const SweepListener listener = {
        .addressed = sweep_recorder_addressed,
        .write_begins = write_begins,
        .write_ends = sweep_recorder_write_ends,
        .changed = changed,
        .power_was_cut = power_was_cut,
        .host_failed = host_failed,
    };
    static Supervisor ours = {
        .guest_writes = sweep_console_write,
        .guest_exits = guest_exits,
        .guest_shuts_down = guest_shuts_down,
        .guest_aborts = guest_aborts,
    };

    boot.in_memory = in_memory;
    boot.is_sound = true;
    boot.waits_for_user = !autostart;
    autostart = false;
    /* Not in the main context, which runs inside a write to a drive too */
    boot.stop_bh = aio_bh_new(iohandler_get_aio_context(), stop_machine, NULL);
    boot.flush_timer = timer_new_ms(QEMU_CLOCK_REALTIME, flush_now_and_then,
                                    NULL);
    sweep_listen(&listener);
    supervisor = &ours;
}
