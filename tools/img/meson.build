# SPDX-License-Identifier: GPL-2.0-or-later

adesto_img_readers = text_input_sources + files(
  'readers/byte-list.c',
  'readers/dfuse.c',
  'readers/elf.c',
  'readers/firmware.c',
  'readers/records.c',
  'readers/uf2.c',
  'readers/xilinx.c',
)
adesto_img_include = include_directories('.', '../common')
zlib = dependency('zlib')

programs += executable(
  'adesto-img',
  # The commands
  'convert.c', 'create.c', 'diff.c', 'info.c', 'map.c', 'read.c', 'write.c',
  # What they share
  'cli.c', 'encode.c', 'files.c', 'flash.c', 'guess.c', 'json.c', 'main.c',
  'pair.c', 'picture.c', 'place.c', 'save.c', 'sectors.c', 'source.c',
  'spans.c', adesto_img_readers, tool_sources,
  include_directories: adesto_img_include,
  c_args: tool_flags,
  dependencies: [adesto_core_dep, zlib])
