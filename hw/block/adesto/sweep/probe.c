/*
 * adesto-sweep in QEMU: the device that takes its commands
 *
 * The sweep adds it to the user's command line. It has no public interface.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "qapi/error.h"
#include "qemu/timer.h"
#include "qobject/qdict.h"
#include "qobject/qjson.h"
#include "qobject/qlist.h"
#include "qobject/qnum.h"
#include "system/runstate.h"
#include "probe.h"

#define TYPE_SWEEP_PROBE "x-sweep-probe"
OBJECT_DECLARE_SIMPLE_TYPE(SweepProbe, SWEEP_PROBE)

struct SweepProbe {
    DeviceState parent_obj;

    QEMUTimer *ready_timer;

    /* Properties */
    char *commands;
    char *events;
    bool in_memory;             /* the flashes get their contents by commands */
};

static void send_done(uint32_t answer, const void *data, size_t size)
{
    g_autoptr(GByteArray) event = g_byte_array_new();

    g_byte_array_append(event, (void *)&answer, sizeof(answer));
    g_byte_array_append(event, data, size);
    sweep_channel_send(SWEEP_DONE, event->data, event->len);
    sweep_channel_flush();
}

static void do_arm(const void *data, size_t size)
{
    const SweepArm *arm = data;
    SweepFlash *flash = sweep_flash_at(arm->flash);

    flash->faults = (SweepFaults) {
        .seed = arm->seed,
        .power_cut = arm->power_cut,
        .bad_write = arm->bad_write,
        .cut_at_end = arm->cut_at_end,
        .tear = arm->tear,
        .tear_half = arm->tear_half,
        .tear_draw = arm->tear_draw,
    };
    flash->ops->arm(flash);
}

static void do_load(const void *data, size_t size)
{
    sweep_stage_load(sweep_flash_at(ldl_he_p(data)), data + sizeof(uint32_t),
                     size - sizeof(uint32_t));
}

static void do_replay(const void *data, size_t size)
{
    const SweepReplay *replay = data;
    SweepFlash *flash = sweep_flash_at(replay->flash);

    sweep_recorder_begin(true, 0);
    flash->ops->replay(flash, replay + 1, replay->torn);
    sweep_recorder_begin(false, 0);
    send_done(sweep_stage_has_weak_bits(), NULL, 0);
}

static void do_peek(const void *data, size_t size)
{
    const SweepPeek *peek = data;
    SweepFlash *flash = sweep_flash_at(peek->flash);
    g_autofree uint8_t *bytes = g_malloc_n(2, peek->size);

    for (uint32_t i = 0; i < peek->size; i++) {
        bytes[i] = flash->ops->peek(flash, peek->address + i,
                                    &bytes[peek->size + i]);
    }
    send_done(true, bytes, 2 * (size_t)peek->size);
}

static void do_store(const void *data, size_t size)
{
    bool stored = true;

    SWEEP_FOR_EACH_FLASH(flash) {
        stored &= flash->ops->store(flash);
    }
    send_done(stored, NULL, 0);
}

static void do_mark(const void *data, size_t size)
{
    send_done(sweep_boot_mark(), NULL, 0);
}

static void do_boot(const void *data, size_t size)
{
    sweep_boot_start(data);
}

static void do_stop(const void *data, size_t size)
{
    sweep_boot_end(SWEEP_STOPPED, 0);
}

static void do_quit(const void *data, size_t size)
{
    qemu_system_shutdown_request(SHUTDOWN_CAUSE_HOST_QMP_QUIT);
}

static void (*const handlers[])(const void *data, size_t size) = {
    [SWEEP_DO_ARM] = do_arm,
    [SWEEP_DO_LOAD] = do_load,
    [SWEEP_DO_REPLAY] = do_replay,
    [SWEEP_DO_PEEK] = do_peek,
    [SWEEP_DO_STORE] = do_store,
    [SWEEP_DO_MARK] = do_mark,
    [SWEEP_DO_BOOT] = do_boot,
    [SWEEP_DO_STOP] = do_stop,
    [SWEEP_DO_QUIT] = do_quit,
};

static void take_commands(void *opaque)
{
    const void *data;
    SweepHead head;

    while ((data = sweep_channel_receive(&head, false))) {
        assert(head.kind < ARRAY_SIZE(handlers) && handlers[head.kind]);
        handlers[head.kind](data, head.size);
    }
}

static QDict *describe_flash(const SweepFlash *flash)
{
    QDict *dict = qdict_new();

    qdict_put_str(dict, "name", flash->name);
    qdict_put_int(dict, "unit-size", flash->unit_size);
    qdict_put(dict, "seed", qnum_from_uint(flash->faults.seed));
    qdict_put(dict, "bad-write", qnum_from_uint(flash->faults.bad_write));
    qdict_put_bool(dict, "cut-at-end", flash->faults.cut_at_end);
    qdict_put_int(dict, "tear", flash->faults.tear);
    qdict_put_int(dict, "tear-half", flash->faults.tear_half);
    qdict_put_int(dict, "tear-draw", flash->faults.tear_draw);
    return dict;
}

static void send_ready(void)
{
    g_autoptr(QDict) dict = qdict_new();
    g_autoptr(GString) json = NULL;
    QList *flashes = qlist_new();

    SWEEP_FOR_EACH_FLASH(flash) {
        qlist_append(flashes, describe_flash(flash));
    }
    qdict_put_int(dict, "version", SWEEP_PROTOCOL_VERSION);
    qdict_put_str(dict, "machine", MACHINE_GET_CLASS(current_machine)->name);
    qdict_put(dict, "flashes", flashes);
    json = qobject_to_json(QOBJECT(dict));
    sweep_channel_send(SWEEP_READY, json->str, json->len);
    sweep_channel_flush();
}

/* From the main loop, and so after the machine's first reset */
static void get_ready(void *opaque)
{
    SweepProbe *probe = opaque;

    sweep_register_chips();
    sweep_strangers_watch();
    if (probe->in_memory) {
        sweep_stage_init();
    }
    sweep_console_init();
    send_ready();
    sweep_channel_watch(take_commands);
}

static void sweep_probe_realize(DeviceState *dev, Error **errp)
{
    SweepProbe *probe = SWEEP_PROBE(dev);

    if (!probe->commands || !probe->events || !first_cpu ||
        sweep_is_listening()) {
        error_setg(errp, "only adesto-sweep can use this device, once, on a "
                   "machine that has a CPU");
        return;
    }
    if (!sweep_channel_open(probe->commands, probe->events, errp)) {
        return;
    }
    sweep_boot_init(probe->in_memory);
    probe->ready_timer = timer_new_ns(QEMU_CLOCK_REALTIME, get_ready, probe);
    timer_mod(probe->ready_timer, 0);
}

static const Property properties[] = {
    DEFINE_PROP_STRING("commands", SweepProbe, commands),
    DEFINE_PROP_STRING("events", SweepProbe, events),
    DEFINE_PROP_BOOL("in-memory", SweepProbe, in_memory, false),
};

static void sweep_probe_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->realize = sweep_probe_realize;
    dc->desc = "Only for adesto-sweep's own use";
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, properties);
}

static const TypeInfo sweep_probe_types[] = {
    {
        .name = TYPE_SWEEP_PROBE,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(SweepProbe),
        .class_init = sweep_probe_class_init,
    },
};

DEFINE_TYPES(sweep_probe_types)
