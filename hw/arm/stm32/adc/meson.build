# SPDX-License-Identifier: GPL-2.0-or-later

stm32_ss.add(files(
  'adc.c',
  'common.c',
  'f1-f4.c',
  'inputs.c',
  'l4.c',
))
