/*
 * In user mode, which start.S has turned on, each byte written to the window
 * goes out on the bus, and each byte read from it is clocked in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "spi.h"
#include "ast2500.h"

void spi_select(void)
{
    REG32(FMC_BASE + FMC_CE0_CONTROL) = CONTROL_USER_MODE;
}

void spi_send(const void *data, size_t length)
{
    const uint8_t *bytes = data;

    for (size_t i = 0; i < length; i++) {
        REG8(CE0_WINDOW) = bytes[i];
    }
}

void spi_receive(void *data, size_t length)
{
    uint8_t *bytes = data;

    for (size_t i = 0; i < length; i++) {
        bytes[i] = REG8(CE0_WINDOW);
    }
}

void spi_deselect(void)
{
    REG32(FMC_BASE + FMC_CE0_CONTROL) = CONTROL_USER_MODE | CONTROL_DESELECT;
}
