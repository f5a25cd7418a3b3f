# SPDX-License-Identifier: GPL-2.0-or-later

adesto_img_records = files('records.c', '../../lib/text-input.c')
adesto_img_include = include_directories('.', '../../lib')

programs += executable(
  'adesto-img',
  'cli.c', 'convert.c', 'create.c', 'files.c', 'flash.c', 'info.c', 'json.c',
  'locks.c', 'main.c', 'map.c', 'picture.c', 'place.c', 'sectors.c',
  adesto_img_records,
  include_directories: adesto_img_include,
  c_args: ['-D_GNU_SOURCE', '-DVERSION="@0@"'.format(meson.project_version())],
  dependencies: adesto_core_dep)
