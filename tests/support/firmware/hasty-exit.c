/*
 * Firmware that programs pages 64 to 96, and exits before the last is done
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "flash.h"
#include "spi.h"

int main(void)
{
    static const uint8_t program_page_96[] = { 0x58, 0, 96, 0, 96 };
    Flash flash;

    if (!flash_probe(&flash)) {
        return 1;
    }
    for (uint8_t page = 64; page < 96; page++) {
        if (!flash_program(&flash, page * flash.page_size, &page, 1)) {
            return 1;
        }
    }
    spi_select();
    spi_send(program_page_96, sizeof(program_page_96));
    spi_deselect();
    return 0;
}
