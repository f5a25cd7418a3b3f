/*
 * The STM32L475 and L476 (RM0351)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "rows.h"

/* An EXTI line that only wakes the MCU: its peripheral has the interrupt. */
#define DIRECT STM32_NO_IRQ

#define ADC AHB2(13), .size = 0x100

static const STM32Peripheral l475[] = {
    { "rcc", TYPE_STM32L4_RCC, 0x40021000, UNGATED(AHB1), IRQS(5) },
    { "flash", TYPE_STM32_FLASH, 0x40022000, UNGATED(AHB1), IRQS(4) },
    { "pwr", TYPE_STM32_PWR, 0x40007000, APB1(28) },
    { "syscfg", TYPE_STM32_SYSCFG, 0x40010000, APB2(0), .size = 0x30 },
    { "exti", TYPE_STM32_EXTI, 0x40010400, UNGATED(APB2),
      EXTI_IRQS(1, DIRECT, 41, 2, 3, 64, 64, DIRECT, DIRECT, DIRECT,
                DIRECT, DIRECT, DIRECT, DIRECT, DIRECT, DIRECT, DIRECT, DIRECT,
                DIRECT, 1, 1, 1, 1, DIRECT) },
    { "rtc", TYPE_STM32_RTC, 0x40002800, UNGATED(RTCCLK) },
    { "wwdg", TYPE_STM32_WWDG, 0x40002c00, NO_RESET(APB1, 11), IRQS(0) },
    { "iwdg", TYPE_STM32_IWDG, 0x40003000, UNGATED(LSI) },
    { "crc", TYPE_STM32_CRC, 0x40023000, AHB1(12) },
    { "rng", TYPE_STM32_RNG, 0x50060800, AHB2(18), IRQS(80) },
    { "gpioa", TYPE_STM32_GPIO, 0x48000000, AHB2(0) },
    { "gpiob", TYPE_STM32_GPIO, 0x48000400, AHB2(1) },
    { "gpioc", TYPE_STM32_GPIO, 0x48000800, AHB2(2) },
    { "gpiod", TYPE_STM32_GPIO, 0x48000c00, AHB2(3) },
    { "gpioe", TYPE_STM32_GPIO, 0x48001000, AHB2(4) },
    { "gpiof", TYPE_STM32_GPIO, 0x48001400, AHB2(5) },
    { "gpiog", TYPE_STM32_GPIO, 0x48001800, AHB2(6) },
    { "gpioh", TYPE_STM32_GPIO, 0x48001c00, AHB2(7) },
    { "dma1", TYPE_STM32_DMA, 0x40020000, AHB1(0),
      IRQS(11, 12, 13, 14, 15, 16, 17) },
    { "dma2", TYPE_STM32_DMA, 0x40020400, AHB1(1),
      IRQS(56, 57, 58, 59, 60, 68, 69) },
    { "spi1", TYPE_STM32_SPI, 0x40013000, APB2(12), IRQS(35),
      DMA(RX(1, 2, 1), RX(2, 3, 4), TX(1, 3, 1), TX(2, 4, 4)),
      PINS(NSS('A', 4, 5), SCK('A', 5, 5), MISO('A', 6, 5), MOSI('A', 7, 5),
           NSS('A', 15, 5), SCK('B', 3, 5), MISO('B', 4, 5), MOSI('B', 5, 5),
           NSS('E', 12, 5), SCK('E', 13, 5), MISO('E', 14, 5), MOSI('E', 15, 5),
           NSS('G', 5, 5), SCK('G', 2, 5), MISO('G', 3, 5), MOSI('G', 4, 5)) },
    { "spi2", TYPE_STM32_SPI, 0x40003800, APB1(14), IRQS(36),
      DMA(RX(1, 4, 1), TX(1, 5, 1)),
      PINS(NSS('B', 12, 5), SCK('B', 13, 5), MISO('B', 14, 5), MOSI('B', 15, 5),
           NSS('B', 9, 5), SCK('B', 10, 5), MISO('C', 2, 5), MOSI('C', 3, 5),
           NSS('D', 0, 5), SCK('D', 1, 5), MISO('D', 3, 5), MOSI('D', 4, 5)) },
    { "spi3", TYPE_STM32_SPI, 0x40003c00, APB1(15), IRQS(51),
      DMA(RX(2, 1, 3), TX(2, 2, 3)),
      PINS(NSS('A', 15, 6), SCK('B', 3, 6), MISO('B', 4, 6), MOSI('B', 5, 6),
           NSS('A', 4, 6), SCK('C', 10, 6), MISO('C', 11, 6), MOSI('C', 12, 6),
           NSS('G', 12, 6), SCK('G', 9, 6), MISO('G', 10, 6),
           MOSI('G', 11, 6)) },
    { "usart1", TYPE_STM32_USART, 0x40013800, APB2(14), IRQS(37),
      DMA(RX(1, 5, 2), RX(2, 7, 2), TX(1, 4, 2), TX(2, 6, 2)) },
    { "usart2", TYPE_STM32_USART, 0x40004400, APB1(17), IRQS(38),
      DMA(RX(1, 6, 2), TX(1, 7, 2)) },
    { "usart3", TYPE_STM32_USART, 0x40004800, APB1(18), IRQS(39),
      DMA(RX(1, 3, 2), TX(1, 2, 2)) },
    { "uart4", TYPE_STM32_USART, 0x40004c00, APB1(19), IRQS(52), UART,
      DMA(RX(2, 5, 2), TX(2, 3, 2)) },
    { "uart5", TYPE_STM32_USART, 0x40005000, APB1(20), IRQS(53), UART,
      DMA(RX(2, 2, 2), TX(2, 1, 2)) },
    { "lpuart1", TYPE_STM32_USART, 0x40008000, APB1_2(0), IRQS(70),
      DMA(RX(2, 7, 4), TX(2, 6, 4)),
      .features = STM32_USART_ASYNCHRONOUS | STM32_USART_LOW_POWER },
    { "tim1", TYPE_STM32_TIMER, 0x40012c00, APB2(11), IRQS(24, 25, 26, 27),
      CHANNELS_ADVANCED(4) },
    { "tim2", TYPE_STM32_TIMER, 0x40000000, APB1(0), IRQS(28),
      CHANNELS_32_BITS(4) },
    { "tim3", TYPE_STM32_TIMER, 0x40000400, APB1(1), IRQS(29), CHANNELS(4) },
    { "tim4", TYPE_STM32_TIMER, 0x40000800, APB1(2), IRQS(30), CHANNELS(4) },
    { "tim5", TYPE_STM32_TIMER, 0x40000c00, APB1(3), IRQS(50),
      CHANNELS_32_BITS(4) },
    { "tim6", TYPE_STM32_TIMER, 0x40001000, APB1(4), IRQS(54), CHANNELS(0) },
    { "tim7", TYPE_STM32_TIMER, 0x40001400, APB1(5), IRQS(55), CHANNELS(0) },
    { "tim8", TYPE_STM32_TIMER, 0x40013400, APB2(13), IRQS(43, 44, 45, 46),
      CHANNELS_ADVANCED(4) },
    { "tim15", TYPE_STM32_TIMER, 0x40014000, APB2(16), IRQS(24),
      CHANNELS_ADVANCED(2) },
    { "tim16", TYPE_STM32_TIMER, 0x40014400, APB2(17), IRQS(25),
      CHANNELS_ADVANCED(1) },
    { "tim17", TYPE_STM32_TIMER, 0x40014800, APB2(18), IRQS(26),
      CHANNELS_ADVANCED(1) },
    { "lptim1", TYPE_STM32_LPTIM, 0x40007c00, APB1(31), IRQS(65) },
    { "lptim2", TYPE_STM32_LPTIM, 0x40009400, APB1_2(5), IRQS(66) },
    { "adc1", TYPE_STM32_ADC, 0x50040000, ADC, IRQS(18),
      DMA(RX(1, 1, 0), RX(2, 3, 0)) },
    { "adc2", TYPE_STM32_ADC, 0x50040100, ADC, IRQS(18),
      DMA(RX(1, 2, 0), RX(2, 4, 0)) },
    { "adc3", TYPE_STM32_ADC, 0x50040200, ADC, IRQS(47),
      DMA(RX(1, 3, 0), RX(2, 5, 0)) },
    { "adc-common", TYPE_STM32_ADC_COMMON, 0x50040300, ADC },
    { "dac", TYPE_STM32_DAC, 0x40007400, APB1(29),
      DMA(TX(1, 3, 6), TX(2, 4, 3), TX2(1, 4, 5), TX2(2, 5, 3)) },
    { "i2c1", TYPE_STM32_I2C, 0x40005400, APB1(21), IRQS(31, 32),
      .features = STM32_I2C_TIMINGR },
    { "i2c2", TYPE_STM32_I2C, 0x40005800, APB1(22), IRQS(33, 34),
      .features = STM32_I2C_TIMINGR },
    { "i2c3", TYPE_STM32_I2C, 0x40005c00, APB1(23), IRQS(72, 73),
      .features = STM32_I2C_TIMINGR },
    { "can1", TYPE_STM32_CAN, 0x40006400, APB1(25), IRQS(19, 20, 21, 22) },
    { "sdmmc1", TYPE_STM32_SDIO, 0x40012800, APB2(10), IRQS(49) },
    { "otg-fs", TYPE_STM32_OTG, 0x50000000, AHB2(12), IRQS(67),
      .size = 0x40000 },
    { "fmc", TYPE_STM32_FSMC, 0xa0000000, AHB3(0), IRQS(48), .size = 0x1000 },
    { "quadspi", TYPE_STM32_QUADSPI, 0xa0001000, AHB3(8), IRQS(71) },
    { "opamp", TYPE_STM32_OPAMP, 0x40007800, APB1(30) },
    { "swpmi1", TYPE_STM32_SWPMI, 0x40008800, APB1_2(2) },
    { "vrefbuf", TYPE_STM32_VREFBUF, 0x40010030, APB2(0), .size = 0x1d0 },
    { "comp", TYPE_STM32_COMP, 0x40010200, APB2(0), .size = 0x200 },
    { "firewall", TYPE_STM32_MISSING, 0x40011c00, NO_RESET(APB2, 7) },
    { "sai1", TYPE_STM32_SAI, 0x40015400, APB2(21) },
    { "sai2", TYPE_STM32_SAI, 0x40015800, APB2(22) },
    { "dfsdm1", TYPE_STM32_DFSDM, 0x40016000, APB2(24) },
    { "tsc", TYPE_STM32_TSC, 0x40024000, AHB1(16), IRQS(77) },
    { }
};

static const STM32Peripheral l476[] = {
    { "lcd", TYPE_STM32_LCD, 0x40002400, APB1(9), IRQS(78) },
    { }
};

#define LIMITS {                                                        \
    .apb1 = 80 * MHZ, .apb2 = 80 * MHZ,                                 \
    .pll_input = { 4 * MHZ, 16 * MHZ },                                 \
    .vco = { 64 * MHZ, 344 * MHZ },                                     \
    .pll_output = { 8 * MHZ, 80 * MHZ },                                \
}

const STM32Line stm32_l4_lines[] = {
    {
        "L475", STM32_L4, 0x10076415, STM32_TWO_BANKS,
        .sizes = { { "RV", 'C', 96 }, { "RV", 'E', 96 }, { "RV", 'G', 96 } },
        .second_sram_kib = 32,
        .limits = LIMITS,
        .groups = { l475 },
    }, {
        "L476", STM32_L4, 0x10076415, STM32_TWO_BANKS,
        .sizes = { { "RV", 'C', 96 }, { "JMQRVZ", 'E', 96 },
                   { "JMQRVZ", 'G', 96 } },
        .second_sram_kib = 32,
        .limits = LIMITS,
        .groups = { l475, l476 },
    },
    { }
};
