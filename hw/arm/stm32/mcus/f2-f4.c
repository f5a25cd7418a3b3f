/*
 * The STM32F2 (RM0033) and F4: the F405, F407 and F429 (RM0090), the F401
 * (RM0368), the F411 (RM0383) and the F446 (RM0390)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "rows.h"

/* What these have on every line, and then what a line adds */
#define SPI1_DMA(...) \
    DMA(RX(2, 0, 3), RX(2, 2, 3), TX(2, 3, 3), TX(2, 5, 3), ##__VA_ARGS__)
#define SPI2_DMA DMA(RX(1, 3, 0), TX(1, 4, 0))
#define SPI3_DMA DMA(RX(1, 0, 0), RX(1, 2, 0), TX(1, 5, 0), TX(1, 7, 0))
#define SPI4_DMA(...) \
    DMA(RX(2, 0, 4), RX(2, 3, 5), TX(2, 1, 4), TX(2, 4, 5), ##__VA_ARGS__)
#define SPI5_DMA(...) \
    DMA(RX(2, 3, 2), RX(2, 5, 7), TX(2, 4, 2), TX(2, 6, 7), ##__VA_ARGS__)
#define SPI1_PINS                                                              \
    PINS(NSS('A', 4, 5), SCK('A', 5, 5), MISO('A', 6, 5), MOSI('A', 7, 5),     \
         NSS('A', 15, 5), SCK('B', 3, 5), MISO('B', 4, 5), MOSI('B', 5, 5))
#define SPI2_PINS(...)                                                         \
    PINS(NSS('B', 12, 5), SCK('B', 13, 5), MISO('B', 14, 5), MOSI('B', 15, 5), \
         NSS('B', 9, 5), SCK('B', 10, 5), MISO('C', 2, 5), MOSI('C', 3, 5),    \
         __VA_ARGS__)
#define SPI2_PINS_WITH_PORT_I(...)                                             \
    SPI2_PINS(NSS('I', 0, 5), SCK('I', 1, 5), MISO('I', 2, 5),                 \
              MOSI('I', 3, 5), ##__VA_ARGS__)
#define SPI3_PINS(...)                                                         \
    PINS(NSS('A', 15, 6), SCK('B', 3, 6), MISO('B', 4, 6), MOSI('B', 5, 6),    \
         NSS('A', 4, 6), SCK('C', 10, 6), MISO('C', 11, 6), MOSI('C', 12, 6),  \
         ##__VA_ARGS__)
#define SPI4_PINS(...)                                                         \
    PINS(NSS('E', 4, 5), SCK('E', 2, 5), MISO('E', 5, 5), MOSI('E', 6, 5),     \
         NSS('E', 11, 5), SCK('E', 12, 5), MISO('E', 13, 5), MOSI('E', 14, 5), \
         ##__VA_ARGS__)

#define SPI1 "spi1", TYPE_STM32_SPI, 0x40013000, APB2(12), IRQS(35)
#define SPI2 "spi2", TYPE_STM32_SPI, 0x40003800, APB1(14), IRQS(36)
#define SPI3 "spi3", TYPE_STM32_SPI, 0x40003c00, APB1(15), IRQS(51)
#define SPI4 "spi4", TYPE_STM32_SPI, 0x40013400, APB2(13), IRQS(84)
#define SPI5 "spi5", TYPE_STM32_SPI, 0x40015000, APB2(20), IRQS(85)

/* One reset bit serves all the ADCs. */
#define ADC(enable_bit) GATE(APB2, enable_bit, 8), .size = 0x100

static const STM32Peripheral every_f2_f4[] = {
    { "rcc", TYPE_STM32_RCC, 0x40023800, UNGATED(AHB1), IRQS(5) },
    { "flash", TYPE_STM32_FLASH, 0x40023c00, UNGATED(AHB1), IRQS(4) },
    { "pwr", TYPE_STM32_PWR, 0x40007000, APB1(28) },
    { "syscfg", TYPE_STM32_SYSCFG, 0x40013800, APB2(14) },
    { "exti", TYPE_STM32_EXTI, 0x40013c00, UNGATED(APB2),
      EXTI_IRQS(1, 41, 42, 62, 76, 2, 3) },
    { "rtc", TYPE_STM32_RTC, 0x40002800, UNGATED(RTCCLK) },
    { "wwdg", TYPE_STM32_WWDG, 0x40002c00, APB1(11), IRQS(0) },
    { "iwdg", TYPE_STM32_IWDG, 0x40003000, UNGATED(LSI) },
    { "crc", TYPE_STM32_CRC, 0x40023000, AHB1(12) },
    { "gpioa", TYPE_STM32_GPIO, 0x40020000, AHB1(0) },
    { "gpiob", TYPE_STM32_GPIO, 0x40020400, AHB1(1) },
    { "gpioc", TYPE_STM32_GPIO, 0x40020800, AHB1(2) },
    { "gpiod", TYPE_STM32_GPIO, 0x40020c00, AHB1(3) },
    { "gpioe", TYPE_STM32_GPIO, 0x40021000, AHB1(4) },
    { "gpioh", TYPE_STM32_GPIO, 0x40021c00, AHB1(7) },
    { "dma1", TYPE_STM32_DMA, 0x40026000, AHB1(21),
      IRQS(11, 12, 13, 14, 15, 16, 17, 47),
      .features = STM32_DMA_ONLY_PERIPHERALS },
    { "dma2", TYPE_STM32_DMA, 0x40026400, AHB1(22),
      IRQS(56, 57, 58, 59, 60, 68, 69, 70) },
    { SPI1, SPI1_DMA(), SPI1_PINS },
    { SPI2, SPI2_DMA, SPI2_PINS_WITH_PORT_I() },
    { SPI3, SPI3_DMA, SPI3_PINS() },
    { "usart1", TYPE_STM32_USART, 0x40011000, APB2(4), IRQS(37),
      DMA(RX(2, 2, 4), RX(2, 5, 4), TX(2, 7, 4)) },
    { "usart2", TYPE_STM32_USART, 0x40004400, APB1(17), IRQS(38),
      DMA(RX(1, 5, 4), TX(1, 6, 4)) },
    { "usart6", TYPE_STM32_USART, 0x40011400, APB2(5), IRQS(71),
      DMA(RX(2, 1, 5), RX(2, 2, 5), TX(2, 6, 5), TX(2, 7, 5)) },
    { "tim1", TYPE_STM32_TIMER, 0x40010000, APB2(0), IRQS(24, 25, 26, 27),
      CHANNELS_ADVANCED(4) },
    { "tim2", TYPE_STM32_TIMER, 0x40000000, APB1(0), IRQS(28),
      CHANNELS_32_BITS(4) },
    { "tim3", TYPE_STM32_TIMER, 0x40000400, APB1(1), IRQS(29), CHANNELS(4) },
    { "tim4", TYPE_STM32_TIMER, 0x40000800, APB1(2), IRQS(30), CHANNELS(4) },
    { "tim5", TYPE_STM32_TIMER, 0x40000c00, APB1(3), IRQS(50),
      CHANNELS_32_BITS(4) },
    { "tim9", TYPE_STM32_TIMER, 0x40014000, APB2(16), IRQS(24), CHANNELS(2) },
    { "tim10", TYPE_STM32_TIMER, 0x40014400, APB2(17), IRQS(25), CHANNELS(1) },
    { "tim11", TYPE_STM32_TIMER, 0x40014800, APB2(18), IRQS(26), CHANNELS(1) },
    { "adc1", TYPE_STM32_ADC, 0x40012000, ADC(8), IRQS(18),
      DMA(RX(2, 0, 0), RX(2, 4, 0)) },
    { "adc-common", TYPE_STM32_ADC_COMMON, 0x40012300, ADC(STM32_NO_BIT) },
    { "i2c1", TYPE_STM32_I2C, 0x40005400, APB1(21), IRQS(31, 32) },
    { "i2c2", TYPE_STM32_I2C, 0x40005800, APB1(22), IRQS(33, 34) },
    { "i2c3", TYPE_STM32_I2C, 0x40005c00, APB1(23), IRQS(72, 73) },
    { "sdio", TYPE_STM32_SDIO, 0x40012c00, APB2(11), IRQS(49) },
    { "otg-fs", TYPE_STM32_OTG, 0x50000000, AHB2(7), IRQS(67),
      .size = 0x40000 },
    { }
};

/* All but the F401 and F411 */
static const STM32Peripheral large[] = {
    { "bkpsram", TYPE_STM32_BACKUP_SRAM, 0x40024000, NO_RESET(AHB1, 18),
      .size = 0x1000 },
    { "gpiof", TYPE_STM32_GPIO, 0x40021400, AHB1(5) },
    { "gpiog", TYPE_STM32_GPIO, 0x40021800, AHB1(6) },
    { "usart3", TYPE_STM32_USART, 0x40004800, APB1(18), IRQS(39),
      DMA(RX(1, 1, 4), TX(1, 3, 4), TX(1, 4, 7)) },
    { "uart4", TYPE_STM32_USART, 0x40004c00, APB1(19), IRQS(52), UART,
      DMA(RX(1, 2, 4), TX(1, 4, 4)) },
    { "uart5", TYPE_STM32_USART, 0x40005000, APB1(20), IRQS(53), UART,
      DMA(RX(1, 0, 4), TX(1, 7, 4)) },
    { "tim6", TYPE_STM32_TIMER, 0x40001000, APB1(4), IRQS(54), CHANNELS(0) },
    { "tim7", TYPE_STM32_TIMER, 0x40001400, APB1(5), IRQS(55), CHANNELS(0) },
    { "tim8", TYPE_STM32_TIMER, 0x40010400, APB2(1), IRQS(43, 44, 45, 46),
      CHANNELS_ADVANCED(4) },
    { "tim12", TYPE_STM32_TIMER, 0x40001800, APB1(6), IRQS(43), CHANNELS(2) },
    { "tim13", TYPE_STM32_TIMER, 0x40001c00, APB1(7), IRQS(44), CHANNELS(1) },
    { "tim14", TYPE_STM32_TIMER, 0x40002000, APB1(8), IRQS(45), CHANNELS(1) },
    { "adc2", TYPE_STM32_ADC, 0x40012100, ADC(9), IRQS(18),
      DMA(RX(2, 2, 1), RX(2, 3, 1)) },
    { "adc3", TYPE_STM32_ADC, 0x40012200, ADC(10), IRQS(18),
      DMA(RX(2, 0, 2), RX(2, 1, 2)) },
    { "dac", TYPE_STM32_DAC, 0x40007400, APB1(29),
      DMA(TX(1, 5, 7), TX2(1, 6, 7)) },
    { "can1", TYPE_STM32_CAN, 0x40006400, APB1(25), IRQS(19, 20, 21, 22) },
    { "can2", TYPE_STM32_CAN, 0x40006800, APB1(26), IRQS(63, 64, 65, 66) },
    { "otg-hs", TYPE_STM32_OTG, 0x40040000, AHB1(29), IRQS(77),
      .size = 0x40000, .features = STM32_OTG_HIGH_SPEED },
    { "fsmc", TYPE_STM32_FSMC, 0xa0000000, AHB3(0), IRQS(48), .size = 0x1000 },
    { }
};

static const STM32Peripheral port_i_and_rng[] = {
    { "gpioi", TYPE_STM32_GPIO, 0x40022000, AHB1(8) },
    { "rng", TYPE_STM32_RNG, 0x50060800, AHB2(6), IRQS(80) },
    { }
};

static const STM32Peripheral ethernet[] = {
    { "eth", TYPE_STM32_ETH, 0x40028000, AHB1(25), IRQS(61), .size = 0x1400 },
    { }
};

static const STM32Peripheral camera[] = {
    { "dcmi", TYPE_STM32_DCMI, 0x50050000, AHB2(0) },
    { }
};

static const STM32Peripheral full_duplex_i2s[] = {
    { "i2s2ext", TYPE_STM32_I2S_EXTENSION, 0x40003400, APB1(14) },
    { "i2s3ext", TYPE_STM32_I2S_EXTENSION, 0x40004000, APB1(15) },
    { }
};

static const STM32Peripheral f401[] = {
    { SPI2, SPI2_DMA, SPI2_PINS(SCK('D', 3, 5)) },
    { SPI3, SPI3_DMA, SPI3_PINS(MOSI('D', 6, 5)) },
    { SPI4, SPI4_DMA(), SPI4_PINS() },
    { }
};

static const STM32Peripheral f411[] = {
    { SPI1, SPI1_DMA(TX(2, 2, 2)), SPI1_PINS },
    { SPI2, SPI2_DMA, SPI2_PINS(SCK('C', 7, 5), SCK('D', 3, 5)) },
    { SPI3, SPI3_DMA, SPI3_PINS(SCK('B', 12, 7), MOSI('D', 6, 5)) },
    { SPI4, SPI4_DMA(RX(2, 4, 4)),
      SPI4_PINS(NSS('B', 12, 6), SCK('B', 13, 6), MISO('A', 11, 6),
                MOSI('A', 1, 5)) },
    { SPI5, SPI5_DMA(TX(2, 5, 5)),
      PINS(NSS('B', 1, 6), SCK('B', 0, 6), MISO('A', 12, 6), MOSI('A', 10, 6),
           NSS('E', 4, 6), SCK('E', 2, 6), MISO('E', 5, 6), MOSI('E', 6, 6),
           NSS('E', 11, 6), SCK('E', 12, 6), MISO('E', 13, 6),
           MOSI('E', 14, 6), MOSI('B', 8, 6)) },
    { "usart2", TYPE_STM32_USART, 0x40004400, APB1(17), IRQS(38),
      DMA(RX(1, 5, 4), RX(1, 7, 6), TX(1, 6, 4)) },
    { }
};

static const STM32Peripheral f429[] = {
    { "gpioj", TYPE_STM32_GPIO, 0x40022400, AHB1(9) },
    { "gpiok", TYPE_STM32_GPIO, 0x40022800, AHB1(10) },
    { SPI2, SPI2_DMA, SPI2_PINS_WITH_PORT_I(SCK('D', 3, 5)) },
    { SPI3, SPI3_DMA, SPI3_PINS(MOSI('D', 6, 5)) },
    { SPI4, SPI4_DMA(), SPI4_PINS() },
    { SPI5, SPI5_DMA(),
      PINS(NSS('F', 6, 5), SCK('F', 7, 5), MISO('F', 8, 5), MOSI('F', 9, 5),
           NSS('H', 5, 5), SCK('H', 6, 5), MISO('H', 7, 5), MOSI('F', 11, 5)) },
    { "spi6", TYPE_STM32_SPI, 0x40015400, APB2(21), IRQS(86),
      DMA(RX(2, 6, 1), TX(2, 5, 1)),
      PINS(NSS('G', 8, 5), SCK('G', 13, 5), MISO('G', 12, 5),
           MOSI('G', 14, 5)) },
    { "uart7", TYPE_STM32_USART, 0x40007800, APB1(30), IRQS(82), UART,
      DMA(RX(1, 3, 5), TX(1, 1, 5)) },
    { "uart8", TYPE_STM32_USART, 0x40007c00, APB1(31), IRQS(83), UART,
      DMA(RX(1, 6, 5), TX(1, 0, 5)) },
    { "sai1", TYPE_STM32_SAI, 0x40015800, APB2(22) },
    { "fsmc", TYPE_STM32_FSMC, 0xa0000000, AHB3(0), IRQS(48), .size = 0x1000,
      .features = STM32_FSMC_SDRAM },
    { "ltdc", TYPE_STM32_LTDC, 0x40016800, APB2(26), IRQS(88) },
    { "dma2d", TYPE_STM32_DMA2D, 0x4002b000, AHB1(23), IRQS(90),
      .size = 0xc00 },
    { }
};

static const STM32Peripheral f446[] = {
    { SPI2, SPI2_DMA,
      SPI2_PINS(NSS('B', 4, 7), NSS('D', 1, 7), SCK('A', 9, 5),
                SCK('C', 7, 5), SCK('D', 3, 5), MOSI('C', 1, 7)) },
    { SPI3, SPI3_DMA,
      SPI3_PINS(MOSI('B', 0, 7), MOSI('B', 2, 7), MOSI('C', 1, 5),
                MOSI('D', 0, 6), MOSI('D', 6, 5)) },
    { SPI4, SPI4_DMA(),
      SPI4_PINS(NSS('G', 14, 6), SCK('G', 11, 6), MISO('G', 12, 6),
                MOSI('G', 13, 6), MISO('D', 0, 5)) },
    { "fmpi2c1", TYPE_STM32_I2C, 0x40006000, APB1(24), IRQS(95, 96),
      .features = STM32_I2C_TIMINGR },
    { "spdifrx", TYPE_STM32_SPDIFRX, 0x40004000, APB1(16) },
    { "cec", TYPE_STM32_CEC, 0x40006c00, APB1(27), IRQS(93) },
    { "sai1", TYPE_STM32_SAI, 0x40015800, APB2(22) },
    { "sai2", TYPE_STM32_SAI, 0x40015c00, APB2(23) },
    { "fsmc", TYPE_STM32_FSMC, 0xa0000000, AHB3(0), IRQS(48), .size = 0x1000,
      .features = STM32_FSMC_SDRAM },
    { "quadspi", TYPE_STM32_QUADSPI, 0xa0001000, AHB3(1), IRQS(92) },
    { }
};

/* APB2 may always run twice as fast as APB1. */
#define LIMITS(apb1_mhz, vco_min_mhz, pll_min_hz, cpu_mhz) {            \
    .apb1 = (apb1_mhz) * MHZ, .apb2 = 2 * (apb1_mhz) * MHZ,             \
    .pll_input = { 950000, 2100000 },                                   \
    .vco = { (vco_min_mhz) * MHZ, 432 * MHZ },                          \
    .pll_output = { (pll_min_hz), (cpu_mhz) * MHZ },                    \
}

#define F2_LIMITS LIMITS(30, 192, 24 * MHZ, 120)
#define F405_LIMITS LIMITS(42, 100, 24 * MHZ, 168)
/* Its datasheet's VCO starts at 192 MHz, but CubeMX chooses 168. */
#define F401_LIMITS LIMITS(42, 100, 24 * MHZ, 84)

const STM32Line stm32_f2_f4_lines[] = {
    {
        "F205", STM32_F2, 0x20036411,
        .sizes = { { "RV", 'B', 64 }, { "RVZ", 'C', 96 }, { "RVZ", 'E', 128 },
                   { "RVZ", 'F', 128 }, { "RVZ", 'G', 128 } },
        .limits = F2_LIMITS,
        .groups = { every_f2_f4, large, port_i_and_rng },
    }, {
        "F207", STM32_F2, 0x20036411,
        .sizes = { { "IVZ", 'C', 128 }, { "IVZ", 'E', 128 },
                   { "IVZ", 'F', 128 }, { "IVZ", 'G', 128 } },
        .limits = F2_LIMITS,
        .groups = { every_f2_f4, large, port_i_and_rng, ethernet, camera },
    }, {
        "F401", STM32_F4, 0x10006423, STM32_PCROP | STM32_TIMPRE,
        .sizes = { { "CRV", 'B', 64 }, { "CRV", 'C', 64 } },
        .limits = F401_LIMITS,
        .groups = { every_f2_f4, full_duplex_i2s, f401 },
    }, {
        "F401", STM32_F4, 0x10006433, STM32_PCROP | STM32_TIMPRE,
        .sizes = { { "CRV", 'D', 96 }, { "CRV", 'E', 96 } },
        .limits = F401_LIMITS,
        .groups = { every_f2_f4, full_duplex_i2s, f401 },
    }, {
        "F405", STM32_F4, 0x10076413,
        .sizes = { { "O", 'E', 128 }, { "ORVZ", 'G', 128 } },
        .second_sram_kib = 64,
        .limits = F405_LIMITS,
        .groups = { every_f2_f4, large, port_i_and_rng, full_duplex_i2s },
    }, {
        "F407", STM32_F4, 0x10076413,
        .sizes = { { "IVZ", 'E', 128 }, { "IVZ", 'G', 128 } },
        .second_sram_kib = 64,
        .limits = F405_LIMITS,
        .groups = { every_f2_f4, large, port_i_and_rng, full_duplex_i2s,
                    ethernet, camera },
    }, {
        "F411", STM32_F4, 0x10006431,
        STM32_PCROP | STM32_TIMPRE | STM32_PLLI2SM,
        .sizes = { { "CRV", 'C', 128 }, { "CRV", 'E', 128 } },
        .limits = LIMITS(50, 100, 24 * MHZ, 100),
        .groups = { every_f2_f4, full_duplex_i2s, f411 },
    }, {
        "F429", STM32_F4, 0x20016419,
        STM32_PCROP | STM32_TIMPRE | STM32_OVERDRIVE | STM32_TWO_BANKS,
        .sizes = { { "BINVZ", 'E', 192 }, { "ABINVZ", 'G', 192 },
                   { "ABINVZ", 'I', 192 } },
        .second_sram_kib = 64,
        .limits = LIMITS(45, 100, 24 * MHZ, 180),
        .groups = { every_f2_f4, large, port_i_and_rng, full_duplex_i2s,
                    ethernet, camera, f429 },
    }, {
        "F446", STM32_F4, 0x10006421,
        STM32_PCROP | STM32_TIMPRE | STM32_OVERDRIVE | STM32_PLLI2SM |
        STM32_PLLR,
        .sizes = { { "MRVZ", 'C', 128 }, { "MRVZ", 'E', 128 } },
        .limits = LIMITS(45, 100, 24 * MHZ, 180),
        .groups = { every_f2_f4, large, camera, f446 },
    },
    { }
};
