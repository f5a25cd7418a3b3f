# SPDX-License-Identifier: GPL-2.0-or-later
#
# Part of QEMU's build, where this folder is tests/qtest/adesto-play.

# Not "..": this folder may be a link, whose parent is outside the tree.
qemu_qtest_dir = meson.project_source_root() / 'tests/qtest'

adesto_play_sources = files(
  'choice.c',
  'coverage.c',
  'image.c',
  'jobs.c',
  'library.c',
  'main.c',
  'reply.c',
  'report.c',
  'session.c',
  'transfer.c',
  'script/datasheet.c',
  'script/expand.c',
  'script/expression.c',
  'script/names.c',
  'script/plan.c',
  'script/script.c',
  'script/statement.c',
  'script/transfer.c',
  qemu_qtest_dir / 'adesto-common/text-input.c',
  qemu_qtest_dir / 'libqmp.c',
  qemu_qtest_dir / 'libqtest.c',
)

executable('adesto-play', adesto_play_sources, adesto_controller_sources,
           c_args: ['-I' + qemu_qtest_dir,
                    '-I' + qemu_qtest_dir / 'adesto-common'],
           dependencies: qemuutil)
