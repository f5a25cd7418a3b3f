# SPDX-License-Identifier: GPL-2.0-or-later
#
# A test of several cases speaks TAP, so that they are counted one by one. Each
# test belongs to a suite, which is what ./run test SUITE selects.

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
                               build_by_default: false,
                               console: true)

# One row for each run of pytest: a suite and its paths below tests/, then, if
# needed, a name (for suites of several rows), depends and a timeout in seconds.
pytest_runs = [
  {'suite': 'build', 'paths': 'scripts'},
  {'suite': 'demo', 'paths': 'demo', 'depends': firmware['demo']},
  {'suite': 'lint', 'name': 'linters-can-fail', 'paths': 'lint'},
]

foreach run : pytest_runs
  test(run.get('name', run['suite']), python,
       args: ['-m', 'support.tap', run['paths']],
       workdir: meson.current_source_dir(),
       env: {'ADESTO_BUILD_DIR': build_dir,
             'ADESTO_QEMU_SOURCE': get_option('qemu_source')},
       suite: run['suite'],
       depends: [qemu, programs_in_bin, run.get('depends', [])],
       timeout: run.get('timeout', 600),
       protocol: 'tap')
endforeach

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
