/*
 * Drivers for the Arm PL022, on three boards that select the chip differently
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define SSI_CONTROL0            0x00
#define   CONTROL0_8_BITS       7
#define SSI_CONTROL1            0x04
#define   CONTROL1_ENABLE       (1 << 1)
#define SSI_DATA                0x08

/* Stellaris LM3S811 */
#define PA3                     (1 << 3)
#define GPIOA_PA3_DATA          (0x40004000 + (PA3 << 2))
#define GPIOA_DIRECTION         0x40004400

/* MPS3 AN547: these open the ports of the SPIs and FPGAIO to the player. */
#define SECCTL_APBNSPPCEXP1     0x50080084
#define SECCTL_APBNSPPCEXP2     0x50080088
#define   ALL_PORTS             0xffff

typedef struct Port {
    uint32_t base;
    uint32_t cs_register;
    uint32_t cs_bit;
} Port;

static Port port;

static void pl022_select(QTestState *qts)
{
    qtest_writel(qts, port.cs_register, 0);
}

static uint8_t pl022_exchange(QTestState *qts, uint8_t byte)
{
    qtest_writel(qts, port.base + SSI_DATA, byte);
    return qtest_readl(qts, port.base + SSI_DATA);
}

static void pl022_deselect(QTestState *qts)
{
    qtest_writel(qts, port.cs_register, port.cs_bit);
}

static void pl022_setup(QTestState *qts, Port chosen)
{
    port = chosen;
    pl022_deselect(qts);
    qtest_writel(qts, port.base + SSI_CONTROL0, CONTROL0_8_BITS);
    qtest_writel(qts, port.base + SSI_CONTROL1, CONTROL1_ENABLE);
}

static void stellaris_setup(QTestState *qts)
{
    qtest_writel(qts, GPIOA_DIRECTION, PA3);
    pl022_setup(qts, (Port) {
        .base = 0x40008000, .cs_register = GPIOA_PA3_DATA, .cs_bit = PA3,
    });
}

/* The general-purpose SPI, and its bit in FPGAIO's MISC */
static void mps2_setup(QTestState *qts)
{
    pl022_setup(qts, (Port) {
        .base = 0x40020000, .cs_register = 0x4002804c, .cs_bit = 1 << 1,
    });
}

/* Likewise for shield 0 */
static void mps3_setup(QTestState *qts)
{
    qtest_writel(qts, SECCTL_APBNSPPCEXP1, ALL_PORTS);
    qtest_writel(qts, SECCTL_APBNSPPCEXP2, ALL_PORTS);
    pl022_setup(qts, (Port) {
        .base = 0x49203000, .cs_register = 0x4930204c, .cs_bit = 1 << 1,
    });
}

const Controller pl022_controller = {
    .name = "pl022",
    .target = "aarch64",
    .machine = "-M lm3s811evb -nodefaults",
    .wiring = "cs-gpio=/machine/soc/gpioa,cs-gpio-line=3",
    .setup = stellaris_setup,
    .select = pl022_select,
    .exchange = pl022_exchange,
    .deselect = pl022_deselect,
};

const Controller mps2_controller = {
    .name = "mps2",
    .target = "aarch64",
    .machine = "-M mps2-an385 -nodefaults",
    .wiring = "bus=/machine/spi[1],cs=0",
    .setup = mps2_setup,
    .select = pl022_select,
    .exchange = pl022_exchange,
    .deselect = pl022_deselect,
};

const Controller mps3_controller = {
    .name = "mps3",
    .target = "aarch64",
    .machine = "-M mps3-an547 -nodefaults",
    .wiring = "bus=/machine/spi1,cs=0",
    .setup = mps3_setup,
    .select = pl022_select,
    .exchange = pl022_exchange,
    .deselect = pl022_deselect,
};
