/*
 * Adesto serial flash: what is said about a file that may not be the right one
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/format.h"
#include "hw/block/adesto/image.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "internal.h"

static bool detect_format(AdestoDrive *drive, const AdestoFormat **format,
                          Error **errp)
{
    int64_t length = MIN(drive->length, ADESTO_FORMAT_HEAD);
    g_autofree uint8_t *head = g_malloc(length);

    if (!adesto_drive_read(drive, 0, length, head, errp)) {
        return false;
    }
    *format = adesto_format_detect(head, length);
    return true;
}

/* Not so on a server, on a disk, or where offset= picks a part of the file */
static bool is_whole_file(const AdestoDrive *drive)
{
    struct stat st;

    return !stat(adesto_drive_filename(drive), &st) && S_ISREG(st.st_mode) &&
           st.st_size == drive->length;
}

static void append_cutting_hint(const AdestoDrive *image, size_t fits,
                                Error *const *errp)
{
    const char *format = adesto_drive_format(image);
    g_autofree char *word = adesto_shell_word(adesto_drive_filename(image));

    if (!g_str_equal(format, "raw")) {
        error_append_hint(errp, "To cut off the end, and lose what is there:\n"
                          "  qemu-img resize --shrink -f %s %s %zu\n",
                          format, word, fits);
        return;
    }
    error_append_hint(errp, "To use only its start, give its -drive "
                      "size=%zu.\n", fits);
    if (is_whole_file(image)) {
        error_append_hint(errp, "To cut off the end, and lose what is there:\n"
                          "  truncate -s %zu %s\n", fits, word);
    }
}

static void refuse_long_image(const AdestoStorage *storage, Error **errp)
{
    ERRP_GUARD();
    const AdestoPart *part = storage->memory->part;
    const AdestoDrive *image = &storage->image;
    size_t binary = adesto_image_size(part, part->binary_page_size);
    size_t full = adesto_image_size(part, part->full_page_size);
    g_autofree char *owners = adesto_format_length_owners(image->length);
    g_autofree char *sizes = binary == full ?
        g_strdup_printf("%zu bytes", full) :
        g_strdup_printf("%zu bytes with %u-byte pages or %zu with %u-byte "
                        "pages", binary, part->binary_page_size, full,
                        part->full_page_size);

    error_setg(errp, "'%s' has %" PRId64 " bytes, but an %s holds %s",
               adesto_drive_filename(image), image->length, part->label, sizes);
    if (owners) {
        error_append_hint(errp, "That is the size of %s. If it is an image of "
                          "that part, name that part in -device.\n", owners);
    }
    if (image->length < full) {
        error_append_hint(errp, "It would fit a new chip with page-size=%u.\n",
                          part->full_page_size);
    }
    append_cutting_hint(image, adesto_image_size(part, storage->layout), errp);
}

static void warn_of_other_parts_image(const AdestoStorage *storage)
{
    const AdestoDrive *image = &storage->image;
    g_autofree char *owners = adesto_format_length_owners(image->length);

    if (owners) {
        warn_report("%s: '%s' has the size of %s, and is taken as the start of "
                    "an %s with %u-byte pages; if it is an image of that part, "
                    "name that part in -device", storage->owner,
                    adesto_drive_filename(image), owners,
                    storage->memory->part->label, storage->layout);
    }
}

/* A boot loader may be meant to read some formats, if they fit. */
static bool check_format(const AdestoStorage *storage,
                         const AdestoFormat *format, bool fits, Error **errp)
{
    const AdestoPart *part = storage->memory->part;
    const char *filename = adesto_drive_filename(&storage->image);
    g_autofree char *remedy = adesto_format_remedy(format, filename, part);
    Error *error = NULL;

    error_setg(&error, "'%s' is %s, not a raw image", filename, format->name);
    if (format->verdict == ADESTO_REFUSE || !fits) {
        if (format->verdict != ADESTO_REFUSE) {
            error_append_hint(&error, "As it stands, it is too long for an "
                              "%s.\n", part->label);
        }
        error_append_hint(&error, "%s\n", remedy);
        error_propagate(errp, error);
        return false;
    }
    error_append_hint(&error, "The chip holds its bytes as they are%s.\n%s\n",
                      storage->image.writable ?
                      ", and the guest's writes will change the file" : "",
                      remedy);
    warn_reportf_err(error, "%s: ", storage->owner);
    return true;
}

/* Not for an image of full size, where the guest may have stored anything */
bool adesto_storage_check_partial_image(AdestoStorage *storage, Error **errp)
{
    bool fits = storage->image.length <=
                adesto_image_size(storage->memory->part, storage->layout);
    const AdestoFormat *format;

    if (!detect_format(&storage->image, &format, errp)) {
        return false;
    }
    if (format) {
        return check_format(storage, format, fits, errp);
    }
    if (fits) {
        warn_of_other_parts_image(storage);
    } else {
        refuse_long_image(storage, errp);
    }
    return fits;
}

void adesto_storage_refuse_nvram(AdestoStorage *storage, const char *why,
                                 Error **errp)
{
    ERRP_GUARD();
    AdestoDrive *nvram = &storage->nvram;
    g_autofree char *owners = adesto_format_length_owners(nvram->length);
    const AdestoFormat *format;

    if (!detect_format(nvram, &format, errp)) {
        return;
    }
    if (format && format->kind != ADESTO_FORMAT_NVRAM) {
        error_setg(errp, "it is %s", format->name);
    } else if (!format && owners) {
        error_setg(errp, "%s, and has the size of an image of %s", why, owners);
    } else {
        error_setg(errp, "%s", why);
    }
    error_prepend(errp, "cannot use '%s' as nvram: ",
                  adesto_drive_filename(nvram));
    if (format && format->kind == ADESTO_FORMAT_JOURNAL) {
        g_autofree char *remedy =
            adesto_format_remedy(format, adesto_drive_filename(nvram), NULL);

        error_append_hint(errp, "%s\n", remedy);
        return;
    }
    error_append_hint(errp, "The file is left as it is. Name the right one, "
                      "restore a copy, or start a factory-new chip from an "
                      "empty file.\n");
    if (format && format->kind == ADESTO_FORMAT_DISK) {
        error_append_hint(errp, "If the nvram is inside it, give its -drive "
                          "that format in place of format=raw.\n");
    }
}

bool adesto_storage_check_layout(AdestoStorage *storage, const char *cause)
{
    uint32_t page_size = storage->memory->registers.page_size;

    return storage->image.blk && page_size != storage->layout &&
           warn_report_once_cond(&storage->warned_layout,
                                 "%s: the chip uses %u-byte pages (%s) but "
                                 "'%s' holds %u-byte pages; every byte keeps "
                                 "its page and offset (adesto-img convert "
                                 "changes the layout)", storage->owner,
                                 page_size, cause,
                                 adesto_drive_filename(&storage->image),
                                 storage->layout);
}
