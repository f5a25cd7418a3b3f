# SPDX-License-Identifier: GPL-2.0-or-later

commands_page = custom_target(
  command: executable('matrix', 'main.c', dependencies: adesto_core_dep,
                      build_by_default: false),
  capture: true,
  output: 'commands.md')

run_target('update-commands-page',
           command: ['cp', commands_page,
                     meson.project_source_root() / 'docs/reference'])
