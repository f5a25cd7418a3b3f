# SPDX-License-Identifier: GPL-2.0-or-later

# The tests would build what they lack, but only here does the progress show
# and no timeout run. Each script returns at once when the cache has its result.
build_u_boot = find_program('../../examples/u-boot/build-guest')
guests = []
foreach name, command : {
  'linux-example': [find_program('../../examples/linux/build-guest')],
  'linux-tests': [find_program('build-linux')],
  'u-boot-example': [build_u_boot,
                     files('../../examples/u-boot/sifive_unleashed.config')],
  'u-boot-tests': [build_u_boot, files('mx6qsabrelite.config')],
}
  guests += custom_target(name, command: command, output: name + '-guest',
                          build_always_stale: true, console: true)
endforeach

foreach name : ['examples', 'flashrom', 'linux_mtd', 'linux_restart', 'u_boot',
                'serprog']
  pytest_runs += {'suite': 'guest', 'name': name.replace('_', '-'),
                  'paths': 'guest/test_@0@.py'.format(name),
                  'depends': [qemu_for_tests, guests], 'timeout': 1200}
endforeach
