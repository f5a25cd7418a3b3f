/*
 * Adesto serial flash: reading the image and the nvram at start
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "internal.h"

static bool open_drive(AdestoDrive *drive, Error **errp)
{
    return adesto_drive_open(drive, errp) && adesto_drive_measure(drive, errp);
}

static bool load_nvram(AdestoStorage *storage, bool *blank, Error **errp)
{
    AdestoDrive *nvram = &storage->nvram;
    g_autofree uint8_t *data = NULL;
    g_autoptr(GError) error = NULL;

    if (!open_drive(nvram, errp)) {
        return false;
    }
    if (nvram->length > ADESTO_NVRAM_MAX_SIZE) {
        adesto_storage_refuse_nvram(storage, "it is far too long to be one",
                                    errp);
        return false;
    }
    data = g_malloc(nvram->length);
    if (!adesto_drive_read(nvram, 0, nvram->length, data, errp)) {
        return false;
    }
    *blank = adesto_nvram_is_blank(data, nvram->length);
    if (!*blank &&
        !adesto_nvram_decode(storage->memory, data, nvram->length, &error)) {
        adesto_storage_refuse_nvram(storage, error->message, errp);
        return false;
    }
    return true;
}

static bool read_image(AdestoStorage *storage, Error **errp)
{
    AdestoDrive *image = &storage->image;
    int64_t chunk = (int64_t)ADESTO_CHUNK_PAGES * storage->layout;
    g_autofree uint8_t *data = g_malloc(chunk);

    for (int64_t offset = 0; offset < image->length; offset += chunk) {
        int64_t length = MIN(chunk, image->length - offset);

        if (!adesto_drive_read(image, offset, length, data, errp)) {
            return false;
        }
        adesto_image_import(storage->memory, storage->layout, offset, data,
                            length);
    }
    return true; /* NOLINT: g_autofree is no leak */
}

/* @page_size is what nvram or the property asks for, or 0. */
static bool load_image(AdestoStorage *storage, uint32_t page_size, Error **errp)
{
    AdestoMemory *memory = storage->memory;
    AdestoDrive *image = &storage->image;

    if (!open_drive(image, errp)) {
        return false;
    }
    storage->layout = adesto_image_full_layout(memory->part, image->length);
    if (storage->layout) {
        memory->registers.page_size = page_size ? page_size : storage->layout;
        return read_image(storage, errp);
    }

    storage->layout = memory->registers.page_size;
    if (!adesto_storage_check_partial_image(storage, errp)) {
        return false;
    }
    /* Spare bytes past the file's end are erased, whatever the nvram has. */
    if (storage->layout == memory->part->full_page_size) {
        memset(memory->spare, ADESTO_ERASED,
               adesto_image_size(memory->part,
                                 adesto_part_spare_size(memory->part)));
    }
    return read_image(storage, errp);
}

/* @asked is the page-size property, or 0. */
static void explain_page_size(AdestoStorage *storage, uint32_t asked,
                              bool from_nvram)
{
    uint32_t page_size = storage->memory->registers.page_size;
    bool outranked = asked && asked != page_size;
    g_autofree char *cause =
        outranked ? g_strdup_printf("its nvram outranks page-size=%u", asked) :
        from_nvram ? g_strdup("as its nvram says, which outranks page-size") :
        g_strdup_printf("page-size=%u", asked);

    if (!adesto_storage_check_layout(storage, cause) && outranked) {
        info_report("%s: the chip uses %u-byte pages (%s); only a chip with an "
                    "empty nvram takes that option", storage->owner, page_size,
                    cause);
    }
}

bool adesto_storage_load(AdestoStorage *storage, uint32_t page_size,
                         Error **errp)
{
    AdestoRegisters *registers = &storage->memory->registers;
    AdestoDrive *nvram = &storage->nvram;
    bool blank = true;

    if (nvram->blk && !load_nvram(storage, &blank, errp)) {
        return false;
    }
    if (blank && page_size) {
        registers->page_size = page_size;
    }
    if (storage->image.blk &&
        !load_image(storage, blank ? page_size : registers->page_size, errp)) {
        return false;
    }
    adesto_storage_mark_registers_stored(storage);
    explain_page_size(storage, page_size, !blank);

    /* From its first start a chip keeps its factory ID and its page size. */
    return !blank || !nvram->writable || adesto_drive_is_inactive(nvram) ||
           adesto_storage_create_nvram(storage, errp);
}
