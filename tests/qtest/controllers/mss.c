/*
 * Driver for the SmartFusion2's MSS SPI0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SPI_CONTROL             0x40001000
#define   CONTROL_ENABLE        (1 << 0)
#define   CONTROL_MASTER        (1 << 1)
#define   CONTROL_FRAMES(n)     ((n) << 8)
#define   CONTROL_HOLD_CS       (1 << 26)
#define SPI_FRAME_BITS          0x40001004
#define SPI_RECEIVE             0x40001010
#define SPI_TRANSMIT            0x40001014

#define MAX_FRAMES              0xffff

static void mss_setup(QTestState *qts)
{
    qtest_writel(qts, SPI_FRAME_BITS, 8);
}

static uint8_t mss_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, SPI_TRANSMIT, byte);
    return qtest_readl(qts, SPI_RECEIVE);
}

static const char *mss_cannot(const Transaction *t)
{
    return t->sent_len + t->received_len > MAX_FRAMES ?
           "a command has at most 65,535 frames" : NULL;
}

/* Chip select falls with the first frame and rises after the last. */
static void mss_transact(QTestState *qts, const Transaction *t,
                         uint8_t *received)
{
    qtest_writel(qts, SPI_CONTROL,
                 CONTROL_ENABLE | CONTROL_MASTER | CONTROL_HOLD_CS |
                 CONTROL_FRAMES(t->sent_len + t->received_len));
    for (size_t i = 0; i < t->sent_len; i++) {
        mss_exchange(qts, t->sent[i]);
    }
    for (size_t i = 0; i < t->received_len; i++) {
        received[i] = mss_exchange(qts, 0);
    }
}

const Controller mss_controller = {
    .name = "mss",
    .target = "aarch64",
    .machine = "-M emcraft-sf2 -nodefaults",
    .wiring = "bus=/machine/soc/spi[0],cs=0",
    .setup = mss_setup,
    .cannot = mss_cannot,
    .transact = mss_transact,
};
