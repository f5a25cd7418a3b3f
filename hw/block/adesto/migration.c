/*
 * Adesto serial flash: snapshots and migration
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include <zlib.h>
#include "block/block.h"
#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "migration/vmstate.h"
#include "qemu/bswap.h"
#include "qemu/cutils.h"
#include "qemu/error-report.h"
#include "system/block-backend.h"
#include "device.h"

/* Version 1 has this much of each page buffer, and version 2 adds the rest. */
#define VERSION_1_PAGE 528
QEMU_BUILD_BUG_ON(ADESTO_MAX_PAGE_SIZE != 1056);

#define VMSTATE_PAGE_HEAD(field, type) \
    VMSTATE_PARTIAL_BUFFER(field, type, VERSION_1_PAGE)
#define VMSTATE_PAGE_TAIL(field) \
    VMSTATE_BUFFER_START_MIDDLE(field, AdestoState, VERSION_1_PAGE)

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
        VMSTATE_PAGE_HEAD(data, AdestoOperation),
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
        VMSTATE_PAGE_HEAD(buffers[0], AdestoState),
        VMSTATE_PAGE_HEAD(buffers[1], AdestoState),
        VMSTATE_PAGE_HEAD(latch, AdestoState),
        VMSTATE_END_OF_LIST()
    },
};

static const VMStateDescription vmstate_state_2 = {
    .name = "adesto-flash/state-2",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_INT64(powered_at, AdestoState),
        VMSTATE_UINT32(weak_reads, AdestoState),
        VMSTATE_UINT8(seen_busy, AdestoState),
        VMSTATE_BOOL(status.keeps_full_pages, AdestoState),
        VMSTATE_INT64(running.duration, AdestoState),
        VMSTATE_INT64(suspended_erase.duration, AdestoState),
        VMSTATE_INT64(suspended_program.duration, AdestoState),
        VMSTATE_PAGE_TAIL(running.data),
        VMSTATE_PAGE_TAIL(suspended_erase.data),
        VMSTATE_PAGE_TAIL(suspended_program.data),
        VMSTATE_PAGE_TAIL(buffers[0]),
        VMSTATE_PAGE_TAIL(buffers[1]),
        VMSTATE_PAGE_TAIL(latch),
        VMSTATE_END_OF_LIST()
    },
};

static bool is_switched_off(void *opaque)
{
    const AdestoFlash *s = opaque;

    return s->snapshot.state.asserted[ADESTO_PIN_VCC];
}

static const VMStateDescription vmstate_switched_off = {
    .name = "adesto-flash/switched-off",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = is_switched_off,
    .fields = (const VMStateField[]) {
        VMSTATE_BOOL(snapshot.state.asserted[ADESTO_PIN_VCC], AdestoFlash),
        VMSTATE_BOOL(snapshot.state.supply_cut, AdestoFlash),
        VMSTATE_END_OF_LIST()
    },
};

static bool is_at25sf(void *opaque)
{
    const AdestoFlash *s = opaque;

    return adesto_part_has(s->chip.part, ADESTO_HAS_SETTINGS);
}

static const VMStateDescription vmstate_at25sf = {
    .name = "adesto-flash/at25sf",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = is_at25sf,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT16(snapshot.state.status.settings, AdestoFlash),
        VMSTATE_BOOL(snapshot.state.status.volatile_enabled, AdestoFlash),
        VMSTATE_UINT8(snapshot.state.status.continued_opcode, AdestoFlash),
        VMSTATE_BOOL(snapshot.state.tx.continued, AdestoFlash),
        VMSTATE_END_OF_LIST()
    },
};

