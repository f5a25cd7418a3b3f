/*
 * SPI1 as a master, with chip select on PA4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "board.h"
#include "spi.h"

#define CS_PIN      GPIO_PIN_4
#define BUS_PINS    (GPIO_PIN_5 | GPIO_PIN_6 | GPIO_PIN_7)

void spi_init(void)
{
    __HAL_RCC_GPIOA_CLK_ENABLE();
    __HAL_RCC_SPI1_CLK_ENABLE();

    /* High before it is an output, or the flash would see a pulse. */
    HAL_GPIO_WritePin(GPIOA, CS_PIN, GPIO_PIN_SET);
    HAL_GPIO_Init(GPIOA, &(GPIO_InitTypeDef) {
        .Pin = CS_PIN,
        .Mode = GPIO_MODE_OUTPUT_PP,
        .Speed = GPIO_SPEED_FREQ_HIGH,
    });
    HAL_GPIO_Init(GPIOA, &(GPIO_InitTypeDef) {
        .Pin = BUS_PINS,
        .Mode = GPIO_MODE_AF_PP,
        .Speed = GPIO_SPEED_FREQ_HIGH,
        .Alternate = GPIO_AF5_SPI1,
    });

    /* Mode 0, eight bits, at half of APB2's clock. */
    SPI1->CR1 = SPI_CR1_MSTR | SPI_CR1_SSM | SPI_CR1_SSI;
    SET_BIT(SPI1->CR1, SPI_CR1_SPE);
    spi_method_init();
}

void spi_select(void)
{
    HAL_GPIO_WritePin(GPIOA, CS_PIN, GPIO_PIN_RESET);
}

void spi_send(const void *data, size_t length)
{
    if (length) {
        spi_transfer(data, NULL, length);
    }
}

void spi_receive(void *data, size_t length)
{
    if (length) {
        spi_transfer(NULL, data, length);
    }
}

void spi_deselect(void)
{
    while (SPI1->SR & SPI_SR_BSY) {
        /* The last clock edge comes after the last byte has been received. */
    }
    HAL_GPIO_WritePin(GPIOA, CS_PIN, GPIO_PIN_SET);
}
