# SPDX-License-Identifier: GPL-2.0-or-later
#
# Makes build/examples/stm32-log/stm32-log.elf, for netduinoplus2's -kernel.

stm32_log = custom_target(
  'stm32-log',
  command: ['env', 'arm-none-eabi-gcc', '-mcpu=cortex-m4', '-std=gnu11', '-O2',
            '-g', '-Wall', '-Wextra', '-Werror', '-ffreestanding', '-nostdlib',
            '-I', meson.current_source_dir() / '../common',
            '-T', files('firmware.ld'), '-o', '@OUTPUT@', '@INPUT@'],
  input: ['board.c', 'main.c', '../common/flash.c'],
  depend_files: ['board.h', '../common/flash.h', '../common/spi.h'],
  output: 'stm32-log.elf')
