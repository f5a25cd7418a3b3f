/*
 * SPI transfers in which each byte that arrives raises an interrupt
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "board.h"
#include "spi.h"

const char spi_method[] = "interrupts";

static struct {
    const uint8_t *out;
    uint8_t *in;
    size_t left;
    bool done;
} transfer;

void spi_method_init(void)
{
    HAL_NVIC_EnableIRQ(SPI1_IRQn);
}

static void send_next(void)
{
    SPI1->DR = transfer.out ? *transfer.out++ : 0;
}

void SPI1_IRQHandler(void)
{
    uint8_t byte;

    if (!(SPI1->SR & SPI_SR_RXNE)) {
        return;
    }
    byte = SPI1->DR;
    if (transfer.in) {
        *transfer.in++ = byte;
    }
    if (--transfer.left) {
        send_next();
    } else {
        CLEAR_BIT(SPI1->CR2, SPI_CR2_RXNEIE);
        transfer.done = true;
    }
}

void spi_transfer(const uint8_t *out, uint8_t *in, size_t length)
{
    transfer.out = out;
    transfer.in = in;
    transfer.left = length;
    transfer.done = false;
    send_next();
    __DMB();
    SET_BIT(SPI1->CR2, SPI_CR2_RXNEIE);
    sleep_until(&transfer.done);
}
