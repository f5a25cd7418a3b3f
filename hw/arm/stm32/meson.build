# SPDX-License-Identifier: GPL-2.0-or-later

stm32_ss = ss.source_set()

stm32_ss.add(files(
  'advice.c',
  'block.c',
  'boards.c',
  'cycles.c',
  'debug.c',
  'machine.c',
  'missing.c',
  'mistake.c',
  'old-snapshots.c',
  'order-code.c',
  'soc.c',
  'mcus/f1.c',
  'mcus/f2-f4.c',
  'mcus/l4.c',
  'rcc/clocks.c',
  'rcc/f1.c',
  'rcc/f2-f4.c',
  'rcc/l4.c',
  'rcc/pll.c',
  'rcc/rcc.c',
  'timer/counter.c',
  'timer/timer.c',
))

subdir('adc')
subdir('dma')
subdir('flash')
subdir('gpio')
subdir('spi')
subdir('system')
subdir('unplugged')
subdir('usart')
