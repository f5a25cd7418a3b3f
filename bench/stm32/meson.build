# SPDX-License-Identifier: GPL-2.0-or-later

bench_stm32 = []
foreach source, elf : {'main.c': 'guest.elf', 'code.c': 'code.elf'}
  bench_stm32 += custom_target(
    command: [stm32_cc, '-o', '@OUTPUT@', '@INPUT@'],
    input: [source, stm32_board],
    depend_files: [stm32_board_headers, 'clock.h'],
    output: elf)
endforeach
