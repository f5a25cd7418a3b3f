/*
 * Driver for the Aspeed AST2500's firmware memory controller, in user mode
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define FMC_CONFIG              0x1e620000
#define   CONFIG_CE0_WRITABLE   (1 << 16)
#define FMC_ADDRESS_WIDTH       0x1e620004
#define FMC_CE0_CONTROL         0x1e620010
#define   CONTROL_USER_MODE     3
#define   CONTROL_DESELECT      (1 << 2)
#define CE0_WINDOW              0x20000000

static void aspeed_setup(QTestState *qts)
{
    qtest_writel(qts, FMC_CONFIG,
                 qtest_readl(qts, FMC_CONFIG) | CONFIG_CE0_WRITABLE);
    qtest_writel(qts, FMC_ADDRESS_WIDTH, 0);
}

static void aspeed_select(QTestState *qts)
{
    qtest_writel(qts, FMC_CE0_CONTROL, CONTROL_USER_MODE);
}

static void aspeed_deselect(QTestState *qts)
{
    qtest_writel(qts, FMC_CE0_CONTROL, CONTROL_USER_MODE | CONTROL_DESELECT);
}

/* The window is half duplex: a read sends 00h, a write receives nothing. */
static uint8_t aspeed_exchange(QTestState *qts, uint8_t byte)
{
    if (byte == 0) {
        return qtest_readb(qts, CE0_WINDOW);
    }
    qtest_writeb(qts, CE0_WINDOW, byte);
    return 0;
}

/* Any address in the window will do, so each direction is one qtest request. */
static void aspeed_transact(QTestState *qts, const Transaction *t,
                            uint8_t *received)
{
    aspeed_select(qts);
    qtest_memwrite(qts, CE0_WINDOW, t->sent, t->sent_len);
    qtest_memread(qts, CE0_WINDOW, received, t->received_len);
    aspeed_deselect(qts);
}

const Controller aspeed_controller = {
    .name = "aspeed",
    .target = "aarch64",
    .machine = "-M ast2500-evb,execute-in-place=on -nodefaults",
    .wiring = "bus=ssi.0,cs=0",
    .setup = aspeed_setup,
    .transact = aspeed_transact,
    .select = aspeed_select,
    .exchange = aspeed_exchange,
    .deselect = aspeed_deselect,
};
