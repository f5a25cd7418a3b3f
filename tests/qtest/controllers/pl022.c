/*
 * Driver for the Arm PL022 of the Stellaris LM3S811, with chip select on PA3
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SSI_CONTROL0            0x40008000
#define   CONTROL0_8_BITS       7
#define SSI_CONTROL1            0x40008004
#define   CONTROL1_ENABLE       (1 << 1)
#define SSI_DATA                0x40008008
#define CS_PIN                  (1 << 3)
#define GPIOA_CS_DATA           (0x40004000 + (CS_PIN << 2))
#define GPIOA_DIRECTION         0x40004400

static void pl022_setup(QTestState *qts)
{
    qtest_writel(qts, GPIOA_DIRECTION, CS_PIN);
    qtest_writel(qts, GPIOA_CS_DATA, CS_PIN);
    qtest_writel(qts, SSI_CONTROL0, CONTROL0_8_BITS);
    qtest_writel(qts, SSI_CONTROL1, CONTROL1_ENABLE);
}

static void pl022_select(QTestState *qts)
{
    qtest_writel(qts, GPIOA_CS_DATA, 0);
}

static uint8_t pl022_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, SSI_DATA, byte);
    return qtest_readl(qts, SSI_DATA);
}

static void pl022_deselect(QTestState *qts)
{
    qtest_writel(qts, GPIOA_CS_DATA, CS_PIN);
}

const Controller pl022_controller = {
    .name = "pl022",
    .target = "aarch64",
    .machine = "-M lm3s811evb -nodefaults",
    .wiring = "cs-gpio=/machine/soc/gpioa,cs-gpio-line=3",
    .setup = pl022_setup,
    .select = pl022_select,
    .exchange = pl022_exchange,
    .deselect = pl022_deselect,
};
