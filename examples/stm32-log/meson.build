# SPDX-License-Identifier: GPL-2.0-or-later
#
# Makes build/examples/stm32-log/stm32-log.elf, for netduinoplus2's -kernel.

stm32_cc_without_script = [
  'env', 'arm-none-eabi-gcc', '-mcpu=cortex-m4', '-std=gnu11', '-O2', '-g',
  '-Wall', '-Wextra', '-Werror', '-ffreestanding', '-nostdlib',
  '-I', meson.current_source_dir(),
  '-I', meson.current_source_dir() / '../common']
stm32_cc = [stm32_cc_without_script, '-T', files('firmware.ld')]
stm32_board = files('board.c')
stm32_board_headers = files('board.h', '../common/spi.h')

stm32_log = custom_target(
  'stm32-log',
  command: [stm32_cc, '-o', '@OUTPUT@', '@INPUT@'],
  input: [stm32_board, 'main.c', '../common/flash.c'],
  depend_files: [stm32_board_headers, '../common/flash.h'],
  output: 'stm32-log.elf')
