/*
 * The models that a row of an STM32's table can name, and their features
 *
 * There is one for each kind of peripheral. It takes the version of its
 * registers from the MCU's family.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_MODELS_H
#define HW_ARM_STM32_MODELS_H

#define TYPE_STM32_RCC "stm32-rcc"
#define TYPE_STM32L4_RCC "stm32l4x5-rcc"    /* by the name that -global knows */
#define TYPE_STM32_FLASH "stm32-flash"
#define TYPE_STM32_GPIO "stm32-gpio"
#define TYPE_STM32_SPI "stm32-spi"
#define TYPE_STM32_USART "stm32-usart"
#define TYPE_STM32_TIMER "stm32-timer"
#define TYPE_STM32_ADC "stm32-adc"
#define TYPE_STM32_ADC_COMMON "stm32-adc-common"
#define TYPE_STM32_PWR "stm32-pwr"
#define TYPE_STM32_RTC "stm32-rtc"
#define TYPE_STM32_BKP "stm32-bkp"
#define TYPE_STM32_BACKUP_SRAM "stm32-backup-sram"
#define TYPE_STM32_IWDG "stm32-iwdg"
#define TYPE_STM32_WWDG "stm32-wwdg"
#define TYPE_STM32_CRC "stm32-crc"
#define TYPE_STM32_RNG "stm32-rng"

/* A row has an interrupt for each stream or channel. */
#define TYPE_STM32_DMA "stm32-dma"

/* A row has an interrupt for each line, or STM32_NO_IRQ. */
#define TYPE_STM32_EXTI "stm32-exti"

/* The F1's AFIO too */
#define TYPE_STM32_SYSCFG "stm32-syscfg"

/* These get through their set-up, with nothing plugged in. */
#define TYPE_STM32_I2C "stm32-i2c"
#define TYPE_STM32_CAN "stm32-can"
#define TYPE_STM32_USB "stm32-usb"
#define TYPE_STM32_OTG "stm32-otg"
#define TYPE_STM32_SDIO "stm32-sdio"
#define TYPE_STM32_DAC "stm32-dac"
#define TYPE_STM32_FSMC "stm32-fsmc"
#define TYPE_STM32_ETH "stm32-eth"
#define TYPE_STM32_QUADSPI "stm32-quadspi"
#define TYPE_STM32_CEC "stm32-cec"
#define TYPE_STM32_COMP "stm32-comp"
#define TYPE_STM32_DCMI "stm32-dcmi"
#define TYPE_STM32_DFSDM "stm32-dfsdm"
#define TYPE_STM32_DMA2D "stm32-dma2d"
#define TYPE_STM32_I2S_EXTENSION "stm32-i2s-extension"
#define TYPE_STM32_LCD "stm32-lcd"
#define TYPE_STM32_LTDC "stm32-ltdc"
#define TYPE_STM32_OPAMP "stm32-opamp"
#define TYPE_STM32_SAI "stm32-sai"
#define TYPE_STM32_SPDIFRX "stm32-spdifrx"
#define TYPE_STM32_SWPMI "stm32-swpmi"
#define TYPE_STM32_TSC "stm32-tsc"
#define TYPE_STM32_VREFBUF "stm32-vrefbuf"
#define TYPE_STM32_LPTIM "stm32-lptim"

/* Its registers read as 0, and QEMU says so if firmware waits for one. */
#define TYPE_STM32_MISSING "stm32-missing"

enum {
    STM32_TIMER_CHANNELS = 7,           /* these bits hold their number */
    STM32_TIMER_32_BITS = 1 << 3,
    STM32_TIMER_ADVANCED = 1 << 4,      /* RCR and BDTR */
};

enum {
    STM32_USART_ASYNCHRONOUS = 1 << 0,  /* a UART */
    STM32_USART_LOW_POWER = 1 << 1,     /* an LPUART */
};

enum {
    STM32_DMA_ONLY_PERIPHERALS = 1 << 0,    /* never from memory to memory */
};

enum {
    STM32_I2C_TIMINGR = 1 << 0,         /* the L4's, and the F446's FMPI2C */
};

enum {
    STM32_FSMC_SDRAM = 1 << 0,          /* the FMC of the F429 and F446 */
};

enum {
    STM32_OTG_HIGH_SPEED = 1 << 0,
};

#endif
