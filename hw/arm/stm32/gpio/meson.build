# SPDX-License-Identifier: GPL-2.0-or-later

stm32_ss.add(files(
  'functions.c',
  'gpio.c',
  'other-wiring.c',
))
