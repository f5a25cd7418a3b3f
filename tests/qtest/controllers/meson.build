# SPDX-License-Identifier: GPL-2.0-or-later

adesto_controller_sources = files(
  'allwinner.c',
  'aspeed.c',
  'bcm2835.c',
  'ibex.c',
  'imx.c',
  'list.c',
  'mss.c',
  'npcm-fiu.c',
  'npcm-pspi.c',
  'pl022.c',
  'pnv.c',
  'sifive.c',
  'stm32.c',
  'strongarm.c',
  'versal-ospi.c',
  'xilinx-spi.c',
  'zynq.c',
  'zynqmp-gqspi.c',
)
