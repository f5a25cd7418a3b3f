/*
 * Driver for the i.MX6's ECSPI1
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define ECSPI_RECEIVE           0x02008000
#define ECSPI_TRANSMIT          0x02008004
#define ECSPI_CONTROL           0x02008008
#define   CONTROL_ENABLE        (1 << 0)
#define   CONTROL_START_ON_DATA (1 << 3)
#define   CONTROL_MASTER        (1 << 4)
#define   CONTROL_8_BITS        (7 << 20)

/* The chip inherits the pin that selected the board's own flash. */
#define GPIO3_DATA              0x020a4000
#define GPIO3_DIRECTION         0x020a4004
#define CS_PIN                  (1 << 19)

static void imx_setup(QTestState *qts)
{
    qtest_writel(qts, GPIO3_DATA, CS_PIN);
    qtest_writel(qts, GPIO3_DIRECTION, CS_PIN);
    qtest_writel(qts, ECSPI_CONTROL, CONTROL_ENABLE | CONTROL_START_ON_DATA |
                                     CONTROL_MASTER | CONTROL_8_BITS);
}

static void imx_select(QTestState *qts)
{
    qtest_writel(qts, GPIO3_DATA, 0);
}

static uint8_t imx_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, ECSPI_TRANSMIT, byte);
    return qtest_readl(qts, ECSPI_RECEIVE);
}

static void imx_deselect(QTestState *qts)
{
    qtest_writel(qts, GPIO3_DATA, CS_PIN);
}

const Controller imx_controller = {
    .name = "imx",
    .target = "aarch64",
    .machine = "-M sabrelite -nodefaults",
    .wiring = "bus=/machine/soc/spi1,cs=0",
    .setup = imx_setup,
    .select = imx_select,
    .exchange = imx_exchange,
    .deselect = imx_deselect,
};
