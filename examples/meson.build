# SPDX-License-Identifier: GPL-2.0-or-later
#
# Bare-metal firmware for ast2500-evb. Each row becomes the target NAME, which
# makes the raw flash image build/examples/NAME.bin.

job_sources = files('../tests/support/firmware/job.c')
job_on_ast2500 = job_sources + files('../tests/support/firmware/job-ast2500.c')

firmware_sources = {
  'demo': files('demo/main.c'),
  'hasty-exit': files('../tests/support/firmware/hasty-exit.c'),
  'quirks': files('../tests/support/firmware/quirks.c') + job_on_ast2500,
  'reflash': files('../tests/support/firmware/reflash.c'),
  'stores': files('../tests/support/firmware/stores.c') + job_on_ast2500,
  'wrong-driver': files('../tests/support/firmware/wrong-driver.c'),
  'settings-naive': files('settings/main.c', 'settings/record.c',
                          'settings/naive.c'),
  'settings-journal': files('settings/main.c', 'settings/record.c',
                            'settings/journal.c'),
}

common_sources = files('common/start.S', 'common/console.c', 'common/flash.c',
                       'common/spi.c')
common_headers = files('common/ast2500.h', 'common/console.h', 'common/flash.h',
                       'common/spi.h', 'settings/record.h', 'settings/store.h',
                       '../tests/support/firmware/job.h')

# Through env, so that only those who build firmware need the cross compiler.
arm_cc = ['env', 'arm-none-eabi-gcc', '-mcpu=arm1176jzf-s', '-std=gnu11', '-O2',
          '-g', '-Wall', '-Wextra', '-Werror', '-ffreestanding', '-nostdlib',
          '-Wl,--no-warn-rwx-segments',
          '-I', meson.current_source_dir() / 'common',
          '-T', files('common/firmware.ld')]

firmware = {}
foreach name, sources : firmware_sources
  elf = custom_target(command: [arm_cc, '-o', '@OUTPUT@', '@INPUT@', '-lgcc'],
                      input: [common_sources, sources],
                      depend_files: common_headers,
                      output: name + '.elf')
  firmware += {name: custom_target(
    name,
    command: ['env', 'arm-none-eabi-objcopy', '-O', 'binary', '@INPUT@',
              '@OUTPUT@'],
    input: elf,
    output: name + '.bin')}
endforeach

all_firmware = []
foreach name, image : firmware
  all_firmware += image
endforeach

subdir('stm32-littlefs')
subdir('stm32-log')
subdir('stm32-update')
subdir('u-boot')

# Some of the rows once more, as NAME-stm32.elf for an STM32F405
stm32_common_sources = [stm32_board, 'stm32-log/console.c', 'common/flash.c']

all_firmware += custom_target(
  'settings-naive-stm32',
  command: [stm32_cc, '-o', '@OUTPUT@', '@INPUT@'],
  input: [stm32_common_sources, firmware_sources['settings-naive']],
  depend_files: [stm32_board_headers, common_headers],
  output: 'settings-naive-stm32.elf')
alias_target('firmware', all_firmware)

stm32_jobs = []
foreach name : ['quirks', 'stores']
  stm32_jobs += custom_target(
    name + '-stm32',
    command: [stm32_cc_without_script, '-DJOB=0x20010000', '-T',
              files('../tests/support/firmware/job-stm32.ld'), '-o', '@OUTPUT@',
              '@INPUT@'],
    input: [stm32_common_sources, job_sources,
            '../tests/support/firmware/job-stm32.c',
            '../tests/support/firmware' / name + '.c'],
    depend_files: [stm32_board_headers, common_headers],
    output: name + '-stm32.elf')
endforeach
