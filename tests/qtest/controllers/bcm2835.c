/*
 * Driver for the BCM2835's SPI0, on its own chip select 0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SPI_CONTROL             0x20204000
#define   CONTROL_ACTIVE        (1 << 7)
#define SPI_FIFO                0x20204004

static void bcm2835_select(QTestState *qts)
{
    qtest_writel(qts, SPI_CONTROL, CONTROL_ACTIVE);
}

static uint8_t bcm2835_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, SPI_FIFO, byte);
    return qtest_readl(qts, SPI_FIFO);
}

static void bcm2835_deselect(QTestState *qts)
{
    qtest_writel(qts, SPI_CONTROL, 0);
}

const Controller bcm2835_controller = {
    .name = "bcm2835",
    .target = "aarch64",
    .machine = "-M raspi0 -nodefaults",
    .wiring = "cs=0",
    .select = bcm2835_select,
    .exchange = bcm2835_exchange,
    .deselect = bcm2835_deselect,
};
