# SPDX-License-Identifier: GPL-2.0-or-later

stm32_ss.add(files(
  'ecc.c',
  'f1.c',
  'f2-f4.c',
  'file.c',
  'firmware.c',
  'flash.c',
  'hex.c',
  'l4.c',
  'map.c',
  'operation.c',
  'signature.c',
  'status.c',
  'sweep.c',
))
