/*
 * The STM32F100 (RM0041) and F103 (RM0008)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "rows.h"

static const STM32Peripheral every_f1[] = {
    { "rcc", TYPE_STM32_RCC, 0x40021000, UNGATED(AHB1), IRQS(5) },
    { "flash", TYPE_STM32_FLASH, 0x40022000, UNGATED(AHB1), IRQS(4) },
    { "pwr", TYPE_STM32_PWR, 0x40007000, APB1(28) },
    { "afio", TYPE_STM32_SYSCFG, 0x40010000, APB2(0) },
    { "exti", TYPE_STM32_EXTI, 0x40010400, UNGATED(APB2),
      EXTI_IRQS(1, 41, 42) },
    { "rtc", TYPE_STM32_RTC, 0x40002800, UNGATED(RTCCLK), IRQS(3) },
    { "bkp", TYPE_STM32_BKP, 0x40006c00, APB1(27), IRQS(2) },
    { "wwdg", TYPE_STM32_WWDG, 0x40002c00, APB1(11), IRQS(0) },
    { "iwdg", TYPE_STM32_IWDG, 0x40003000, UNGATED(LSI) },
    { "crc", TYPE_STM32_CRC, 0x40023000, NO_RESET(AHB1, 6) },
    { "gpioa", TYPE_STM32_GPIO, 0x40010800, APB2(2) },
    { "gpiob", TYPE_STM32_GPIO, 0x40010c00, APB2(3) },
    { "gpioc", TYPE_STM32_GPIO, 0x40011000, APB2(4) },
    { "gpiod", TYPE_STM32_GPIO, 0x40011400, APB2(5) },
    { "dma1", TYPE_STM32_DMA, 0x40020000, NO_RESET(AHB1, 0),
      IRQS(11, 12, 13, 14, 15, 16, 17) },
    { "spi1", TYPE_STM32_SPI, 0x40013000, APB2(12), IRQS(35),
      DMA(RX(1, 2), TX(1, 3)),
      PINS(NSS('A', 4, 0), SCK('A', 5, 0), MISO('A', 6, 0), MOSI('A', 7, 0),
           NSS('A', 15, 1), SCK('B', 3, 1), MISO('B', 4, 1), MOSI('B', 5, 1)) },
    { "usart1", TYPE_STM32_USART, 0x40013800, APB2(14), IRQS(37),
      DMA(RX(1, 5), TX(1, 4)) },
    { "usart2", TYPE_STM32_USART, 0x40004400, APB1(17), IRQS(38),
      DMA(RX(1, 6), TX(1, 7)) },
    { "tim1", TYPE_STM32_TIMER, 0x40012c00, APB2(11), IRQS(24, 25, 26, 27),
      CHANNELS_ADVANCED(4) },
    { "tim2", TYPE_STM32_TIMER, 0x40000000, APB1(0), IRQS(28), CHANNELS(4) },
    { "tim3", TYPE_STM32_TIMER, 0x40000400, APB1(1), IRQS(29), CHANNELS(4) },
    { "adc1", TYPE_STM32_ADC, 0x40012400, APB2(9), IRQS(18), DMA(RX(1, 1)) },
    { "i2c1", TYPE_STM32_I2C, 0x40005400, APB1(21), IRQS(31, 32) },
    { }
};

static const STM32Peripheral from_medium_density[] = {
    { "gpioe", TYPE_STM32_GPIO, 0x40011800, APB2(6) },
    { "spi2", TYPE_STM32_SPI, 0x40003800, APB1(14), IRQS(36),
      DMA(RX(1, 4), TX(1, 5)),
      PINS(NSS('B', 12), SCK('B', 13), MISO('B', 14), MOSI('B', 15)) },
    { "usart3", TYPE_STM32_USART, 0x40004800, APB1(18), IRQS(39),
      DMA(RX(1, 3), TX(1, 2)) },
    { "tim4", TYPE_STM32_TIMER, 0x40000800, APB1(2), IRQS(30), CHANNELS(4) },
    { "i2c2", TYPE_STM32_I2C, 0x40005800, APB1(22), IRQS(33, 34) },
    { }
};

static const STM32Peripheral from_high_density[] = {
    { "gpiof", TYPE_STM32_GPIO, 0x40011c00, APB2(7) },
    { "gpiog", TYPE_STM32_GPIO, 0x40012000, APB2(8) },
    { "dma2", TYPE_STM32_DMA, 0x40020400, NO_RESET(AHB1, 1),
      IRQS(56, 57, 58, 59, 59) },
    { "spi3", TYPE_STM32_SPI, 0x40003c00, APB1(15), IRQS(51),
      DMA(RX(2, 1), TX(2, 2)),
      PINS(NSS('A', 15), SCK('B', 3), MISO('B', 4), MOSI('B', 5)) },
    { "uart4", TYPE_STM32_USART, 0x40004c00, APB1(19), IRQS(52), UART,
      DMA(RX(2, 3), TX(2, 5)) },
    { "uart5", TYPE_STM32_USART, 0x40005000, APB1(20), IRQS(53), UART },
    { "tim5", TYPE_STM32_TIMER, 0x40000c00, APB1(3), IRQS(50), CHANNELS(4) },
    { "fsmc", TYPE_STM32_FSMC, 0xa0000000, NO_RESET(AHB1, 8), IRQS(48),
      .size = 0x1000 },
    { }
};

static const STM32Peripheral dac_and_its_timers[] = {
    { "tim6", TYPE_STM32_TIMER, 0x40001000, APB1(4), IRQS(54), CHANNELS(0) },
    { "tim7", TYPE_STM32_TIMER, 0x40001400, APB1(5), IRQS(55), CHANNELS(0) },
    { "dac", TYPE_STM32_DAC, 0x40007400, APB1(29), DMA(TX(2, 3), TX2(2, 4)) },
    { }
};

static const STM32Peripheral tim12_to_14[] = {
    { "tim12", TYPE_STM32_TIMER, 0x40001800, APB1(6), IRQS(43), CHANNELS(2) },
    { "tim13", TYPE_STM32_TIMER, 0x40001c00, APB1(7), IRQS(44), CHANNELS(1) },
    { "tim14", TYPE_STM32_TIMER, 0x40002000, APB1(8), IRQS(45), CHANNELS(1) },
    { }
};

static const STM32Peripheral f100[] = {
    { "tim15", TYPE_STM32_TIMER, 0x40014000, APB2(16), IRQS(24),
      CHANNELS_ADVANCED(2) },
    { "tim16", TYPE_STM32_TIMER, 0x40014400, APB2(17), IRQS(25),
      CHANNELS_ADVANCED(1) },
    { "tim17", TYPE_STM32_TIMER, 0x40014800, APB2(18), IRQS(26),
      CHANNELS_ADVANCED(1) },
    { "cec", TYPE_STM32_CEC, 0x40007800, APB1(30) },
    { "dac", TYPE_STM32_DAC, 0x40007400, APB1(29),
      DMA(TX(1, 3), TX(2, 3), TX2(1, 4), TX2(2, 4)) },
    { }
};

static const STM32Peripheral f100_high_density[] = {
    { "uart5", TYPE_STM32_USART, 0x40005000, APB1(20), IRQS(53), UART,
      DMA(RX(2, 4), TX(2, 1)) },
    { }
};

static const STM32Peripheral f103[] = {
    { "adc2", TYPE_STM32_ADC, 0x40012800, APB2(10), IRQS(18) },
    /* With its packet memory, at 0x40006000 */
    { "usb", TYPE_STM32_USB, 0x40005c00, APB1(23), IRQS(19, 20),
      .size = 0x800 },
    { "can1", TYPE_STM32_CAN, 0x40006400, APB1(25), IRQS(19, 20, 21, 22) },
    { }
};

