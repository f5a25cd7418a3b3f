# SPDX-License-Identifier: GPL-2.0-or-later
#
# Makes the firmware in build/examples/stm32-update. The Makefile knows what is
# out of date, so this step always runs.

custom_target(
  'stm32-update',
  command: [find_program('../stm32-littlefs/build-firmware'),
            meson.current_build_dir(), files('Makefile')],
  output: ['boot-loader.elf', 'version-1.img', 'version-2.img'],
  build_always_stale: true,
  build_by_default: false)
