# SPDX-License-Identifier: GPL-2.0-or-later

stm32_files = files(
  'block.c',
  'counter.c',
  'cycles.c',
  'debug.c',
  'machine.c',
  'pll.c',
  'signature.c',
  'spi-wiring.c',
  'timer.c',
)
stm32f_files = stm32_files + files(
  'flash.c',
  'pwr.c',
  'rcc.c',
  'rcc-f1.c',
  'rcc-f2.c',
  'system.c',
)
stm32l4_files = stm32_files + files(
  'l4-clocks.c',
  'l4-flash.c',
  'l4-pwr.c',
  'l4-system.c',
)

system_ss.add(when: 'CONFIG_STM32F100_SOC', if_true: stm32f_files)
system_ss.add(when: 'CONFIG_STM32F205_SOC', if_true: stm32f_files)
system_ss.add(when: 'CONFIG_STM32F405_SOC', if_true: stm32f_files)
system_ss.add(when: 'CONFIG_STM32L4X5_SOC', if_true: stm32l4_files)
