/*
 * Fuzz the recogniser of file formats
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "firmware.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const AdestoFormat *format = adesto_format_detect(data, size);
    FirmwareReader *reader = firmware_reader("input.mem", format, data, size);
    g_autofree char *name = g_strndup((const char *)data, MIN(size, 64));

    if (reader) {
        try_reader(reader, data, size);
    }
    if (format) {
        g_free(adesto_format_remedy(format, name, NULL));
    }
    return 0;
}
