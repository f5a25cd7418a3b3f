/*
 * Driver for the Allwinner A10's SPI0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SPI_RECEIVE             0x01c05000
#define SPI_TRANSMIT            0x01c05004
#define SPI_CONTROL             0x01c05008
#define   CONTROL_ENABLE        (1 << 0)
#define   CONTROL_MASTER        (1 << 1)
#define   CONTROL_CS_IDLE_HIGH  (1 << 4)
#define   CONTROL_EXCHANGE      (1 << 10)
#define   CONTROL_CS_MANUAL     (1 << 16)
#define   CONTROL_CS_HIGH       (1 << 17)
#define SPI_BURST_COUNT         0x01c05020
#define SPI_TRANSMIT_COUNT      0x01c05024

#define SELECTED \
    (CONTROL_ENABLE | CONTROL_MASTER | CONTROL_CS_IDLE_HIGH | CONTROL_CS_MANUAL)

static void allwinner_setup(QTestState *qts)
{
    qtest_writel(qts, SPI_CONTROL, SELECTED | CONTROL_CS_HIGH);
    qtest_writel(qts, SPI_BURST_COUNT, 1);
    qtest_writel(qts, SPI_TRANSMIT_COUNT, 1);
}

static void allwinner_select(QTestState *qts)
{
    qtest_writel(qts, SPI_CONTROL, SELECTED);
}

static uint8_t allwinner_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writeb(qts, SPI_TRANSMIT, byte);
    qtest_writel(qts, SPI_CONTROL, SELECTED | CONTROL_EXCHANGE);
    return qtest_readb(qts, SPI_RECEIVE);
}

static void allwinner_deselect(QTestState *qts)
{
    qtest_writel(qts, SPI_CONTROL, SELECTED | CONTROL_CS_HIGH);
}

const Controller allwinner_controller = {
    .name = "allwinner",
    .target = "aarch64",
    .machine = "-M cubieboard -nodefaults",
    .wiring = "cs=0",
    .setup = allwinner_setup,
    .select = allwinner_select,
    .exchange = allwinner_exchange,
    .deselect = allwinner_deselect,
};
