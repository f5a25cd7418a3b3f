# SPDX-License-Identifier: GPL-2.0-or-later
#
# This file is read by QEMU's build.

subdir('core')
subdir('sweep')

system_ss.add(when: 'CONFIG_SSI', if_true: [adesto_core_sources, zlib, files(
  'device.c',
  'halt.c',
  'host.c',
  'mapping.c',
  'migration.c',
  'properties.c',
  'report.c',
  'storage/check.c',
  'storage/drive.c',
  'storage/drive-length.c',
  'storage/load.c',
  'storage/storage.c',
  'storage/write.c',
  'suggest.c',
)])
