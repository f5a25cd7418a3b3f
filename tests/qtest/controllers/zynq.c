/*
 * Driver for the Zynq-7000's SPI0 and QSPI, which share their registers
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SPI0                    0xe0006000
#define QSPI                    0xe000d000

#define CONFIG                  0x00
#define   CONFIG_MASTER         (1 << 0)
#define   CONFIG_SELECT_0       (0xe << 10)
#define   CONFIG_SELECT_NONE    (0xf << 10)
#define   CONFIG_CS_MANUAL      (1 << 14)
#define ENABLE                  0x14
#define TRANSMIT                0x1c
#define RECEIVE                 0x20
#define QSPI_TRANSMIT_BYTE      0x80
#define QSPI_LINEAR_CONFIG      0xa0

static uint32_t base;

static void zynq_select(QTestState *qts)
{
    qtest_writel(qts, base + CONFIG,
                 CONFIG_MASTER | CONFIG_CS_MANUAL | CONFIG_SELECT_0);
}

static void zynq_deselect(QTestState *qts)
{
    qtest_writel(qts, base + CONFIG,
                 CONFIG_MASTER | CONFIG_CS_MANUAL | CONFIG_SELECT_NONE);
}

static void zynq_spi_setup(QTestState *qts)
{
    base = SPI0;
    zynq_deselect(qts);
    qtest_writel(qts, SPI0 + ENABLE, 1);
}

static uint8_t zynq_spi_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, SPI0 + TRANSMIT, byte);
    return qtest_readl(qts, SPI0 + RECEIVE);
}

static void zynq_qspi_setup(QTestState *qts)
{
    base = QSPI;
    qtest_writel(qts, QSPI + QSPI_LINEAR_CONFIG, 0);
    zynq_deselect(qts);
    qtest_writel(qts, QSPI + ENABLE, 1);
}

static uint8_t zynq_qspi_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, QSPI + QSPI_TRANSMIT_BYTE, byte);
    return qtest_readl(qts, QSPI + RECEIVE) >> 24;
}

const Controller zynq_spi_controller = {
    .name = "zynq-spi",
    .target = "aarch64",
    .machine = "-M xilinx-zynq-a9 -nodefaults",
    .wiring = "bus=/machine/spi[0],cs=0",
    .setup = zynq_spi_setup,
    .select = zynq_select,
    .exchange = zynq_spi_exchange,
    .deselect = zynq_deselect,
};

const Controller zynq_qspi_controller = {
    .name = "zynq-qspi",
    .target = "aarch64",
    .machine = "-M xilinx-zynq-a9 -nodefaults",
    .wiring = "bus=/machine/qspi/spi0,cs=0",
    .setup = zynq_qspi_setup,
    .select = zynq_select,
    .exchange = zynq_qspi_exchange,
    .deselect = zynq_deselect,
};
