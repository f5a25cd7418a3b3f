# SPDX-License-Identifier: GPL-2.0-or-later
#
# Makes the ELF files in build/examples/stm32-littlefs. The Makefile knows what
# is out of date, so this step always runs.

stm32_littlefs = custom_target(
  'stm32-littlefs',
  command: [find_program('build-firmware'), meson.current_build_dir()],
  output: ['polled.elf', 'interrupts.elf', 'dma.elf', 'sweep.elf',
           'workload.elf'],
  build_always_stale: true,
  build_by_default: false)
