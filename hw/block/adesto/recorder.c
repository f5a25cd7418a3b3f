/*
 * Adesto serial flash: adesto-sweep's helper inside QEMU
 *
 * The sweep attaches this device beside the chip that it cuts. It has no public
 * interface. It writes the record that record.h describes, tells how far the
 * guest's output had come when a write ended, and lets a boot be saved before
 * it first uses the array and be resumed with other files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/record.h"
#include "hw/qdev-properties.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/timer.h"
#include "system/runstate.h"
#include "device.h"

#define TYPE_FLASH_RECORDER "x-flash-recorder"
OBJECT_DECLARE_SIMPLE_TYPE(FlashRecorder, FLASH_RECORDER)

struct FlashRecorder {
    DeviceState parent_obj;

    AdestoFlash *flash;
    Notifier observer;
    FILE *file;
    AdestoRegisters registers;  /* as they were at the start */
    uint64_t writes;
    bool write_is_running;
    uint64_t selections;
    bool array_used;

    /* The last write, until the sweep has been told of its end */
    bool write_is_open;
    int64_t latest_end;
    QEMUTimer *timer;

    /* Properties */
    char *chip_name;
    char *filename;
    uint64_t pause_at;
    bool resume;
};

/* On the stream that the guest's console is on, and so in order with it */
static void G_GNUC_PRINTF(2, 3) say(FlashRecorder *r, const char *format, ...)
{
    g_autofree char *text = NULL;
    va_list arguments;

    va_start(arguments, format);
    text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fprintf(stderr, "adesto_recorder %s: %s\n", r->flash->name, text);
}

/* The record */

static void put(FlashRecorder *r, AdestoEntryKind kind, const void *data,
                size_t size)
{
    const AdestoEntryHead head = { kind, size };

    if (r->file) {
        fwrite(&head, sizeof(head), 1, r->file);
        fwrite(data, 1, size, r->file);
    }
}

static void flush(FlashRecorder *r)
{
    if (r->file && (fflush(r->file) || ferror(r->file))) {
        error_report("cannot write '%s': %s", r->filename, strerror(errno));
        exit(EXIT_FAILURE);
    }
}

static void put_page(FlashRecorder *r, uint32_t page)
{
    const AdestoMemory *memory = r->flash->chip.memory;
    AdestoPageEntry entry = { page, memory->wear[page] };
    size_t size = memory->part->full_page_size;

    adesto_memory_get_page(memory, page, entry.data);
    put(r, ADESTO_ENTRY_PAGE, &entry, offsetof(AdestoPageEntry, data) +
        (adesto_is_erased(entry.data, size) ? 0 : size));
}

static void put_registers(FlashRecorder *r)
{
    const AdestoMemory *memory = r->flash->chip.memory;
    AdestoRegistersEntry entry = { memory->registers, .weak = memory->weak };

    memcpy(entry.cycles, memory->cycles, sizeof(entry.cycles));
    put(r, ADESTO_ENTRY_REGISTERS, &entry, sizeof(entry));
}

static void put_chip(FlashRecorder *r)
{
    const AdestoChip *chip = &r->flash->chip;
    const AdestoMemory *memory = chip->memory;
    AdestoChipEntry entry = {
        .layout = r->flash->storage.layout,
        .config = chip->config,
    };

    g_strlcpy(entry.part, chip->part->name, sizeof(entry.part));
    put(r, ADESTO_ENTRY_CHIP, &entry, sizeof(entry));
    if (chip->config.bad_pages) {
        put(r, ADESTO_ENTRY_BAD_PAGES, chip->config.bad_pages,
            chip->part->pages * sizeof(bool));
    }
    put_registers(r);
    for (uint32_t page = 0; page < chip->part->pages; page++) {
        if (memory->wear[page].erases || memory->wear[page].written_at ||
            !adesto_memory_page_is_erased(memory, page)) {
            put_page(r, page);
        }
    }
}

