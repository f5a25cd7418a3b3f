/*
 * The controllers that scenarios can be played through
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

const Controller *const controllers[] = {
    &aspeed_controller,
    &allwinner_controller,
    &bcm2835_controller,
    &ibex_controller,
    &imx_controller,
    &mps2_controller,
    &mps3_controller,
    &mss_controller,
    &npcm_fiu_controller,
    &npcm_pspi_controller,
    &pl022_controller,
    &pnv_controller,
    &sifive_controller,
    &stm32_controller,
    &stm32l4_controller,
    &strongarm_controller,
    &versal_ospi_controller,
    &xilinx_spi_controller,
    &zynq_spi_controller,
    &zynq_qspi_controller,
    &zynqmp_gqspi_controller,
    NULL
};
