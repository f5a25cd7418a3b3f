/*
 * Fuzz the TI-TXT and Verilog reader
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "firmware.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t bytes = try_reader(read_ti_txt, data, size);

    g_assert_cmpuint(bytes, <=, size / 2);
    /* Verilog has no end, and so reads on after a "q". */
    g_assert_cmpuint(bytes, <=, try_reader(read_verilog, data, size));
    return 0;
}
