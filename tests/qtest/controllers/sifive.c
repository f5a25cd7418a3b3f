/*
 * Driver for the SiFive FU540's QSPI0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SPI_CS_MODE             0x10040018
#define   CS_MODE_AUTO          0
#define   CS_MODE_HOLD          2
#define SPI_TRANSMIT            0x10040048
#define SPI_RECEIVE             0x1004004c

static void sifive_select(QTestState *qts)
{
    qtest_writel(qts, SPI_CS_MODE, CS_MODE_HOLD);
}

static uint8_t sifive_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, SPI_TRANSMIT, byte);
    return qtest_readl(qts, SPI_RECEIVE);
}

static void sifive_deselect(QTestState *qts)
{
    qtest_writel(qts, SPI_CS_MODE, CS_MODE_AUTO);
}

const Controller sifive_controller = {
    .name = "sifive",
    .target = "riscv64",
    .machine = "-M sifive_u -nodefaults -bios none",
    .wiring = "bus=/machine/soc/spi0,cs=0",
    .select = sifive_select,
    .exchange = sifive_exchange,
    .deselect = sifive_deselect,
};
