/*
 * Adesto serial flash: what is written to the image and the nvram
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "block/block-common.h"
#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "internal.h"

#define CHUNK_RECORDS 128

static int64_t image_size(const AdestoStorage *storage)
{
    return (int64_t)adesto_image_size(storage->memory->part, storage->layout);
}

static int64_t chunk_size(const AdestoStorage *storage)
{
    return (int64_t)ADESTO_CHUNK_PAGES * storage->layout;
}

/*
 * Pieces end on the chunks' own grid. So a file that is growing to full-size
 * pages never rests at the length that stands for binary pages.
 */
static bool write_image(AdestoStorage *storage, int64_t offset, int64_t end,
                        Error **errp)
{
    int64_t chunk = chunk_size(storage);
    g_autofree uint8_t *data = g_malloc(MIN(chunk, end - offset));

    while (offset < end) {
        int64_t length = MIN(chunk - offset % chunk, end - offset);

        adesto_image_export(storage->memory, storage->layout, offset, data,
                            length);
        if (!adesto_drive_write(&storage->image, offset, length, data, errp)) {
            return false;
        }
        offset += length;
    }
    return true; /* NOLINT: g_autofree is no leak */
}

static bool fill_image(void *opaque, Error **errp)
{
    AdestoStorage *storage = opaque;

    return write_image(storage, storage->image.length, image_size(storage),
                       errp);
}

/* Before any change, since only a full image's length tells its layout */
static AdestoGrowth grow_image(AdestoStorage *storage, Error **errp)
{
    AdestoDrive *image = &storage->image;
    int64_t size = image_size(storage), before;
    AdestoGrowth growth;

    if (!image->writable) {
        return ADESTO_GROWN;
    }
    /* block_resize may have cut it. */
    image->length = before = MIN(image->length, adesto_drive_room(image));
    if (before >= size) {
        return ADESTO_GROWN;
    }
    growth = adesto_drive_grow(image, size, fill_image, storage, errp);
    if (growth == ADESTO_GROWN) {
        warn_report("%s: '%s' has grown from %" PRId64 " to %" PRId64 " bytes, "
                    "the size of an %s with %u-byte pages", storage->owner,
                    adesto_drive_filename(image), before, size,
                    storage->memory->part->label, storage->layout);
    }
    return growth;
}

static bool image_is_erased(const AdestoStorage *storage, int64_t offset,
                            int64_t end)
{
    uint8_t page[ADESTO_MAX_PAGE_SIZE];

    for (; offset < end; offset += storage->layout) {
        int64_t length = MIN(end - offset, (int64_t)storage->layout);

        adesto_image_export(storage->memory, storage->layout, offset, page,
                            length);
        if (!adesto_is_erased(page, length)) {
            return false;
        }
    }
    return true;
}

/*
 * An image that cannot grow still takes a change that leaves erased all past
 * its last sector, as long as the next start would find the same layout.
 */
static bool write_image_range(AdestoStorage *storage, int64_t start,
                              int64_t end, Error **errp)
{
    ERRP_GUARD();
    AdestoDrive *image = &storage->image;
    AdestoGrowth growth = grow_image(storage, errp);
    int64_t room = ROUND_UP(image->length, BDRV_SECTOR_SIZE);

    if (growth != ADESTO_CANNOT_GROW) {
        return growth == ADESTO_GROWN && write_image(storage, start, end, errp);
    }
    if (storage->memory->registers.page_size != storage->layout ||
        adesto_image_full_layout(storage->memory->part, room) ||
        !image_is_erased(storage, MAX(start, room), end)) {
        return false;
    }
    g_clear_pointer(errp, error_free);
    image->error = 0;
    if (image_is_erased(storage, MAX(start, image->length), end)) {
        end = MIN(end, image->length);
    } else {
        start = MIN(start, image->length);
        end = room;
    }
    if (start < end && !write_image(storage, start, end, errp)) {
        return false;
    }
    image->length = MAX(image->length, end);
    return true;
}

static bool write_records(AdestoStorage *storage, uint32_t first, uint32_t end,
                          Error **errp)
{
    g_autofree uint8_t *data =
        g_malloc_n(MIN(CHUNK_RECORDS, end - first), ADESTO_NVRAM_RECORD);

    for (; first < end; first += CHUNK_RECORDS) {
        uint32_t count = MIN(CHUNK_RECORDS, end - first);

        adesto_nvram_encode(storage->memory, first, count, data);
        if (!adesto_drive_write(&storage->nvram,
                                (int64_t)first * ADESTO_NVRAM_RECORD,
                                (int64_t)count * ADESTO_NVRAM_RECORD, data,
                                errp)) {
            return false;
        }
    }
    return true; /* NOLINT: g_autofree is no leak */
}

