/*
 * adesto-sweep in QEMU: telling it of each write, and of what that changes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "cpu-dump.h"
#include "probe.h"

/* What is noted for one flash */
typedef struct Notes {
    GByteArray *cpu;
    uint32_t writes;
} Notes;

static struct {
    bool is_on;
    uint32_t dumps;
    GArray *notes;
} recorder;

static Notes *notes_of(SweepFlash *flash)
{
    return &g_array_index(recorder.notes, Notes, sweep_flash_index(flash));
}

void sweep_recorder_begin(bool record, uint32_t dumps)
{
    if (!recorder.notes) {
        recorder.notes = g_array_new(false, false, sizeof(Notes));
        SWEEP_FOR_EACH_FLASH(flash) {
            Notes notes = { .cpu = g_byte_array_new() };

            g_array_append_val(recorder.notes, notes);
        }
    }
    recorder.is_on = record;
    recorder.dumps = dumps;
    SWEEP_FOR_EACH_FLASH(flash) {
        notes_of(flash)->writes = 0;
        g_byte_array_set_size(notes_of(flash)->cpu, 0);
    }
}

bool sweep_recorder_is_on(void)
{
    return recorder.is_on;
}

void sweep_recorder_addressed(SweepFlash *flash)
{
    if (recorder.is_on && notes_of(flash)->writes < recorder.dumps) {
        adesto_cpu_dump_take(notes_of(flash)->cpu);
    }
}

static bool another_is_busy(SweepFlash *writer)
{
    SWEEP_FOR_EACH_FLASH(flash) {
        if (flash != writer && flash->ops->is_busy(flash)) {
            return true;
        }
    }
    return false;
}

static void send_write(SweepFlash *flash, const SweepWrite *write)
{
    g_autoptr(GByteArray) event = g_byte_array_new();
    const SweepWriteHead head = {
        .erases = write->erases,
        .programs = write->programs,
        .alone = !write->nested && !another_is_busy(flash),
        .flash = sweep_flash_index(flash),
        .length = write->length,
        .address = write->address,
        .size = write->size,
        .page_size = write->page_size,
        .name_size = strlen(write->name),
        .text_size = strlen(write->text),
    };

    g_byte_array_append(event, (const void *)&head, sizeof(head));
    g_byte_array_append(event, (const void *)write->name, head.name_size);
    g_byte_array_append(event, (const void *)write->text, head.text_size);
    g_byte_array_append(event, write->operation, write->operation_size);
    sweep_channel_send(SWEEP_WRITE, event->data, event->len);
}

void sweep_recorder_write_begins(SweepFlash *flash, const SweepWrite *write)
{
    Notes *notes;

    if (!recorder.is_on) {
        return;
    }
    notes = notes_of(flash);
    if (notes->cpu->len) {
        adesto_cpu_dump_add_code(notes->cpu);
        sweep_channel_send(SWEEP_CPU, notes->cpu->data, notes->cpu->len);
        g_byte_array_set_size(notes->cpu, 0);
    }
    notes->writes++;
    send_write(flash, write);
}

void sweep_recorder_write_ends(SweepFlash *flash, SweepWriteEnd how)
{
    if (recorder.is_on) {
        const SweepWriteEnded event = { sweep_flash_index(flash), how };

        sweep_channel_send(SWEEP_WRITE_END, &event, sizeof(event));
    }
}

void sweep_recorder_changed(SweepFlash *flash, uint32_t first, uint32_t count)
{
    size_t stride = sizeof(uint32_t) + flash->unit_size;
    size_t size = sizeof(uint32_t) + count * stride;
    uint8_t *event;

    if (!recorder.is_on) {
        return;
    }
    event = g_malloc(size);
    stl_he_p(event, sweep_flash_index(flash));
    for (uint32_t i = 0; i < count; i++) {
        uint8_t *entry = event + sizeof(uint32_t) + i * stride;

        stl_he_p(entry, first + i);
        flash->ops->get_unit(flash, first + i, entry + sizeof(uint32_t));
    }
    sweep_channel_send(SWEEP_UNITS, event, size);
    g_free(event);
}
