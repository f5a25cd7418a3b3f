/*
 * Adesto serial flash: snapshots and migration
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include <zlib.h>
#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "migration/vmstate.h"
#include "qemu/bswap.h"
#include "qemu/error-report.h"
#include "device.h"

static const VMStateDescription vmstate_transaction = {
    .name = "adesto-flash/transaction",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT8(phase, AdestoTransaction),
        VMSTATE_UINT8(pending, AdestoTransaction),
        VMSTATE_UINT8(guard, AdestoTransaction),
        VMSTATE_BOOL(dropped, AdestoTransaction),
        VMSTATE_UINT32(mistakes, AdestoTransaction),
        VMSTATE_INT64(selected_at, AdestoTransaction),
        VMSTATE_UINT8(opcode_length, AdestoTransaction),
        VMSTATE_UINT32(opcode, AdestoTransaction),
        VMSTATE_UINT32(address, AdestoTransaction),
        VMSTATE_UINT32(page, AdestoTransaction),
        VMSTATE_UINT32(offset, AdestoTransaction),
        VMSTATE_UINT64(count, AdestoTransaction),
        VMSTATE_BUFFER(first_bytes, AdestoTransaction),
        VMSTATE_END_OF_LIST()
    },
};

static const VMStateDescription vmstate_operation = {
    .name = "adesto-flash/operation",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT32(opcode, AdestoOperation),
        VMSTATE_UINT32(pages.first, AdestoOperation),
        VMSTATE_UINT32(pages.count, AdestoOperation),
        VMSTATE_INT64(left, AdestoOperation),
        VMSTATE_BUFFER(data, AdestoOperation),
        VMSTATE_BUFFER(spared, AdestoOperation),
        VMSTATE_END_OF_LIST()
    },
};

#define VMSTATE_OPERATION(field) \
    VMSTATE_STRUCT(field, AdestoState, 1, vmstate_operation, AdestoOperation)

static const VMStateDescription vmstate_state = {
    .name = "adesto-flash/state",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_BOOL(powered, AdestoState),
        VMSTATE_BOOL(asserted[ADESTO_PIN_WP], AdestoState),
        VMSTATE_BOOL(asserted[ADESTO_PIN_RESET], AdestoState),
        VMSTATE_BOOL(asserted[ADESTO_PIN_HOLD], AdestoState),
        VMSTATE_UINT8(sleep, AdestoState),
        VMSTATE_UINT8(guard, AdestoState),
        VMSTATE_INT64(guard_until, AdestoState),
        VMSTATE_STRUCT(tx, AdestoState, 1, vmstate_transaction,
                       AdestoTransaction),
        VMSTATE_OPERATION(running),
        VMSTATE_INT64(running_since, AdestoState),
        VMSTATE_INT64(suspends_at, AdestoState),
        VMSTATE_INT64(resumes_at, AdestoState),
        VMSTATE_OPERATION(suspended_erase),
        VMSTATE_OPERATION(suspended_program),
        VMSTATE_BOOL(status.failed, AdestoState),
        VMSTATE_BOOL(status.differs, AdestoState),
        VMSTATE_BOOL(status.protection_enabled, AdestoState),
        VMSTATE_BOOL(status.write_enabled, AdestoState),
        VMSTATE_BOOL(status.protection_locked, AdestoState),
        VMSTATE_BOOL(status.reset_enabled, AdestoState),
        VMSTATE_BOOL(status.lockdown_enabled, AdestoState),
        VMSTATE_BUFFER(status.protection, AdestoState),
        VMSTATE_BUFFER(buffers[0], AdestoState),
        VMSTATE_BUFFER(buffers[1], AdestoState),
        VMSTATE_BUFFER(latch, AdestoState),
        VMSTATE_END_OF_LIST()
    },
};

static uint32_t checksum_number(uint32_t crc, uint64_t number)
{
    uint8_t bytes[sizeof(number)];

    stq_le_p(bytes, number);
    return crc32(crc, bytes, sizeof(bytes));
}

static uint32_t checksum_fields(uint32_t crc, const VMStateDescription *vmsd,
                                const uint8_t *base)
{
    for (const VMStateField *field = vmsd->fields; field->name; field++) {
        const uint8_t *value = base + field->offset;

        if (field->flags & VMS_STRUCT) {
            crc = checksum_fields(crc, field->vmsd, value);
        } else if (field->flags & VMS_BUFFER) {
            crc = crc32(crc, value, field->size);
        } else {
            crc = checksum_number(crc, ldn_he_p(value, (int)field->size));
        }
    }
    return crc;
}

/*
 * QEMU's streams have no checksum, and what we load is written over the user's
 * files. The nvram records carry their own.
 */