static bool fill_new_nvram(void *opaque, Error **errp)
{
    AdestoStorage *storage = opaque;
    const AdestoPart *part = storage->memory->part;
    uint8_t placeholder[ADESTO_NVRAM_RECORD];

    adesto_nvram_encode_placeholder(part, placeholder);
    return adesto_drive_write(&storage->nvram, 0, sizeof(placeholder),
                              placeholder, errp) &&
           write_records(storage, 1, adesto_nvram_records(part), errp);
}

bool adesto_storage_create_nvram(AdestoStorage *storage, Error **errp)
{
    int64_t size = (int64_t)adesto_nvram_size(storage->memory->part);

    return adesto_drive_grow(&storage->nvram, size, fill_new_nvram, storage,
                             errp) == ADESTO_GROWN &&
           write_records(storage, 0, 1, errp);
}

static void warn_no_nvram(AdestoStorage *storage, const char *what)
{
    warn_report_once_cond(&storage->warned_no_nvram,
                          "%s: %s will be lost at exit; to keep them, add "
                          "-drive if=none,id=nv,format=raw,file=flash.nv (an "
                          "empty file) and give the device nvram=nv",
                          storage->owner, what);
}

/* Whether a change can go to @drive, with a warning if it is read-only */
static bool takes_changes(AdestoStorage *storage, AdestoDrive *drive,
                          bool *warned)
{
    if (drive->blk && !drive->writable) {
        warn_report_once_cond(warned, "%s: '%s' is read-only, so changes stay "
                              "in RAM and are lost at exit", storage->owner,
                              adesto_drive_filename(drive));
    }
    return drive->writable;
}

static bool image_takes_changes(AdestoStorage *storage)
{
    return takes_changes(storage, &storage->image,
                         &storage->warned_image_read_only);
}

static bool nvram_takes_changes(AdestoStorage *storage)
{
    return takes_changes(storage, &storage->nvram,
                         &storage->warned_nvram_read_only);
}

/* Are there spare bytes in use that the image has no place for? */
static bool uses_hidden_spare(const AdestoStorage *storage, AdestoPages pages)
{
    const AdestoPart *part = storage->memory->part;
    size_t size = adesto_part_spare_size(part);

    return storage->image.blk && storage->layout < part->full_page_size &&
           !adesto_is_erased(storage->memory->spare + pages.first * size,
                             pages.count * size);
}

static bool write_page_records(AdestoStorage *storage, AdestoPages pages,
                               bool erased, Error **errp)
{
    const AdestoPart *part = storage->memory->part;
    uint32_t last = pages.first + pages.count - 1;

    /* A NOR program changes nothing that these records hold. */
    if (part->family == ADESTO_NOR && !erased) {
        return true;
    }
    if (!storage->nvram.blk && uses_hidden_spare(storage, pages)) {
        warn_no_nvram(storage, "the spare bytes at the end of each page");
    } else if (!storage->nvram.blk && erased &&
               storage->chip->config.endurance) {
        warn_no_nvram(storage, "the erase counts");
    }
    return !nvram_takes_changes(storage) ||
           write_records(storage, adesto_nvram_record_of(part, pages.first),
                         adesto_nvram_record_of(part, last) + 1, errp);
}

static bool write_image_pages(AdestoStorage *storage, AdestoPages pages,
                              Error **errp)
{
    int64_t start = (int64_t)pages.first * storage->layout;
    int64_t end = start + (int64_t)pages.count * storage->layout;

    return !image_takes_changes(storage) ||
           write_image_range(storage, start, end, errp);
}

bool adesto_storage_write_pages(AdestoStorage *storage, AdestoPages pages,
                                bool erased, Error **errp)
{
    return write_image_pages(storage, pages, errp) &&
           write_page_records(storage, pages, erased, errp);
}

void adesto_storage_mark_registers_stored(AdestoStorage *storage)
{
    const AdestoMemory *memory = storage->memory;

    storage->stored.registers = memory->registers;
    memcpy(storage->stored.cycles, memory->cycles, sizeof(memory->cycles));
    storage->stored.weak = memory->weak;
}

