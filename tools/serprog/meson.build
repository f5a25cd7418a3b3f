# SPDX-License-Identifier: GPL-2.0-or-later

programs += custom_target(command: ['install', '@INPUT@', '@OUTPUT@'],
                          input: 'adesto-serprog',
                          output: 'adesto-serprog')
