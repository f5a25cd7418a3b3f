# SPDX-License-Identifier: GPL-2.0-or-later
#
# Every test speaks TAP, so that Meson counts its cases one by one, and belongs
# to a suite, which is what ./run test SUITE selects.

# Further targets of QEMU's build. They land in build/bin.
qemu_test_programs = [
  'qemu-img',
]
foreach architecture : qemu_architectures
  qemu_test_programs += 'qemu-system-' + architecture
endforeach

qemu_for_tests = custom_target('qemu-for-tests',
                               command: [build_qemu, qemu_test_programs],
                               output: 'qemu-test-programs',
                               depends: qemu,
                               build_always_stale: true,
                               console: true)

# One row for each run of pytest: a suite and its paths below tests/, then, if
# needed, a name (for suites of several rows), depends and a timeout in seconds.
pytest_runs = [
]

foreach run : pytest_runs
  test(run.get('name', run['suite']), python,
       args: ['-m', 'support.tap', run['paths']],
       workdir: meson.current_source_dir(),
       env: {'ADESTO_BUILD_DIR': build_dir},
       suite: run['suite'],
       depends: run.get('depends', qemu),
       timeout: run.get('timeout', 600),
       protocol: 'tap')
endforeach