static const STM32Peripheral f103_high_density[] = {
    { "tim8", TYPE_STM32_TIMER, 0x40013400, APB2(13), IRQS(43, 44, 45, 46),
      CHANNELS_ADVANCED(4) },
    { "adc3", TYPE_STM32_ADC, 0x40013c00, APB2(15), IRQS(47), DMA(RX(2, 5)) },
    { "sdio", TYPE_STM32_SDIO, 0x40018000, NO_RESET(AHB1, 10), IRQS(49) },
    { }
};

static const STM32Peripheral f103_xl_density[] = {
    { "tim9", TYPE_STM32_TIMER, 0x40014c00, APB2(19), IRQS(24), CHANNELS(2) },
    { "tim10", TYPE_STM32_TIMER, 0x40015000, APB2(20), IRQS(25), CHANNELS(1) },
    { "tim11", TYPE_STM32_TIMER, 0x40015400, APB2(21), IRQS(26), CHANNELS(1) },
    { }
};

#define F100_LIMITS {                                                   \
    .apb1 = 24 * MHZ, .apb2 = 24 * MHZ,                                 \
    .pll_input = { 1 * MHZ, 24 * MHZ },                                 \
    .pll_output = { 16 * MHZ, 24 * MHZ },                               \
}

#define F103_LIMITS {                                                   \
    .apb1 = 36 * MHZ, .apb2 = 72 * MHZ,                                 \
    .pll_input = { 1 * MHZ, 25 * MHZ },                                 \
    .pll_output = { 16 * MHZ, 72 * MHZ },                               \
}

