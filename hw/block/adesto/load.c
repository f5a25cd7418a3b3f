/*
 * Adesto serial flash: reading the image and the nvram at start
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "qapi/error.h"
#include "storage.h"

static bool refuse_nvram(const AdestoDrive *nvram, const char *why,
                         Error **errp)
{
    ERRP_GUARD();

    error_setg(errp, "cannot use '%s' as nvram: %s", nvram->filename, why);
    error_append_hint(errp, "The file is left as it is. Name the right one, "
                      "restore a copy, or start a factory-new chip from an "
                      "empty file.\n");
    return false;
}

static bool load_nvram(AdestoStorage *storage, bool *blank, Error **errp)
{
    AdestoDrive *nvram = &storage->nvram;
    g_autofree uint8_t *data = NULL;
    g_autoptr(GError) error = NULL;

    if (!adesto_drive_open(nvram, errp)) {
        return false;
    }
    if (nvram->length > ADESTO_NVRAM_MAX_SIZE) {
        return refuse_nvram(nvram, "it is far too long to be one", errp);
    }
    data = g_malloc(nvram->length);
    if (!adesto_drive_read(nvram, 0, nvram->length, data, errp)) {
        return false;
    }
    *blank = adesto_nvram_is_blank(data, nvram->length);
    if (!*blank &&
        !adesto_nvram_decode(storage->memory, data, nvram->length, &error)) {
        return refuse_nvram(nvram, error->message, errp);
    }
    return true;
}

/* A full image is never refused: the guest may have stored such text itself. */
static bool check_not_text(AdestoStorage *storage, Error **errp)
{
    ERRP_GUARD();
    AdestoDrive *image = &storage->image;
    uint8_t head[ADESTO_IMAGE_HEAD];
    int64_t length = MIN(image->length, (int64_t)sizeof(head));
    g_autofree char *quoted = g_shell_quote(image->filename);
    const char *format;

    if (!adesto_drive_read(image, 0, length, head, errp)) {
        return false;
    }
    format = adesto_image_text_format(head, length);
    if (format) {
        error_setg(errp, "'%s' is %s text, not a raw image", image->filename,
                   format);
        error_append_hint(errp, "Make an image of it with:\n"
                          "  adesto-img create --part %s flash.img %s\n",
                          storage->memory->part->name, quoted);
    }
    return !format;
}

static bool refuse_long_image(const AdestoStorage *storage, Error **errp)
{
    ERRP_GUARD();
    const AdestoPart *part = storage->memory->part;
    const AdestoDrive *image = &storage->image;
    size_t binary = adesto_image_size(part, part->binary_page_size);
    size_t full = adesto_image_size(part, part->full_page_size);
    size_t fits = adesto_image_size(part, storage->layout);
    g_autofree char *quoted = g_shell_quote(image->filename);
    g_autofree char *sizes = binary == full ?
        g_strdup_printf("%zu bytes", full) :
        g_strdup_printf("%zu bytes with %u-byte pages or %zu with %u-byte "
                        "pages", binary, part->binary_page_size, full,
                        part->full_page_size);

    error_setg(errp, "'%s' has %" PRId64 " bytes, but an %s holds %s",
               image->filename, image->length, part->label, sizes);
    if (image->length < full) {
        error_append_hint(errp, "It would fit a new chip with page-size=%u.\n",
                          part->full_page_size);
    }
    error_append_hint(errp, "To cut off the end, and lose what is there:\n");
    if (image->has_metadata && !g_str_equal(image->format, "raw")) {
        error_append_hint(errp, "  qemu-img resize --shrink -f %s %s %zu\n",
                          image->format, quoted, fits);
    } else {
        error_append_hint(errp, "  truncate -s %zu %s\n", fits, quoted);
    }
    return false;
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

    if (!adesto_drive_open(image, errp)) {
        return false;
    }
    storage->layout = adesto_image_full_layout(memory->part, image->length);
    if (storage->layout) {
        memory->registers.page_size = page_size ? page_size : storage->layout;
        return read_image(storage, errp);
    }

    storage->layout = memory->registers.page_size;
    if (!check_not_text(storage, errp)) {
        return false;
    }
    if (image->length > adesto_image_size(memory->part, storage->layout)) {
        return refuse_long_image(storage, errp);
    }
    /* Spare bytes past the file's end are erased, whatever the nvram has. */
    if (storage->layout == memory->part->full_page_size) {
        memset(memory->spare, ADESTO_ERASED,
               adesto_image_size(memory->part,
                                 adesto_part_spare_size(memory->part)));
    }
    return read_image(storage, errp);
}

bool adesto_storage_load(AdestoStorage *storage, uint32_t page_size,
                         Error **errp)
{
    AdestoRegisters *registers = &storage->memory->registers;
    bool blank = true;

    if (storage->nvram.blk && !load_nvram(storage, &blank, errp)) {
        return false;
    }
    if (!blank) {
        page_size = registers->page_size;
    } else if (page_size) {
        registers->page_size = page_size;
    }
    if (storage->image.blk && !load_image(storage, page_size, errp)) {
        return false;
    }
    storage->stored_registers = *registers;
    storage->deferred = adesto_drive_is_inactive(&storage->image) ||
                        adesto_drive_is_inactive(&storage->nvram);
    adesto_storage_check_layout(storage);

    /* From its first start a chip keeps its factory ID and its page size. */
    return !blank || !storage->nvram.writable || storage->deferred ||
           adesto_storage_create_nvram(storage, errp);
}