static uint32_t checksum(const AdestoSnapshot *snapshot)
{
    uint32_t crc = crc32(0, snapshot->array, snapshot->array_size);

    crc = checksum_number(crc, snapshot->now);
    return checksum_fields(crc, &vmstate_state,
                           (const uint8_t *)&snapshot->state);
}

static void drop_snapshot(AdestoSnapshot *snapshot)
{
    g_clear_pointer(&snapshot->nvram, g_free);
    g_clear_pointer(&snapshot->incoming, adesto_memory_free);
}

static void prepare_snapshot(AdestoSnapshot *snapshot, AdestoMemory *memory)
{
    const AdestoPart *part = memory->part;

    snapshot->pages = part->pages;
    snapshot->array = memory->array;
    snapshot->array_size = adesto_image_size(part, part->binary_page_size);
    snapshot->nvram_size = adesto_nvram_size(part);
    snapshot->nvram = g_malloc(snapshot->nvram_size);
}

static int adesto_flash_pre_save(void *opaque)
{
    AdestoFlash *s = opaque;
    AdestoSnapshot *snapshot = &s->snapshot;

    drop_snapshot(snapshot);
    prepare_snapshot(snapshot, s->chip.memory);
    adesto_nvram_encode(s->chip.memory, 0, adesto_nvram_records(s->chip.part),
                        snapshot->nvram);
    snapshot->now = adesto_chip_now(&s->chip);
    snapshot->state = s->chip.state;
    snapshot->checksum = checksum(snapshot);
    return 0;
}

static int adesto_flash_post_save(void *opaque)
{
    drop_snapshot(&ADESTO_FLASH(opaque)->snapshot);
    return 0;
}

static int adesto_flash_pre_load(void *opaque)
{
    AdestoFlash *s = opaque;

    drop_snapshot(&s->snapshot);
    s->snapshot.incoming = adesto_memory_new(s->chip.part, 0);
    prepare_snapshot(&s->snapshot, s->snapshot.incoming);
    return 0;
}

static int adesto_flash_post_load(void *opaque, int version_id)
{
    AdestoFlash *s = opaque;
    AdestoSnapshot *snapshot = &s->snapshot;
    g_autoptr(GError) error = NULL;
    bool restored =
        snapshot->checksum == checksum(snapshot) &&
        adesto_nvram_decode(snapshot->incoming, snapshot->nvram,
                            snapshot->nvram_size, &error) &&
        adesto_chip_restore(&s->chip, &snapshot->state, snapshot->incoming,
                            snapshot->now);

    drop_snapshot(snapshot);
    if (!restored) {
        error_report("%s: cannot load the chip's saved state: %s", s->name,
                     error ? error->message : "it is damaged");
        return -EINVAL;
    }
    adesto_flash_pages_changed(s, (AdestoPages) { 0, s->chip.part->pages });
    s->storage.deferred = true;
    return 0;
}

const VMStateDescription vmstate_adesto_flash = {
    .name = "adesto-flash",
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = adesto_flash_pre_save,
    .post_save = adesto_flash_post_save,
    .pre_load = adesto_flash_pre_load,
    .post_load = adesto_flash_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_SSI_PERIPHERAL(parent_obj, AdestoFlash),
        VMSTATE_UINT32_EQUAL(snapshot.pages, AdestoFlash,
                             "The state was saved from another part: use the "
                             "same -device options as then."),
        VMSTATE_INT64(snapshot.now, AdestoFlash),
        VMSTATE_STRUCT(snapshot.state, AdestoFlash, 1, vmstate_state,
                       AdestoState),
        VMSTATE_VBUFFER_UINT32(snapshot.array, AdestoFlash, 1, NULL,
                               snapshot.array_size),
        VMSTATE_VBUFFER_UINT32(snapshot.nvram, AdestoFlash, 1, NULL,
                               snapshot.nvram_size),
        VMSTATE_UINT32(snapshot.checksum, AdestoFlash),
        VMSTATE_END_OF_LIST()
    },
};
