# SPDX-License-Identifier: GPL-2.0-or-later
#
# This file is read by QEMU's build.

subdir('core')
subdir('sweep')

system_ss.add(when: 'CONFIG_SSI', if_true: [adesto_core_sources, zlib, files(
  'device.c',
  'drive.c',
  'drive-length.c',
  'halt.c',
  'host.c',
  'mapping.c',
  'migration.c',
  'properties.c',
  'report.c',
  'storage.c',
  'storage-check.c',
  'storage-load.c',
  'storage-write.c',
  'suggest.c',
)])
