/*
 * adesto-sweep in QEMU: an Adesto chip as one of its flashes
 *
 * It stands between the chip's core and the device, as the core's host.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/image.h"
#include "qemu/timer.h"
#include "../device.h"
#include "probe.h"

/* The units are the pages, and then the slices of this. */
typedef struct Rest {
    AdestoRegisters registers;
    uint32_t cycles[ADESTO_WORN_REGISTER_COUNT];
    AdestoWeakBits weak;
} Rest;

/* SweepWrite's operation */
typedef struct Recorded {
    AdestoStatus status;
    AdestoOperation operation;
} Recorded;

typedef struct SweepChip {
    SweepFlash flash;
    AdestoFlash *device;
    AdestoHost host;
    Notifier observer;
    uint64_t writes;
    bool write_is_running;

    /* The last write, until the sweep has been told of its end */
    bool write_is_open;
    int64_t latest_end;
    QEMUTimer *end_timer;

    /* The mark */
    AdestoChip marked;
    AdestoRegisters marked_registers;
    bool marked_cs;

    /* The chip that replays a write, on the same memory */
    AdestoChip stand_in;
} SweepChip;

static SweepChip *from_flash(SweepFlash *flash)
{
    return container_of(flash, SweepChip, flash);
}

static SweepChip *from_core(AdestoChip *chip)
{
    return container_of(chip->host, SweepChip, host);
}

static AdestoChip *core_of(SweepFlash *flash)
{
    return &from_flash(flash)->device->chip;
}

/* Units */

static Rest rest_of(const AdestoMemory *memory)
{
    Rest rest;

    memset(&rest, 0, sizeof(rest));
    rest.registers = memory->registers;
    memcpy(rest.cycles, memory->cycles, sizeof(rest.cycles));
    rest.weak = memory->weak;
    return rest;
}

/* Where a unit lies in Rest. Returns its length. */
static size_t slice(SweepFlash *flash, uint32_t unit, size_t *at)
{
    *at = (size_t)(unit - core_of(flash)->part->pages) * flash->unit_size;
    return MIN(flash->unit_size, sizeof(Rest) - *at);
}

static void get_unit(SweepFlash *flash, uint32_t unit, uint8_t *data)
{
    const AdestoMemory *memory = core_of(flash)->memory;

    if (unit < memory->part->pages) {
        memcpy(data, &memory->wear[unit], sizeof(AdestoWear));
        adesto_memory_get_page(memory, unit, data + sizeof(AdestoWear));
    } else {
        const Rest rest = rest_of(memory);
        size_t at, length = slice(flash, unit, &at);

        memset(data, 0, flash->unit_size);
        memcpy(data, (const uint8_t *)&rest + at, length);
    }
}

static void set_unit(SweepFlash *flash, uint32_t unit, const uint8_t *data)
{
    AdestoMemory *memory = core_of(flash)->memory;

    if (unit < memory->part->pages) {
        memcpy(&memory->wear[unit], data, sizeof(AdestoWear));
        adesto_memory_set_page(memory, unit, data + sizeof(AdestoWear));
        adesto_flash_pages_changed(from_flash(flash)->device,
                                   (AdestoPages) { unit, 1 });
    } else {
        Rest rest = rest_of(memory);
        size_t at, length = slice(flash, unit, &at);

        memcpy((uint8_t *)&rest + at, data, length);
        memory->registers = rest.registers;
        memcpy(memory->cycles, rest.cycles, sizeof(rest.cycles));
        memory->weak = rest.weak;
    }
}

static uint8_t peek(SweepFlash *flash, uint32_t address, uint8_t *weak)
{
    const AdestoMemory *memory = core_of(flash)->memory;
    uint32_t page = address / memory->registers.page_size;
    uint32_t offset = address % memory->registers.page_size;

    *weak = adesto_weak_mask(&memory->weak, page, offset);
    return *adesto_memory_byte(memory, page % memory->part->pages, offset);
}

