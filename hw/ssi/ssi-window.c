/*
 * Direct mapping of a flash's array into an SSI controller's window
 *
 * A vCPU's TLB holds numbers of sections in the memory map, and is flushed
 * only some time after the map has changed. A long access likewise keeps the
 * map that it began with. So an overlay is added, moved or removed only
 * between accesses, while no vCPU runs. Unmapping cannot wait for that: it
 * leaves the overlay where it is, and has it pass reads on to the controller.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "exec/target_page.h"
#include "hw/core/cpu.h"
#include "hw/ssi/ssi-window.h"
#include "migration/vmstate.h"
#include "qemu/main-loop.h"
#include "system/tcg.h"
#include "ssi-internal.h"
#include "trace.h"

/* This many reads cost about as much as mapping and unmapping once. */
#define READS_BEFORE_MAPPING 2048

/*
 * A guest that sends a command soon after each mapping pays for it and gains
 * nothing. Mapped reads cannot be counted, so after every few mappings the
 * guest has to show, by a much longer run of reads, that they are worth it.
 */
#define MAPPINGS_ON_TRUST 16
#define READS_TO_EARN_TRUST (8 * READS_BEFORE_MAPPING)

/* This many accesses by way of an unmapped overlay cost as its removal does. */
#define DETOURS_BEFORE_REMOVAL 16384

struct SSIWindow {
    SSIBus *bus;
    MemoryRegion *mr;
    SSIWindowDescribe *describe;
    void *opaque;
    QSLIST_ENTRY(SSIWindow) next;
    Notifier reset;

    unsigned reads;             /* since the bus was last used otherwise */
    unsigned trust;             /* mappings that may yet be made early */
    unsigned detours;           /* accesses that the overlay has passed on */
    bool update_queued;
    SSIArray *wanted;           /* to be mapped once the vCPUs have stopped */
    int64_t wanted_origin;
    SSIArray *placed;           /* lies over the window, mapped or not */
    SSIReadCommand command;     /* what the mapping stands for */
};

static bool ssi_window_is_mapped(SSIWindow *window)
{
    return window->placed && memory_region_is_romd(&window->placed->rom);
}

static void ssi_window_unmap(SSIWindow *window)
{
    window->reads = 0;
    window->wanted = NULL;
    if (ssi_window_is_mapped(window)) {
        trace_ssi_window_unmap(memory_region_name(window->mr));
        memory_region_rom_device_set_romd(&window->placed->rom, false);
    }
}

void ssi_bus_unmap(SSIBus *bus)
{
    SSIWindow *window;

    QSLIST_FOREACH(window, &bus->windows, next) {
        ssi_window_unmap(window);
    }
}

static void ssi_window_reset(Notifier *notifier, void *data)
{
    SSIWindow *window = container_of(notifier, SSIWindow, reset);

    ssi_window_unmap(window);
    window->trust = MAPPINGS_ON_TRUST;
}

static void ssi_array_drop_stale_code(SSIArray *array)
{
    if (array->stale_end) {
        memory_region_flush_rom_device(&array->rom, array->stale_start,
                                       array->stale_end - array->stale_start);
        array->stale_start = HWADDR_MAX;
        array->stale_end = 0;
    }
}

static void ssi_window_remove_overlay(SSIWindow *window)
{
    if (window->placed) {
        memory_region_del_subregion(window->mr, &window->placed->overlay);
        window->placed = NULL;
    }
}

static void ssi_window_map(SSIWindow *window, SSIArray *array, int64_t origin)
{
    hwaddr hidden = origin < 0 ? -origin : 0;

    trace_ssi_window_map(memory_region_name(window->mr), origin);
    /* A detour must split an access as the window itself would. */
    array->ops.impl.unaligned = window->mr->ops->impl.unaligned;
    memory_region_transaction_begin();
    ssi_window_remove_overlay(window);
    memory_region_set_alias_offset(&array->overlay, hidden);
    memory_region_set_size(&array->overlay,
                           memory_region_size(&array->rom) - hidden);
    memory_region_add_subregion(window->mr, origin + hidden, &array->overlay);
    memory_region_rom_device_set_romd(&array->rom, true);
    memory_region_transaction_commit();

    window->placed = array;
    window->trust = window->trust ? window->trust - 1 : MAPPINGS_ON_TRUST;
    window->detours = 0;
    array->window = window;
    array->origin = origin;
    ssi_array_drop_stale_code(array);
}

/* Whoever else is listening would answer a read too. */
static bool ssi_bus_is_idle(SSIBus *bus)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &BUS(bus)->children, sibling) {
        if (ssi_may_listen(ssi_peripheral_of(kid))) {
            return false;
        }
    }
    return true;
}

static bool ssi_window_can_map(SSIWindow *window, SSIArray *array,
                               int64_t origin)
{
    return (!array->window || array->window == window) &&
           QEMU_IS_ALIGNED(origin | memory_region_size(&array->rom),
                           qemu_target_page_size()) &&
           ssi_bus_is_idle(window->bus) &&
           window->describe(window->opaque, &window->command) &&
           array->offer(array->dev, &window->command);
}

static void ssi_window_update(CPUState *cpu, run_on_cpu_data data)
{
    SSIWindow *window = data.host_ptr;
    SSIArray *wanted;

    BQL_LOCK_GUARD();
    window->update_queued = false;
    wanted = g_steal_pointer(&window->wanted);
    if (wanted && ssi_window_can_map(window, wanted, window->wanted_origin)) {
        ssi_window_map(window, wanted, window->wanted_origin);
    } else if (!ssi_window_is_mapped(window)) {
        ssi_window_remove_overlay(window);
    }
}

