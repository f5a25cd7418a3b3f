# SPDX-License-Identifier: GPL-2.0-or-later
#
# This file is read by QEMU's build.

system_ss.add(files('cpu-dump.c', 'flashes.c'))
