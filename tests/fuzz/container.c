/*
 * Fuzz the ELF, UF2, DfuSe and Xilinx .bit readers
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <zlib.h>
#include "firmware.h"

/* With the checksum put right, as no mutation would */
static void try_dfuse(const uint8_t *data, size_t size)
{
    g_autofree uint8_t *repaired = g_memdup2(data, size);
    uint32_t crc;

    if (size >= sizeof(crc)) {
        crc = GUINT32_TO_LE(~crc32_z(0, data, size - sizeof(crc)));
        memcpy(repaired + size - sizeof(crc), &crc, sizeof(crc));
        g_assert_cmpuint(try_reader(read_dfuse, repaired, size), <, size);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_reader(read_elf, data, size);
    g_assert_cmpuint(try_reader(read_uf2, data, size), <=, size);
    g_assert_cmpuint(try_reader(read_xilinx_bit, data, size), <=, size);
    try_reader(read_dfuse, data, size);
    try_dfuse(data, size);
    return 0;
}
