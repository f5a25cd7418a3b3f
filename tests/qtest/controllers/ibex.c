/*
 * Driver for the OpenTitan's SPI host 0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "controller.h"

#define SPI_CONTROL             0x40300010
#define   CONTROL_ENABLE        (1U << 31)
#define SPI_COMMAND             0x40300020
#define   COMMAND_HOLD_CS       (1 << 9)
#define   COMMAND_BOTH_WAYS     (3 << 12)
#define SPI_RECEIVE             0x40300024
#define SPI_TRANSMIT            0x40300028

#define MAX_SEGMENT             252
#define SEGMENT_NS              100

static void ibex_setup(QTestState *qts)
{
    qtest_writel(qts, SPI_CONTROL, CONTROL_ENABLE);
    /* The first word is dropped, and the second makes the host ready. */
    qtest_writel(qts, SPI_TRANSMIT, 0);
    qtest_writel(qts, SPI_TRANSMIT, 0);
    qtest_writel(qts, SPI_COMMAND, COMMAND_BOTH_WAYS);
    qtest_clock_step(qts, SEGMENT_NS);
}

/* Exchanges @bytes in place. Their storage is a whole number of words. */
static void ibex_segment(QTestState *qts, uint8_t *bytes, size_t len,
                         bool hold_cs)
{
    for (size_t i = 0; i < len; i += 4) {
        qtest_writel(qts, SPI_TRANSMIT, ldl_le_p(bytes + i));
    }
    qtest_writel(qts, SPI_COMMAND,
                 COMMAND_BOTH_WAYS | (hold_cs ? COMMAND_HOLD_CS : 0) | len);
    qtest_clock_step(qts, SEGMENT_NS);
    for (size_t i = 0; i < len; i += 4) {
        stl_le_p(bytes + i, qtest_readl(qts, SPI_RECEIVE));
    }
}

static void ibex_select(QTestState *qts)
{
    ibex_segment(qts, NULL, 0, true);
}

static uint8_t ibex_exchange(QTestState *qts, uint8_t byte)
{
    uint8_t word[4] = { byte };

    ibex_segment(qts, word, 1, true);
    return word[0];
}

static void ibex_deselect(QTestState *qts)
{
    ibex_segment(qts, NULL, 0, false);
}

static void ibex_transact(QTestState *qts, const Transaction *t,
                          uint8_t *received)
{
    size_t len = t->sent_len + t->received_len;
    g_autofree uint8_t *wire = g_malloc0(ROUND_UP(len, 4));

    memcpy(wire, t->sent, t->sent_len);
    for (size_t i = 0; i < len; i += MAX_SEGMENT) {
        ibex_segment(qts, wire + i, MIN(len - i, MAX_SEGMENT),
                     len - i > MAX_SEGMENT);
    }
    if (t->received_len) {
        memcpy(received, wire + t->sent_len, t->received_len);
    }
} /* NOLINT: g_autofree is no leak */

const Controller ibex_controller = {
    .name = "ibex",
    .target = "riscv32",
    .machine = "-M opentitan -nodefaults",
    .wiring = "bus=/machine/soc/spi_host[0],cs=0",
    .advances_clock = true,
    .setup = ibex_setup,
    .transact = ibex_transact,
    .select = ibex_select,
    .exchange = ibex_exchange,
    .deselect = ibex_deselect,
};
