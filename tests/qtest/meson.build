# SPDX-License-Identifier: GPL-2.0-or-later
#
# Part of QEMU's build, where this folder is tests/qtest/adesto.

subdir('controllers')
