# SPDX-License-Identifier: GPL-2.0-or-later

stm32_ss.add(files(
  'buffers.c',
  'instant.c',
  'mistakes.c',
  'polling.c',
  'snapshot.c',
  'spi.c',
  'timed.c',
  'wire.c',
))
