/*
 * Fuzz the core with bytes, chip select, pins, time and power
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Choices choices = { data, size };
    Rig *rig = rig_start(&choices);

    while (rig_goes_on(rig, &choices)) {
        rig_step(rig, &choices);
    }
    rig_finish(rig);
    check_settings(rig->disk);
    return 0;
}