static void ssi_window_update_bh(void *opaque)
{
    ssi_window_update(NULL, RUN_ON_CPU_HOST_PTR(opaque));
}

static void ssi_window_queue_update(SSIWindow *window)
{
    if (window->update_queued) {
        return;
    }
    window->update_queued = true;
    if (tcg_enabled()) {
        async_safe_run_on_cpu(current_cpu ?: first_cpu, ssi_window_update,
                              RUN_ON_CPU_HOST_PTR(window));
    } else {
        aio_bh_schedule_oneshot(iohandler_get_aio_context(),
                                ssi_window_update_bh, window);
    }
}

static void ssi_window_request(SSIWindow *window, SSIArray *array,
                               int64_t origin)
{
    if (ssi_window_can_map(window, array, origin)) {
        window->wanted = array;
        window->wanted_origin = origin;
        ssi_window_queue_update(window);
    }
}

void ssi_window_note_select(SSIPeripheral *dev)
{
    SSIBus *bus = ssi_bus_of(dev);

    if (!bus->in_window_read) {
        ssi_bus_unmap(bus);
    } else {
        bus->last_selected = dev;
        bus->selects++;
    }
}

void ssi_window_begin_read(SSIBus *bus)
{
    bus->in_window_read = true;
    bus->selects = 0;
}

static SSIWindow *ssi_window_of(SSIBus *bus, MemoryRegion *mr)
{
    SSIWindow *window = QSLIST_FIRST(&bus->windows);

    while (window->mr != mr) {
        window = QSLIST_NEXT(window, next);
    }
    return window;
}

void ssi_window_end_read(SSIBus *bus, MemoryRegion *mr, hwaddr offset,
                         uint32_t address)
{
    SSIWindow *window = ssi_window_of(bus, mr);
    SSIArray *array = bus->selects == 1 ? bus->last_selected->array : NULL;
    unsigned needed = window->trust ? READS_BEFORE_MAPPING
                                    : READS_TO_EARN_TRUST;

    bus->in_window_read = false;
    if (array && ++window->reads >= needed) {
        /* A small flash repeats in its window: take the copy that is in use. */
        window->reads = 0;
        ssi_window_request(window, array,
                           offset - address % memory_region_size(&array->rom));
    }
}

void ssi_bus_add_window(SSIBus *bus, MemoryRegion *mr,
                        SSIWindowDescribe *describe, void *opaque)
{
    SSIWindow *window = g_new(SSIWindow, 1);

    *window = (SSIWindow) {
        .bus = bus,
        .mr = mr,
        .describe = describe,
        .opaque = opaque,
        .reset.notify = ssi_window_reset,
    };
    QSLIST_INSERT_HEAD(&bus->windows, window, next);
    notifier_list_add(&bus->reset_notifiers, &window->reset);
}

/* The window's own region, for an access that has come by the overlay */
static MemoryRegion *ssi_array_detour(SSIArray *array)
{
    SSIWindow *window = array->window;

    if (++window->detours == DETOURS_BEFORE_REMOVAL) {
        window->detours = 0;
        ssi_window_queue_update(window);
    }
    return window->mr;
}

static MemTxResult ssi_array_read(void *opaque, hwaddr addr, uint64_t *data,
                                  unsigned size, MemTxAttrs attrs)
{
    SSIArray *array = opaque;

    return memory_region_dispatch_read(ssi_array_detour(array),
                                       array->origin + addr, data,
                                       size_memop(size) | MO_LE, attrs);
}

static MemTxResult ssi_array_write(void *opaque, hwaddr addr, uint64_t data,
                                   unsigned size, MemTxAttrs attrs)
{
    SSIArray *array = opaque;

    return memory_region_dispatch_write(ssi_array_detour(array),
                                        array->origin + addr, data,
                                        size_memop(size) | MO_LE, attrs);
}

static const MemoryRegionOps ssi_array_ops = {
    .read_with_attrs = ssi_array_read,
    .write_with_attrs = ssi_array_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 1, .max_access_size = 8, .unaligned = true },
    .impl = { .min_access_size = 1, .max_access_size = 8 },
};

void *ssi_array_init(SSIArray *array, SSIPeripheral *dev, const char *name,
                     uint64_t size, SSIArrayOffer *offer, Error **errp)
{
    assert(dev->spc->counts_bytes && is_power_of_2(size));
    array->ops = ssi_array_ops;
    if (!memory_region_init_rom_device(&array->rom, OBJECT(dev), &array->ops,
                                       array, name, size, errp)) {
        return NULL;
    }
    vmstate_unregister_ram(&array->rom, DEVICE(dev));
    /*
     * Not even a debugger may write behind the peripheral's back. The region
     * is in no map yet, and memory_region_set_readonly() would rebuild all.
     */
    array->rom.readonly = true;
    memory_region_init_alias(&array->overlay, OBJECT(dev), "ssi-overlay",
                             &array->rom, 0, size);
    array->dev = dev;
    array->offer = offer;
    array->stale_start = HWADDR_MAX;
    dev->array = array;
    return memory_region_get_ram_ptr(&array->rom);
}

void ssi_array_changed(SSIArray *array, hwaddr offset, hwaddr size)
{
    array->stale_start = MIN(array->stale_start, offset);
    array->stale_end = MAX(array->stale_end, offset + size);
    if (array->window) {
        ssi_window_unmap(array->window);
    }
}

void ssi_array_recheck(SSIArray *array)
{
    SSIWindow *window = array->window;

    if (window && window->placed == array &&
        !array->offer(array->dev, &window->command)) {
        ssi_window_unmap(window);
    }
}
