/*
 * Driver for the ZynqMP's generic QSPI
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "controller.h"

#define GQSPI_RECEIVE           0xff0f0120
#define GQSPI_COMMAND           0xff0f0140
#define   COMMAND_COUNTED       (1 << 8)
#define   COMMAND_ONE_LANE      (1 << 10)
#define   COMMAND_LOWER_CS      (1 << 12)
#define   COMMAND_LOWER_BUS     (1 << 14)
#define   COMMAND_TRANSMIT      (1 << 16)
#define   COMMAND_RECEIVE       (1 << 17)
#define GQSPI_ENABLE            0xff0f0144

#define IDLE                    (COMMAND_ONE_LANE | COMMAND_LOWER_BUS)
#define SELECTED                (IDLE | COMMAND_LOWER_CS)

static void gqspi_setup(QTestState *qts)
{
    qtest_writel(qts, GQSPI_ENABLE, 1);
}

static void gqspi_select(QTestState *qts)
{
    qtest_writel(qts, GQSPI_COMMAND, SELECTED);
}

static void gqspi_deselect(QTestState *qts)
{
    qtest_writel(qts, GQSPI_COMMAND, IDLE);
}

static void gqspi_send(QTestState *qts, const uint8_t *bytes, size_t len)
{
    for (size_t i = 0; i < len; i++) {
        qtest_writel(qts, GQSPI_COMMAND,
                     SELECTED | COMMAND_TRANSMIT | bytes[i]);
    }
}

static void gqspi_receive(QTestState *qts, uint8_t *bytes, size_t len)
{
    for (size_t i = 0; i < len; i += 4) {
        int count = MIN(len - i, 4);
        uint8_t word[4];

        qtest_writel(qts, GQSPI_COMMAND,
                     SELECTED | COMMAND_COUNTED | COMMAND_RECEIVE | count);
        stl_le_p(word, qtest_readl(qts, GQSPI_RECEIVE));
        memcpy(bytes + i, word, count);
    }
}

static uint8_t gqspi_exchange(QTestState *qts, uint8_t byte)
{
    if (byte == 0) {
        gqspi_receive(qts, &byte, 1);
    } else {
        gqspi_send(qts, &byte, 1);
    }
    return byte;
}

static void gqspi_transact(QTestState *qts, const Transaction *t,
                           uint8_t *received)
{
    gqspi_select(qts);
    gqspi_send(qts, t->sent, 1 + t->address_len);
    for (size_t i = 0; i < t->dummy_len; i++) {
        /* With neither direction, the count is of clocks. */
        qtest_writel(qts, GQSPI_COMMAND, SELECTED | COMMAND_COUNTED | 8);
    }
    gqspi_send(qts, t->data, t->data_len);
    gqspi_receive(qts, received, t->received_len);
    gqspi_deselect(qts);
}

const Controller zynqmp_gqspi_controller = {
    .name = "zynqmp-gqspi",
    .target = "aarch64",
    .machine = "-M xlnx-zcu102 -nodefaults",
    .wiring = "bus=/machine/soc/qspi/spi0,cs=0",
    .setup = gqspi_setup,
    .transact = gqspi_transact,
    .select = gqspi_select,
    .exchange = gqspi_exchange,
    .deselect = gqspi_deselect,
};
