/*
 * adesto-img: ST's DfuSe files
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <zlib.h>
#include "firmware.h"

/*
 * The file is a prefix, its targets and a suffix, and a target is a prefix and
 * its elements. Each prefix ends in the count of what follows it.
 */
#define FILE_PREFIX 11
#define TARGET_PREFIX 274
#define ELEMENT_PREFIX 8        /* an address and a length */
#define SUFFIX 16
#define WORD sizeof(uint32_t)

typedef struct Cursor {
    const Firmware *file;
    size_t offset;
    GError **error;
} Cursor;

/* The next @length bytes, or NULL and an error */
static const uint8_t *take(Cursor *cursor, uint64_t length)
{
    const Firmware *file = cursor->file;
    const uint8_t *bytes = file->data + cursor->offset;

    if (!firmware_holds(file, cursor->offset, length + SUFFIX)) {
        firmware_fail(file, cursor->error, "the DfuSe file is cut short");
        return NULL;
    }
    cursor->offset += length;
    return bytes;
}

static bool read_element(Cursor *cursor)
{
    const uint8_t *prefix = take(cursor, ELEMENT_PREFIX);
    const uint8_t *data;
    uint32_t length;

    if (!prefix) {
        return false;
    }
    length = little_endian(prefix + WORD, WORD);
    data = take(cursor, length);
    return data && firmware_deliver(cursor->file, little_endian(prefix, WORD),
                                    data, length, cursor->error);
}

static bool read_target(Cursor *cursor)
{
    const uint8_t *prefix = take(cursor, TARGET_PREFIX);

    if (!prefix) {
        return false;
    }
    if (memcmp(prefix, "Target", strlen("Target")) != 0) {
        return firmware_fail(cursor->file, cursor->error, "the DfuSe target "
                             "at offset %zu is damaged",
                             cursor->offset - TARGET_PREFIX);
    }
    for (uint32_t left = little_endian(prefix + TARGET_PREFIX - WORD, WORD);
         left > 0; left--) {
        if (!read_element(cursor)) {
            return false;
        }
    }
    return true;
}

/* The file ends in the CRC-32 of the rest, without the final inversion. */
static bool check_crc(const Firmware *file, GError **error)
{
    size_t covered = file->length - WORD;
    uint32_t crc = ~crc32_z(0, file->data, covered);

    return crc == little_endian(file->data + covered, WORD) ||
           firmware_fail(file, error, "the DfuSe file fails its checksum, so "
                         "it is damaged or cut short");
}

bool read_dfuse(Firmware *file, GError **error)
{
    Cursor cursor = { .file = file, .error = error };
    const uint8_t *prefix = take(&cursor, FILE_PREFIX);

    file->format = "DfuSe";
    if (!prefix || !check_crc(file, error)) {
        return false;
    }
    for (unsigned left = prefix[FILE_PREFIX - 1]; left > 0; left--) {
        if (!read_target(&cursor)) {
            return false;
        }
    }
    return true;
}
