# SPDX-License-Identifier: GPL-2.0-or-later
#
# Only clang can build these targets, so ./campaign builds them in a second
# build folder.

fuzz_flags = sanitize + '-fsanitize=fuzzer'

adesto_script_sources = []
foreach name : ['datasheet', 'expand', 'expression', 'names', 'plan',
                'script', 'statement', 'transfer']
  adesto_script_sources += files('../../tools/play/script' / name + '.c')
endforeach

fuzz_library = static_library(
  'adesto-fuzzed', adesto_core_sources, adesto_img_readers,
  adesto_script_sources, adesto_capture_sources,
  include_directories: [core_include, adesto_img_include,
                        adesto_capture_include],
  dependencies: [glib, zlib],
  c_args: fuzz_flags + tool_flags,
  build_by_default: false)

foreach name, sources : {
  'bus': ['bus.c', 'rig.c'],
  'restore': ['restore.c', 'rig.c'],
  'nvram': 'nvram.c',
  'hex': 'records.c',
  'srec': 'records.c',
  'byte-list': 'byte-list.c',
  'container': 'container.c',
  'format': 'format.c',
  'scenario': 'scenario.c',
  'capture': 'capture.c',
}
  executable('fuzz-' + name, sources,
             include_directories: [core_include, adesto_capture_include],
             dependencies: [glib, zlib, libm],
             link_with: fuzz_library,
             c_args: fuzz_flags,
             link_args: fuzz_flags,
             build_by_default: false)
endforeach

test('fuzz', find_program('campaign'),
     args: '--quick',
     env: {'ADESTO_BUILD_DIR': build_dir},
     suite: 'fuzz',
     timeout: 900,
     protocol: 'tap')
