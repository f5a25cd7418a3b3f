# SPDX-License-Identifier: GPL-2.0-or-later

serprog = configure_file(input: 'adesto-serprog', output: 'with-version.py',
                         configuration: {'VERSION': meson.project_version()})

programs += custom_target(command: ['install', '@INPUT@', '@OUTPUT@'],
                          input: serprog,
                          output: 'adesto-serprog')