/* The end of a write, for power-cut-at=end */

static int64_t longest(const AdestoPart *part, AdestoTime time)
{
    const AdestoDuration *duration = &part->times[time];

    return (int64_t)MAX(duration->typical_us, duration->max_us) * SCALE_US;
}

/*
 * Output that comes after a write's longest time may follow a proper wait, so
 * on a host that was too busy to speak earlier it proves nothing.
 */
static void close_write(void *opaque)
{
    FlashRecorder *r = opaque;

    if (r->write_is_open) {
        r->write_is_open = false;
        timer_del(r->timer);
        say(r, "write %" PRIu64 " %s", r->writes,
            qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) > r->latest_end ?
            "has ended unseen" : "is about to end");
    }
}

/*
 * A short program is over before an emulated CPU has printed a line. But it may
 * take as long as a whole page does, so the one that is cut takes most of that.
 */
static void open_write(FlashRecorder *r)
{
    AdestoChip *chip = &r->flash->chip;
    AdestoOperation *op = &chip->state.running;
    int64_t now = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    int64_t page_time = longest(chip->part, ADESTO_T_PROGRAM);
    int64_t limit = MAX(longest(chip->part, op->command->action->time),
                        page_time);
    int64_t duration = MAX(op->left, page_time / 4 * 3);

    if (r->writes == chip->config.power_cut) {
        op->duration = op->left = duration;
    }
    r->write_is_open = true;
    r->latest_end = now + limit;
    timer_mod(r->timer, now + MIN(duration, limit / 4 * 3));
}

/* The snapshot */

static void note_use(FlashRecorder *r)
{
    if (!r->array_used && !r->resume) {
        say(r, "selection %" PRIu64 " is the first to use the array",
            MAX(r->selections, 1));
    }
    r->array_used = true;
}

static bool uses_array(const AdestoTransaction *tx)
{
    const AdestoAction *action = tx->command ? tx->command->action : NULL;

    return action && (action->addressing == ADESTO_PAGE_ADDRESS ||
                      action->addressing == ADESTO_ARRAY_ADDRESS ||
                      (action->flags & ADESTO_ERASES));
}

static bool has_first_registers(const FlashRecorder *r,
                                const AdestoMemory *memory)
{
    return memcmp(&memory->registers, &r->registers, sizeof(r->registers)) == 0;
}

static void run_state_changed(void *opaque, bool running, RunState state)
{
    FlashRecorder *r = opaque;
    const AdestoState *chip = &r->flash->chip.state;

    if (state != RUN_STATE_PAUSED) {
        return;
    }
    if (chip->running.command || (chip->tx.phase != ADESTO_DESELECTED &&
                                  chip->tx.count && uses_array(&chip->tx))) {
        note_use(r);
    }
    say(r, "paused");
}

/* The guest has seen nothing of the files but the registers. */
static void keep_files(FlashRecorder *r)
{
    AdestoMemory *incoming = r->flash->snapshot.incoming;

    if (!has_first_registers(r, incoming)) {
        error_report("%s: the snapshot has other registers than the nvram",
                     r->flash->name);
        exit(EXIT_FAILURE);
    }
    adesto_memory_copy(incoming, r->flash->chip.memory);
}

/* The chip's events */

static void on_select(FlashRecorder *r)
{
    if (!r->flash->chip.state.running.command) {
        close_write(r);
    }
    if (++r->selections == r->pause_at) {
        adesto_flash_pause_machine();
    }
}

static void on_transaction(FlashRecorder *r)
{
    const AdestoChip *chip = &r->flash->chip;
    const AdestoState *state = &chip->state;
    bool is_write = chip->stats.cut_points != r->writes;

    if (uses_array(&state->tx)) {
        note_use(r);
    }
    if (r->write_is_running && (is_write || !state->running.command)) {
        put(r, ADESTO_ENTRY_INTERRUPTION, "", 0);
        r->write_is_running = false;
    }
    if (is_write) {
        const AdestoWriteEntry entry = { state->status, state->running };

        r->writes = chip->stats.cut_points;
        r->write_is_running = true;
        put(r, ADESTO_ENTRY_WRITE, &entry, sizeof(entry));
        if (chip->config.power_cut_at == ADESTO_CUT_AT_END) {
            open_write(r);
        }
    }
}

