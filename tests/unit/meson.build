# SPDX-License-Identifier: GPL-2.0-or-later
#
# The chip core alone, under ASan and UBSan.

foreach name : ['chip', 'formats', 'random-streams', 'tears']
  test(name,
       executable('test-' + name, 'test-' + name + '.c', 'rig.c',
                  dependencies: adesto_core_sanitized_dep,
                  build_by_default: false),
       suite: 'unit',
       timeout: 300,
       protocol: 'tap')
endforeach