const STM32Line stm32_f1_lines[] = {
    {
        "F100", STM32_F1, 0x10016420, STM32_VALUE_LINE,
        .sizes = { { "CR", '4', 4 }, { "CR", '6', 4 } },
        .limits = F100_LIMITS,
        .groups = { every_f1, dac_and_its_timers, f100 },
    }, {
        "F100", STM32_F1, 0x10016420, STM32_VALUE_LINE,
        .sizes = { { "CRV", '8', 8 }, { "CRV", 'B', 8 } },
        .limits = F100_LIMITS,
        .groups = { every_f1, from_medium_density, dac_and_its_timers, f100 },
    }, {
        "F100", STM32_F1, 0x10006428, STM32_VALUE_LINE,
        .sizes = { { "RVZ", 'C', 24 }, { "RVZ", 'D', 32 }, { "RVZ", 'E', 32 } },
        .limits = F100_LIMITS,
        .groups = { every_f1, from_medium_density, from_high_density,
                    dac_and_its_timers, tim12_to_14, f100, f100_high_density },
    }, {
        "F103", STM32_F1, 0x10006412,
        .sizes = { { "CRT", '4', 6 }, { "CRT", '6', 10 } },
        .limits = F103_LIMITS,
        .groups = { every_f1, f103 },
    }, {
        "F103", STM32_F1, 0x20036410,
        .sizes = { { "CRTV", '8', 20 }, { "CRTV", 'B', 20 } },
        .limits = F103_LIMITS,
        .groups = { every_f1, from_medium_density, f103 },
    }, {
        "F103", STM32_F1, 0x10036414,
        .sizes = { { "RVZ", 'C', 48 }, { "RVZ", 'D', 64 }, { "RVZ", 'E', 64 } },
        .limits = F103_LIMITS,
        .groups = { every_f1, from_medium_density, from_high_density,
                    dac_and_its_timers, f103, f103_high_density },
    }, {
        "F103", STM32_F1, 0x10006430, STM32_TWO_BANKS,
        .sizes = { { "RVZ", 'F', 96 }, { "RVZ", 'G', 96 } },
        .limits = F103_LIMITS,
        .groups = { every_f1, from_medium_density, from_high_density,
                    dac_and_its_timers, tim12_to_14, f103, f103_high_density,
                    f103_xl_density },
    },
    { }
};
