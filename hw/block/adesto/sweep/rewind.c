/*
 * adesto-sweep in QEMU: putting the machine back to a mark
 *
 * It is a snapshot in memory, which unlike loadvm keeps the translated code.
 * The virtual clock goes back with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include CONFIG_DEVICES
#include "exec/tb-flush.h"
#include "hw/qemu-compat.h"
#include "io/channel-buffer.h"
#include "migration/global_state.h"
#include "migration/qemu-file.h"
#include "migration/savevm.h"
#include "migration/vmstate.h"
#include "qemu/units.h"
#include "semihosting/guestfd.h"
#include "semihosting/semihost.h"
#include "system/supervisor.h"
#include "tcg/tcg.h"
#include "probe.h"

/* Code in RAM is translated anew in each boot, and the old is never freed. */
#define SPARE_CODE (16 * MiB)
#define SMALL_TLB 256
#define GUEST_FILES 256

static struct {
    bool at_power_on;
    GBytes *devices;
    size_t code_of_one_boot;
    bool file_is_open[GUEST_FILES];
} mark;

/* With @marking, note the files that the guest has. Else close all others. */
static void visit_guest_files(bool marking)
{
#ifdef CONFIG_SEMIHOSTING
    for (int i = 0; semihosting_enabled(false) && i < GUEST_FILES; i++) {
        const GuestFD *file = get_guestfd(i);

        if (marking) {
            mark.file_is_open[i] = file;
        } else if (file && !mark.file_is_open[i]) {
            if (file->type == GuestFDHost && file->hostfd > STDERR_FILENO) {
                close(file->hostfd);
            }
            dealloc_guestfd(i);
        }
    }
#endif
}

static bool save_devices(void)
{
    g_autoptr(QIOChannelBuffer) buffer = qio_channel_buffer_new(64 * KiB);
    QEMUFile *file = qemu_file_new_output(QIO_CHANNEL(buffer));
    bool saved;

    global_state_store();
    saved = !qemu_savevm_state_blocked(NULL) && !save_device_state(file) &&
            !qemu_fflush(file);
    if (saved) {
        mark.devices = g_bytes_new(buffer->data + DEVICE_STATE_HEADER_SIZE,
                                   buffer->usage - DEVICE_STATE_HEADER_SIZE);
    }
    qemu_fclose(file);
    return saved;
}

static bool load_devices(void)
{
    size_t size;
    const void *state = g_bytes_get_data(mark.devices, &size);
    g_autoptr(QIOChannelBuffer) buffer = qio_channel_buffer_new(size);
    QEMUFile *file = qemu_file_new_input(QIO_CHANNEL(buffer));
    bool loaded;

    memcpy(buffer->data, state, size);
    buffer->usage = size;
    supervisor->keeps_code = true;
    loaded = !load_device_state(file);
    supervisor->keeps_code = false;
    qemu_fclose(file);
    return loaded;
}

static void limit_code(void)
{
    if (!mark.code_of_one_boot) {
        mark.code_of_one_boot = tcg_code_size();
    } else if (tcg_code_size() > 2 * mark.code_of_one_boot + SPARE_CODE) {
        queue_tb_flush(first_cpu);
    }
}

/*
 * A TLB is resized when it is flushed, by how much it has been used. Code that
 * runs from a device would have it doubled at each boot, to a gigabyte.
 */
static void limit_tlbs(void)
{
    CPUState *cpu;

    CPU_FOREACH(cpu) {
        for (int i = 0; i < NB_MMU_MODES; i++) {
            CPUTLBDesc *tlb = &cpu->neg.tlb.d[i];

            tlb->window_begin_ns = 0;
            tlb->window_max_entries = tlb->n_used_entries = SMALL_TLB / 2;
        }
    }
}

bool sweep_machine_mark(bool at_power_on)
{
    /* Their contents are set for each boot, and a saved state would undo it. */
    SWEEP_FOR_EACH_FLASH(flash) {
        if (at_power_on || flash->ops->mark) {
            vmstate_unregister(VMSTATE_IF(flash->device),
                               qdev_get_vmsd(flash->device), flash->device);
        }
    }
    mark.at_power_on = at_power_on;
    visit_guest_files(true);
    return save_devices() && sweep_ram_mark();
}

/*
 * A reset takes care of the devices that save no state. At power-on one follows
 * anyway. Otherwise it leaves out the ROM loader, which would write over code.
 */
bool sweep_machine_rewind(void)
{
    if (!mark.devices) {
        return false;
    }
    if (!mark.at_power_on) {
        bus_cold_reset(sysbus_get_default());
    }
    limit_code();
    limit_tlbs();
    visit_guest_files(false);
    sweep_ram_rewind();
    return load_devices();
}