static bool has_weak_bits(SweepFlash *flash)
{
    return core_of(flash)->memory->weak.count;
}

static bool store(SweepFlash *flash)
{
    return adesto_storage_store_all(&from_flash(flash)->device->storage);
}

/* Faults */

static bool has_suspended(const AdestoState *state)
{
    return state->suspended_erase.command || state->suspended_program.command;
}

static bool is_busy(SweepFlash *flash)
{
    const AdestoState *state = &core_of(flash)->state;

    return state->running.command || has_suspended(state);
}

static void arm(SweepFlash *flash)
{
    const SweepFaults *faults = &flash->faults;
    AdestoConfig *config = &core_of(flash)->config;

    config->seed = faults->seed;
    config->power_cut = faults->power_cut;
    config->bad_write = faults->bad_write;
    config->power_cut_at = faults->cut_at_end ? ADESTO_CUT_AT_END
                                              : ADESTO_CUT_AT_START;
    config->tear = faults->tear;
    config->tear_half = faults->tear_half;
    config->tear_draw = faults->tear_draw;
    core_of(flash)->stats.cut_points = from_flash(flash)->writes = 0;
}

static void finish(SweepFlash *flash)
{
    adesto_chip_catch_up(core_of(flash));
    adesto_chip_finish_early(core_of(flash));
}

static void power_off(SweepFlash *flash)
{
    adesto_chip_set_power(core_of(flash), false);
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
    SweepChip *s = opaque;

    if (s->write_is_open) {
        bool is_late = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) > s->latest_end;

        s->write_is_open = false;
        timer_del(s->end_timer);
        sweep_flash_write_ends(&s->flash,
                               is_late ? SWEEP_END_MISSED : SWEEP_END_NOW);
    }
}

/*
 * A short program is over before an emulated CPU has printed a line. But it may
 * take as long as a whole page does, so the one that is cut takes most of that.
 */
static void open_write(SweepChip *s)
{
    AdestoChip *chip = &s->device->chip;
    AdestoOperation *op = &chip->state.running;
    int64_t now = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    int64_t page_time = longest(chip->part, ADESTO_T_PROGRAM);
    int64_t limit = MAX(longest(chip->part, op->command->action->time),
                        page_time);
    int64_t duration = MAX(op->left, page_time / 4 * 3);

    if (s->writes == chip->config.power_cut) {
        op->duration = op->left = duration;
    }
    s->write_is_open = true;
    s->latest_end = now + limit;
    timer_mod(s->end_timer, now + MIN(duration, limit / 4 * 3));
}

static void interrupt_write(SweepChip *s)
{
    if (s->write_is_running) {
        s->write_is_running = s->write_is_open = false;
        sweep_flash_write_ends(&s->flash, SWEEP_END_INTERRUPTED);
    }
}

/* The core's host */

static bool uses_array(const AdestoTransaction *tx)
{
    const AdestoAction *action = tx->command ? tx->command->action : NULL;

    return action && (action->addressing == ADESTO_PAGE_ADDRESS ||
                      action->addressing == ADESTO_ARRAY_ADDRESS ||
                      (action->flags & ADESTO_ERASES));
}

static void tell_of_write(SweepChip *s)
{
    const AdestoChip *chip = &s->device->chip;
    const AdestoOperation *op = &chip->state.running;
    const Recorded recorded = { chip->state.status, *op };
    uint32_t page_size = chip->memory->registers.page_size;
    g_autofree char *text = adesto_describe_command(chip);
    g_autofree char *name = adesto_describe_opcode(chip);
    const SweepWrite write = {
        .name = name,
        .text = text,
        .erases = op->command->action->flags & ADESTO_ERASES,
        .programs = op->command->action->flags & ADESTO_PROGRAMS,
        .nested = has_suspended(&chip->state),
        .length = chip->state.tx.count,
        .address = op->pages.first * page_size,
        .size = op->pages.count * page_size,
        .page_size = page_size,
        .operation = &recorded,
        .operation_size = sizeof(recorded),
    };

    sweep_flash_write_begins(&s->flash, &write);
}

