/*
 * Driver for the STM32F405's SPI1, with chip select on PA4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SPI1_CONTROL            0x40013000
#define   CONTROL_MASTER        (1 << 2)
#define   CONTROL_ENABLE        (1 << 6)
#define SPI1_DATA               0x4001300c
#define GPIOA_MODE              0x40020000
#define   MODE_PA4_OUTPUT       (1 << 8)
#define GPIOA_SET_RESET         0x40020018
#define   SET_PA4               (1 << 4)
#define   RESET_PA4             (1 << 20)

static void stm32_setup(QTestState *qts)
{
    qtest_writel(qts, GPIOA_SET_RESET, SET_PA4);
    qtest_writel(qts, GPIOA_MODE, MODE_PA4_OUTPUT);
    qtest_writel(qts, SPI1_CONTROL, CONTROL_MASTER | CONTROL_ENABLE);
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
    .machine = "-M netduinoplus2 -nodefaults",
    .wiring = "bus=/machine/soc/spi[0],"
              "cs-gpio=/machine/soc/gpioa,cs-gpio-line=4",
    .setup = stm32_setup,
    .select = stm32_select,
    .exchange = stm32_exchange,
    .deselect = stm32_deselect,
};
