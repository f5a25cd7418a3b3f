/*
 * SPI transfers in which the CPU waits for each byte
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "board.h"
#include "spi.h"

const char spi_method[] = "polling";

void spi_method_init(void)
{
    /* Polling needs neither the NVIC nor the DMA controller. */
}

void spi_transfer(const uint8_t *out, uint8_t *in, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        uint8_t byte;

        SPI1->DR = out ? out[i] : 0;
        while (!(SPI1->SR & SPI_SR_RXNE)) {
            /* Wait for the eighth clock. */
        }
        byte = SPI1->DR;
        if (in) {
            in[i] = byte;
        }
    }
}
