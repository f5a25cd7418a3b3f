# SPDX-License-Identifier: GPL-2.0-or-later

bench_stm32 = custom_target(
  command: [stm32_cc, '-o', '@OUTPUT@', '@INPUT@'],
  input: ['main.c', stm32_board],
  depend_files: stm32_board_headers,
  output: 'guest.elf')
