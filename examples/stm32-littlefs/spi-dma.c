/*
 * SPI transfers by two streams of DMA2, through ST's HAL
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "board.h"
#include "spi.h"

const char spi_method[] = "DMA";

/* SPI1's requests are channel 3 of these streams (RM0090, section 10.3.3). */
static DMA_HandleTypeDef receiver = {
    .Instance = DMA2_Stream0,
    .Init = { .Channel = DMA_CHANNEL_3, .Direction = DMA_PERIPH_TO_MEMORY },
};
static DMA_HandleTypeDef sender = {
    .Instance = DMA2_Stream3,
    .Init = { .Channel = DMA_CHANNEL_3, .Direction = DMA_MEMORY_TO_PERIPH },
};

static bool sent, received;

void DMA2_Stream0_IRQHandler(void)
{
    HAL_DMA_IRQHandler(&receiver);
}

void DMA2_Stream3_IRQHandler(void)
{
    HAL_DMA_IRQHandler(&sender);
}

static void stream_done(DMA_HandleTypeDef *stream)
{
    *(stream == &sender ? &sent : &received) = true;
}

static void set_up(DMA_HandleTypeDef *stream, IRQn_Type interrupt)
{
    if (HAL_DMA_Init(stream) != HAL_OK) {
        Error_Handler();
    }
    stream->XferCpltCallback = stream_done;
    HAL_NVIC_EnableIRQ(interrupt);
}

void spi_method_init(void)
{
    __HAL_RCC_DMA2_CLK_ENABLE();
    set_up(&receiver, DMA2_Stream0_IRQn);
    set_up(&sender, DMA2_Stream3_IRQn);
}

static void start(DMA_HandleTypeDef *stream, uintptr_t from, uintptr_t to,
                  bool has_buffer, size_t length)
{
    MODIFY_REG(stream->Instance->CR, DMA_SxCR_MINC,
               has_buffer ? DMA_MINC_ENABLE : DMA_MINC_DISABLE);
    if (HAL_DMA_Start_IT(stream, from, to, length) != HAL_OK) {
        Error_Handler();
    }
}

/* A stream that has no buffer stays on one byte. */
void spi_transfer(const uint8_t *out, uint8_t *in, size_t length)
{
    static uint8_t zero, unwanted;
    uintptr_t data_register = (uintptr_t)&SPI1->DR;

    sent = received = false;
    start(&receiver, data_register, (uintptr_t)(in ? in : &unwanted), in,
          length);
    start(&sender, (uintptr_t)(out ? out : &zero), data_register, out, length);
    SET_BIT(SPI1->CR2, SPI_CR2_RXDMAEN);
    SET_BIT(SPI1->CR2, SPI_CR2_TXDMAEN);
    sleep_until(&sent);
    sleep_until(&received);
    CLEAR_BIT(SPI1->CR2, SPI_CR2_RXDMAEN | SPI_CR2_TXDMAEN);
}
