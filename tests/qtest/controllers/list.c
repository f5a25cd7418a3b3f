/*
 * The controllers that scenarios can be played through
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

extern const Controller aspeed_controller;
extern const Controller allwinner_controller;
extern const Controller bcm2835_controller;
extern const Controller ibex_controller;
extern const Controller imx_controller;
extern const Controller mss_controller;
extern const Controller npcm_fiu_controller;
extern const Controller npcm_pspi_controller;
extern const Controller pl022_controller;
extern const Controller pnv_controller;
extern const Controller sifive_controller;
extern const Controller stm32_controller;
extern const Controller strongarm_controller;
extern const Controller versal_ospi_controller;
extern const Controller xilinx_spi_controller;
extern const Controller zynq_spi_controller;
extern const Controller zynq_qspi_controller;
extern const Controller zynqmp_gqspi_controller;

const Controller *const controllers[] = {
    &aspeed_controller,
    &allwinner_controller,
    &bcm2835_controller,
    &ibex_controller,
    &imx_controller,
    &mss_controller,
    &npcm_fiu_controller,
    &npcm_pspi_controller,
    &pl022_controller,
    &pnv_controller,
    &sifive_controller,
    &stm32_controller,
    &strongarm_controller,
    &versal_ospi_controller,
    &xilinx_spi_controller,
    &zynq_spi_controller,
    &zynq_qspi_controller,
    &zynqmp_gqspi_controller,
    NULL
};