static const VMStateDescription *const subsections[] = {
    &vmstate_at25sf,
    &vmstate_switched_off,
    NULL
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
static uint32_t checksum(AdestoFlash *s, int version)
{
    const AdestoSnapshot *snapshot = &s->snapshot;
    const uint8_t *state = (const uint8_t *)&snapshot->state;
    uint32_t crc = crc32(0, snapshot->array, snapshot->array_size);

    crc = checksum_number(crc, snapshot->now);
    crc = checksum_fields(crc, &vmstate_state, state);
    if (version >= 2) {
        crc = checksum_fields(crc, &vmstate_state_2, state);
    }
    for (size_t i = 0; subsections[i]; i++) {
        if (subsections[i]->needed(s)) {
            crc = checksum_fields(crc, subsections[i], (const uint8_t *)s);
        }
    }
    return crc;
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
    snapshot->page_size = part->full_page_size;
    snapshot->array = memory->array;
    snapshot->array_size = adesto_image_size(part, part->binary_page_size);
    snapshot->nvram_size = adesto_nvram_size(part);
    snapshot->nvram = g_malloc(snapshot->nvram_size);
}

/*
 * Without an ID, QEMU matches saved chips to ours by their order on the command
 * line. It still does so for version 1, which was saved without one.
 */
char *adesto_flash_snapshot_id(VMStateIf *obj)
{
    SSIPeripheral *peripheral = SSI_PERIPHERAL(obj);
    g_autofree char *bus =
        object_get_canonical_path(OBJECT(qdev_get_parent_bus(DEVICE(obj))));

    return g_strdup_printf("%s/cs=%u", bus, peripheral->cs_index);
}

/* Its ID or node name; empty for none, or for one that QEMU has made up */
static const char *drive_name(const AdestoDrive *drive)
{
    const char *name = drive->blk ? blk_name(drive->blk) : "";

    if (!*name && drive->blk && blk_bs(drive->blk)) {
        name = bdrv_get_node_name(blk_bs(drive->blk));
    }
    return *name == '#' ? "" : name;
}

static void save_drive_name(uint8_t *saved, const AdestoDrive *drive)
{
    strpadcpy((char *)saved, ADESTO_DRIVE_NAME_SIZE, drive_name(drive), '\0');
}

static bool is_named(const AdestoDrive *drive, const uint8_t *saved)
{
    return *saved && strncmp(drive_name(drive), (const char *)saved,
                             ADESTO_DRIVE_NAME_SIZE) == 0;
}

static int has_our_drives(Object *obj, void *opaque)
{
    const AdestoFlash *s = opaque;
    const AdestoFlash *other =
        (AdestoFlash *)object_dynamic_cast(obj, TYPE_ADESTO_FLASH);

    return other && other != s &&
           (is_named(&other->storage.image, s->snapshot.image_name) ||
            is_named(&other->storage.nvram, s->snapshot.nvram_name));
}

/*
 * What we load is written over our files, so they must not be another chip's.
 * Drives may be named anew, as at the far end of a migration.
 */
static bool check_drives(AdestoFlash *s, GError **error)
{
    if (object_child_foreach_recursive(object_get_root(), has_our_drives, s)) {
        g_set_error(error, ADESTO_ERROR, 0, "another chip now has the drives "
                    "of this bus and cs; give each chip the drives that it had "
                    "when the state was saved");
        return false;
    }
    return true;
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
    snapshot->checksum = checksum(s, vmstate_adesto_flash.version_id);
    save_drive_name(snapshot->image_name, &s->storage.image);
    save_drive_name(snapshot->nvram_name, &s->storage.nvram);
    return 0;
}

static int adesto_flash_pre_load(void *opaque)
{
    AdestoFlash *s = opaque;

    drop_snapshot(&s->snapshot);
    s->snapshot = (AdestoSnapshot) {
        .incoming = adesto_memory_new(s->chip.part, 0),
    };
    prepare_snapshot(&s->snapshot, s->snapshot.incoming);
    return 0;
}

static bool restore(AdestoFlash *s, int version, GError **error)
{
    AdestoSnapshot *snapshot = &s->snapshot;

    if (snapshot->checksum != checksum(s, version) ||
        !adesto_nvram_decode(snapshot->incoming, snapshot->nvram,
                             snapshot->nvram_size, error)) {
        return false;
    }
    return adesto_chip_restore(&s->chip, &snapshot->state, snapshot->incoming,
                               snapshot->now);
}

static int adesto_flash_post_load(void *opaque, int version_id)
{
    AdestoFlash *s = opaque;
    g_autoptr(GError) error = NULL;
    bool restored = check_drives(s, &error) && restore(s, version_id, &error);

    drop_snapshot(&s->snapshot);
    if (!restored) {
        error_report("%s: cannot load the chip's saved state: %s", s->name,
                     error ? error->message : "it is damaged");
        return -EINVAL;
    }
    adesto_flash_pages_changed(s, (AdestoPages) { 0, s->chip.part->pages });
    adesto_storage_mark_stale(&s->storage);
    return 0;
}

/* Or else the array that follows would be read with a wrong size. */
static bool is_same_part(void *opaque, int version_id)
{
    AdestoFlash *s = opaque;

    if (s->snapshot.pages != s->chip.part->pages ||
        s->snapshot.page_size != s->chip.part->full_page_size) {
        error_report("%s: The state was saved from another part: use the same "
                     "-device options as then.", s->name);
        return false;
    }
    return true;
}

const VMStateDescription vmstate_adesto_flash = {
    .name = "adesto-flash",
    .version_id = 2,
    .minimum_version_id = 1,
    .pre_save = adesto_flash_pre_save,
    .pre_load = adesto_flash_pre_load,
    .post_load = adesto_flash_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_SSI_PERIPHERAL(parent_obj, AdestoFlash),
        VMSTATE_UINT32(snapshot.pages, AdestoFlash),
        VMSTATE_UINT32_V(snapshot.page_size, AdestoFlash, 2),
        VMSTATE_VALIDATE("the part", is_same_part),
        VMSTATE_INT64(snapshot.now, AdestoFlash),
        VMSTATE_STRUCT(snapshot.state, AdestoFlash, 1, vmstate_state,
                       AdestoState),
        VMSTATE_VBUFFER_UINT32(snapshot.array, AdestoFlash, 1, NULL,
                               snapshot.array_size),
        VMSTATE_VBUFFER_UINT32(snapshot.nvram, AdestoFlash, 1, NULL,
                               snapshot.nvram_size),
        VMSTATE_UINT32(snapshot.checksum, AdestoFlash),
        VMSTATE_STRUCT(snapshot.state, AdestoFlash, 2, vmstate_state_2,
                       AdestoState),
        VMSTATE_BUFFER_V(snapshot.image_name, AdestoFlash, 2),
        VMSTATE_BUFFER_V(snapshot.nvram_name, AdestoFlash, 2),
        VMSTATE_END_OF_LIST()
    },
    .subsections = subsections,
};