static void transaction_ended(AdestoChip *chip)
{
    SweepChip *s = from_core(chip);
    bool is_write = chip->stats.cut_points != s->writes;

    adesto_flash_host.transaction_ended(chip);
    if (uses_array(&chip->state.tx)) {
        sweep_boot_flash_used();
    }
    if (is_write || !chip->state.running.command) {
        interrupt_write(s);
    }
    if (!is_write) {
        return;
    }
    close_write(s);
    s->writes = chip->stats.cut_points;
    s->write_is_running = true;
    if (sweep_recorder_is_on()) {
        tell_of_write(s);
    } else {
        sweep_boot_flash_used();
    }
    if (chip->config.power_cut_at == ADESTO_CUT_AT_END) {
        open_write(s);
    }
}

static bool store_pages(AdestoChip *chip, AdestoPages pages, bool erased)
{
    SweepChip *s = from_core(chip);
    const AdestoState *state = &chip->state;

    /* A write that has finished has no time left. */
    if (!state->running.command || state->running.left) {
        interrupt_write(s);
    }
    s->write_is_running = false;
    sweep_flash_changed(&s->flash, pages.first, pages.count);
    /* The guest may be polling, and see the end at once. */
    if (state->tx.phase != ADESTO_DESELECTED) {
        close_write(s);
    }
    if (!s->flash.in_memory) {
        return adesto_flash_host.store_pages(chip, pages, erased);
    }
    adesto_flash_pages_changed(s->device, pages);
    return true;
}

static bool has_marked_registers(const SweepChip *s)
{
    return memcmp(&s->device->chip.memory->registers, &s->marked_registers,
                  sizeof(s->marked_registers)) == 0;
}

static bool store_registers(AdestoChip *chip)
{
    SweepChip *s = from_core(chip);

    if (!has_marked_registers(s)) {
        sweep_boot_flash_used();
    }
    sweep_flash_changed(&s->flash, chip->part->pages,
                        s->flash.units - chip->part->pages);
    return s->flash.in_memory || adesto_flash_host.store_registers(chip);
}

static void power_was_cut(AdestoChip *chip)
{
    SweepChip *s = from_core(chip);

    if (chip != &s->stand_in) {
        sweep_flash_power_was_cut(&s->flash);
    }
}

/* For the stand-in, no time passes. */
static int64_t now(AdestoChip *chip)
{
    return chip == &from_core(chip)->stand_in ? 0 : adesto_flash_host.now(chip);
}

static void wake_at(AdestoChip *chip, int64_t time)
{
    if (chip != &from_core(chip)->stand_in) {
        adesto_flash_host.wake_at(chip, time);
    }
}

static void observe(Notifier *notifier, void *data)
{
    SweepChip *s = container_of(notifier, SweepChip, observer);
    const AdestoEvent *event = data;

    if (event->kind == ADESTO_EVENT_MAPPING) {
        sweep_boot_flash_used();
    } else if (event->kind == ADESTO_EVENT_SELECT) {
        if (!s->device->chip.state.running.command) {
            close_write(s);
        }
        sweep_flash_addressed(&s->flash);
        sweep_boot_chip_selected();
    }
}

/* Going back */

static void replay(SweepFlash *flash, const void *operation, bool torn)
{
    SweepChip *s = from_flash(flash);
    AdestoChip *chip = &s->stand_in;
    AdestoOperation *op = &chip->state.running;
    Recorded recorded;

    memcpy(&recorded, operation, sizeof(recorded));
    adesto_chip_init(chip, s->device->chip.memory, &s->device->chip.config,
                     &s->host);
    chip->state.status = recorded.status;
    chip->state.suspends_at = ADESTO_NEVER;
    *op = recorded.operation;
    op->command = adesto_command_find(chip->part, op->opcode);
    op->duration = op->left = MAX(op->left, 1);
    op->doomed = torn;
    if (torn && !flash->faults.cut_at_end) {
        adesto_chip_set_power(chip, false);
    } else {
        adesto_chip_finish_early(chip);
    }
}

