# SPDX-License-Identifier: GPL-2.0-or-later

# Plain C and GLib: QEMU, adesto-img and the unit tests all build these.
adesto_core_sources = files(
  'at25sf.c',
  'bus.c',
  'cells.c',
  'clock.c',
  'command.c',
  'data.c',
  'dataflash.c',
  'describe.c',
  'engine.c',
  'format.c',
  'image.c',
  'memory.c',
  'nor.c',
  'nvram.c',
  'part.c',
  'parts.c',
  'power.c',
  'restore.c',
  'tear.c',
  'weak.c',
  'wear.c',
  'write.c',
)
