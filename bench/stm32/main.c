/*
 * Read a flash on an STM32F405, by polling or by DMA, and say how long it took
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "board.h"
#include "clock.h"
#include "spi.h"

/* checkpatch wants a reason for volatile: these are device registers. */
#define REG(address)        (*(volatile uint32_t *)(address))

/* rows_stm32.py puts these at the start of RAM. */
#define JOB_USES_DMA        REG(0x20000000)
#define JOB_LENGTH          REG(0x20000004)
#define JOB_SETS_CLOCKS     REG(0x20000008)

#define FLASH_ACR           REG(0x40023c00)
#define   ACR_168_MHZ       5

#define RCC_CR              REG(0x40023800)
#define   CR_PLL_ON         (1 << 24)
#define   CR_PLL_READY      (1 << 25)
#define RCC_PLLCFGR         REG(0x40023804)
#define   PLLCFGR_168_MHZ   (7 << 24 | 336 << 6 | 16)
#define RCC_CFGR            REG(0x40023808)
#define   CFGR_PLL_APB2_84  (4 << 13 | 5 << 10 | 2)
#define RCC_AHB1ENR         REG(0x40023830)
#define   AHB1ENR_DMA2      (1 << 22)

#define SPI1_CR1            REG(0x40013000)
#define   CR1_QUARTER_RATE  (1 << 3)
#define SPI1_CR2            REG(0x40013004)
#define   CR2_DMA_BOTH_WAYS 3
#define SPI1_DR_ADDRESS     0x4001300c

#define DMA2_LISR           REG(0x40026400)
#define   LISR_COMPLETE_0   (1 << 5)
#define DMA2_LIFCR          REG(0x40026408)
#define   LIFCR_ALL         0x0f7d0f7d
#define DMA2_CR(stream)     REG(0x40026410 + 0x18 * (stream))
#define   CR_ENABLE         (1 << 0)
#define   CR_TO_PERIPHERAL  (1 << 6)
#define   CR_NEXT_IN_MEMORY (1 << 10)
#define   CR_CHANNEL_SPI1   (3 << 25)
#define DMA2_NDTR(stream)   REG(0x40026414 + 0x18 * (stream))
#define DMA2_PAR(stream)    REG(0x40026418 + 0x18 * (stream))
#define DMA2_M0AR(stream)   REG(0x4002641c + 0x18 * (stream))

#define READ_ARRAY          0x03
#define CHUNK               ((uint32_t *)0x20001000)
#define CHUNK_SIZE          4096

enum { RECEIVER = 0, SENDER = 3 };

static void run_sck_at_21_mhz(void)
{
    FLASH_ACR = ACR_168_MHZ;
    RCC_PLLCFGR = PLLCFGR_168_MHZ;
    RCC_CR |= CR_PLL_ON;
    while (!(RCC_CR & CR_PLL_READY)) {
        /* Wait for it to lock. */
    }
    RCC_CFGR = CFGR_PLL_APB2_84;
    SPI1_CR1 |= CR1_QUARTER_RATE;
}

static void start(int stream, uint32_t direction, void *data, size_t length)
{
    DMA2_PAR(stream) = SPI1_DR_ADDRESS;
    DMA2_M0AR(stream) = (uintptr_t)data;
    DMA2_NDTR(stream) = length;
    DMA2_CR(stream) = CR_CHANNEL_SPI1 | CR_NEXT_IN_MEMORY | direction;
    DMA2_CR(stream) |= CR_ENABLE;
}

/* As HAL_SPI_Receive_DMA() does, this sends what the buffer held before. */
static void dma_receive(void *data, size_t length)
{
    DMA2_LIFCR = LIFCR_ALL;
    start(RECEIVER, 0, data, length);
    start(SENDER, CR_TO_PERIPHERAL, data, length);
    SPI1_CR2 = CR2_DMA_BOTH_WAYS;
    while (!(DMA2_LISR & LISR_COMPLETE_0)) {
        /* Wait for the last byte. */
    }
    SPI1_CR2 = 0;
}

/* It prints the microseconds, and a total that depends on the words' order. */
int main(void)
{
    static const uint8_t read_from_start[] = { READ_ARRAY, 0, 0, 0 };
    void (*receive)(void *, size_t) = JOB_USES_DMA ? dma_receive : spi_receive;
    uint32_t microseconds = 0, sum = 0, total = 0;

    if (JOB_SETS_CLOCKS) {
        run_sck_at_21_mhz();
    }
    RCC_AHB1ENR |= AHB1ENR_DMA2;
    spi_select();
    spi_send(read_from_start, sizeof(read_from_start));
    for (uint32_t left = JOB_LENGTH; left; left -= CHUNK_SIZE) {
        uint32_t before = nanoseconds();

        receive(CHUNK, CHUNK_SIZE);
        microseconds += (nanoseconds() - before + 500) / 1000;
        for (size_t i = 0; i < CHUNK_SIZE / sizeof(*CHUNK); i++) {
            sum += CHUNK[i];
            total += sum;
        }
    }
    spi_deselect();

    board_print_number(microseconds);
    board_print(" ");
    board_print_number(total);
    board_print("\n");
    for (;;) {
        __asm__("wfi");
    }
}
