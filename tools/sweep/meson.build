# SPDX-License-Identifier: GPL-2.0-or-later
#
# The modules are packed into one file, which runs wherever it is copied.

tears = custom_target(
  command: executable('list-tears', 'list-tears.c',
                      dependencies: adesto_core_dep),
  capture: true,
  output: 'tears.json')

adesto_sweep = custom_target(
  command: [python, files('pack.py'), '@OUTPUT@', '@DEPFILE@',
            meson.project_version(), '@INPUT@'],
  input: tears,
  depfile: 'adesto-sweep.d',
  output: 'adesto-sweep')

programs += adesto_sweep
