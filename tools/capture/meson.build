# SPDX-License-Identifier: GPL-2.0-or-later

adesto_capture_sources = tool_sources + files(
  'readers/cells.c',
  'readers/channels.c',
  'readers/decoder.c',
  'readers/saleae.c',
  'readers/sigrok.c',
  'contents.c',
  'inquiry.c',
  'lone-chip.c',
  'model.c',
  'readings.c',
  'replay.c',
  'report.c',
  'scenario.c',
  'settings.c',
  'survey.c',
  'traffic.c',
)
adesto_capture_include = include_directories('.', '../common')
libm = meson.get_compiler('c').find_library('m')

programs += executable(
  'adesto-capture', 'main.c', adesto_capture_sources, text_input_sources,
  include_directories: adesto_capture_include,
  c_args: tool_flags,
  dependencies: [adesto_core_dep, libm])
