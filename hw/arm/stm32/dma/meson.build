# SPDX-License-Identifier: GPL-2.0-or-later

stm32_ss.add(files(
  'channels.c',
  'dma.c',
  'engine.c',
  'interrupts.c',
  'requests.c',
  'streams.c',
))
