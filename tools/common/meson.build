# SPDX-License-Identifier: GPL-2.0-or-later

text_input_sources = files('text-input.c')
tool_sources = files('draft.c', 'locks.c', 'tool.c')
tool_flags = ['-D_GNU_SOURCE', '-DVERSION="@0@"'.format(meson.project_version())]
