/*
 * Driver for the STM32L475's SPI1, with chip select on PA4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define RCC_AHB2_ENABLE         0x4002104c
#define   ENABLE_GPIOA          (1 << 0)
#define RCC_APB2_ENABLE         0x40021060
#define   ENABLE_SPI1           (1 << 12)
#define SPI1_CONTROL1           0x40013000
#define   CONTROL1_MASTER       (1 << 2)
#define   CONTROL1_ENABLE       (1 << 6)
#define   CONTROL1_SOFTWARE_NSS (3 << 8)
#define SPI1_CONTROL2           0x40013004
#define   CONTROL2_8_BITS       (7 << 8)
#define   CONTROL2_BYTE_IS_ENOUGH (1 << 12)
#define SPI1_DATA               0x4001300c
#define GPIOA_MODE              0x48000000
#define   MODE_PA4_TO_7_FOR_SPI 0xabffa9ff
#define GPIOA_FUNCTIONS         0x48000020
#define   FUNCTIONS_SPI1        0x55500000
#define GPIOA_SET_RESET         0x48000018
#define   SET_PA4               (1 << 4)
#define   RESET_PA4             (1 << 20)

static void stm32l4_select(QTestState *qts)
{
    qtest_writel(qts, GPIOA_SET_RESET, RESET_PA4);
}

static void stm32l4_deselect(QTestState *qts)
{
    qtest_writel(qts, GPIOA_SET_RESET, SET_PA4);
}

static void stm32l4_setup(QTestState *qts)
{
    qtest_writel(qts, RCC_AHB2_ENABLE, ENABLE_GPIOA);
    qtest_writel(qts, RCC_APB2_ENABLE, ENABLE_SPI1);
    stm32l4_deselect(qts);
    qtest_writel(qts, GPIOA_FUNCTIONS, FUNCTIONS_SPI1);
    qtest_writel(qts, GPIOA_MODE, MODE_PA4_TO_7_FOR_SPI);
    qtest_writel(qts, SPI1_CONTROL2, CONTROL2_8_BITS | CONTROL2_BYTE_IS_ENOUGH);
    qtest_writel(qts, SPI1_CONTROL1,
                 CONTROL1_MASTER | CONTROL1_SOFTWARE_NSS | CONTROL1_ENABLE);
}

/* A wider access would be two frames. */
static uint8_t stm32l4_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writeb(qts, SPI1_DATA, byte);
    return qtest_readb(qts, SPI1_DATA);
}

const Controller stm32l4_controller = {
    .name = "stm32l4",
    .target = "aarch64",
    .machine = "-M b-l475e-iot01a,strict=on -nodefaults",
    .wiring = "bus=spi1,cs-gpio=pa4",
    .setup = stm32l4_setup,
    .select = stm32l4_select,
    .exchange = stm32l4_exchange,
    .deselect = stm32l4_deselect,
};
