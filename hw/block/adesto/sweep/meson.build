# SPDX-License-Identifier: GPL-2.0-or-later
#
# This file is read by QEMU's build.

system_ss.add(files('flashes.c', 'supervisor.c'))

# The probe sets stderr, which only glibc allows.
if host_os == 'linux' and cc.has_function('gnu_get_libc_version')
  system_ss.add(when: ['CONFIG_SSI', 'CONFIG_TCG'], if_true: files(
    'boot.c',
    'channel.c',
    'chip.c',
    'console.c',
    'cpu-dump.c',
    'probe.c',
    'recorder.c',
    'stage.c',
    'strangers.c',
  ))
  specific_ss.add(when: ['CONFIG_SYSTEM_ONLY', 'CONFIG_SSI', 'CONFIG_TCG'],
                  if_true: files('ram.c', 'rewind.c'))
endif
