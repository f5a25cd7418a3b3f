/*
 * What the fuzz targets for adesto-img's readers share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_FUZZ_FIRMWARE_H
#define ADESTO_FUZZ_FIRMWARE_H

#include "../../tools/img/readers/firmware.h"
#include "fuzz.h"

#define SINK_SIZE (UINT64_C(1) << 31)

static inline bool count_bytes(void *opaque, uint64_t address,
                               const uint8_t *data, size_t length,
                               GError **error)
{
    size_t *total = opaque;

    g_assert_cmpuint(length, >, 0);
    g_assert_cmpuint(address, <, address + length);
    g_free(g_memdup2(data, length));
    *total += length;
    if (address + length > SINK_SIZE) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_NOSPC, "too far");
        return false;
    }
    return true;
}

/* Returns how many bytes @reader delivered. */
static inline size_t try_reader(FirmwareReader *reader, const uint8_t *data,
                                size_t length)
{
    size_t total = 0;
    Firmware file = {
        .name = "input", .data = data, .length = length,
        .sink = count_bytes, .opaque = &total,
    };
    GError *error = NULL;
    bool accepted = reader(&file, &error);

    g_assert_true(accepted ? file.format != NULL
                           : g_str_has_prefix(error->message, "input:"));
    check_outcome(accepted, error);
    return total;
}

#endif