#define DIFFERS(storage, field) \
    (memcmp(&(storage)->memory->field, &(storage)->stored.field, \
            sizeof((storage)->stored.field)) != 0)

bool adesto_storage_write_registers(AdestoStorage *storage, Error **errp)
{
    uint32_t records = adesto_nvram_register_records(storage->memory->part);
    bool settings = DIFFERS(storage, registers);
    bool weak_bits = DIFFERS(storage, weak.bits);
    bool wanted;

    if (settings) {
        adesto_storage_check_layout(storage, "the guest's choice");
    }
    if (!storage->nvram.blk && (settings || weak_bits)) {
        warn_no_nvram(storage, settings ? "the changes to the chip's registers"
                                        : "the weak bits");
    }
    /* Even an empty range makes the image grow, which fixes its layout. */
    if (settings && storage->image.writable &&
        !write_image_range(storage, 0, 0, errp)) {
        return false;
    }
    /* Counts get no warning: drivers set the page size at every start. */
    wanted = settings || weak_bits ? nvram_takes_changes(storage) :
             storage->nvram.writable &&
             (DIFFERS(storage, cycles) || DIFFERS(storage, weak));
    if (wanted && !write_records(storage, 0, records, errp)) {
        return false;
    }
    adesto_storage_mark_registers_stored(storage);
    return true;
}

/* Writes only what differs, so that a short image can stay untouched. */
static bool resync_image_chunk(AdestoStorage *storage, AdestoPages pages,
                               Error **errp)
{
    int64_t offset = (int64_t)pages.first * storage->layout;
    int64_t length = (int64_t)pages.count * storage->layout;
    int64_t in_file = MIN(length, MAX(storage->image.length - offset, 0));
    g_autofree uint8_t *wanted = g_malloc(length);
    g_autofree uint8_t *found = g_malloc(length);

    adesto_image_export(storage->memory, storage->layout, offset, wanted,
                        length);
    memset(found, ADESTO_ERASED, length);
    return adesto_drive_read(&storage->image, offset, in_file, found, errp) &&
           (!memcmp(wanted, found, length) ||
            write_image_pages(storage, pages, errp));
}

/* As the next start will see it. Only block_resize makes an image too long. */
static uint32_t layout_for_length(const AdestoStorage *storage)
{
    const AdestoPart *part = storage->memory->part;
    uint32_t page_size = storage->memory->registers.page_size;
    uint64_t length = storage->image.length;

    if (length > adesto_image_size(part, part->full_page_size)) {
        return storage->layout;
    }
    if (length > adesto_image_size(part, page_size)) {
        page_size = part->full_page_size;
    }
    return adesto_image_full_layout(part, length) ?: page_size;
}

static bool resync_image(AdestoStorage *storage, Error **errp)
{
    const AdestoPart *part = storage->memory->part;
    AdestoDrive *image = &storage->image;

    if (!adesto_drive_measure(image, errp)) {
        return false;
    }
    storage->layout = layout_for_length(storage);
    for (uint32_t page = 0; page < part->pages; page += ADESTO_CHUNK_PAGES) {
        AdestoPages pages = {
            page, MIN(ADESTO_CHUNK_PAGES, part->pages - page)
        };

        if (!resync_image_chunk(storage, pages, errp)) {
            return false;
        }
    }
    return true;
}

/* A good nvram is overwritten in place: it never passes through blank. */
static bool resync_nvram(AdestoStorage *storage, Error **errp)
{
    const AdestoPart *part = storage->memory->part;
    AdestoDrive *nvram = &storage->nvram;
    uint8_t header[ADESTO_NVRAM_RECORD] = { 0 };

    if (!adesto_drive_measure(nvram, errp) ||
        !adesto_drive_read(nvram, 0,
                           MIN(nvram->length, (int64_t)sizeof(header)), header,
                           errp)) {
        return false;
    }
    if (adesto_nvram_is_blank(header, sizeof(header))) {
        return adesto_storage_create_nvram(storage, errp);
    }
    return write_records(storage, 0, adesto_nvram_records(part), errp);
}

bool adesto_storage_write_differences(AdestoStorage *storage, Error **errp)
{
    if ((storage->image.blk && !resync_image(storage, errp)) ||
        (storage->nvram.writable && !resync_nvram(storage, errp))) {
        return false;
    }
    adesto_storage_mark_registers_stored(storage);
    return true;
}
