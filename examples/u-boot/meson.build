# SPDX-License-Identifier: GPL-2.0-or-later

# ./run u-boot needs one architecture of those that qemu-for-tests builds.
custom_target('qemu-riscv64',
              command: [build_qemu, 'qemu-system-riscv64'],
              output: 'qemu-riscv64-program',
              build_always_stale: true,
              console: true)
