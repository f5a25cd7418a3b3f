/*
 * Driver for the STM32F405's SPI1, with chip select on PA4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define RCC_AHB1_ENABLE         0x40023830
#define   ENABLE_GPIOA          (1 << 0)
#define RCC_APB2_ENABLE         0x40023844
#define   ENABLE_SPI1           (1 << 12)
#define SPI1_CONTROL            0x40013000
#define   CONTROL_MASTER        (1 << 2)
#define   CONTROL_ENABLE        (1 << 6)
#define   CONTROL_SOFTWARE_NSS  (3 << 8)
#define SPI1_DATA               0x4001300c
#define GPIOA_MODE              0x40020000
#define   MODE_PA4_OUTPUT       (1 << 8)
#define   MODE_PA5_TO_7_FUNCTION (0x2a << 10)
#define GPIOA_FUNCTIONS         0x40020020
#define   FUNCTIONS_SPI1        0x55500000
#define GPIOA_SET_RESET         0x40020018
#define   SET_PA4               (1 << 4)
#define   RESET_PA4             (1 << 20)

static void stm32_setup(QTestState *qts)
{
    qtest_writel(qts, RCC_AHB1_ENABLE, ENABLE_GPIOA);
    qtest_writel(qts, RCC_APB2_ENABLE, ENABLE_SPI1);
    qtest_writel(qts, GPIOA_SET_RESET, SET_PA4);
    qtest_writel(qts, GPIOA_FUNCTIONS, FUNCTIONS_SPI1);
    qtest_writel(qts, GPIOA_MODE, MODE_PA4_OUTPUT | MODE_PA5_TO_7_FUNCTION);
    qtest_writel(qts, SPI1_CONTROL,
                 CONTROL_MASTER | CONTROL_SOFTWARE_NSS | CONTROL_ENABLE);
}

static void stm32_select(QTestState *qts)
{
    qtest_writel(qts, GPIOA_SET_RESET, RESET_PA4);
}

static uint8_t stm32_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, SPI1_DATA, byte);
    return qtest_readl(qts, SPI1_DATA);
}

static void stm32_deselect(QTestState *qts)
{
    qtest_writel(qts, GPIOA_SET_RESET, SET_PA4);
}

const Controller stm32_controller = {
    .name = "stm32",
    .target = "aarch64",
    .machine = "-M netduinoplus2,strict=on -nodefaults",
    .wiring = "bus=spi1,cs-gpio=pa4",
    .setup = stm32_setup,
    .select = stm32_select,
    .exchange = stm32_exchange,
    .deselect = stm32_deselect,
};
