/*
 * Driver for the Power10's SPI controller 0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define XSCOM(n)                (0x000603fc00000000ULL + (0xc0000 + (n)) * 8ULL)
#define SPI_COUNTERS            XSCOM(1)
#define   N1_8_BITS             (8ULL << 56)
#define   N1_TRANSMIT           (1 << 13)
#define   N1_RECEIVE            (1 << 12)
#define SPI_TRANSMIT            XSCOM(5)
#define SPI_RECEIVE             XSCOM(6)
#define SPI_SEQUENCE            XSCOM(7)

/* Programs of the sequencer, a byte for each step; 00h stops. */
#define SELECT                  0x1100000000000000ULL
#define SELECT_AND_SHIFT        0x1130000000000000ULL
#define DESELECT                0x1000000000000000ULL

/* A write of the transmit register starts the sequencer. */
static void pnv_run(QTestState *qts, uint64_t sequence)
{
    qtest_writeq(qts, SPI_SEQUENCE, sequence);
    qtest_writeq(qts, SPI_TRANSMIT, 0);
}

static void pnv_setup(QTestState *qts)
{
    qtest_writeq(qts, SPI_COUNTERS, N1_8_BITS | N1_TRANSMIT | N1_RECEIVE);
}

static void pnv_select(QTestState *qts)
{
    pnv_run(qts, SELECT);
    qtest_writeq(qts, SPI_SEQUENCE, SELECT_AND_SHIFT);
}

static uint8_t pnv_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writeq(qts, SPI_TRANSMIT, (uint64_t)byte << 56);
    return qtest_readq(qts, SPI_RECEIVE);
}

static void pnv_deselect(QTestState *qts)
{
    pnv_run(qts, DESELECT);
}

const Controller pnv_controller = {
    .name = "pnv",
    .target = "ppc64",
    .machine = "-M powernv10 -nodefaults",
    .wiring = "bus=chip0.spi.0,cs=0",
    .setup = pnv_setup,
    .select = pnv_select,
    .exchange = pnv_exchange,
    .deselect = pnv_deselect,
};
