/*
 * Driver for the StrongARM SA-1110's SSP, with chip select on GPIO 5
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SSP_CONTROL0            0x80070060
#define   CONTROL0_8_BITS       7
#define   CONTROL0_ENABLE       (1 << 7)
#define SSP_DATA                0x8007006c
#define GPIO_DIRECTION          0x90040004
#define GPIO_SET                0x90040008
#define GPIO_CLEAR              0x9004000c
#define CS_PIN                  (1 << 5)

static void strongarm_setup(QTestState *qts)
{
    qtest_writel(qts, GPIO_SET, CS_PIN);
    qtest_writel(qts, GPIO_DIRECTION, CS_PIN);
    qtest_writel(qts, SSP_CONTROL0, CONTROL0_8_BITS | CONTROL0_ENABLE);
}

static void strongarm_select(QTestState *qts)
{
    qtest_writel(qts, GPIO_CLEAR, CS_PIN);
}

static uint8_t strongarm_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, SSP_DATA, byte);
    return qtest_readl(qts, SSP_DATA);
}

static void strongarm_deselect(QTestState *qts)
{
    qtest_writel(qts, GPIO_SET, CS_PIN);
}

const Controller strongarm_controller = {
    .name = "strongarm",
    .target = "aarch64",
    .machine = "-M collie -nodefaults",
    .wiring = "cs-gpio=/machine/gpio,cs-gpio-line=5",
    .setup = strongarm_setup,
    .select = strongarm_select,
    .exchange = strongarm_exchange,
    .deselect = strongarm_deselect,
};
