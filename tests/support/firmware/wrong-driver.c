/*
 * Firmware that sends NOR's Write Enable to any chip, and reports success
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "spi.h"

int main(void)
{
    static const uint8_t write_enable = 0x06;

    spi_select();
    spi_send(&write_enable, sizeof(write_enable));
    spi_deselect();
    return 0;
}
