# SPDX-License-Identifier: GPL-2.0-or-later

project('qemu-adesto-flash', 'c',
        version: run_command('awk', '-F"', '/ADESTO_VERSION / { print $2 }',
                             'include/hw/block/adesto/version.h',
                             check: true).stdout().strip(),
        license: 'GPL-2.0-or-later',
        meson_version: '>=1.0',
        default_options: ['c_std=gnu11', 'buildtype=debugoptimized',
                          'warning_level=2', 'werror=true'])

add_project_arguments('-Wno-unused-parameter', '-Wmissing-prototypes',
                      '-Wshadow', '-Wno-missing-field-initializers',
                      language: 'c')

glib = dependency('glib-2.0')
python = find_program('/usr/bin/python3')
build_dir = meson.project_build_root()
bin_dir = build_dir / 'bin'

# The chip core, which needs no QEMU.

subdir('hw/block/adesto/core')
core_include = include_directories('include')
sanitize = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all']

adesto_core_dep = declare_dependency(
  link_with: static_library('adesto-core', adesto_core_sources,
                            include_directories: core_include,
                            dependencies: glib),
  include_directories: core_include,
  dependencies: glib)

adesto_core_sanitized_dep = declare_dependency(
  link_with: static_library('adesto-core-sanitized', adesto_core_sources,
                            include_directories: core_include,
                            dependencies: glib,
                            c_args: sanitize,
                            build_by_default: false),
  include_directories: core_include,
  dependencies: glib,
  compile_args: sanitize,
  link_args: sanitize)

# QEMU with the device in it. The architectures that only tests need are
# configured from the start, since a new list makes QEMU recompile everything.

qemu_architectures = ['aarch64', 'riscv64', 'riscv32', 'microblazeel', 'ppc64']
qemu_programs = ['qemu-system-aarch64']
configured_architectures = qemu_architectures
foreach architecture : get_option('qemu_targets')
  if 'qemu-system-' + architecture not in qemu_programs
    qemu_programs += 'qemu-system-' + architecture
  endif
  if architecture not in configured_architectures
    configured_architectures += architecture
  endif
endforeach

qemu_source = get_option('qemu_source')
qemu_version = get_option('qemu_series')
if qemu_source == ''
  qemu_source = get_option('qemu_series')
else
  # If that is no source of ours, the build says why.
  found = run_command('scripts/qemu-source', qemu_source, check: false)
  if found.returncode() == 0
    qemu_version = import('fs').read(found.stdout().strip() / 'VERSION').strip()
  endif
endif

build_qemu = [find_program('scripts/build-qemu'), build_dir,
              qemu_source, ','.join(configured_architectures),
              get_option('qemu_flags'), '--']

# QEMU's own ninja knows what is out of date, so this step always runs.
qemu = custom_target('qemu',
                     command: [build_qemu, qemu_programs,
                               'tests/qtest/adesto-play/adesto-play'],
                     output: 'qemu-programs',
                     build_always_stale: true,
                     build_by_default: true,
                     console: true)

# Our own programs for build/bin. Each of these folders adds one.
programs = [custom_target(command: ['install', '@INPUT@', '@OUTPUT@'],
                          input: 'examples/demo/adesto-demo',
                          output: 'adesto-demo')]
subdir('tools/common')
subdir('tools/capture')
subdir('tools/img')
subdir('tools/sweep')
subdir('tools/serprog')

programs_in_bin = []
program_names = []
foreach program : programs
  program_names += program.full_path().split('/')[-1]
  programs_in_bin += custom_target(
    command: ['sh', '-c', 'install -D -t "$0" "$1" && touch "$2"',
              bin_dir, '@INPUT@', '@OUTPUT@'],
    input: program,
    output: program_names[-1] + '-in-bin',
    build_by_default: true)
endforeach

alias_target('programs', qemu, programs_in_bin)

subdir('examples')
subdir('packaging')
subdir('bench')
subdir('tools/matrix')
subdir('tests')
