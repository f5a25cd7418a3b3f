# SPDX-License-Identifier: GPL-2.0-or-later

stm32_ss.add(files(
  'backup.c',
  'calendar.c',
  'crc.c',
  'exti.c',
  'iwdg.c',
  'low-power.c',
  'lptim.c',
  'pwr.c',
  'rng.c',
  'rtc-calendar.c',
  'rtc-counter.c',
  'rtc.c',
  'syscfg.c',
  'watchdog.c',
  'wwdg.c',
))
