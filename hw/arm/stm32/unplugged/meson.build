# SPDX-License-Identifier: GPL-2.0-or-later

stm32_ss.add(files(
  'analog.c',
  'can.c',
  'dac.c',
  'ethernet.c',
  'i2c.c',
  'media.c',
  'memories.c',
  'unplugged.c',
  'usb.c',
))
