# SPDX-License-Identifier: GPL-2.0-or-later
#
# The modules and their helper are packed into one file, which runs wherever it
# is copied.

# Stripped here, since no installation can reach it inside that file.
sweep_derive = executable('derive-cut', 'derive/explain.c', 'derive/main.c',
                          'derive/replay.c',
                          dependencies: adesto_core_dep, link_args: '-s')

sweep_modules = []
foreach name : ['__init__', 'boot', 'cli', 'command', 'course', 'debug',
                'derive', 'folder', 'images', 'junit', 'machine', 'main',
                'marks', 'names', 'options', 'plain', 'plan', 'report',
                'shortcut', 'snapshot', 'sweep', 'verdict']
  sweep_modules += files('adesto_sweep' / name + '.py')
endforeach

adesto_sweep = custom_target(
  command: [python, files('pack.py'), '@OUTPUT@', sweep_derive,
            meson.project_version()],
  depend_files: sweep_modules,
  output: 'adesto-sweep')

programs += adesto_sweep
