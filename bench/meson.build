# SPDX-License-Identifier: GPL-2.0-or-later

bench_guest = custom_target(
  command: [arm_cc, '-o', '@OUTPUT@', '@INPUT@', '-lgcc'],
  input: files('guest/start.S', 'guest/main.c', '../examples/common/console.c',
               '../examples/common/spi.c'),
  depend_files: common_headers,
  output: 'guest.elf')

bench_image = custom_target(
  command: ['env', 'arm-none-eabi-objcopy', '-O', 'binary', '@INPUT@',
            '@OUTPUT@'],
  input: bench_guest,
  output: 'guest.bin')

subdir('stm32')

# What the rows run besides QEMU
alias_target('bench-guest', bench_image, bench_stm32, stm32_jobs,
             stm32_littlefs, firmware['settings-journal'],
             programs_in_bin)
