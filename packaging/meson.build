# SPDX-License-Identifier: GPL-2.0-or-later
#
# What gets installed. QEMU and our programs find their files beside them, so
# they share a private folder that is laid out like the build folder. That keeps
# them apart from the distribution's QEMU, and lets the whole prefix be moved.

name = meson.project_name()
prefix = get_option('prefix')
doc_dir = get_option('datadir') / 'doc' / name

installed_programs = qemu_programs + program_names + ['adesto-play']

staged = custom_target(
  'staged',
  command: [find_program('stage'), build_dir, '@OUTDIR@',
            meson.project_version(), installed_programs],
  depends: [qemu, programs_in_bin, firmware['demo'], firmware['settings-naive'],
            firmware['settings-journal']],
  output: [name, 'man1', 'copyright'],
  build_always_stale: true,
  console: true,
  install: true,
  install_dir: [get_option('libexecdir'), get_option('mandir'), doc_dir])

private_bin = run_command(
  'realpath', '--canonicalize-missing', '--no-symlinks',
  '--relative-to', prefix / get_option('bindir'),
  prefix / get_option('libexecdir') / name / 'bin',
  check: true).stdout().strip()

foreach program : installed_programs
  install_symlink(program + (program.startswith('qemu-') ? '-adesto' : ''),
                  pointing_to: private_bin / program,
                  install_dir: get_option('bindir'))
endforeach

install_data('../README.md', '../LICENSE', install_dir: doc_dir)
install_subdir('../docs', install_dir: doc_dir)

run_target('deb', command: [find_program('make-deb'), build_dir, build_dir],
           depends: staged)
