/*
 * Driver for the Xilinx AXI SPI of the ML605
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "controller.h"

#define SPI_CONTROL             0x40a00060
#define   CONTROL_ENABLE        (1 << 1)
#define   CONTROL_MASTER        (1 << 2)
#define   CONTROL_CS_MANUAL     (1 << 7)
#define SPI_TRANSMIT            0x40a00068
#define SPI_RECEIVE             0x40a0006c
#define SPI_CS_LEVELS           0x40a00070

/* The board is little-endian, but QEMU 11.1's qtest takes it for big-endian. */
static void write_register(QTestState *qts, uint64_t address, uint32_t value)
{
    uint32_t bytes = cpu_to_le32(value);

    qtest_memwrite(qts, address, &bytes, sizeof(bytes));
}

static void xilinx_spi_setup(QTestState *qts)
{
    write_register(qts, SPI_CONTROL,
                   CONTROL_ENABLE | CONTROL_MASTER | CONTROL_CS_MANUAL);
}

static void xilinx_spi_select(QTestState *qts)
{
    write_register(qts, SPI_CS_LEVELS, ~1U);
}

static uint8_t xilinx_spi_exchange(QTestState *qts, uint8_t byte)
{
    uint32_t bytes;

    write_register(qts, SPI_TRANSMIT, byte);
    qtest_memread(qts, SPI_RECEIVE, &bytes, sizeof(bytes));
    return le32_to_cpu(bytes);
}

static void xilinx_spi_deselect(QTestState *qts)
{
    write_register(qts, SPI_CS_LEVELS, ~0U);
}

const Controller xilinx_spi_controller = {
    .name = "xilinx-spi",
    .target = "microblazeel",
    .machine = "-M petalogix-ml605 -nodefaults",
    .wiring = "cs=0",
    .setup = xilinx_spi_setup,
    .select = xilinx_spi_select,
    .exchange = xilinx_spi_exchange,
    .deselect = xilinx_spi_deselect,
};