static void mark(SweepFlash *flash)
{
    SweepChip *s = from_flash(flash);
    const AdestoState *state = &s->device->chip.state;

    if (state->running.command || (state->tx.phase != ADESTO_DESELECTED &&
                                   state->tx.count && uses_array(&state->tx))) {
        sweep_boot_flash_used();
    }
    s->marked = s->device->chip;
    s->marked_registers = s->marked.memory->registers;
    s->marked_cs = SSI_PERIPHERAL(s->device)->cs;
}

/* Before its first use of the array, the guest has seen only the registers. */
static bool rewind_chip(SweepFlash *flash, bool power_cycle)
{
    SweepChip *s = from_flash(flash);
    AdestoFlash *device = s->device;

    if (!power_cycle && !has_marked_registers(s)) {
        return false;
    }
    timer_del(device->timer);
    timer_del(s->end_timer);
    s->write_is_running = s->write_is_open = false;
    device->chip = s->marked;
    device->chip.wakes_at = ADESTO_NEVER;
    device->stopped_for_mistake = false;
    g_clear_pointer(&device->logged_mistakes, g_hash_table_unref);
    SSI_PERIPHERAL(device)->cs = s->marked_cs;
    arm(flash);
    if (power_cycle) {
        s->marked_registers = device->chip.memory->registers;
        adesto_chip_set_power(&device->chip, false);
        adesto_chip_set_power(&device->chip, true);
    }
    return true;
}

static const SweepFlashOps chip_ops = {
    .get_unit = get_unit,
    .set_unit = set_unit,
    .peek = peek,
    .has_weak_bits = has_weak_bits,
    .is_busy = is_busy,
    .arm = arm,
    .finish = finish,
    .power_off = power_off,
    .replay = replay,
    .store = store,
    .mark = mark,
    .rewind = rewind_chip,
};

static SweepFlash describe(AdestoFlash *device)
{
    const AdestoPart *part = device->chip.part;
    const AdestoConfig *config = &device->chip.config;
    uint32_t unit_size = sizeof(AdestoWear) + part->full_page_size;

    return (SweepFlash) {
        .ops = &chip_ops,
        .device = DEVICE(device),
        /* Chips with no image are never cut, and may well share a name. */
        .name = device->storage.image.blk || DEVICE(device)->id ?
                device->name : object_get_canonical_path(OBJECT(device)),
        .units = part->pages + DIV_ROUND_UP(sizeof(Rest), unit_size),
        .unit_size = unit_size,
        .faults = {
            .seed = config->seed,
            .power_cut = config->power_cut,
            .bad_write = config->bad_write,
            .cut_at_end = config->power_cut_at == ADESTO_CUT_AT_END,
            .tear = config->tear,
            .tear_half = config->tear_half,
            .tear_draw = config->tear_draw,
        },
    };
}

static int register_chip(Object *obj, void *opaque)
{
    AdestoFlash *device =
        (AdestoFlash *)object_dynamic_cast(obj, TYPE_ADESTO_FLASH);
    SweepChip *s;

    if (!device || !DEVICE(device)->realized) {
        return 0;
    }
    s = g_new0(SweepChip, 1);
    s->flash = describe(device);
    s->device = device;
    s->end_timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, close_write, s);
    s->host = adesto_flash_host;
    s->host.now = now;
    s->host.wake_at = wake_at;
    s->host.store_pages = store_pages;
    s->host.store_registers = store_registers;
    s->host.transaction_ended = transaction_ended;
    s->host.power_was_cut = power_was_cut;
    device->chip.host = &s->host;
    s->observer.notify = observe;
    notifier_list_add(&device->observers, &s->observer);
    sweep_flash_register(&s->flash);
    mark(&s->flash);
    return 0;
}

void sweep_register_chips(void)
{
    object_child_foreach_recursive(qdev_get_machine(), register_chip, NULL);
}
