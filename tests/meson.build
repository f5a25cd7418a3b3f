# SPDX-License-Identifier: GPL-2.0-or-later
#
# A test of several cases speaks TAP, so that they are counted one by one. Each
# test belongs to a suite, which is what ./run test SUITE selects.

# Further targets of QEMU's build. They land in build/bin.
qemu_test_programs = [
  'qemu-img',
  'tests/qtest/adesto/controllers/aspeed_gpio-test',
  'tests/qtest/adesto/controllers/aspeed_smc-test',
  'tests/qtest/adesto/controllers/npcm7xx_gpio-test',
  'tests/qtest/ast2700-gpio-test',
  'tests/qtest/ast2700-smc-test',
  'tests/qtest/bcm2835-dma-test',
  'tests/qtest/bcm2835-i2c-test',
  'tests/qtest/pnv-spi-seeprom-test',
  'tests/qtest/qom-test',
  'tests/qtest/xlnx-can-test',
]
foreach architecture : qemu_architectures
  qemu_test_programs += 'qemu-system-' + architecture
endforeach

qemu_for_tests = custom_target('qemu-for-tests',
                               command: [build_qemu, qemu_test_programs],
                               output: 'qemu-test-programs',
                               depends: qemu,
                               build_always_stale: true,
                               build_by_default: false,
                               console: true)

# One row for each run of pytest: a suite and its paths below tests/, then, if
# needed, a name (for suites of several rows), depends and a timeout in seconds.
pytest_runs = [
  {'suite': 'boards', 'paths': 'boards',
   'depends': [qemu_for_tests, stm32_log]},
  {'suite': 'faults', 'paths': 'device/faults',
   'depends': [firmware['settings-naive'], firmware['settings-journal']]},
  {'suite': 'mapping', 'paths': 'device/mapping',
   'depends': [qemu_for_tests, firmware['reflash'], bench_image]},
  {'suite': 'storage', 'paths': 'device/storage',
   'depends': [qemu_for_tests, firmware['demo'], firmware['hasty-exit']]},
  {'suite': 'demo', 'paths': 'guest/test_demo.py', 'depends': firmware['demo']},
  {'suite': 'docs', 'paths': 'project/docs',
   'depends': [commands_page, stm32_log, all_firmware]},
  {'suite': 'install', 'paths': 'project/install', 'depends': staged},
  {'suite': 'lint', 'name': 'linters-can-fail', 'paths': 'project/lint'},
  {'suite': 'build', 'paths': 'project/scripts'},
  {'suite': 'capture', 'paths': 'tools/capture'},
  {'suite': 'img', 'paths': 'tools/img', 'depends': qemu_for_tests},
  {'suite': 'scenarios', 'name': 'player', 'paths': 'tools/play'},
  {'suite': 'sweep', 'paths': 'tools/sweep',
   'depends': [qemu_for_tests,
               firmware['settings-naive'], firmware['settings-journal'],
               firmware['stores'], firmware['quirks'], stm32_jobs]},
]
subdir('guest')

foreach run : pytest_runs
  test(run.get('name', run['suite']), python,
       args: ['-m', 'support.tap', run['paths']],
       workdir: meson.current_source_dir(),
       env: {'ADESTO_BUILD_DIR': build_dir,
             'ADESTO_QEMU_SOURCE': qemu_source},
       suite: run['suite'],
       depends: [qemu, programs_in_bin, run.get('depends', [])],
       timeout: run.get('timeout', 600),
       protocol: 'tap')
endforeach

# ./run coverage runs the suites of the device on a QEMU that counts.
device_paths = []
device_depends = [qemu, programs_in_bin]
foreach run : pytest_runs
  if run['paths'].startswith('device/')
    device_paths += run['paths']
    device_depends += run['depends']
  endif
endforeach
run_target('core-coverage',
           command: [find_program('project/coverage'), device_paths],
           env: {'ADESTO_BUILD_DIR': build_dir},
           depends: device_depends)

test('scenarios', find_program('env'),
     args: [bin_dir / 'adesto-play', '--tap', '--coverage'],
     suite: 'scenarios',
     depends: qemu,
     timeout: 1800,
     protocol: 'tap')

subdir('boards')
subdir('fuzz')
subdir('unit')

lint = find_program('../scripts/lint')
foreach linter : ['checkpatch', 'clang-tidy', 'warnings', 'shellcheck', 'ruff',
                  'mypy']
  test(linter, lint,
       args: linter,
       env: {'ADESTO_BUILD_DIR': build_dir},
       suite: 'lint',
       depends: qemu_for_tests,
       timeout: 900)
endforeach