static void on_pages(FlashRecorder *r, AdestoPages pages)
{
    const AdestoState *state = &r->flash->chip.state;

    /* A write that has finished has no time left. */
    if (!state->running.command || state->running.left) {
        put(r, ADESTO_ENTRY_INTERRUPTION, "", 0);
    }
    r->write_is_running = false;
    for (uint32_t i = 0; r->file && i < pages.count; i++) {
        put_page(r, pages.first + i);
    }
    /* The guest may be polling, and see the end at once. */
    if (state->tx.phase != ADESTO_DESELECTED) {
        close_write(r);
    }
}

static void on_registers(FlashRecorder *r)
{
    put_registers(r);
    if (!has_first_registers(r, r->flash->chip.memory)) {
        note_use(r);
    }
}

static void observe(Notifier *notifier, void *data)
{
    FlashRecorder *r = container_of(notifier, FlashRecorder, observer);
    const AdestoEvent *event = data;

    switch (event->kind) {
    case ADESTO_EVENT_SELECT:
        on_select(r);
        break;
    case ADESTO_EVENT_TRANSACTION:
        on_transaction(r);
        break;
    case ADESTO_EVENT_PAGES:
        on_pages(r, event->pages);
        break;
    case ADESTO_EVENT_REGISTERS:
        on_registers(r);
        break;
    case ADESTO_EVENT_MAPPING:
        note_use(r);
        break;
    case ADESTO_EVENT_LOAD:
        if (r->resume) {
            keep_files(r);
        }
        break;
    }
    flush(r);
}

/* The device */

static int find_chip(Object *obj, void *opaque)
{
    FlashRecorder *r = opaque;
    AdestoFlash *s = (AdestoFlash *)object_dynamic_cast(obj, TYPE_ADESTO_FLASH);

    if (s && s->storage.image.blk && !g_strcmp0(s->name, r->chip_name)) {
        r->flash = s;
    }
    return r->flash != NULL;
}

static void flash_recorder_realize(DeviceState *dev, Error **errp)
{
    FlashRecorder *r = FLASH_RECORDER(dev);

    if (!object_child_foreach_recursive(qdev_get_machine(), find_chip, r)) {
        error_setg(errp, "chip must name an Adesto flash that has a drive");
        return;
    }
    r->registers = r->flash->chip.memory->registers;
    if (r->filename) {
        r->file = fopen(r->filename, "wb");
        if (!r->file) {
            error_setg_file_open(errp, errno, r->filename);
            return;
        }
        put_chip(r);
        flush(r);
    }
    r->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, close_write, r);
    if (r->pause_at) {
        qemu_add_vm_change_state_handler(run_state_changed, r);
    }
    r->observer.notify = observe;
    notifier_list_add(&r->flash->observers, &r->observer);
}

static const Property properties[] = {
    DEFINE_PROP_STRING("chip", FlashRecorder, chip_name),
    DEFINE_PROP_STRING("file", FlashRecorder, filename),
    DEFINE_PROP_UINT64("pause-at", FlashRecorder, pause_at, 0),
    DEFINE_PROP_BOOL("resume", FlashRecorder, resume, false),
};

static void flash_recorder_class_init(ObjectClass *klass, void *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->realize = flash_recorder_realize;
    dc->desc = "Only for adesto-sweep's own use";
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, properties);
}

static const TypeInfo flash_recorder_types[] = {
    {
        .name = TYPE_FLASH_RECORDER,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(FlashRecorder),
        .class_init = flash_recorder_class_init,
    },
};

DEFINE_TYPES(flash_recorder_types)
