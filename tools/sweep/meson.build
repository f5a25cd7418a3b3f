# SPDX-License-Identifier: GPL-2.0-or-later
#
# The modules are packed into one file, which runs wherever it is copied.

adesto_sweep = custom_target(
  command: [python, files('pack.py'), '@OUTPUT@', '@DEPFILE@',
            meson.project_version()],
  depfile: 'adesto-sweep.d',
  output: 'adesto-sweep')

programs += adesto_sweep
