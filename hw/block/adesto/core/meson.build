# SPDX-License-Identifier: GPL-2.0-or-later

# Plain C and GLib: QEMU, adesto-img and the unit tests all build these.
adesto_core_sources = files(
  'image.c',
  'memory.c',
  'nvram.c',
  'part.c',
)
