/*
 * Driver for the NPCM750's PSPI1, with chip select on GPIO 0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define PSPI_DATA               0xf0200000
#define PSPI_CONTROL            0xf0200002
#define   CONTROL_ENABLE        (1 << 0)
#define GPIO_OUTPUT             0xf001000c
#define GPIO_OUTPUT_ENABLE      0xf0010010
#define CS_PIN                  (1 << 0)

static void pspi_setup(QTestState *qts)
{
    qtest_writel(qts, GPIO_OUTPUT, CS_PIN);
    qtest_writel(qts, GPIO_OUTPUT_ENABLE, CS_PIN);
    qtest_writew(qts, PSPI_CONTROL, CONTROL_ENABLE);
}

static void pspi_select(QTestState *qts)
{
    qtest_writel(qts, GPIO_OUTPUT, 0);
}

static uint8_t pspi_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writew(qts, PSPI_DATA, byte);
    return qtest_readw(qts, PSPI_DATA);
}

static void pspi_deselect(QTestState *qts)
{
    qtest_writel(qts, GPIO_OUTPUT, CS_PIN);
}

const Controller npcm_pspi_controller = {
    .name = "npcm-pspi",
    .target = "aarch64",
    .machine = "-M npcm750-evb -nodefaults",
    .wiring = "bus=/machine/soc/pspi[0],"
              "cs-gpio=/machine/soc/gpio[0],cs-gpio-line=0",
    .setup = pspi_setup,
    .select = pspi_select,
    .exchange = pspi_exchange,
    .deselect = pspi_deselect,
};
