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
  'stm32l4.c',
  'strongarm.c',
  'versal-ospi.c',
  'xilinx-spi.c',
  'zynq.c',
  'zynqmp-gqspi.c',
)

# QEMU's own tests of what the patches touch. It defines these only when
# qemu-system-arm is built, though their boards are in qemu-system-aarch64 too.
foreach name, helpers : {'aspeed_gpio-test': [],
                         'aspeed_smc-test': ['aspeed-smc-utils.c'],
                         'npcm7xx_gpio-test': []}
  sources = []
  foreach source : [name + '.c'] + helpers
    sources += meson.project_source_root() / 'tests/qtest' / source
  endforeach
  executable(name, sources, dependencies: [qemuutil, qos])
endforeach
