/*
 * Adesto serial flash: writing changes to the image and the nvram
 *
 * Every write is synchronous: the guest sees an operation as done only after
 * the host has taken its result.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "storage.h"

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
 * Pieces end on the chunks' own grid. So a file that is growing to 264-byte
 * pages never rests at the length that stands for 256-byte pages.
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

/* Before any change, since only a full image's length tells its layout */
static bool grow_image(AdestoStorage *storage, Error **errp)
{
    AdestoDrive *image = &storage->image;
    int64_t size = image_size(storage);

    if (!image->writable || image->length >= size) {
        return true;
    }
    if (!adesto_drive_make_room(image, size, errp) ||
        !write_image(storage, image->length, size, errp)) {
        adesto_drive_shrink_back(image);
        return false;
    }
    warn_report("%s: '%s' has grown from %" PRId64 " to %" PRId64 " bytes, "
                "the size of an %s with %u-byte pages", storage->owner,
                image->filename, image->length, size,
                storage->memory->part->label, storage->layout);
    image->length = size;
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

bool adesto_storage_create_nvram(AdestoStorage *storage, Error **errp)
{
    const AdestoPart *part = storage->memory->part;
    int64_t size = (int64_t)adesto_nvram_size(part);
    uint8_t placeholder[ADESTO_NVRAM_RECORD];

    adesto_nvram_encode_placeholder(part, placeholder);
    return adesto_drive_make_room(&storage->nvram, size, errp) &&
           adesto_drive_write(&storage->nvram, 0, sizeof(placeholder),
                              placeholder, errp) &&
           write_records(storage, 1, adesto_nvram_records(part), errp) &&
           write_records(storage, 0, 1, errp);
}

void adesto_storage_check_layout(AdestoStorage *storage)
{
    uint32_t page_size = storage->memory->registers.page_size;

    if (storage->image.blk && page_size != storage->layout) {
        warn_report_once_cond(&storage->warned_layout,
                              "%s: the chip uses %u-byte pages but '%s' holds "
                              "%u-byte pages; every byte keeps its page and "
                              "offset (adesto-img convert changes the layout)",
                              storage->owner, page_size,
                              storage->image.filename, storage->layout);
    }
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
                              drive->filename);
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

static bool must_defer(AdestoStorage *storage)
{
    storage->deferred |= adesto_drive_is_inactive(&storage->image) ||
                         adesto_drive_is_inactive(&storage->nvram);
    return storage->deferred;
}

/* A run of failures gets one message; the guest sees EPE for each. */
static bool report_outcome(AdestoStorage *storage, Error *error)
{
    bool failed = error;

    if (failed && !storage->reported_failure) {
        error_append_hint(&error, "The change is in RAM only, and the chip "
                          "reports it as failed (EPE).\n");
        error_reportf_err(error, "%s: ", storage->owner);
    } else {
        error_free(error);
    }
    storage->reported_failure = failed;
    return !failed;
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

static bool store_page_records(AdestoStorage *storage, AdestoPages pages,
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
    } else if (!storage->nvram.blk && erased && storage->wear_matters) {
        warn_no_nvram(storage, "the erase counts");
    }
    return !nvram_takes_changes(storage) ||
           write_records(storage, adesto_nvram_record_of(part, pages.first),
                         adesto_nvram_record_of(part, last) + 1, errp);
}

static bool store_image_pages(AdestoStorage *storage, AdestoPages pages,
                              Error **errp)
{
    int64_t start = (int64_t)pages.first * storage->layout;
    int64_t end = start + (int64_t)pages.count * storage->layout;

    return !image_takes_changes(storage) ||
           (grow_image(storage, errp) &&
            write_image(storage, start, end, errp));
}

bool adesto_storage_store_pages(AdestoStorage *storage, AdestoPages pages,
                                bool erased)
{
    Error *error = NULL;

    if (must_defer(storage)) {
        return true;
    }
    if (store_image_pages(storage, pages, &error)) {
        store_page_records(storage, pages, erased, &error);
    }
    return report_outcome(storage, error);
}

bool adesto_storage_store_registers(AdestoStorage *storage)
{
    const AdestoRegisters *registers = &storage->memory->registers;
    Error *error = NULL;

    /* Drivers select the page size that they want at every start. */
    if (must_defer(storage) ||
        !memcmp(registers, &storage->stored_registers, sizeof(*registers))) {
        return true;
    }
    adesto_storage_check_layout(storage);
    if (!storage->nvram.blk) {
        warn_no_nvram(storage, "the changes to the chip's registers");
    }
    if (grow_image(storage, &error) &&
        (!nvram_takes_changes(storage) ||
         write_records(storage, 0, 1, &error))) {
        storage->stored_registers = *registers;
    }
    return report_outcome(storage, error);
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
            store_image_pages(storage, pages, errp));
}

static bool resync_image(AdestoStorage *storage, Error **errp)
{
    const AdestoPart *part = storage->memory->part;
    AdestoDrive *image = &storage->image;

    if (!adesto_drive_measure(image, errp)) {
        return false;
    }
    storage->layout = adesto_image_full_layout(part, image->length);
    if (!storage->layout) {
        storage->layout = storage->memory->registers.page_size;
    }
    if (image->length > image_size(storage)) {
        storage->layout = part->full_page_size;
    }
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

void adesto_storage_resync(AdestoStorage *storage)
{
    Error *error = NULL;

    if (!storage->deferred) {
        return;
    }
    storage->deferred = false;
    if (must_defer(storage)) {
        return;
    }
    if ((!storage->image.blk || resync_image(storage, &error)) &&
        (!storage->nvram.writable || resync_nvram(storage, &error))) {
        storage->stored_registers = storage->memory->registers;
    }
    report_outcome(storage, error);
}
