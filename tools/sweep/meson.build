# SPDX-License-Identifier: GPL-2.0-or-later
#
# The modules are packed into one file, which runs wherever it is copied.

adesto_sweep = custom_target(
  command: [python, files('pack.py'), '@OUTPUT@'],
  depend_files: files('adesto_sweep/__init__.py', 'adesto_sweep/boot.py',
                      'adesto_sweep/cli.py', 'adesto_sweep/command.py',
                      'adesto_sweep/images.py', 'adesto_sweep/main.py',
                      'adesto_sweep/options.py', 'adesto_sweep/plan.py',
                      'adesto_sweep/report.py', 'adesto_sweep/sweep.py'),
  output: 'adesto-sweep')

programs += adesto_sweep
